# @package _global_
defaults:
  - /instance: random_qp

title: "Which formulation is faster?"
description: >-
  The question that the paper leaves to its talk, on QPs with m = n/4 rows and a planted solution.
  A name says the formulation, then the split if it is not Cholesky, then the backend if it is not
  Clarabel. Rows that end in _paper have the cone constant 1, and the others a balanced one.
  The seven peers, smoothing_newton and auto solve the QP as it is. CPU time covers everything up to
  an answer that passes the QP's own check at 1e-8, which takes polishing after an interior-point
  solve of a formulation. The formulations by ECOS and by smoothing Newton are slow, and are left
  out at n = 500. Other slow rows have fewer seeds. To run them all, add exclude=[].
paper: "S. Gotou and M. Muramatsu: convex quadratic programs as second-order cone programs"
order: 31

grid:
  density: [0.02, 1]
  rank_share: [0.1, 1]
  n: [100, 200, 500]
seeds: 5
solvers:
  - auto
  - piqp
  - daqp
  - osqp
  - highs
  - scs
  - cvxopt
  - clarabel
  - smoothing_newton
  - one_cone
  - one_cone_eigen
  - many_cones
  - many_cones_eigen
  - one_cone_paper
  - one_cone_eigen_paper
  - many_cones_paper
  - many_cones_eigen_paper
  - one_cone_ecos
  - one_cone_eigen_ecos
  - many_cones_ecos
  - many_cones_eigen_ecos
  - one_cone_newton
  - one_cone_eigen_newton
  - many_cones_newton
  - many_cones_eigen_newton
solver:
  # The fastest of each peer's documented settings on this study. docs/peers.md lists those
  # tried. The others are fastest at their defaults, and Clarabel is as it is in the formulations.
  piqp: {options: {margin: 0.1, settings: {tau: 0.9999, preconditioner_iter: 1}}}
  osqp: {options: {margin: 1e4}}
  scs: {options: {settings: {normalize: false, scale: 0.3, acceleration_lookback: 5}}}
  one_cone_ecos:
    {method: one_cone, options: {split: cholesky, backend: ecos}, color: sky, marker: "v", requires: [ecos]}
  one_cone_newton:
    {method: one_cone, options: {split: cholesky, backend: smoothing_newton}, color: sky, marker: "o"}
  one_cone_eigen_ecos:
    {method: one_cone, options: {split: eigen, backend: ecos}, color: indigo, marker: "v", requires: [ecos]}
  one_cone_eigen_newton:
    {method: one_cone, options: {split: eigen, backend: smoothing_newton}, color: indigo, marker: "o"}
  many_cones_ecos:
    {method: many_cones, options: {split: cholesky, backend: ecos}, color: olive, marker: "v", requires: [ecos]}
  many_cones_newton:
    {method: many_cones, options: {split: cholesky, backend: smoothing_newton}, color: olive, marker: "o"}
  many_cones_eigen_ecos:
    {method: many_cones, options: {split: eigen, backend: ecos}, color: wine, marker: "v", requires: [ecos]}
  many_cones_eigen_newton:
    {method: many_cones, options: {split: eigen, backend: smoothing_newton}, color: wine, marker: "o"}
exclude:
  - {solver: &ecos [one_cone_ecos, one_cone_eigen_ecos, many_cones_ecos, many_cones_eigen_ecos], n: 500}
  - solver: &newton [one_cone_newton, one_cone_eigen_newton, many_cones_newton, many_cones_eigen_newton]
    n: 500
  # These are compared only among themselves.
  - {solver: *ecos, seed: [3, 4]}
  - {solver: *newton, seed: [3, 4]}
  # These are far from the fastest at this size, which two seeds show.
  - {solver: [highs, smoothing_newton], n: 500, seed: [2, 3, 4]}
  # The paper's constant changes the time little, which two seeds show at this size.
  - solver: &paper [one_cone_paper, one_cone_eigen_paper, many_cones_paper, many_cones_eigen_paper]
    n: 500
    seed: [2, 3, 4]
timeout: 10
workers: 1
series_seeds: 0
small:
  seeds: 1
  grid: {density: [1], rank_share: [0.1, 1], n: [30, 50]}

highlight: {problems: Convex QPs, ratios: [many_cones, auto], figure: winner}
expected:
  - where: {solver: highs, n: 500, status: [time_limit, timeout]}
    reason: HiGHS is slow on dense QPs of this size, and can reach the limit of 10 s.

tables:
  - columns:
      - {measure: iterations, label: "#ite", format: .1f}
      - {measure: inner_iterations, label: "#ite inner", format: .1f}
      - {measure: factor_s, statistic: median, label: factorise (s)}
      - {measure: backend_s, statistic: median, label: solve (s)}
      - {measure: polish_s, statistic: median, label: polish (s)}
      - {measure: cpu_s, statistic: median, label: median cpu (s), spread: true}
      - {measure: unpolished_error, statistic: max, label: max error unpolished, format: .1e}
      - {measure: error, statistic: max, label: max error, format: .1e}

claims:
  - kind: own
    text: With a balanced constant, each formulation reaches the optimum to 1e-6 (share of instances).
    where: {solver: &balanced [one_cone, one_cone_eigen, many_cones, many_cones_eigen]}
    measure: error
    statistic: share
    threshold: 1e-6
    equals: 1

findings:
  - text: "The fastest formulation with Clarabel is {winners}."
    where: {solver: *balanced}
    statistic: median
  - text: "With the paper's constant it is {winners}."
    where: {solver: *paper}
    statistic: median
  - text: "With ECOS it is {winners}."
    where: {solver: *ecos}
    statistic: median
  - text: "With smoothing Newton it is {winners}."
    where: {solver: *newton}
    statistic: median
  - text: "Of all, native solves included, the fastest is {winners}."
    statistic: median
  - name: many_cones
    text: many_cones takes {value} times as long as the fastest peer.
    where: {solver: many_cones}
    <<: &against
      over: {solver: [piqp, daqp, osqp, highs, scs, cvxopt, clarabel]}
      statistic: median
      across: geomean
      format: .1f
  - name: auto
    text: auto takes {value} times as long as the fastest peer.
    where: {solver: auto}
    <<: *against
  - name: auto_dense_100
    text: "Dense, n = 100: auto takes {value} times as long as PIQP."
    where: {solver: auto, density: 1, n: 100}
    <<: *against
    over: {solver: piqp}
  - name: auto_dense_500
    text: "Dense, n = 500: auto takes {value} times as long as PIQP."
    where: {solver: auto, density: 1, n: 500}
    <<: *against
    over: {solver: piqp}
  - text: "With Cholesky and Clarabel, many cones take {value} times the iterations of one cone."
    where: {solver: many_cones}
    over: {solver: one_cone}
    measure: iterations
    across: geomean
    format: .2f
  - text: "They take {value} times its CPU time."
    where: {solver: many_cones}
    over: {solver: one_cone}
    statistic: median
    across: geomean
    format: .2f
  - text: "n = 500: with one cone, the eigen split takes {value} times the CPU time of Cholesky."
    where: {solver: one_cone_eigen, n: 500}
    over: {solver: one_cone}
    statistic: median
    format: .1f
  - text: "n = 500: native Clarabel takes {value} times the CPU time of its best formulation."
    where: {solver: clarabel, n: 500}
    over: {solver: *balanced}
    statistic: median
    format: .2f
  - text: "n = r = 500, dense: splitting and building take {value} of Clarabel's time to solve."
    where: {solver: *balanced, n: 500, rank_share: 1, density: 1}
    measure: build_over_backend_s
    statistic: median
    format: .1%

figures:
  - name: winner
    kind: winner
    title: The fastest formulation with Clarabel
    where: {solver: *balanced}
    statistic: median
    x: n
    y: rank_share
    panels: [density]
    x_label: variables n
    y_label: rank r / n
  - name: cpu
    title: CPU time of the formulations and of native solves
    where:
      solver: [piqp, clarabel, smoothing_newton, one_cone, one_cone_eigen, many_cones, many_cones_eigen]
    statistic: median
    x: n
    x_label: variables n
    y_label: median CPU time (s)
    log_x: true
    log_y: true
  - name: peers
    title: CPU time of the peers, of auto and of many cones
    where: {solver: [auto, piqp, daqp, osqp, highs, scs, cvxopt, clarabel, many_cones]}
    statistic: median
    x: n
    x_label: variables n
    y_label: median CPU time (s)
    log_x: true
    log_y: true
  - name: iterations
    title: Clarabel's iterations
    where: {solver: [clarabel, one_cone, many_cones, one_cone_paper, many_cones_paper]}
    measure: iterations
    x: n
    x_label: variables n
    y_label: mean iterations
    log_x: true
