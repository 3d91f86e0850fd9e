# @package _global_
defaults:
  - /instance: counted_qp

title: "Sizes of the two formulations (Table 1)"
description: >-
  Variables, rows, cones and nonzeros, counted from the matrices that were built and solved, for
  n = 100 and m = 25. The normal matrix is that of an interior-point step, with a block per cone.
paper: "S. Gotou and M. Muramatsu: convex quadratic programs as second-order cone programs"
order: 30

params: {n: 100, m: 25}
grid:
  density: [0.05, 1]
  rank: [1, 10, 50, 100]
seeds: 5
solvers: [one_cone_paper, one_cone_eigen_paper, many_cones_paper, many_cones_eigen_paper]
small:
  seeds: 1
  grid: {density: [1], rank: [10, 100]}

tables:
  - columns:
      - {measure: variables, format: .0f}
      - {measure: table_variables, label: Table 1 variables, format: .0f}
      - {measure: rows, format: .0f}
      - {measure: table_rows, label: Table 1 rows, format: .0f}
      - {measure: cones, format: .0f}
      - {measure: cone_size, label: cone size, format: .0f}
      - {measure: nonzeros, format: .0f}
      - {measure: normal_density, label: density of the normal matrix, format: .2f}

claims:
  - kind: paper
    topic: the formulations' sizes
    text: One cone takes n + r + 3 variables, and many cones n + 4r (share of instances).
    measure: variables_as_table
    where: {solver: &forms [one_cone_paper, one_cone_eigen_paper, many_cones_paper, many_cones_eigen_paper]}
    statistic: share
    equals: 1
  - kind: paper
    topic: the formulations' sizes
    text: One cone takes m + r + 2 rows, and many cones m + 3r (share of instances).
    measure: rows_as_table
    where: {solver: *forms}
    statistic: share
    equals: 1
  - kind: paper
    topic: the formulations' sizes
    text: There is one cone of size r + 2, or r cones of size 3 (share of instances).
    measure: cones_as_table
    where: {solver: *forms}
    statistic: share
    equals: 1
  - kind: paper
    topic: sparsity
    text: At a high rank, many cones make the normal matrix sparser (its density over one cone's).
    measure: normal_density
    where: {solver: many_cones_paper, rank: [50, 100]}
    over: {solver: one_cone_paper}
    at_most: 1
    format: .2f
  - kind: paper
    topic: equal optima
    text: Both formulations, with either split, reach the QP's optimum to 1e-6 (share of instances).
    measure: error
    where: {solver: *forms}
    statistic: share
    threshold: 1e-6
    equals: 1

figures:
  - name: nonzeros
    title: Nonzeros by formulation and split
    x: rank
    measure: nonzeros
    x_label: rank r
    y_label: nonzeros in the cone program's matrix
    log_y: true
