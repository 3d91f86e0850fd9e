# @package _global_
defaults:
  - /instance: ellipsoids

title: Outer approximation against SCIP on three ellipsoids
description: >-
  A concave quadratic over three random ellipsoids, to an absolute gap of 1e-4. SCIP's iterations
  are its nodes, and its time includes moving its point into the region. The unpruned run has the
  same iterates, and shows how many vertices the polytope has in all. At n = 7 SCIP can take
  minutes, so it gets one seed, and counts as failed if it reaches the time limit.
paper: "S. Yamada and T. Tanaka: outer approximation for concave minimisation"
order: 42

grid:
  n: [2, 3, 4, 5, 6, 7]
seeds: 2
solvers: [cutting_plane, supporting_hyperplane, supporting_hyperplane_unpruned, scip]
exclude: [{solver: scip, n: 7, seed: 1}]
timeout: 75
tol: 1e-4
workers: 1
small:
  seeds: 1
  grid: {n: [2, 3]}

tables:
  - columns:
      - {measure: iterations, label: "#ite", format: .0f}
      - {measure: vertices, label: vertices, format: .0f}
      - {measure: cpu_s, statistic: geomean, label: cpu (s)}
      - {measure: lower_bound, label: lower bound, format: .5f}
      - {measure: objective, label: objective, format: .5f}

claims:
  - kind: paper
    text: "I and II. On ellipsoids, the point is feasible and within 1e-4 of the bound (share)."
    where: {solver: [cutting_plane, supporting_hyperplane]}
    measure: gap
    statistic: share
    threshold: 1e-4
    equals: 1

findings:
  - text: "Up to n = 6, supporting_hyperplane is {value} times as fast as SCIP, in geometric mean."
    where: {solver: supporting_hyperplane, n: [2, 3, 4, 5, 6]}
    over: {solver: scip}
    statistic: geomean
    across: geomean
    invert: true
    format: .1f
  - text: cutting_plane takes {value} times the iterations of supporting_hyperplane.
    where: {solver: cutting_plane}
    over: {solver: supporting_hyperplane}
    measure: iterations
    format: .1f

figures:
  - name: cpu
    title: CPU time to a gap of 1e-4
    x: n
    statistic: geomean
    x_label: variables n
    y_label: geometric mean CPU time (s)
    log_y: true
  - name: bounds
    kind: series
    title: Both bounds on the first seed
    where: {n: [2, 3, 4], solver: [cutting_plane, supporting_hyperplane]}
    layers:
      - {y: objective, label: upper bound}
      - {y: lower_bound, label: lower bound, mark: dashed}
    x_label: iteration
    y_label: objective
    free_axes: [y]
  - name: picture
    kind: series
    title: Supporting hyperplanes and iterates at n = 2
    where: {n: 2, solver: supporting_hyperplane}
    layers:
      - {series: region, x: x1, y: x2, mark: fill, label: region, color: blue}
      - {series: cuts, x: x1, y: x2, mark: thin, label: cuts, color: grey}
      - {series: vertices, x: x1, y: x2, mark: points, label: vertices v, color: vermillion}
      - {series: feasible, x: x1, y: x2, mark: points, label: feasible points y, color: green}
      - {series: answer, x: x1, y: x2, mark: points, label: answer, color: black}
    x_label: x1
    y_label: x2
    equal_axes: true
