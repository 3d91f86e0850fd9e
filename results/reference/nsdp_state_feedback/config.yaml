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
  states: [2, 3, 4, 5, 6]
data_dir: null
seeds: 5
first_seed: 0
solvers: [auto, interior_point, stabilized_sqsdp, plain_sqsdp]
solver:
  auto:
    description: The library's choice for the problem
    method: auto
    function: null
    options: {}
    requires: []
    depends_on: []
    label: null
    color: black
    marker: '*'
  interior_point:
    description: The primal-dual interior-point method for semidefinite programs
    method: interior_point
    function: null
    options: {}
    requires: []
    depends_on: []
    label: null
    color: orange
    marker: D
  stabilized_sqsdp:
    description: Yamakawa's stabilised SQSDP method
    method: stabilized_sqsdp
    function: null
    options: {}
    requires: []
    depends_on: []
    label: null
    color: blue
    marker: o
  plain_sqsdp:
    description: SQSDP without stabilisation, its subproblems solved by Clarabel
    method: plain_sqsdp
    function: null
    options: {}
    requires: []
    depends_on: []
    label: null
    color: wine
    marker: X
exclude: []
tol: 1.0e-06
max_iter: 100
small:
  seeds: 1
  grid:
    kind: [undamped, unstable]
    states: [2]
quick: false
stated:
  tol: 1.0e-06
  max_iter: 100
  params: {}
  grid:
    kind: [undamped, lightly_damped, integrators, unstable]
    states: [2, 3, 4, 5, 6]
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
      options: {}
      requires: []
      depends_on: []
      label: null
      color: black
      marker: '*'
    interior_point:
      description: The primal-dual interior-point method for semidefinite programs
      method: interior_point
      function: null
      options: {}
      requires: []
      depends_on: []
      label: null
      color: orange
      marker: D
    stabilized_sqsdp:
      description: Yamakawa's stabilised SQSDP method
      method: stabilized_sqsdp
      function: null
      options: {}
      requires: []
      depends_on: []
      label: null
      color: blue
      marker: o
    plain_sqsdp:
      description: SQSDP without stabilisation, its subproblems solved by Clarabel
      method: plain_sqsdp
      function: null
      options: {}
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
    over: {}
    invert: false
    label: '#ite'
    format: .1f
    spread: false
  - measure: error
    statistic: max
    trials: verified
    threshold: null
    where: {}
    over: {}
    invert: false
    label: max error
    format: .1e
    spread: false
  - measure: stable
    statistic: share
    trials: answered
    threshold: null
    where: {}
    over: {}
    invert: false
    label: stabilising
    format: .0%
    spread: false
  - measure: cpu_s
    statistic: median
    trials: verified
    threshold: null
    where: {}
    over: {}
    invert: false
    label: median cpu (s)
    format: .3g
    spread: false
- name: by_kind
  title: By kind of plant
  by: [kind]
  columns:
  - measure: iterations
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    over: {}
    invert: false
    label: '#ite'
    format: .1f
    spread: false
  - measure: cpu_s
    statistic: median
    trials: verified
    threshold: null
    where: {}
    over: {}
    invert: false
    label: median cpu (s)
    format: .3g
    spread: false
claims:
- measure: verified
  statistic: share
  trials: verified
  threshold: null
  where: {solver: auto}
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
- measure: stable
  statistic: share
  trials: answered
  threshold: null
  where: {}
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
findings:
- measure: verified
  statistic: share
  trials: verified
  threshold: null
  where: {solver: interior_point}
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
- measure: cpu_s
  statistic: mean
  trials: verified
  threshold: null
  where: {states: 2}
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
