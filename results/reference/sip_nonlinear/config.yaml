title: Standard nonlinear semi-infinite programs
description: Ten problems of Watson's set, of which 7, 8 and 9 have a square as their
  index set, and the best polynomial of degree 4 or 12 for 1 / (z - 2) on the unit
  circle. No derivative is given. Each answer is also put to a grid of 200,001 points,
  or 501 by 501, by code that is not the check's. "global" is 1 where a dual bound
  proves the minimum, and 0 where the answer is a KKT point. uniform_grid confirms
  each value on 4,001 points, or 129 by 129, whether or not it passes the check. The
  problems are fixed, so the seeds only repeat the timing.
paper: 'S. Hayashi: a cutting plane approach for semi-infinite programs with cone
  constraints'
order: 23
instance:
  generator: conebench.instances.nonlinear_sip.standard_sip
  description: Watson's nonlinear semi-infinite programs, and a complex approximation
    with a closed form
  problem: NonlinearSIP
  discover: null
  depends_on: []
params: {}
grid:
  problem: [watson-1, watson-2, watson-3, watson-4, watson-5, watson-6, watson-7,
    watson-8, watson-9, watson-14, pole-4, pole-12]
zip: []
data_dir: null
dataset: null
seeds: 5
first_seed: 0
solvers: [auto, explicit_exchange, uniform_grid]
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
  explicit_exchange:
    description: Hayashi's Algorithm 3.1, which drops index points with a zero multiplier
    method: explicit_exchange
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
  uniform_grid:
    description: ''
    method: uniform_grid
    function: null
    command: null
    format: null
    options: {}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: null
    marker: null
exclude:
- solver: uniform_grid
  seed: [1, 2, 3, 4]
tol: 1.0e-08
max_iter: null
criterion: strict
small:
  seeds: 1
  grid:
    problem: [watson-2, watson-3, pole-4]
quick: false
stated:
  tol: 1.0e-08
  max_iter: null
  criterion: strict
  params: {}
  grid:
    problem: [watson-1, watson-2, watson-3, watson-4, watson-5, watson-6, watson-7,
      watson-8, watson-9, watson-14, pole-4, pole-12]
  instance:
    generator: conebench.instances.nonlinear_sip.standard_sip
    description: Watson's nonlinear semi-infinite programs, and a complex approximation
      with a closed form
    problem: NonlinearSIP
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
    explicit_exchange:
      description: Hayashi's Algorithm 3.1, which drops index points with a zero multiplier
      method: explicit_exchange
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
    uniform_grid:
      description: ''
      method: uniform_grid
      function: null
      command: null
      format: null
      options: {}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: null
      marker: null
out: results/next
executor: {kind: local, address: null}
workers: null
threads: 1
timeout: 120.0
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
  - measure: objective
    statistic: mean
    trials: answered
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: objective
    format: .9g
    spread: false
    best: null
  - measure: known_value
    statistic: mean
    trials: answered
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: known value
    format: .9g
    spread: false
    best: null
  - measure: proven_global
    statistic: min
    trials: answered
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: global
    format: .0f
    spread: false
    best: null
  - measure: grid_violation
    statistic: max
    trials: answered
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: max violation
    format: .1e
    spread: false
    best: null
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
  - measure: cpu_s
    statistic: median
    trials: answered
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: median cpu (s)
    format: .3g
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
expected:
- reason: A grid's answer is violated between the grid's points, by more than the
    tolerance.
  where: {solver: uniform_grid}
claims:
- measure: off_print
  statistic: share
  trials: verified
  threshold: 0.5
  where:
    solver: [auto, explicit_exchange]
  penalty: null
  over: {}
  invert: false
  text: Every trial is solved, and has the known value to its last digit (share of
    trials).
  name: null
  across: each
  format: .3g
  kind: own
  equals: 1.0
  at_most: null
  at_least: null
  tolerance: 0.0
  min_seeds: 0
  beyond_paper: false
  differs: null
  topic: ''
- measure: grid_violation
  statistic: share
  trials: verified
  threshold: 1.0e-08
  where: {solver: auto}
  penalty: null
  over: {}
  invert: false
  text: The answers of auto are violated by at most 1e-8 on the fine grid (share of
    trials).
  name: null
  across: each
  format: .3g
  kind: own
  equals: 1.0
  at_most: null
  at_least: null
  tolerance: 0.0
  min_seeds: 0
  beyond_paper: false
  differs: null
  topic: ''
- measure: off_value
  statistic: max
  trials: answered
  threshold: null
  where: {solver: uniform_grid}
  penalty: null
  over: {}
  invert: false
  text: The optimum on a grid confirms each known value (largest error, relative above
    1).
  name: null
  across: each
  format: .1e
  kind: own
  equals: null
  at_most: 2.0e-05
  at_least: null
  tolerance: 0.0
  min_seeds: 0
  beyond_paper: false
  differs: null
  topic: ''
findings:
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {solver: auto}
  penalty: null
  over: {solver: explicit_exchange}
  invert: true
  text: auto is {value} times as fast as explicit_exchange, in the geometric mean.
  name: newton_finish
  across: geomean
  format: .1f
figures:
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where:
    solver: [auto, explicit_exchange]
  penalty: null
  name: cpu
  kind: lines
  title: CPU time
  x: problem
  y: null
  panels: []
  layers: []
  x_label: problem
  y_label: median CPU time (s)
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
