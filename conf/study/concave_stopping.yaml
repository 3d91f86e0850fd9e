# @package _global_
defaults:
  - /instance: flat_ball

title: The gap rule against the classical stopping rule
description: >-
  Each method finds the point of a ball that is furthest from a given one, with epsilon = 1e-4. The
  ball is ||x - c||^power <= 0.5^power, so a higher power leaves the region as it is and makes the
  constraint flatter. Errors are absolute, against the closed form. The classical rule returns a
  vertex outside the region, which the check refuses: its trials are listed as failures, and its
  columns cover them all.
paper: "S. Yamada and T. Tanaka: outer approximation for concave minimisation"
order: 40

grid:
  cost: [square, softplus]
  power: [2, 4, 8, 16]
params: {n: 3}
seeds: 3
solvers:
  [cutting_plane, supporting_hyperplane, cutting_plane_classical, supporting_hyperplane_classical]
tol: 1e-4
series_seeds: 0
small:
  seeds: 1
  grid: {cost: [softplus], power: [2, 16]}

highlight: {figure: error}
expected:
  - where: {solver: [cutting_plane_classical, supporting_hyperplane_classical]}
    reason: The classical rule returns a point outside the region, which is the paper's argument.

tables:
  - columns:
      - {measure: iterations, trials: answered, label: "#ite", format: .1f}
      - {measure: feasible, trials: answered, statistic: share, label: share feasible, format: .2f}
      - measure: distance_outside
        trials: answered
        statistic: max
        label: max distance outside
        format: .1e
      - {measure: objective_error, trials: answered, statistic: max, label: max error, format: .1e}

claims:
  - kind: paper
    topic: feasible answers
    text: "I. The gap rule returns a feasible point (share of instances)."
    where: {solver: [cutting_plane, supporting_hyperplane]}
    measure: feasible
    statistic: share
    equals: 1
  - kind: paper
    topic: feasible answers
    text: "I. The classical rule need not (share of instances on which it does)."
    where: {solver: [cutting_plane_classical, supporting_hyperplane_classical]}
    measure: feasible
    statistic: share
    trials: answered
    across: mean
    at_most: 0.5
  - kind: paper
    topic: the error bound
    text: "II. The gap rule's point is within epsilon = 1e-4 of the optimum (largest error)."
    where: {solver: [cutting_plane, supporting_hyperplane]}
    measure: objective_error
    statistic: max
    trials: answered
    across: max
    at_most: 1e-4
    format: .2e
  - kind: paper
    topic: the error bound
    text: "II. On a flat constraint the classical rule is far off (mean error at power 16)."
    where: {solver: [cutting_plane_classical, supporting_hyperplane_classical], power: 16}
    measure: objective_error
    trials: answered
    at_least: 0.01

figures:
  - name: error
    title: The classical rule's error grows as the constraint flattens
    x: power
    measure: objective_error
    trials: answered
    x_label: power of the constraint
    y_label: mean objective error
    log_y: true
