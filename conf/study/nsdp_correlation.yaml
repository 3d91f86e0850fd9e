# @package _global_
defaults:
  - /instance: nearest_correlation

title: The nearest correlation matrix against two peers
description: >-
  A regular convex problem in d (d + 1) / 2 variables, with every answer held to the same check at
  1e-6. The error is that of the objective against the problem's smooth dual, maximised by L-BFGS.
  Clarabel is left out at d = 100, where one run takes longer than all other solvers' runs together.
paper: "Y. Yamakawa: a stabilised SQSDP method for nonlinear semidefinite programs"
order: 51

grid:
  d: [10, 25, 50, 100]
exclude: [{solver: clarabel, d: 100}]
seeds: 5
solvers: [auto, stabilized_sqsdp, stabilized_sqsdp_fast, clarabel, scs]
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

highlight: {problems: Correlation matrices, ratios: [paper_speed, auto_speed]}

tables:
  - columns:
      - {measure: iterations, label: "#ite", format: .1f}
      - {measure: inner_iterations, label: "#ite inner", format: .1f}
      - {measure: cpu_s, statistic: median, label: median cpu (s), spread: true}
      - {label: speed-up on the fastest peer, where: {solver: [auto, stabilized_sqsdp, stabilized_sqsdp_fast]}, over: {solver: [clarabel, scs]}, statistic: median, invert: true, format: .2f}
      - {measure: phi, statistic: max, label: max Phi, format: .1e}
      - {measure: error, statistic: max, label: max error, format: .1e}

claims:
  - kind: paper
    topic: convergence on regular problems
    text: On a regular problem the method reaches Phi <= 1e-6 (share of instances).
    where: {solver: stabilized_sqsdp}
    measure: phi
    statistic: share
    threshold: 1e-6
    equals: 1

findings:
  - name: paper_speed
    text: "Over all orders, stabilized_sqsdp is {value} times as fast as the fastest peer."
    where: {solver: stabilized_sqsdp}
    over: {solver: [clarabel, scs]}
    statistic: median
    invert: true
    across: geomean
    format: .2f
  - name: auto_speed
    text: "Over all orders, auto is {value} times as fast as the fastest peer."
    where: {solver: auto}
    over: {solver: [clarabel, scs]}
    statistic: median
    invert: true
    across: geomean
    format: .2f
  - name: paper_speed_100
    text: "d = 100: stabilized_sqsdp is {value} times as fast as the fastest peer."
    where: {solver: stabilized_sqsdp, d: 100}
    over: {solver: [clarabel, scs]}
    statistic: median
    invert: true
    across: geomean
    format: .2f
  - name: auto_speed_100
    text: "d = 100: auto is {value} times as fast as the fastest peer."
    where: {solver: auto, d: 100}
    over: {solver: [clarabel, scs]}
    statistic: median
    invert: true
    across: geomean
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
