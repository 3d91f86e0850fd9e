title: Algorithm E against an arbitrary active constraint
description: Polytopes in which several constraints meet just where the segments to
  the first polytope's vertices leave the region. A cut is redundant if a linear program
  shows that the last polytope is the same without it. The optimum comes from Qhull's
  vertices.
paper: 'S. Yamada and T. Tanaka: outer approximation for concave minimisation'
order: 41
instance:
  generator: conebench.instances.concave.crowded_corners
  description: A concave quadratic over a polytope with corners where many constraints
    meet
  problem: ConcaveProgram
  discover: null
  depends_on: []
params: {}
grid:
  n: [2, 3, 4]
  meeting: [2, 3, 6, 12]
zip: []
data_dir: null
dataset: null
seeds: 10
first_seed: 0
solvers: [supporting_hyperplane, supporting_hyperplane_arbitrary]
solver:
  supporting_hyperplane:
    description: Yamada and Tanaka's supporting-hyperplane method, with Algorithm
      E
    method: supporting_hyperplane
    function: null
    command: null
    format: null
    options: {}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: blue
    marker: o
  supporting_hyperplane_arbitrary:
    description: The supporting-hyperplane method, cutting with the first active constraint
    method: supporting_hyperplane
    function: null
    command: null
    format: null
    options: {choice: arbitrary}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: indigo
    marker: P
exclude: []
tol: 1.0e-06
max_iter: null
criterion: strict
small:
  seeds: 2
  grid:
    n: [2, 3]
    meeting: [3, 12]
quick: false
stated:
  tol: 1.0e-06
  max_iter: null
  criterion: strict
  params: {}
  grid:
    n: [2, 3, 4]
    meeting: [2, 3, 6, 12]
  instance:
    generator: conebench.instances.concave.crowded_corners
    description: A concave quadratic over a polytope with corners where many constraints
      meet
    problem: ConcaveProgram
    discover: null
    depends_on: []
  solver:
    supporting_hyperplane:
      description: Yamada and Tanaka's supporting-hyperplane method, with Algorithm
        E
      method: supporting_hyperplane
      function: null
      command: null
      format: null
      options: {}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: blue
      marker: o
    supporting_hyperplane_arbitrary:
      description: The supporting-hyperplane method, cutting with the first active
        constraint
      method: supporting_hyperplane
      function: null
      command: null
      format: null
      options: {choice: arbitrary}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: indigo
      marker: P
out: results/next
executor: {kind: local, address: null}
workers: null
threads: 1
timeout: 120.0
memory_gb: null
retry: false
rerun: false
series_seeds: 0
solutions: all
repeats: 1
warm_up: true
strict_solves: false
objective:
  measure: cpu_s
  statistic: shifted_geomean
  trials: penalized
  threshold: null
  where: {}
  penalty: null
tune:
  train: null
  over: []
labels: {}
math: false
published:
  where: {}
  by: []
  rows: []
tables:
- name: summary
  title: ''
  by: null
  columns:
  - measure: iterations
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: '#ite'
    format: .1f
    spread: true
    best: null
  - measure: redundant
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: redundant cuts
    format: .1f
    spread: true
    best: null
  - measure: objective_error
    statistic: max
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: max error
    format: .1e
    spread: false
    best: null
  solvers_as: rows
  counts: [trials, failed]
  failure_mark: null
  booktabs: false
highlight:
  problems: ''
  ratios: []
  figure: null
expected: []
claims:
- measure: redundant
  statistic: share
  trials: verified
  threshold: 0.0
  where: {solver: supporting_hyperplane}
  penalty: null
  over: {}
  invert: false
  text: III. With Algorithm E no cut becomes redundant (share of instances with none).
  name: null
  across: each
  format: .3g
  kind: paper
  equals: 1.0
  at_most: null
  at_least: null
  tolerance: 0.0
  min_seeds: 0
  beyond_paper: false
  differs: null
  topic: no redundant cuts
- measure: redundant
  statistic: mean
  trials: verified
  threshold: null
  where: {solver: supporting_hyperplane_arbitrary, meeting: 12}
  penalty: null
  over: {}
  invert: false
  text: III. With an arbitrary choice some do (mean count where 12 constraints meet).
  name: null
  across: mean
  format: .3g
  kind: paper
  equals: null
  at_most: null
  at_least: 0.1
  tolerance: 0.0
  min_seeds: 5
  beyond_paper: false
  differs: null
  topic: no redundant cuts
findings:
- measure: iterations
  statistic: mean
  trials: verified
  threshold: null
  where: {solver: supporting_hyperplane_arbitrary}
  penalty: null
  over: {solver: supporting_hyperplane}
  invert: false
  text: The arbitrary choice takes {value} times the iterations of Algorithm E, in
    geometric mean.
  name: iterations
  across: geomean
  format: .2f
figures:
- measure: redundant
  statistic: mean
  trials: verified
  threshold: null
  where: {}
  penalty: null
  name: redundant
  kind: lines
  title: Cuts that later ones made redundant
  x: meeting
  y: null
  panels: []
  layers: []
  x_label: constraints that meet in a corner
  y_label: mean redundant cuts
  log_x: false
  log_y: false
  equal_axes: false
  free_axes: []
  compete: []
  color_label: null
  width: null
  height: null
  font_size: 9.0
  show_title: true
