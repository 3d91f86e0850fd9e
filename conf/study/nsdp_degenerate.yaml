# @package _global_
defaults:
  - /instance: degenerate_sdp

title: Degenerate semidefinite programs, with and without stabilisation
description: >-
  The paper has no experiments, so these test its claims where no constraint qualification holds.
  no_multiplier is min 2x with [[0, -x], [-x, 1]] semidefinite. no_interior is min <C, X> with
  diag X = 1 and e'Xe = 0, whose exact optimum comes from restricting X to Xe = 0. repeated fixes
  each diagonal entry of a correlation matrix twice, by X_ii = 1 and by X_ii^2 = 1. The first two
  are linear, so there the plain method amounts to calling Clarabel again and again.
paper: "Y. Yamakawa: a stabilised SQSDP method for nonlinear semidefinite programs"
order: 50

grid:
  case: [no_multiplier, no_interior, repeated]
  d: [5, 10, 20]
exclude:
  - {case: no_multiplier, d: [5, 20]}
  - {case: repeated, d: 5}
seeds: 10
solvers: [auto, stabilized_sqsdp, stabilized_sqsdp_fast, plain_sqsdp]
tol: 1e-4
small:
  seeds: 1
  grid: {case: [no_multiplier, no_interior, repeated], d: [10]}
  # The regression gate runs this size, and here the iteration count depends on BLAS's rounding.
  exclude: [{case: no_interior, solver: plain_sqsdp}]

highlight: {figure: phi}
expected:
  - where: {solver: plain_sqsdp}
    reason: This baseline has no stabilisation, and is there to show what that costs.

tables:
  - columns:
      - {measure: iterations, label: "#ite", format: .1f}
      - {measure: inner_iterations, label: "#ite inner", format: .1f}
      - {measure: phi, statistic: max, trials: answered, label: max Phi, format: .1e}
      - {measure: multiplier_size, statistic: median, label: multipliers, format: .1e}
      - {measure: error, statistic: max, label: max error, format: .1e}
      - {measure: cpu_s, statistic: median, label: median cpu (s)}

claims:
  - kind: paper
    topic: convergence on degenerate problems
    text: The problem without a multiplier reaches Phi <= 1e-4 (share of starts).
    where: {solver: stabilized_sqsdp, case: no_multiplier}
    measure: phi
    statistic: share
    threshold: 1e-4
    equals: 1
  - kind: paper
    topic: convergence on degenerate problems
    text: Problems without an interior point reach Phi <= 1e-4 (share of instances).
    where: {solver: stabilized_sqsdp, case: no_interior}
    measure: phi
    statistic: share
    threshold: 1e-4
    at_least: 0.9
    min_seeds: 10
  - kind: paper
    topic: convergence on degenerate problems
    text: >-
      The subproblem is always feasible, so the method gets past equations whose linearisations
      contradict each other (share of instances solved).
    where: {solver: stabilized_sqsdp, case: repeated}
    measure: verified
    statistic: share
    equals: 1
  - kind: own
    text: At that Phi the objective is within 5e-4 of the exact optimum (largest relative error).
    where: {solver: stabilized_sqsdp}
    measure: error
    statistic: max
    trials: answered
    at_most: 5e-4
    format: .1e

findings:
  - text: "Without stabilisation, {count} no_interior instances are verified all the same."
    where: {solver: plain_sqsdp, case: no_interior}
    measure: verified
    statistic: share
  - text: "By the paper's own measure, Phi <= 1e-4, it solves {count} of them."
    where: {solver: plain_sqsdp, case: no_interior}
    measure: phi
    threshold: 1e-4
    statistic: share
  - text: "Without stabilisation, the share of repeated instances solved is {value}."
    where: {solver: plain_sqsdp, case: repeated}
    measure: verified
    statistic: share
    across: mean
    format: .2f
  - text: "The paper's rule takes {value} times the iterations of the accelerated one."
    where: {solver: stabilized_sqsdp}
    over: {solver: stabilized_sqsdp_fast}
    measure: iterations
    format: .1f

figures:
  - name: phi
    kind: series
    title: Phi on the first seed
    where: {d: 10}
    layers: [{y: phi}]
    x_label: iteration
    y_label: Phi
    log_y: true
  - name: multipliers
    kind: series
    title: The multipliers diverge where none exists at the solution
    where: {d: 10}
    layers: [{y: multiplier_size}]
    x_label: iteration
    y_label: norm of the multipliers
    log_y: true
