title: The nearest correlation matrix against two peers
description: A regular convex problem in d (d + 1) / 2 variables, with every answer
  held to the same check at 1e-6. The error is that of the objective against the problem's
  smooth dual, maximised by L-BFGS. Clarabel is left out at d = 100, where one run
  takes longer than all other solvers' runs together.
paper: 'Y. Yamakawa: a stabilised SQSDP method for nonlinear semidefinite programs'
order: 51
instance:
  generator: conebench.instances.nsdp.correlation
  description: The nearest correlation matrix to a random symmetric one
  problem: NonlinearSDP
  discover: null
  depends_on: []
params: {}
grid:
  d: [10, 25, 50, 100]
zip: []
data_dir: null
dataset: null
seeds: 5
first_seed: 0
solvers: [auto, stabilized_sqsdp, stabilized_sqsdp_fast, clarabel, scs]
solver:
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
  stabilized_sqsdp:
    description: Yamakawa's stabilised SQSDP method
    method: stabilized_sqsdp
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
  stabilized_sqsdp_fast:
    description: Yamakawa's method with scaling and the accelerated rule for sigma,
      as auto runs it
    method: stabilized_sqsdp
    function: null
    command: null
    format: null
    options: {accelerated: true, scale: true}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: sky
    marker: P
  clarabel:
    description: Clarabel, an interior-point peer
    method: clarabel
    function: null
    command: null
    format: null
    options:
      settings: {iterative_refinement_enable: false}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: vermillion
    marker: s
  scs:
    description: SCS, an operator-splitting peer
    method: scs
    function: null
    command: null
    format: null
    options:
      settings: {normalize: false, scale: 1.0, acceleration_lookback: 3, acceleration_interval: 3}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: green
    marker: ^
exclude:
- {solver: clarabel, d: 100}
tol: 1.0e-06
max_iter: null
criterion: strict
small:
  seeds: 2
  grid:
    d: [10, 25]
quick: false
stated:
  tol: 1.0e-06
  max_iter: null
  criterion: strict
  params: {}
  grid:
    d: [10, 25, 50, 100]
  instance:
    generator: conebench.instances.nsdp.correlation
    description: The nearest correlation matrix to a random symmetric one
    problem: NonlinearSDP
    discover: null
    depends_on: []
  solver:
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
    stabilized_sqsdp:
      description: Yamakawa's stabilised SQSDP method
      method: stabilized_sqsdp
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
    stabilized_sqsdp_fast:
      description: Yamakawa's method with scaling and the accelerated rule for sigma,
        as auto runs it
      method: stabilized_sqsdp
      function: null
      command: null
      format: null
      options: {accelerated: true, scale: true}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: sky
      marker: P
    clarabel:
      description: Clarabel, an interior-point peer
      method: clarabel
      function: null
      command: null
      format: null
      options:
        settings: {iterative_refinement_enable: false}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: vermillion
      marker: s
    scs:
      description: SCS, an operator-splitting peer
      method: scs
      function: null
      command: null
      format: null
      options:
        settings: {normalize: false, scale: 1.0, acceleration_lookback: 3, acceleration_interval: 3}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: green
      marker: ^
out: results/next
executor: {kind: local, address: null}
workers: 1
threads: 1
timeout: 300.0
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
    format: .1f
    spread: false
    best: null
  - measure: inner_iterations
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: '#ite inner'
    format: .1f
    spread: false
    best: null
  - measure: cpu_s
    statistic: median
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: median cpu (s)
    format: .3g
    spread: true
    best: null
  - measure: cpu_s
    statistic: median
    trials: verified
    threshold: null
    where:
      solver: [auto, stabilized_sqsdp, stabilized_sqsdp_fast]
    penalty: null
    over:
      solver: [clarabel, scs]
    invert: true
    label: speed-up on the fastest peer
    format: .2f
    spread: false
    best: null
  - measure: phi
    statistic: max
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: max Phi
    format: .1e
    spread: false
    best: null
  - measure: error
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
  problems: Correlation matrices
  ratios: [paper_speed, auto_speed]
  figure: null
expected: []
claims:
- measure: phi
  statistic: share
  trials: verified
  threshold: 1.0e-06
  where: {solver: stabilized_sqsdp}
  penalty: null
  over: {}
  invert: false
  text: On a regular problem the method reaches Phi <= 1e-6 (share of instances).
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
  topic: convergence on regular problems
findings:
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {solver: stabilized_sqsdp}
  penalty: null
  over:
    solver: [clarabel, scs]
  invert: true
  text: Over all orders, stabilized_sqsdp is {value} times as fast as the fastest
    peer.
  name: paper_speed
  across: geomean
  format: .2f
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {solver: auto}
  penalty: null
  over:
    solver: [clarabel, scs]
  invert: true
  text: Over all orders, auto is {value} times as fast as the fastest peer.
  name: auto_speed
  across: geomean
  format: .2f
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {solver: stabilized_sqsdp, d: 100}
  penalty: null
  over:
    solver: [clarabel, scs]
  invert: true
  text: 'd = 100: stabilized_sqsdp is {value} times as fast as the fastest peer.'
  name: paper_speed_100
  across: geomean
  format: .2f
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {solver: auto, d: 100}
  penalty: null
  over:
    solver: [clarabel, scs]
  invert: true
  text: 'd = 100: auto is {value} times as fast as the fastest peer.'
  name: auto_speed_100
  across: geomean
  format: .2f
figures:
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {}
  penalty: null
  name: cpu
  kind: lines
  title: CPU time at equal accuracy
  x: d
  y: null
  panels: []
  layers: []
  x_label: order d of the matrix
  y_label: median CPU time (s)
  log_x: true
  log_y: true
  equal_axes: false
  free_axes: []
  compete: []
  color_label: null
  width: null
  height: null
  font_size: 9.0
  show_title: true
