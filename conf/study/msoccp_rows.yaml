# @package _global_
defaults:
  - /instance: random_socp

title: "Smoothing Newton against the number of rows (Table 2)"
description: >-
  Algorithm 2 on random cone programs with 100 variables in one cone and m rows. The error is that
  of the objective against its closed form.
paper: "K. Iwasaki: smoothing and regularisation for mixed second-order cone complementarity"
order: 11

params: {n: 100}
grid:
  m: [10, 20, 30, 40, 50, 60, 70, 80, 90]
seeds: 100
solvers: [smoothing_newton]
tol: 1e-8
small:
  seeds: 5
  grid: {m: [10, 50, 90]}

published:
  where: {solver: smoothing_newton, matrix: paper, n: 100}
  by: [m]
  rows:
    - {m: 10, iterations: 4.91, inner_iterations: 9.70, cpu_s: 0.206}
    - {m: 20, iterations: 4.95, inner_iterations: 10.06, cpu_s: 0.192}
    - {m: 30, iterations: 4.99, inner_iterations: 10.21, cpu_s: 0.192}
    - {m: 40, iterations: 4.99, inner_iterations: 10.32, cpu_s: 0.205}
    - {m: 50, iterations: 5.08, inner_iterations: 10.26, cpu_s: 0.222}
    - {m: 60, iterations: 5.15, inner_iterations: 10.30, cpu_s: 0.268}
    - {m: 70, iterations: 5.14, inner_iterations: 10.55, cpu_s: 0.299}
    - {m: 80, iterations: 5.22, inner_iterations: 10.59, cpu_s: 0.317}
    - {m: 90, iterations: 5.11, inner_iterations: 10.61, cpu_s: 0.345}

tables:
  - columns:
      - {measure: iterations, label: "#ite outer", format: .2f, spread: true}
      - {measure: inner_iterations, label: "#ite inner", format: .2f, spread: true}
      - {measure: cpu_s, label: cpu (s), spread: true}
      - {measure: natural_residual, statistic: max, label: max residual, format: .1e}
      - {measure: error, statistic: max, label: max error, format: .1e}

claims:
  - kind: paper
    topic: convergence to 1e-8
    text: Every instance of Table 2 reaches a natural residual of 1e-8 (share of instances).
    where: {solver: smoothing_newton}
    measure: natural_residual
    statistic: share
    threshold: 1e-8
    equals: 1
  - kind: published
    topic: outer iterations of Tables 1 and 2
    name: outer
    text: Mean outer iterations in each row of Table 2.
    measure: iterations
    tolerance: 0.75
    min_seeds: 100
  - kind: published
    topic: inner iterations
    name: inner
    text: Mean inner iterations in each row of Table 2.
    measure: inner_iterations
    tolerance: 0.75
    min_seeds: 100
    differs:
      tolerance: 2
      reason: >-
        The paper leaves the first target, the smoothing function and the law of the interior point
        open, and the count depends on all three. The study msoccp_choices tries them.

figures:
  - name: iterations
    title: Newton steps hardly depend on m
    x: m
    measure: inner_iterations
    x_label: rows m
    y_label: mean inner iterations
  - name: cpu
    title: CPU time
    x: m
    x_label: rows m
    y_label: mean CPU time (s)
