# @package _global_
defaults:
  - /instance: random_socp

title: Work against precision on dense cone programs
description: >-
  Each solver at five tolerances on the same Gaussian cone programs with n = 200, in one cone and
  in twenty. A point is the median time against the median residual that the check found, so a
  solver that overshoots its tolerance gets the credit. scs_unscaled is SCS with the settings of
  msoccp_peers, and CVXOPT uses its Cholesky solver, as both suit dense data.
paper: "K. Iwasaki: smoothing and regularisation for mixed second-order cone complementarity"
order: 14

params: {n: 200, matrix: gaussian}
grid:
  cones: [1, 20]
  tol: [1e-2, 1e-4, 1e-6, 1e-8, 1e-10]
seeds: 5
solvers: [smoothing_newton, scs, scs_unscaled, cvxopt, clarabel, ecos]
solver:
  scs_unscaled:
    method: scs
    options:
      settings: {normalize: false, scale: 1.0, acceleration_lookback: 3, acceleration_interval: 3}
    color: olive
    marker: "<"
  cvxopt: {options: {settings: {kktsolver: chol}}}
timeout: 5
workers: 1
series_seeds: 0
small:
  seeds: 1
  params: {n: 60}
  grid: {tol: [1e-3, 1e-6]}

expected:
  - where: {tol: 1e-10}
    reason: The sweep goes on to an accuracy that not every solver can reach.

tables:
  - columns:
      - {measure: iterations, label: "#ite", format: .1f}
      - {measure: cpu_s, statistic: median, label: median cpu (s)}
      - {measure: residual, statistic: median, trials: answered, label: median residual, format: .1e}
      - label: speed-up
        where: &ours {solver: smoothing_newton}
        over: &peers {solver: [scs, scs_unscaled, cvxopt, clarabel, ecos]}
        statistic: median
        invert: true
        format: .2f

findings:
  - name: speed
    text: Over all cases, smoothing_newton is {value} times as fast as the fastest peer.
    where: *ours
    over: *peers
    statistic: median
    invert: true
    across: geomean
    format: .2f

figures:
  - name: precision
    kind: work_precision
    title: CPU time against accuracy
    statistic: median
    y_label: median CPU time (s)
