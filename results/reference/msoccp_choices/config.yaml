title: The choices that Iwasaki's paper leaves open
description: The paper gives no first target beta_0, no choice between its two smoothing
  functions, and no law for the interior point that makes b. This study runs Algorithm
  2 on every combination, to show whether the published counts lie in their range.
  Our defaults are sqrt, a first target of None (the natural residual at the start)
  and a depth of 2. They were not chosen to match the paper.
paper: 'K. Iwasaki: smoothing and regularisation for mixed second-order cone complementarity'
order: 13
instance:
  generator: conebench.instances.socp.random_socp
  description: Random cone programs with Iwasaki's structured A and one cone, or a
    Gaussian A and many
  problem: ConeProgram
  discover: null
  depends_on: []
params: {}
grid:
  n: [100, 500]
  depth: [1.2, 2.0, 10.0]
  smoothing: [sqrt, softplus]
  first_target: [1, null, 1000]
zip: []
data_dir: null
dataset: null
seeds: 50
first_seed: 0
solvers: [smoothing_newton]
solver:
  smoothing_newton:
    description: Iwasaki's Algorithm 2, with the square-root smoothing
    method: smoothing_newton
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
  seeds: 3
  grid:
    n: [100]
    depth: [2.0]
quick: false
stated:
  tol: 1.0e-08
  max_iter: null
  criterion: strict
  params: {}
  grid:
    n: [100, 500]
    depth: [1.2, 2.0, 10.0]
    smoothing: [sqrt, softplus]
    first_target: [1, null, 1000]
  instance:
    generator: conebench.instances.socp.random_socp
    description: Random cone programs with Iwasaki's structured A and one cone, or
      a Gaussian A and many
    problem: ConeProgram
    discover: null
    depends_on: []
  solver:
    smoothing_newton:
      description: Iwasaki's Algorithm 2, with the square-root smoothing
      method: smoothing_newton
      function: null
      command: null
      format: null
      options: {smoothing: sqrt, first_target: null}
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
    label: '#ite outer'
    format: .2f
    spread: true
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
    format: .2f
    spread: true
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
claims: []
findings:
- measure: iterations
  statistic: mean
  trials: verified
  threshold: null
  where: {n: 100}
  penalty: null
  over: {}
  invert: false
  text: At n = 100 the choices give mean outer counts of {value}. Table 1 has 5.06.
  name: outer_100
  across: each
  format: .2f
- measure: inner_iterations
  statistic: mean
  trials: verified
  threshold: null
  where: {n: 100}
  penalty: null
  over: {}
  invert: false
  text: At n = 100 the choices give mean inner counts of {value}. Table 1 has 10.32.
  name: inner_100
  across: each
  format: .2f
- measure: iterations
  statistic: mean
  trials: verified
  threshold: null
  where: {n: 500}
  penalty: null
  over: {}
  invert: false
  text: At n = 500 the choices give mean outer counts of {value}. Table 1 has 5.66.
  name: outer_500
  across: each
  format: .2f
- measure: inner_iterations
  statistic: mean
  trials: verified
  threshold: null
  where: {n: 500}
  penalty: null
  over: {}
  invert: false
  text: At n = 500 the choices give mean inner counts of {value}. Table 1 has 9.80.
  name: inner_500
  across: each
  format: .2f
figures:
- measure: inner_iterations
  statistic: mean
  trials: verified
  threshold: null
  where: {}
  penalty: null
  name: iterations
  kind: lines
  title: Newton steps under each choice
  x: depth
  y: null
  panels: []
  layers: []
  x_label: largest head of the interior point, over its tail
  y_label: mean inner iterations
  log_x: true
  log_y: false
  equal_axes: false
  free_axes: []
  compete: []
  color_label: null
  width: null
  height: null
  font_size: 9.0
  show_title: true
