# @package _global_
defaults:
  - /instance: random_socp

title: The choices that Iwasaki's paper leaves open
description: >-
  The paper gives no first target beta_0, no choice between its two smoothing functions, and no law
  for the interior point that makes b. This study runs Algorithm 2 on every combination, to show
  whether the published counts lie in their range. Our defaults are sqrt, a first target of None (the
  natural residual at the start) and a depth of 2. They were not chosen to match the paper.
paper: "K. Iwasaki: smoothing and regularisation for mixed second-order cone complementarity"
order: 13

grid:
  n: [100, 500]
  depth: [1.2, 2.0, 10.0]
  smoothing: [sqrt, softplus]
  first_target: [1, null, 1000]
seeds: 50
solvers: [smoothing_newton]
tol: 1e-8
series_seeds: 0
small:
  seeds: 3
  grid: {n: [100], depth: [2.0]}

tables:
  - columns:
      - {measure: iterations, label: "#ite outer", format: .2f, spread: true}
      - {measure: inner_iterations, label: "#ite inner", format: .2f, spread: true}

findings:
  - name: outer_100
    text: "At n = 100 the choices give mean outer counts of {value}. Table 1 has 5.06."
    where: {n: 100}
    measure: iterations
    format: .2f
  - name: inner_100
    text: "At n = 100 the choices give mean inner counts of {value}. Table 1 has 10.32."
    where: {n: 100}
    measure: inner_iterations
    format: .2f
  - name: outer_500
    text: "At n = 500 the choices give mean outer counts of {value}. Table 1 has 5.66."
    where: {n: 500}
    measure: iterations
    format: .2f
  - name: inner_500
    text: "At n = 500 the choices give mean inner counts of {value}. Table 1 has 9.80."
    where: {n: 500}
    measure: inner_iterations
    format: .2f

figures:
  - name: iterations
    title: Newton steps under each choice
    x: depth
    measure: inner_iterations
    x_label: largest head of the interior point, over its tail
    y_label: mean inner iterations
    log_x: true
