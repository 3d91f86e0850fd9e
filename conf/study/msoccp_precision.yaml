# @package _global_
defaults:
  - /instance: random_socp

title: Work against precision on dense cone programs
description: >-
  Each solver at five tolerances on the same Gaussian cone programs with n = 200 and one cone.
  A point is the median time against the median residual that the check found, so a
  solver that overshoots its tolerance gets the credit.
order: 14

params: {n: 200, matrix: gaussian}
grid:
  tol: [1e-2, 1e-4, 1e-6, 1e-8, 1e-10]
seeds: 5
solvers: [smoothing_newton, scs, cvxopt, clarabel, ecos]
timeout: 5
workers: 1
series_seeds: 0
small:
  seeds: 1
  params: {n: 60}
  grid: {tol: [1e-4, 1e-8]}

tables:
  - columns:
      - {measure: iterations, label: "#ite", format: .1f}
      - {measure: cpu_s, statistic: median, label: median cpu (s)}
      - {measure: residual, statistic: median, trials: answered, label: median residual, format: .1e}
      - label: speed-up
        where: &ours {solver: smoothing_newton}
        over: &peers {solver: [scs, cvxopt, clarabel, ecos]}
        statistic: median
        invert: true
        format: .2f

findings:
  - name: speed
    text: On one cone, over all tolerances, smoothing_newton is {value} times as fast as the fastest peer.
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
