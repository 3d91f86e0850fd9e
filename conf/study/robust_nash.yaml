# @package _global_
defaults:
  - /instance: robust_nash

title: Robust Nash equilibria
description: >-
  The application that the paper leaves as future work: bimatrix games in which each player plans
  for the worst opponent's strategy, or the worst cost matrix, in an ellipsoid. Only the zero-sum
  game (correlation -1) with uncertain strategies is monotone, so the method's theory covers no
  other row. The regret bounds what a player gains by the best response, which is computed apart.
paper: "K. Iwasaki: smoothing and regularisation for mixed second-order cone complementarity"
order: 65

grid:
  uncertainty: [strategy, costs]
  correlation: [-1.0, 0.0]
  n: [3, 10, 30]
seeds: 10
solvers: [smoothing_newton, proximal_newton, auto]
tol: 1e-8
small:
  seeds: 2
  grid: {uncertainty: [strategy, costs], correlation: [-1.0, 0.0], n: [3, 10]}
  # The regression gate runs this size, and here the iteration count depends on BLAS's rounding.
  exclude: [{correlation: 0.0, n: 10}]

expected:
  - where: {correlation: 0.0}
    reason: &beyond These games are not monotone, so the methods' theory does not cover them.
  - {where: {uncertainty: costs}, reason: *beyond}

tables:
  - columns:
      - {measure: iterations, label: "#ite", format: .1f}
      - {measure: inner_iterations, label: "#ite inner", format: .1f}
      - {measure: cpu_s, statistic: median, label: median cpu (s)}
      - {measure: regret, statistic: max, label: max regret, format: .1e}

claims:
  - kind: own
    text: Algorithm 2 finds an equilibrium of every monotone game (share of games).
    where: {solver: smoothing_newton, uncertainty: strategy, correlation: -1.0}
    measure: verified
    statistic: share
    equals: 1

findings:
  - text: "With independent costs, smoothing_newton solves {value} of the games."
    where: {solver: smoothing_newton, correlation: 0.0}
    measure: verified
    statistic: share
    across: mean
    format: .0%
  - text: "With independent costs, auto solves {value} of the games."
    where: {solver: auto, correlation: 0.0}
    measure: verified
    statistic: share
    across: mean
    format: .0%

figures:
  - name: solved
    title: Games with independent costs, solved and confirmed
    where: {correlation: 0.0}
    x: n
    measure: verified
    statistic: share
    x_label: pure strategies per player n
    y_label: share of games solved
    log_x: true
