# @package _global_
defaults:
  - /instance: complex_filter

title: Complex filter design against a grid
description: >-
  Low-pass filters that pass up to 0.2 and stop from 0.25 cycles per sample, with a delay drawn
  between 0.2 and 0.4 of their length. The modulus of the error is one ConeForAll per band.
  grid_1500 is Clarabel at its fastest settings on 1,500 points per band. The violation is how far
  the ripple, measured from the taps by an FFT, exceeds the one reported. A grid's answer that fails
  the check counts as failed, and is still shown and timed.
paper: "S. Hayashi: a cutting plane approach for semi-infinite programs with cone constraints"
order: 24

grid:
  taps: [20, 40, 80]
seeds: 5
solvers: [auto, grid_1500]
tol: 1e-8
workers: 1
small:
  seeds: 1
  grid: {taps: [20]}

expected:
  - where: {solver: grid_1500}
    reason: A grid's answer is violated between the grid's points, by more than the tolerance.

tables:
  - columns:
      - {measure: ripple, trials: answered, label: ripple, format: .6e}
      - {measure: true_violation, trials: answered, statistic: max, label: max violation, format: .1e}
      - {measure: iterations, trials: answered, label: "#ite", format: .1f}
      - {measure: cpu_s, trials: answered, statistic: median, label: median cpu (s)}
      - label: speed-up
        where: {solver: auto}
        over: {solver: grid_1500}
        trials: answered
        statistic: median
        invert: true
        format: .1f

claims:
  - kind: own
    text: auto is solved with a violation of at most 1e-8 (share of trials).
    where: {solver: auto}
    measure: true_violation
    statistic: share
    threshold: 1e-8
    equals: 1

findings:
  - name: speed
    text: Over all lengths, auto is {value} times as fast as grid_1500, in the geometric mean.
    where: {solver: auto}
    over: {solver: grid_1500}
    trials: answered
    statistic: median
    invert: true
    across: geomean
    format: .1f
  - name: speed_at_80
    text: With 80 taps, auto is {value} times as fast as grid_1500.
    where: {solver: auto, taps: 80}
    over: {solver: grid_1500}
    trials: answered
    statistic: median
    invert: true
    format: .1f

figures:
  - name: cpu
    title: CPU time, whether or not the answer passes the check
    x: taps
    trials: answered
    statistic: median
    x_label: taps
    y_label: median CPU time (s)
    log_y: true
  - name: error
    kind: series
    title: Modulus of the error, with the active frequencies
    where: {solver: auto, taps: [20, 80]}
    layers:
      - {series: error, x: frequency, y: error, mark: thin, label: error}
      - {series: active, x: frequency, y: error, mark: points, label: active, color: vermillion}
    x_label: frequency (cycles per sample)
    y_label: error over the ripple
