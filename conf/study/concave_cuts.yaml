# @package _global_
defaults:
  - /instance: crowded_corners

title: Algorithm E against an arbitrary active constraint
description: >-
  Polytopes in which several constraints meet just where the segments to the first polytope's
  vertices leave the region. A cut is redundant if a linear program shows that the last polytope is
  the same without it. The optimum comes from Qhull's vertices.
paper: "S. Yamada and T. Tanaka: outer approximation for concave minimisation"
order: 41

grid:
  n: [2, 3, 4]
  meeting: [2, 3, 6, 12]
seeds: 10
solvers: [supporting_hyperplane, supporting_hyperplane_arbitrary]
tol: 1e-6
series_seeds: 0
small:
  seeds: 2
  grid: {n: [2, 3], meeting: [3, 12]}

tables:
  - columns:
      - {measure: iterations, label: "#ite", format: .1f, spread: true}
      - {measure: redundant, label: redundant cuts, format: .1f, spread: true}
      - {measure: objective_error, statistic: max, label: max error, format: .1e}

claims:
  - kind: paper
    topic: no redundant cuts
    text: "III. With Algorithm E no cut becomes redundant (share of instances with none)."
    where: {solver: supporting_hyperplane}
    measure: redundant
    statistic: share
    threshold: 0
    equals: 1
  - kind: paper
    topic: no redundant cuts
    text: "III. With an arbitrary choice some do (mean count where 12 constraints meet)."
    where: {solver: supporting_hyperplane_arbitrary, meeting: 12}
    measure: redundant
    across: mean
    at_least: 0.1
    min_seeds: 5

findings:
  - name: iterations
    text: The arbitrary choice takes {value} times the iterations of Algorithm E, in geometric mean.
    where: {solver: supporting_hyperplane_arbitrary}
    over: {solver: supporting_hyperplane}
    measure: iterations
    across: geomean
    format: .2f

figures:
  - name: redundant
    title: Cuts that later ones made redundant
    x: meeting
    measure: redundant
    x_label: constraints that meet in a corner
    y_label: mean redundant cuts
