title: The gap rule against the classical stopping rule
description: 'Each method finds the point of a ball that is furthest from a given
  one, with epsilon = 1e-4. The ball is ||x - c||^power <= 0.5^power, so a higher
  power leaves the region as it is and makes the constraint flatter. Errors are absolute,
  against the closed form. The classical rule returns a vertex outside the region,
  which the check refuses: its trials are listed as failures, and its columns cover
  them all.'
paper: 'S. Yamada and T. Tanaka: outer approximation for concave minimisation'
order: 40
instance:
  generator: conebench.instances.concave.flat_ball
  description: The furthest point of a ball whose constraint is flat at the boundary,
    in closed form
  problem: ConcaveProgram
  discover: null
  depends_on: []
params: {n: 3}
grid:
  cost: [square, softplus]
  power: [2, 4, 8, 16]
zip: []
data_dir: null
dataset: null
seeds: 3
first_seed: 0
solvers: [cutting_plane, supporting_hyperplane, cutting_plane_classical, supporting_hyperplane_classical]
solver:
  cutting_plane:
    description: Yamada and Tanaka's cutting-plane method, stopped by the gap
    method: cutting_plane
    function: null
    command: null
    format: null
    options: {}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: teal
    marker: s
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
  cutting_plane_classical:
    description: The cutting-plane method, stopped at a vertex with g(v) < tol
    method: cutting_plane
    function: null
    command: null
    format: null
    options: {stopping: classical}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: olive
    marker: D
  supporting_hyperplane_classical:
    description: The supporting-hyperplane method, stopped at a vertex with g(v) <
      tol
    method: supporting_hyperplane
    function: null
    command: null
    format: null
    options: {stopping: classical}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: wine
    marker: X
exclude: []
tol: 0.0001
max_iter: null
criterion: strict
small:
  seeds: 1
  grid:
    cost: [softplus]
    power: [2, 16]
quick: false
stated:
  tol: 0.0001
  max_iter: null
  criterion: strict
  params: {n: 3}
  grid:
    cost: [square, softplus]
    power: [2, 4, 8, 16]
  instance:
    generator: conebench.instances.concave.flat_ball
    description: The furthest point of a ball whose constraint is flat at the boundary,
      in closed form
    problem: ConcaveProgram
    discover: null
    depends_on: []
  solver:
    cutting_plane:
      description: Yamada and Tanaka's cutting-plane method, stopped by the gap
      method: cutting_plane
      function: null
      command: null
      format: null
      options: {}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: teal
      marker: s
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
    cutting_plane_classical:
      description: The cutting-plane method, stopped at a vertex with g(v) < tol
      method: cutting_plane
      function: null
      command: null
      format: null
      options: {stopping: classical}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: olive
      marker: D
    supporting_hyperplane_classical:
      description: The supporting-hyperplane method, stopped at a vertex with g(v)
        < tol
      method: supporting_hyperplane
      function: null
      command: null
      format: null
      options: {stopping: classical}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: wine
      marker: X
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
    trials: answered
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: '#ite'
    format: .1f
    spread: false
    best: null
  - measure: feasible
    statistic: share
    trials: answered
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: share feasible
    format: .2f
    spread: false
    best: null
  - measure: distance_outside
    statistic: max
    trials: answered
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: max distance outside
    format: .1e
    spread: false
    best: null
  - measure: objective_error
    statistic: max
    trials: answered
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
  figure: error
expected:
- reason: The classical rule returns a point outside the region, which is the paper's
    argument.
  where:
    solver: [cutting_plane_classical, supporting_hyperplane_classical]
claims:
- measure: feasible
  statistic: share
  trials: verified
  threshold: null
  where:
    solver: [cutting_plane, supporting_hyperplane]
  penalty: null
  over: {}
  invert: false
  text: I. The gap rule returns a feasible point (share of instances).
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
  topic: feasible answers
- measure: feasible
  statistic: share
  trials: answered
  threshold: null
  where:
    solver: [cutting_plane_classical, supporting_hyperplane_classical]
  penalty: null
  over: {}
  invert: false
  text: I. The classical rule need not (share of instances on which it does).
  name: null
  across: mean
  format: .3g
  kind: paper
  equals: null
  at_most: 0.5
  at_least: null
  tolerance: 0.0
  min_seeds: 0
  beyond_paper: false
  differs: null
  topic: feasible answers
- measure: objective_error
  statistic: max
  trials: answered
  threshold: null
  where:
    solver: [cutting_plane, supporting_hyperplane]
  penalty: null
  over: {}
  invert: false
  text: II. The gap rule's point is within epsilon = 1e-4 of the optimum (largest
    error).
  name: null
  across: max
  format: .2e
  kind: paper
  equals: null
  at_most: 0.0001
  at_least: null
  tolerance: 0.0
  min_seeds: 0
  beyond_paper: false
  differs: null
  topic: the error bound
- measure: objective_error
  statistic: mean
  trials: answered
  threshold: null
  where:
    solver: [cutting_plane_classical, supporting_hyperplane_classical]
    power: 16
  penalty: null
  over: {}
  invert: false
  text: II. On a flat constraint the classical rule is far off (mean error at power
    16).
  name: null
  across: each
  format: .3g
  kind: paper
  equals: null
  at_most: null
  at_least: 0.01
  tolerance: 0.0
  min_seeds: 0
  beyond_paper: false
  differs: null
  topic: the error bound
findings: []
figures:
- measure: objective_error
  statistic: mean
  trials: answered
  threshold: null
  where: {}
  penalty: null
  name: error
  kind: lines
  title: The classical rule's error grows as the constraint flattens
  x: power
  y: null
  panels: []
  layers: []
  x_label: power of the constraint
  y_label: mean objective error
  log_x: false
  log_y: true
  equal_axes: false
  free_axes: []
  compete: []
  color_label: null
  width: null
  height: null
  font_size: 9.0
  show_title: true
