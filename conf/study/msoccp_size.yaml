# @package _global_
defaults:
  - /instance: random_socp

title: "Smoothing Newton against problem size (Table 1)"
description: >-
  Algorithm 2 on random cone programs with n variables in one cone and m = n/2 rows. The error is
  that of the objective against its closed form.
paper: "K. Iwasaki: smoothing and regularisation for mixed second-order cone complementarity"
order: 10

grid:
  n: [100, 200, 300, 400, 500, 600, 700, 800, 900, 1000]
seeds: 50
solvers: [smoothing_newton]
tol: 1e-8
small:
  seeds: 5
  grid: {n: [100, 200]}

published:
  where: {solver: smoothing_newton, matrix: paper, m: null}
  by: [n]
  rows:
    - {n: 100, iterations: 5.06, inner_iterations: 10.32, cpu_s: 0.200}
    - {n: 200, iterations: 5.20, inner_iterations: 10.30, cpu_s: 0.887}
    - {n: 300, iterations: 5.40, inner_iterations: 10.02, cpu_s: 2.194}
    - {n: 400, iterations: 5.54, inner_iterations: 9.72, cpu_s: 3.804}
    - {n: 500, iterations: 5.66, inner_iterations: 9.80, cpu_s: 6.223}
    - {n: 600, iterations: 5.70, inner_iterations: 9.98, cpu_s: 9.528}
    - {n: 700, iterations: 5.76, inner_iterations: 10.22, cpu_s: 14.138}
    - {n: 800, iterations: 5.66, inner_iterations: 10.26, cpu_s: 19.005}
    - {n: 900, iterations: 5.84, inner_iterations: 10.46, cpu_s: 25.579}
    - {n: 1000, iterations: 5.96, inner_iterations: 10.56, cpu_s: 33.404}

highlight: {figure: convergence}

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
    text: Every instance of Table 1 reaches a natural residual of 1e-8 (share of instances).
    where: {solver: smoothing_newton}
    measure: natural_residual
    statistic: share
    threshold: 1e-8
    equals: 1
  - kind: published
    topic: outer iterations of Tables 1 and 2
    name: outer
    text: Mean outer iterations in each row of Table 1.
    measure: iterations
    tolerance: 0.75
    min_seeds: 50
  - kind: published
    topic: inner iterations
    name: inner
    text: Mean inner iterations in each row of Table 1.
    measure: inner_iterations
    tolerance: 0.75
    min_seeds: 50
    differs:
      tolerance: 2
      reason: >-
        The paper leaves the first target, the smoothing function and the law of the interior point
        open, and the count depends on all three. The study msoccp_choices tries them.

figures:
  - name: iterations
    title: Newton steps hardly depend on n
    x: n
    measure: inner_iterations
    x_label: variables n
    y_label: mean inner iterations
  - name: cpu
    title: CPU time
    x: n
    x_label: variables n
    y_label: mean CPU time (s)
    log_x: true
    log_y: true
  - name: convergence
    kind: series
    title: Convergence on the first seed
    where: {n: [100, 500, 1000]}
    layers: [{y: residual}]
    x_label: outer iteration
    y_label: natural residual
    log_y: true
