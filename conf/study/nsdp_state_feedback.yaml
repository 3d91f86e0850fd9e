# @package _global_
defaults:
  - /instance: regulator

title: State feedback against Riccati's value
description: >-
  Minimise trace P + KPK' over the gain K and P, with P and -(A + BK)P - P(A + BK)' - I
  semidefinite, from a strictly feasible start and with no derivative given. Outside the feasible
  set the objective has no lower bound. A run counts if the check passes within 100 iterations and
  its objective is within 1e-5 of the trace of the Riccati solution.
paper: "Y. Yamakawa: a stabilised SQSDP method for nonlinear semidefinite programs"
order: 53

grid:
  kind: [undamped, lightly_damped, integrators, unstable]
  states: [2, 4, 6]
seeds: 3
solvers: [auto, interior_point, stabilized_sqsdp, plain_sqsdp]
tol: 1e-6
max_iter: 100
small:
  seeds: 1
  grid: {kind: [undamped, unstable], states: [2]}

expected:
  - where: {solver: plain_sqsdp}
    reason: This baseline has no stabilisation, and is there to show what that costs.
  - where: {solver: stabilized_sqsdp, status: iteration_limit}
    reason: The study allows 100 iterations, and on some plants the paper's method is not done by then.

tables:
  - by: [states]
    columns:
      - {measure: iterations, label: "#ite", format: .1f}
      - {measure: error, statistic: max, label: max error, format: .1e}
      - {measure: stable, statistic: share, trials: answered, label: stabilising, format: .0%}
      - {measure: cpu_s, statistic: median, label: median cpu (s)}
  - name: by_kind
    title: By kind of plant
    by: [kind]
    columns:
      - {measure: iterations, label: "#ite", format: .1f}
      - {measure: cpu_s, statistic: median, label: median cpu (s)}

claims:
  - text: auto reaches Riccati's value to 1e-5 (share of regulators).
    kind: own
    where: {solver: auto}
    measure: verified
    statistic: share
    across: mean
    at_least: 0.95
  - text: No run returns a destabilising gain, solved or not (share of runs that do not).
    kind: own
    measure: stable
    statistic: share
    trials: answered
    across: mean
    equals: 1

findings:
  - name: interior_point_solved
    text: "interior_point solves {count} regulators."
    where: {solver: interior_point}
    measure: verified
    statistic: share
    across: mean
    format: .2f
  - name: stabilized_solved
    text: "stabilized_sqsdp solves {count}."
    where: {solver: stabilized_sqsdp}
    measure: verified
    statistic: share
    across: mean
    format: .2f
  - name: plain_solved
    text: "plain_sqsdp solves {count}."
    where: {solver: plain_sqsdp}
    measure: verified
    statistic: share
    across: mean
    format: .2f

figures:
  - name: profile
    kind: profile
    title: Dolan-More profile of CPU time
    x_label: CPU time as a multiple of the fastest solver's
    y_label: share of regulators verified
  - name: objective
    kind: series
    title: The objective on the first seed
    where: {states: 2}
    layers: [{y: objective}]
    x_label: iteration
    y_label: objective
    log_y: true
