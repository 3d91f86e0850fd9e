title: Complex filter design against a grid
description: Low-pass filters that pass up to 0.2 and stop from 0.25 cycles per sample,
  with a delay drawn between 0.2 and 0.4 of their length. The modulus of the error
  is one ConeForAll per band. grid_1500 is Clarabel at its fastest settings on 1,500
  points per band. The violation is how far the ripple, measured from the taps by
  an FFT, exceeds the one reported. A grid's answer that fails the check counts as
  failed, and is still shown and timed.
paper: 'S. Hayashi: a cutting plane approach for semi-infinite programs with cone
  constraints'
order: 24
instance:
  generator: conebench.instances.complex_filter.complex_filter
  description: Minimax low-pass FIR filters with a prescribed delay, under a cone
    constraint per band
  problem: NonlinearSIP
  discover: null
  depends_on: []
params: {}
grid:
  taps: [20, 40, 80]
zip: []
data_dir: null
dataset: null
seeds: 5
first_seed: 0
solvers: [auto, grid_1500]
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
  grid_1500:
    description: Clarabel on a uniform grid of 1500 points per interval
    method: uniform_grid
    function: null
    command: null
    format: null
    options:
      points: 1500
      settings: {iterative_refinement_enable: false, tol_feas: 1.0e-08, tol_gap_abs: 1.0e-08,
        tol_gap_rel: 1.0e-08}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: vermillion
    marker: s
exclude: []
tol: 1.0e-08
max_iter: null
criterion: strict
small:
  seeds: 1
  grid:
    taps: [20]
quick: false
stated:
  tol: 1.0e-08
  max_iter: null
  criterion: strict
  params: {}
  grid:
    taps: [20, 40, 80]
  instance:
    generator: conebench.instances.complex_filter.complex_filter
    description: Minimax low-pass FIR filters with a prescribed delay, under a cone
      constraint per band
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
    grid_1500:
      description: Clarabel on a uniform grid of 1500 points per interval
      method: uniform_grid
      function: null
      command: null
      format: null
      options:
        points: 1500
        settings: {iterative_refinement_enable: false, tol_feas: 1.0e-08, tol_gap_abs: 1.0e-08,
          tol_gap_rel: 1.0e-08}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: vermillion
      marker: s
out: results/next
executor: {kind: local, address: null}
workers: 1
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
  - measure: ripple
    statistic: mean
    trials: answered
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: ripple
    format: .6e
    spread: false
    best: null
  - measure: true_violation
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
  - measure: cpu_s
    statistic: median
    trials: answered
    threshold: null
    where: {solver: auto}
    penalty: null
    over: {solver: grid_1500}
    invert: true
    label: speed-up
    format: .1f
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
  where: {solver: grid_1500}
claims:
- measure: true_violation
  statistic: share
  trials: verified
  threshold: 1.0e-08
  where: {solver: auto}
  penalty: null
  over: {}
  invert: false
  text: auto is solved with a violation of at most 1e-8 (share of trials).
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
findings:
- measure: cpu_s
  statistic: median
  trials: answered
  threshold: null
  where: {solver: auto}
  penalty: null
  over: {solver: grid_1500}
  invert: true
  text: Over all lengths, auto is {value} times as fast as grid_1500, in the geometric
    mean.
  name: speed
  across: geomean
  format: .1f
- measure: cpu_s
  statistic: median
  trials: answered
  threshold: null
  where: {solver: auto, taps: 80}
  penalty: null
  over: {solver: grid_1500}
  invert: true
  text: With 80 taps, auto is {value} times as fast as grid_1500.
  name: speed_at_80
  across: each
  format: .1f
figures:
- measure: cpu_s
  statistic: median
  trials: answered
  threshold: null
  where: {}
  penalty: null
  name: cpu
  kind: lines
  title: CPU time, whether or not the answer passes the check
  x: taps
  y: null
  panels: []
  layers: []
  x_label: taps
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
- measure: cpu_s
  statistic: mean
  trials: verified
  threshold: null
  where:
    solver: auto
    taps: [20, 80]
  penalty: null
  name: error
  kind: series
  title: Modulus of the error, with the active frequencies
  x: null
  y: null
  panels: []
  layers:
  - {series: error, x: frequency, y: error, mark: thin, label: error, color: null}
  - {series: active, x: frequency, y: error, mark: points, label: active, color: vermillion}
  x_label: frequency (cycles per sample)
  y_label: error over the ripple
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
