# @package _global_
defaults:
  - /instance: ellipsoids

title: Outer approximation against SCIP on three ellipsoids
description: >-
  A concave quadratic over three random ellipsoids, to an absolute gap of 1e-4. The reference is
  the best feasible point of a multistart SLSQP search that shares no code with the solvers, and an
  excess is a value less the reference. SCIP runs with its fastest settings. Its iterations are
  its nodes, and its time includes moving its point into the region. The unpruned run shows how
  many vertices the polytope has in all. The paper has no experiments, so no figure is published.
paper: "S. Yamada and T. Tanaka: outer approximation for concave minimisation"
order: 42

# SCIP is too slow for more variables here. docs/methods/concave.md has the longer run.
grid:
  n: [2, 3, 4, 5]
seeds: 5
solvers: [cutting_plane, supporting_hyperplane, supporting_hyperplane_unpruned, auto, scip]
timeout: 75
tol: 1e-4
workers: 1
small:
  seeds: 1
  grid: {n: [2, 3]}

highlight: {problems: Concave programs, ratios: [supporting_hyperplane, auto]}

tables:
  - columns:
      - {measure: iterations, label: "#ite", format: .0f}
      - {measure: vertices, label: vertices, format: .0f}
      - {measure: cpu_s, statistic: geomean, label: cpu (s)}
      - label: speed-up over SCIP
        where: {solver: [cutting_plane, supporting_hyperplane, auto]}
        over: {solver: scip}
        statistic: geomean
        invert: true
        format: .1f
      - {measure: objective_excess, statistic: max, label: max objective excess, format: .1e}
      - {measure: bound_excess, statistic: max, label: max bound excess, format: .1e}

claims:
  - kind: paper
    topic: feasible answers
    text: "I. On ellipsoids the gap rule returns a feasible point (share of instances)."
    where: {solver: [cutting_plane, supporting_hyperplane]}
    measure: feasible
    statistic: share
    equals: 1
  - kind: paper
    topic: the error bound
    text: "II. That point is within epsilon = 1e-4 of the reference optimum (largest excess)."
    where: {solver: [cutting_plane, supporting_hyperplane]}
    measure: objective_excess
    statistic: max
    trials: answered
    across: max
    at_most: 1e-4
    format: .2e
  - kind: own
    text: No lower bound of ours is above the reference, with or without pruning (largest excess).
    where:
      solver: [cutting_plane, supporting_hyperplane, supporting_hyperplane_unpruned, auto]
    measure: bound_excess
    statistic: max
    trials: answered
    across: max
    at_most: 1e-9
    format: .2e

findings:
  - name: supporting_hyperplane
    text: "Over all the sizes run, the paper's supporting_hyperplane is {value} times as fast as SCIP."
    where: {solver: supporting_hyperplane}
    over: {solver: scip}
    statistic: geomean
    across: geomean
    invert: true
    format: .1f
  - name: cutting_plane
    text: "Over all the sizes run, the paper's cutting_plane is {value} times as fast as SCIP."
    where: {solver: cutting_plane}
    over: {solver: scip}
    statistic: geomean
    across: geomean
    invert: true
    format: .1f
  - name: auto
    text: "Over all the sizes run, auto is {value} times as fast as SCIP."
    where: {solver: auto}
    over: {solver: scip}
    statistic: geomean
    across: geomean
    invert: true
    format: .1f
  - name: iterations
    text: cutting_plane takes {value} times the iterations of supporting_hyperplane.
    where: {solver: cutting_plane}
    over: {solver: supporting_hyperplane}
    measure: iterations
    across: geomean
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
