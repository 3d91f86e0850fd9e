title: State feedback against Riccati's value
description: Minimise trace P + KPK' over the gain K and P, with P and -(A + BK)P
  - P(A + BK)' - I semidefinite, from a strictly feasible start and with no derivative
  given. Outside the feasible set the objective has no lower bound. A run counts if
  the check passes within 100 iterations and its objective is within 1e-5 of the trace
  of the Riccati solution.
paper: 'Y. Yamakawa: a stabilised SQSDP method for nonlinear semidefinite programs'
order: 53
instance:
  generator: conebench.instances.control.state_feedback
  description: State feedback as a nonconvex semidefinite program, with Riccati's
    value as its optimum
  problem: NonlinearSDP
  discover: null
  depends_on: []
params: {}
grid:
  kind: [undamped, lightly_damped, integrators, unstable]
  states: [2, 4, 6]
zip: []
data_dir: null
dataset: null
seeds: 3
first_seed: 0
solvers: [auto, interior_point, stabilized_sqsdp, plain_sqsdp]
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
  interior_point:
    description: The primal-dual interior-point method for semidefinite programs
    method: interior_point
    function: null
    command: null
    format: null
    options: {}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: orange
    marker: D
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
  plain_sqsdp:
    description: SQSDP without stabilisation, its subproblems solved by Clarabel
    method: plain_sqsdp
    function: null
    command: null
    format: null
    options: {}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: wine
    marker: X
exclude: []
tol: 1.0e-06
max_iter: 100
criterion: strict
small:
  seeds: 1
  grid:
    kind: [undamped, unstable]
    states: [2]
quick: false
stated:
  tol: 1.0e-06
  max_iter: 100
  criterion: strict
  params: {}
  grid:
    kind: [undamped, lightly_damped, integrators, unstable]
    states: [2, 4, 6]
  instance:
    generator: conebench.instances.control.state_feedback
    description: State feedback as a nonconvex semidefinite program, with Riccati's
      value as its optimum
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
    interior_point:
      description: The primal-dual interior-point method for semidefinite programs
      method: interior_point
      function: null
      command: null
      format: null
      options: {}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: orange
      marker: D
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
    plain_sqsdp:
      description: SQSDP without stabilisation, its subproblems solved by Clarabel
      method: plain_sqsdp
      function: null
      command: null
      format: null
      options: {}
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
  by: [states]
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
  - measure: stable
    statistic: share
    trials: answered
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: stabilising
    format: .0%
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
    spread: false
    best: null
  solvers_as: rows
  counts: [trials, failed]
  failure_mark: null
  booktabs: false
- name: by_kind
  title: By kind of plant
  by: [kind]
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
- reason: This baseline has no stabilisation, and is there to show what that costs.
  where: {solver: plain_sqsdp}
- reason: The study allows 100 iterations, and on some plants the paper's method is
    not done by then.
  where: {solver: stabilized_sqsdp, status: iteration_limit}
claims:
- measure: verified
  statistic: share
  trials: verified
  threshold: null
  where: {solver: auto}
  penalty: null
  over: {}
  invert: false
  text: auto reaches Riccati's value to 1e-5 (share of regulators).
  name: null
  across: mean
  format: .3g
  kind: own
  equals: null
  at_most: null
  at_least: 0.95
  tolerance: 0.0
  min_seeds: 0
  beyond_paper: false
  differs: null
  topic: ''
- measure: stable
  statistic: share
  trials: answered
  threshold: null
  where: {}
  penalty: null
  over: {}
  invert: false
  text: No run returns a destabilising gain, solved or not (share of runs that do
    not).
  name: null
  across: mean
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
findings:
- measure: verified
  statistic: share
  trials: verified
  threshold: null
  where: {solver: interior_point}
  penalty: null
  over: {}
  invert: false
  text: interior_point solves {count} regulators.
  name: interior_point_solved
  across: mean
  format: .2f
- measure: verified
  statistic: share
  trials: verified
  threshold: null
  where: {solver: stabilized_sqsdp}
  penalty: null
  over: {}
  invert: false
  text: stabilized_sqsdp solves {count}.
  name: stabilized_solved
  across: mean
  format: .2f
- measure: verified
  statistic: share
  trials: verified
  threshold: null
  where: {solver: plain_sqsdp}
  penalty: null
  over: {}
  invert: false
  text: plain_sqsdp solves {count}.
  name: plain_solved
  across: mean
  format: .2f
figures:
- measure: cpu_s
  statistic: mean
  trials: verified
  threshold: null
  where: {}
  penalty: null
  name: profile
  kind: profile
  title: Dolan-More profile of CPU time
  x: null
  y: null
  panels: []
  layers: []
  x_label: CPU time as a multiple of the fastest solver's
  y_label: share of regulators verified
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
- measure: cpu_s
  statistic: mean
  trials: verified
  threshold: null
  where: {states: 2}
  penalty: null
  name: objective
  kind: series
  title: The objective on the first seed
  x: null
  y: null
  panels: []
  layers:
  - {series: history, x: iteration, y: objective, mark: line, label: null, color: null}
  x_label: iteration
  y_label: objective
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
