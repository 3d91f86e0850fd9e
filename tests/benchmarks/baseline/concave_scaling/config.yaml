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
  n: [2, 3]
zip: []
data_dir: null
dataset: null
seeds: 1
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
quick: true
stated:
  tol: 0.0001
  max_iter: null
  criterion: strict
  params: {}
  grid:
    n: [2, 3]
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
out: results/gate
executor: {kind: local, address: null}
workers: 1
threads: 1
timeout: 75.0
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
figures: []
