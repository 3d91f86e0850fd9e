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
data_dir: null
seeds: 5
first_seed: 0
solvers: [cutting_plane, supporting_hyperplane, cutting_plane_classical, supporting_hyperplane_classical]
solver:
  cutting_plane:
    description: Yamada and Tanaka's cutting-plane method, stopped by the gap
    method: cutting_plane
    function: null
    options: {}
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
    options: {}
    requires: []
    depends_on: []
    label: null
    color: blue
    marker: o
  cutting_plane_classical:
    description: The cutting-plane method, stopped at a vertex with g(v) < tol
    method: cutting_plane
    function: null
    options: {stopping: classical}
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
    options: {stopping: classical}
    requires: []
    depends_on: []
    label: null
    color: wine
    marker: X
exclude: []
tol: 0.0001
max_iter: null
small:
  seeds: 1
  grid:
    cost: [softplus]
    power: [2, 16]
quick: false
stated:
  tol: 0.0001
  max_iter: null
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
      options: {}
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
      options: {}
      requires: []
      depends_on: []
      label: null
      color: blue
      marker: o
    cutting_plane_classical:
      description: The cutting-plane method, stopped at a vertex with g(v) < tol
      method: cutting_plane
      function: null
      options: {stopping: classical}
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
      options: {stopping: classical}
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
    over: {}
    invert: false
    label: '#ite'
    format: .1f
    spread: false
  - measure: feasible
    statistic: share
    trials: answered
    threshold: null
    where: {}
    over: {}
    invert: false
    label: share feasible
    format: .2f
    spread: false
  - measure: distance_outside
    statistic: max
    trials: answered
    threshold: null
    where: {}
    over: {}
    invert: false
    label: max distance outside
    format: .1e
    spread: false
  - measure: objective_error
    statistic: max
    trials: answered
    threshold: null
    where: {}
    over: {}
    invert: false
    label: max error
    format: .1e
    spread: false
claims:
- measure: feasible
  statistic: share
  trials: verified
  threshold: null
  where:
    solver: [cutting_plane, supporting_hyperplane]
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
- measure: feasible
  statistic: share
  trials: answered
  threshold: null
  where:
    solver: [cutting_plane_classical, supporting_hyperplane_classical]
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
- measure: objective_error
  statistic: max
  trials: answered
  threshold: null
  where:
    solver: [cutting_plane, supporting_hyperplane]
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
- measure: objective_error
  statistic: mean
  trials: answered
  threshold: null
  where:
    solver: [cutting_plane_classical, supporting_hyperplane_classical]
    power: 16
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
findings: []
figures:
- measure: objective_error
  statistic: mean
  trials: answered
  threshold: null
  where: {}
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
