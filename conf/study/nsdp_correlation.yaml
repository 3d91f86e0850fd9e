# @package _global_
defaults:
  - /instance: nearest_correlation

title: The nearest correlation matrix against two peers
description: >-
  A regular convex problem in d (d + 1) / 2 variables, with every answer held to the same check at
  1e-6. The error is that of the objective against the problem's smooth dual, maximised by L-BFGS.
paper: "Y. Yamakawa: a stabilised SQSDP method for nonlinear semidefinite programs"
order: 51

grid:
  d: [10, 25, 50, 100]
seeds: 2
solvers: [stabilized_sqsdp, stabilized_sqsdp_fast, clarabel, scs]
# The fastest of each peer's documented settings on this study. docs/peers.md lists those tried.
solver:
  clarabel: {options: {settings: {iterative_refinement_enable: false}}}
  scs:
    options: {settings: {normalize: false, scale: 1.0, acceleration_lookback: 3, acceleration_interval: 3}}
tol: 1e-6
timeout: 300
workers: 1
small:
  seeds: 2
  grid: {d: [10, 25]}

tables:
  - columns:
      - {measure: iterations, label: "#ite", format: .1f}
      - {measure: inner_iterations, label: "#ite inner", format: .1f}
      - {measure: cpu_s, statistic: median, label: median cpu (s), spread: true}
      - {measure: phi, statistic: max, label: max Phi, format: .1e}
      - {measure: error, statistic: max, label: max error, format: .1e}

claims:
  - kind: paper
    text: On a regular problem the method reaches Phi <= 1e-6 (share of instances).
    where: {solver: stabilized_sqsdp}
    measure: phi
    statistic: share
    threshold: 1e-6
    equals: 1

findings:
  - text: "d = 100: stabilized_sqsdp is {value} times as fast as Clarabel."
    where: {solver: stabilized_sqsdp, d: 100}
    over: {solver: clarabel}
    statistic: median
    invert: true
    format: .0f
  - text: "d = 100: stabilized_sqsdp takes {value} times as long as SCS."
    where: {solver: stabilized_sqsdp, d: 100}
    over: {solver: scs}
    statistic: median
    format: .2f
  - text: "d = 100: with the accelerated rule it takes {value} times as long as SCS."
    where: {solver: stabilized_sqsdp_fast, d: 100}
    over: {solver: scs}
    statistic: median
    format: .2f

figures:
  - name: cpu
    title: CPU time at equal accuracy
    x: d
    statistic: median
    x_label: order d of the matrix
    y_label: median CPU time (s)
    log_x: true
    log_y: true
