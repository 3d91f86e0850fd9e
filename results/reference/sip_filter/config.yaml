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
  taps: [21, 41, 61, 81, 101]
data_dir: null
seeds: 1
first_seed: 0
solvers: [auto, explicit_exchange]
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
  explicit_exchange:
    description: Hayashi's Algorithm 3.1, which drops index points with a zero multiplier
    method: explicit_exchange
    function: null
    options: {}
    requires: []
    depends_on: []
    label: null
    color: blue
    marker: o
exclude: []
tol: 1.0e-08
max_iter: null
small:
  grid:
    taps: [21]
quick: false
stated:
  tol: 1.0e-08
  max_iter: null
  params: {}
  grid:
    norm_bound: [null, 0.65]
    taps: [21, 41, 61, 81, 101]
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
      options: {}
      requires: []
      depends_on: []
      label: null
      color: black
      marker: '*'
    explicit_exchange:
      description: Hayashi's Algorithm 3.1, which drops index points with a zero multiplier
      method: explicit_exchange
      function: null
      options: {}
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
    over: {}
    invert: false
    label: ripple
    format: .5e
    spread: false
  - measure: remez_ripple
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    over: {}
    invert: false
    label: ripple of remez
    format: .5e
    spread: false
  - measure: taps_norm
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    over: {}
    invert: false
    label: norm of taps
    format: .6f
    spread: false
  - measure: iterations
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    over: {}
    invert: false
    label: '#ite'
    format: .0f
    spread: false
  - measure: largest_subproblem
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    over: {}
    invert: false
    label: largest subproblem (points)
    format: .0f
    spread: false
  - measure: handed_over
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    over: {}
    invert: false
    label: subproblems left to Clarabel
    format: .0f
    spread: false
  - measure: cpu_s
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    over: {}
    invert: false
    label: cpu (s)
    format: .3g
    spread: false
claims:
- measure: over_remez
  statistic: mean
  trials: verified
  threshold: null
  where: {solver: auto, norm_bound: null}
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
- measure: over_bound
  statistic: mean
  trials: verified
  threshold: null
  where: {norm_bound: 0.65}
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
findings: []
figures:
- measure: cpu_s
  statistic: mean
  trials: verified
  threshold: null
  where:
    solver: auto
    taps: [21, 101]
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
