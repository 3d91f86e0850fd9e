title: Nonconvex semidefinite programs
description: Rosen-Suzuki with a matrix constraint, from random starts and with no
  derivative given, must end at -44. Static output feedback on unstable plants with
  two inputs and two outputs starts from a zero gain, and its answer is checked by
  the eigenvalues of the closed loop. A stop at an infeasible stationary point counts
  as a failure.
paper: 'Y. Yamakawa: a stabilised SQSDP method for nonlinear semidefinite programs'
order: 52
instance:
  generator: conebench.instances.nsdp_nonconvex.nonconvex
  description: Rosen-Suzuki with a matrix constraint, and static output feedback
  problem: NonlinearSDP
  discover: null
  depends_on: []
params: {}
grid:
  case: [rosen_suzuki, output_feedback]
  states: [4]
zip: []
data_dir: null
dataset: null
seeds: 20
first_seed: 0
solvers: [auto, stabilized_sqsdp, stabilized_sqsdp_fast, plain_sqsdp]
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
max_iter: null
criterion: strict
small:
  seeds: 1
  grid:
    case: [rosen_suzuki, output_feedback]
    states: [4]
quick: false
stated:
  tol: 1.0e-06
  max_iter: null
  criterion: strict
  params: {}
  grid:
    case: [rosen_suzuki, output_feedback]
    states: [4]
  instance:
    generator: conebench.instances.nsdp_nonconvex.nonconvex
    description: Rosen-Suzuki with a matrix constraint, and static output feedback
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
  - measure: objective
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: objective
    format: .5f
    spread: false
    best: null
  - measure: abscissa
    statistic: max
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: max real part of a pole
    format: .2f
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
claims:
- measure: phi
  statistic: share
  trials: verified
  threshold: 1.0e-06
  where: {solver: stabilized_sqsdp}
  penalty: null
  over: {}
  invert: false
  text: Convergence is global, so infeasible starts far away reach Phi <= 1e-6 (share
    of runs).
  name: null
  across: each
  format: .3g
  kind: paper
  equals: null
  at_most: null
  at_least: 0.9
  tolerance: 0.0
  min_seeds: 20
  beyond_paper: false
  differs: null
  topic: global convergence
findings:
- measure: stable
  statistic: share
  trials: verified
  threshold: null
  where: {solver: stabilized_sqsdp, case: output_feedback}
  penalty: null
  over: {}
  invert: false
  text: The gain from stabilized_sqsdp makes a share of {value} of the plants stable.
  name: null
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
  text: Without stabilisation, the share of runs solved is {value}.
  name: null
  across: each
  format: .2f
figures:
- measure: cpu_s
  statistic: mean
  trials: verified
  threshold: null
  where: {states: 4}
  penalty: null
  name: phi
  kind: series
  title: Phi on the first seed
  x: null
  y: null
  panels: []
  layers:
  - {series: history, x: iteration, y: phi, mark: line, label: null, color: null}
  x_label: iteration
  y_label: Phi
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
- measure: iterations
  statistic: mean
  trials: verified
  threshold: null
  where: {}
  penalty: null
  name: profile
  kind: profile
  title: Share of runs solved within a factor of the fewest iterations
  x: null
  y: null
  panels: []
  layers: []
  x_label: factor
  y_label: share of runs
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
