# @package _global_
defaults:
  - /instance: standard_sip

title: Standard nonlinear semi-infinite programs
description: >-
  Ten problems of Watson's set, of which 7, 8 and 9 have a square as their index set, and the best
  polynomial of degree 4 or 12 for 1 / (z - 2) on the unit circle. No derivative is given. Each
  answer is also put to a grid of 200,001 points, or 501 by 501, by code that is not the check's.
  "global" is 1 where a dual bound proves the minimum, and 0 where the answer is a KKT point.
  uniform_grid confirms each value on 4,001 points, or 129 by 129, whether or not it passes the check.
  The problems are fixed, so the seeds only repeat the timing.
paper: "S. Hayashi: a cutting plane approach for semi-infinite programs with cone constraints"
order: 23

grid:
  problem:
    [watson-1, watson-2, watson-3, watson-4, watson-5, watson-6, watson-7, watson-8, watson-9,
     watson-14, pole-4, pole-12]
seeds: 5
solvers: [auto, explicit_exchange, uniform_grid]
exclude: [{solver: uniform_grid, seed: [1, 2, 3, 4]}]
tol: 1e-8
small:
  seeds: 1
  grid: {problem: [watson-2, watson-3, pole-4]}

expected:
  - where: {solver: uniform_grid}
    reason: A grid's answer is violated between the grid's points, by more than the tolerance.

tables:
  - columns:
      - {measure: objective, trials: answered, label: objective, format: .9g}
      - {measure: known_value, trials: answered, label: known value, format: .9g}
      - {measure: proven_global, trials: answered, statistic: min, label: global, format: .0f}
      - {measure: grid_violation, trials: answered, statistic: max, label: max violation, format: .1e}
      - {measure: iterations, trials: answered, label: "#ite", format: .1f}
      - {measure: cpu_s, trials: answered, statistic: median, label: median cpu (s)}

claims:
  - kind: own
    text: Every trial is solved, and has the known value to its last digit (share of trials).
    where: {solver: [auto, explicit_exchange]}
    measure: off_print
    statistic: share
    threshold: 0.5
    equals: 1
  - kind: own
    text: The answers of auto are violated by at most 1e-8 on the fine grid (share of trials).
    where: {solver: auto}
    measure: grid_violation
    statistic: share
    threshold: 1e-8
    equals: 1
  - kind: own
    text: The optimum on a grid confirms each known value (largest error, relative above 1).
    where: {solver: uniform_grid}
    measure: off_value
    trials: answered
    statistic: max
    at_most: 2e-5
    format: .1e

findings:
  - name: newton_finish
    text: auto is {value} times as fast as explicit_exchange, in the geometric mean.
    where: {solver: auto}
    over: {solver: explicit_exchange}
    statistic: median
    invert: true
    across: geomean
    format: .1f

figures:
  - name: cpu
    title: CPU time
    where: {solver: [auto, explicit_exchange]}
    x: problem
    statistic: median
    x_label: problem
    y_label: median CPU time (s)
    log_y: true
