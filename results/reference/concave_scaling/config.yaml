title: Outer approximation against SCIP on three ellipsoids
description: A concave quadratic over three random ellipsoids, to an absolute gap
  of 1e-4. The reference is the best feasible point of a multistart SLSQP search that
  shares no code with the solvers, and an excess is a value less the reference. SCIP
  runs with its fastest settings. Its iterations are its nodes, and its time includes
  moving its point into the region. The unpruned run shows how many vertices the polytope
  has in all. The paper has no experiments, so no figure is published.
paper: 'S. Yamada and T. Tanaka: outer approximation for concave minimisation'
order: 42
instance:
  generator: conebench.instances.concave.ellipsoids
  description: A concave quadratic over an intersection of random ellipsoids
  problem: ConcaveProgram
  discover: null
  depends_on: []
params: {}
grid:
  n: [2, 3, 4, 5]
zip: []
data_dir: null
dataset: null
seeds: 5
first_seed: 0
solvers: [cutting_plane, supporting_hyperplane, supporting_hyperplane_unpruned, auto,
  scip]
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
  supporting_hyperplane_unpruned:
    description: The supporting-hyperplane method, keeping every vertex
    method: supporting_hyperplane
    function: null
    command: null
    format: null
    options: {prune: false}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: sky
    marker: '>'
  auto:
    description: The library's choice for the problem
    method: auto
    function: null
    command: null
    format: null
    options: {}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: black
    marker: '*'
  scip:
    description: SCIP, a spatial branch-and-bound peer for quadratic concave programs
    method: scip
    function: null
    command: null
    format: null
    options:
      settings: {nlp/disable: true, heuristics: fast}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: vermillion
    marker: p
exclude: []
tol: 0.0001
max_iter: null
criterion: strict
small:
  seeds: 1
  grid:
    n: [2, 3]
quick: false
stated:
  tol: 0.0001
  max_iter: null
  criterion: strict
  params: {}
  grid:
    n: [2, 3, 4, 5]
  instance:
    generator: conebench.instances.concave.ellipsoids
    description: A concave quadratic over an intersection of random ellipsoids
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
    supporting_hyperplane_unpruned:
      description: The supporting-hyperplane method, keeping every vertex
      method: supporting_hyperplane
      function: null
      command: null
      format: null
      options: {prune: false}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: sky
      marker: '>'
    auto:
      description: The library's choice for the problem
      method: auto
      function: null
      command: null
      format: null
      options: {}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: black
      marker: '*'
    scip:
      description: SCIP, a spatial branch-and-bound peer for quadratic concave programs
      method: scip
      function: null
      command: null
      format: null
      options:
        settings: {nlp/disable: true, heuristics: fast}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: vermillion
      marker: p
out: results/next
executor: {kind: local, address: null}
workers: 1
threads: 1
timeout: 75.0
memory_gb: null
retry: false
rerun: false
series_seeds: 1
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
    format: .0f
    spread: false
    best: null
  - measure: vertices
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: vertices
    format: .0f
    spread: false
    best: null
  - measure: cpu_s
    statistic: geomean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: cpu (s)
    format: .3g
    spread: false
    best: null
  - measure: cpu_s
    statistic: geomean
    trials: verified
    threshold: null
    where:
      solver: [cutting_plane, supporting_hyperplane, auto]
    penalty: null
    over: {solver: scip}
    invert: true
    label: speed-up over SCIP
    format: .1f
    spread: false
    best: null
  - measure: objective_excess
    statistic: max
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: max objective excess
    format: .1e
    spread: false
    best: null
  - measure: bound_excess
    statistic: max
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: max bound excess
    format: .1e
    spread: false
    best: null
  solvers_as: rows
  counts: [trials, failed]
  failure_mark: null
  booktabs: false
highlight:
  problems: Concave programs
  ratios: [supporting_hyperplane, auto]
  figure: null
expected: []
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
  text: I. On ellipsoids the gap rule returns a feasible point (share of instances).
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
- measure: objective_excess
  statistic: max
  trials: answered
  threshold: null
  where:
    solver: [cutting_plane, supporting_hyperplane]
  penalty: null
  over: {}
  invert: false
  text: II. That point is within epsilon = 1e-4 of the reference optimum (largest
    excess).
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
- measure: bound_excess
  statistic: max
  trials: answered
  threshold: null
  where:
    solver: [cutting_plane, supporting_hyperplane, supporting_hyperplane_unpruned,
      auto]
  penalty: null
  over: {}
  invert: false
  text: No lower bound of ours is above the reference, with or without pruning (largest
    excess).
  name: null
  across: max
  format: .2e
  kind: own
  equals: null
  at_most: 1.0e-09
  at_least: null
  tolerance: 0.0
  min_seeds: 0
  beyond_paper: false
  differs: null
  topic: ''
findings:
- measure: cpu_s
  statistic: geomean
  trials: verified
  threshold: null
  where: {solver: supporting_hyperplane}
  penalty: null
  over: {solver: scip}
  invert: true
  text: Over all the sizes run, the paper's supporting_hyperplane is {value} times
    as fast as SCIP.
  name: supporting_hyperplane
  across: geomean
  format: .1f
- measure: cpu_s
  statistic: geomean
  trials: verified
  threshold: null
  where: {solver: cutting_plane}
  penalty: null
  over: {solver: scip}
  invert: true
  text: Over all the sizes run, the paper's cutting_plane is {value} times as fast
    as SCIP.
  name: cutting_plane
  across: geomean
  format: .1f
- measure: cpu_s
  statistic: geomean
  trials: verified
  threshold: null
  where: {solver: auto}
  penalty: null
  over: {solver: scip}
  invert: true
  text: Over all the sizes run, auto is {value} times as fast as SCIP.
  name: auto
  across: geomean
  format: .1f
- measure: iterations
  statistic: mean
  trials: verified
  threshold: null
  where: {solver: cutting_plane}
  penalty: null
  over: {solver: supporting_hyperplane}
  invert: false
  text: cutting_plane takes {value} times the iterations of supporting_hyperplane.
  name: iterations
  across: geomean
  format: .1f
figures:
- measure: cpu_s
  statistic: geomean
  trials: verified
  threshold: null
  where: {}
  penalty: null
  name: cpu
  kind: lines
  title: CPU time to a gap of 1e-4
  x: n
  y: null
  panels: []
  layers: []
  x_label: variables n
  y_label: geometric mean CPU time (s)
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
- measure: cpu_s
  statistic: mean
  trials: verified
  threshold: null
  where:
    n: [2, 3, 4]
    solver: [cutting_plane, supporting_hyperplane]
  penalty: null
  name: bounds
  kind: series
  title: Both bounds on the first seed
  x: null
  y: null
  panels: []
  layers:
  - {series: history, x: iteration, y: objective, mark: line, label: upper bound,
    color: null}
  - {series: history, x: iteration, y: lower_bound, mark: dashed, label: lower bound,
    color: null}
  x_label: iteration
  y_label: objective
  log_x: false
  log_y: false
  equal_axes: false
  free_axes: [y]
  compete: []
  color_label: null
  width: null
  height: null
  font_size: 9.0
  show_title: true
- measure: cpu_s
  statistic: mean
  trials: verified
  threshold: null
  where: {n: 2, solver: supporting_hyperplane}
  penalty: null
  name: picture
  kind: series
  title: Supporting hyperplanes and iterates at n = 2
  x: null
  y: null
  panels: []
  layers:
  - {series: region, x: x1, y: x2, mark: fill, label: region, color: blue}
  - {series: cuts, x: x1, y: x2, mark: thin, label: cuts, color: grey}
  - {series: vertices, x: x1, y: x2, mark: points, label: vertices v, color: vermillion}
  - {series: feasible, x: x1, y: x2, mark: points, label: feasible points y, color: green}
  - {series: answer, x: x1, y: x2, mark: points, label: answer, color: black}
  x_label: x1
  y_label: x2
  log_x: false
  log_y: false
  equal_axes: true
  free_axes: []
  compete: []
  color_label: null
  width: null
  height: null
  font_size: 9.0
  show_title: true
