# @package _global_
defaults:
  - /instance: nonconvex_sdp

title: Nonconvex semidefinite programs
description: >-
  Rosen-Suzuki with a matrix constraint, from random starts and with no derivative given, must end
  at -44. Static output feedback on unstable plants with two inputs and two outputs starts from a
  zero gain, and its answer is checked by the eigenvalues of the closed loop. A stop at an
  infeasible stationary point counts as a failure.
paper: "Y. Yamakawa: a stabilised SQSDP method for nonlinear semidefinite programs"
order: 52

grid:
  case: [rosen_suzuki, output_feedback]
  states: [4]
seeds: 20
solvers: [auto, stabilized_sqsdp, stabilized_sqsdp_fast, plain_sqsdp]
tol: 1e-6
small:
  seeds: 1
  grid: {case: [rosen_suzuki, output_feedback], states: [4]}

expected:
  - where: {solver: plain_sqsdp}
    reason: This baseline has no stabilisation, and is there to show what that costs.

tables:
  - columns:
      - {measure: iterations, label: "#ite", format: .1f}
      - {measure: inner_iterations, label: "#ite inner", format: .1f}
      - {measure: phi, statistic: max, label: max Phi, format: .1e}
      - {measure: objective, label: objective, format: .5f}
      - {measure: abscissa, statistic: max, label: max real part of a pole, format: .2f}
      - {measure: cpu_s, statistic: median, label: median cpu (s)}

claims:
  - kind: paper
    topic: global convergence
    text: Convergence is global, so infeasible starts far away reach Phi <= 1e-6 (share of runs).
    where: {solver: stabilized_sqsdp}
    measure: phi
    statistic: share
    threshold: 1e-6
    at_least: 0.9
    min_seeds: 20

findings:
  - text: "The gain from stabilized_sqsdp makes a share of {value} of the plants stable."
    where: {solver: stabilized_sqsdp, case: output_feedback}
    measure: stable
    statistic: share
    across: mean
    format: .2f
  - text: "Without stabilisation, the share of runs solved is {value}."
    where: {solver: plain_sqsdp}
    measure: verified
    statistic: share
    format: .2f

figures:
  - name: phi
    kind: series
    title: Phi on the first seed
    where: {states: 4}
    layers: [{y: phi}]
    x_label: iteration
    y_label: Phi
    log_y: true
  - name: profile
    kind: profile
    title: Share of runs solved within a factor of the fewest iterations
    measure: iterations
    x_label: factor
    y_label: share of runs
