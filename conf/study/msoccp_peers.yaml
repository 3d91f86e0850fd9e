# @package _global_
defaults:
  - /instance: random_socp

title: Dense cone programs against four peers
description: >-
  The comparison that the caption of Table 1 promises, with m = n/2 rows, on one thread, and with
  every answer held to the same check at 1e-8. The paper's A has one cone, and a Gaussian A has 1 to
  100 cones of equal size. smoothing_newton is the paper's method. Each peer has the fastest form,
  storage and settings that we found for these programs. CVXOPT's Cholesky solver and Clarabel's
  primal form are the faster in some cases only, so they have rows of their own. That form and ECOS,
  the slowest, are left out at n = 1000, where they would take most of the time. To include them, add
  grid.n=[1000] grid.cones=[1,10,100] grid.matrix=[gaussian] exclude=[].
paper: "K. Iwasaki: smoothing and regularisation for mixed second-order cone complementarity"
order: 12

grid:
  matrix: [gaussian, paper]
  n: [24, 120, 1000]
  cones: [1, 10, 12, 40, 100]
seeds: 5
solvers: [auto, smoothing_newton, scs, cvxopt, cvxopt_chol, clarabel, clarabel_primal, ecos]
# The fastest of each peer's documented settings on this study. docs/peers.md lists those tried.
solver:
  scs:
    options:
      settings: {normalize: false, scale: 1.0, acceleration_lookback: 3, acceleration_interval: 3}
  cvxopt: {options: {margin: 0.3}}
  cvxopt_chol:
    {method: cvxopt, options: {margin: 0.3, settings: {kktsolver: chol}}, color: orange, marker: "d"}
  clarabel_primal: {method: clarabel, options: {form: primal}, color: vermillion, marker: "P"}
  ecos: {options: {settings: {nitref: 1}}}
exclude:
  # These leave the cones x size 1 x 24, 1 x 120, 12 x 10, 40 x 3, 1 x 1000, 10 x 100 and 100 x 10.
  - {matrix: paper, cones: [10, 12, 40, 100]}
  - {n: 24, cones: [10, 12, 40, 100]}
  - {n: 120, cones: [10, 100]}
  - {n: 1000, cones: [12, 40]}
  - {solver: [ecos, clarabel_primal], n: 1000}
  # These are far from the fastest there, which two seeds show.
  - {solver: [clarabel, cvxopt_chol], n: 1000, seed: [2, 3, 4]}
tol: 1e-8
workers: 1
series_seeds: 0
small:
  seeds: 2
  grid: {matrix: [gaussian, paper], n: [24, 120], cones: [1, 12]}

highlight: {problems: Dense cone programs, ratios: [smoothing_newton, auto]}

tables:
  - columns:
      - {measure: iterations, label: "#ite", format: .1f}
      - {measure: inner_iterations, label: "#ite inner", format: .1f}
      - {measure: cpu_s, statistic: median, label: median cpu (s), spread: true}
      - {measure: residual, statistic: max, label: max residual, format: .1e}
      - label: speed-up
        where: {solver: [auto, smoothing_newton]}
        <<: &against
          over: {solver: [scs, cvxopt, cvxopt_chol, clarabel, clarabel_primal, ecos]}
          statistic: median
          invert: true
          format: .2f

findings:
  - name: auto
    text: Over all cases, auto is {value} times as fast as the fastest peer.
    where: {solver: auto}
    across: geomean
    <<: *against
  - name: smoothing_newton
    text: Over all cases, smoothing_newton is {value} times as fast as the fastest peer.
    where: {solver: smoothing_newton}
    across: geomean
    <<: *against
  - name: one_cone
    text: With one cone, smoothing_newton is {value} times as fast.
    where: {solver: smoothing_newton, cones: 1}
    across: geomean
    <<: *against
  - name: many_cones
    text: With 10 to 100 cones, it is {value} times as fast.
    where: {solver: smoothing_newton, cones: [10, 12, 40, 100]}
    across: geomean
    <<: *against
  - text: "The fastest is {winners}."
    statistic: median

figures:
  - name: cpu
    title: CPU time at equal accuracy, with one cone
    where: {cones: 1}
    x: n
    statistic: median
    x_label: variables n
    y_label: median CPU time (s)
    log_x: true
    log_y: true
  - name: cones
    title: CPU time against the number of cones, with a Gaussian A
    where: {matrix: gaussian, n: [120, 1000]}
    x: cones
    statistic: median
    x_label: cones
    y_label: median CPU time (s)
    log_x: true
    log_y: true
