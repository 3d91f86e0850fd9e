title: Minimax FIR filter design
description: Linear-phase low-pass filters that pass up to 0.2 and stop from 0.25
  cycles per sample, with and without a bound on the norm of the taps. The ripple
  is measured from the taps by an FFT. The comparison is scipy.signal.remez with grid_density=256,
  which cannot take a bound.
paper: 'S. Hayashi: a cutting plane approach for semi-infinite programs with cone
  constraints'
order: 22
instance:
  generator: conebench.instances.fir_filter.fir_filter
  description: Minimax low-pass FIR filters, with or without a bound on the norm of
    the taps
  problem: SemiInfiniteProgram
  discover: null
  depends_on: []
params: {}
grid:
  norm_bound: [null, 0.65]
  taps: [21, 61, 101]
zip: []
data_dir: null
dataset: null
seeds: 1
first_seed: 0
solvers: [auto, explicit_exchange]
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
exclude: []
tol: 1.0e-08
max_iter: null
criterion: strict
small:
  grid:
    taps: [21]
quick: false
stated:
  tol: 1.0e-08
  max_iter: null
  criterion: strict
  params: {}
  grid:
    norm_bound: [null, 0.65]
    taps: [21, 61, 101]
  instance:
    generator: conebench.instances.fir_filter.fir_filter
    description: Minimax low-pass FIR filters, with or without a bound on the norm
      of the taps
    problem: SemiInfiniteProgram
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
  - measure: ripple
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: ripple
    format: .5e
    spread: false
    best: null
  - measure: remez_ripple
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: ripple of remez
    format: .5e
    spread: false
    best: null
  - measure: taps_norm
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: norm of taps
    format: .6f
    spread: false
    best: null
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
  - measure: largest_subproblem
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: largest subproblem (points)
    format: .0f
    spread: false
    best: null
  - measure: handed_over
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: subproblems left to Clarabel
    format: .0f
    spread: false
    best: null
  - measure: cpu_s
    statistic: mean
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
  solvers_as: rows
  counts: [trials, failed]
  failure_mark: null
  booktabs: false
highlight:
  problems: ''
  ratios: []
  figure: null
expected: []
claims:
- measure: over_remez
  statistic: mean
  trials: verified
  threshold: null
  where: {solver: auto, norm_bound: null}
  penalty: null
  over: {}
  invert: false
  text: Without a bound, the ripple is no worse than that of remez and within 1% of
    it (ratio).
  name: null
  across: each
  format: .6f
  kind: own
  equals: null
  at_most: 1.0
  at_least: 0.99
  tolerance: 0.0
  min_seeds: 0
  beyond_paper: false
  differs: null
  topic: ''
- measure: over_bound
  statistic: mean
  trials: verified
  threshold: null
  where: {norm_bound: 0.65}
  penalty: null
  over: {}
  invert: false
  text: With a bound, the taps keep to it (norm over bound).
  name: null
  across: each
  format: .6f
  kind: own
  equals: null
  at_most: 1.0
  at_least: null
  tolerance: 2.0e-08
  min_seeds: 0
  beyond_paper: false
  differs: null
  topic: ''
findings: []
figures:
- measure: cpu_s
  statistic: mean
  trials: verified
  threshold: null
  where:
    solver: auto
    taps: [21, 101]
  penalty: null
  name: response
  kind: series
  title: Response, with the active frequencies
  x: null
  y: null
  panels: []
  layers:
  - {series: response, x: frequency, y: gain_db, mark: thin, label: response, color: null}
  - {series: active, x: frequency, y: gain_db, mark: points, label: active, color: vermillion}
  x_label: frequency (cycles per sample)
  y_label: gain (dB)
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
