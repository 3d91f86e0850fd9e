# @package _global_
defaults:
  - /instance: fir_filter

title: Minimax FIR filter design
description: >-
  Linear-phase low-pass filters that pass up to 0.2 and stop from 0.25 cycles per sample, with and
  without a bound on the norm of the taps. The ripple is measured from the taps by an FFT. The
  comparison is scipy.signal.remez with grid_density=256, which cannot take a bound.
paper: "S. Hayashi: a cutting plane approach for semi-infinite programs with cone constraints"
order: 22

grid:
  norm_bound: [null, 0.65]
  taps: [21, 61, 101]
seeds: 1
solvers: [auto, explicit_exchange]
tol: 1e-8
small:
  grid: {taps: [21]}

tables:
  - columns:
      - {measure: ripple, label: ripple, format: .5e}
      - {measure: remez_ripple, label: ripple of remez, format: .5e}
      - {measure: taps_norm, label: norm of taps, format: .6f}
      - {measure: iterations, label: "#ite", format: .0f}
      - {measure: largest_subproblem, label: largest subproblem (points), format: .0f}
      - {measure: handed_over, label: subproblems left to Clarabel, format: .0f}
      - {measure: cpu_s, label: cpu (s)}

claims:
  - kind: own
    text: Without a bound, the ripple is no worse than that of remez and within 1% of it (ratio).
    where: {solver: auto, norm_bound: null}
    measure: over_remez
    at_least: 0.99
    at_most: 1
    format: .6f
  - kind: own
    text: With a bound, the taps keep to it (norm over bound).
    where: {norm_bound: 0.65}
    measure: over_bound
    at_most: 1
    tolerance: 2e-8
    format: .6f

figures:
  - name: response
    kind: series
    title: Response, with the active frequencies
    where: {solver: auto, taps: [21, 101]}
    layers:
      - {series: response, x: frequency, y: gain_db, mark: thin, label: response}
      - {series: active, x: frequency, y: gain_db, mark: points, label: active, color: vermillion}
    x_label: frequency (cycles per sample)
    y_label: gain (dB)
