title: Smoothing Newton against problem size (Table 1)
description: Algorithm 2 on random cone programs with n variables in one cone and
  m = n/2 rows. The error is that of the objective against its closed form.
paper: 'K. Iwasaki: smoothing and regularisation for mixed second-order cone complementarity'
order: 10
instance:
  generator: conebench.instances.socp.random_socp
  description: Random cone programs with Iwasaki's structured A and one cone, or a
    Gaussian A and many
  problem: ConeProgram
  discover: null
  depends_on: []
params: {}
grid:
  n: [100, 200, 300, 400, 500, 600, 700, 800, 900, 1000]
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
  seeds: 5
  grid:
    n: [100, 200]
quick: false
stated:
  tol: 1.0e-08
  max_iter: null
  criterion: strict
  params: {}
  grid:
    n: [100, 200, 300, 400, 500, 600, 700, 800, 900, 1000]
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
  where: {solver: smoothing_newton, matrix: paper, m: null}
  by: [n]
  rows:
  - {n: 100, iterations: 5.06, inner_iterations: 10.32, cpu_s: 0.2}
  - {n: 200, iterations: 5.2, inner_iterations: 10.3, cpu_s: 0.887}
  - {n: 300, iterations: 5.4, inner_iterations: 10.02, cpu_s: 2.194}
  - {n: 400, iterations: 5.54, inner_iterations: 9.72, cpu_s: 3.804}
  - {n: 500, iterations: 5.66, inner_iterations: 9.8, cpu_s: 6.223}
  - {n: 600, iterations: 5.7, inner_iterations: 9.98, cpu_s: 9.528}
  - {n: 700, iterations: 5.76, inner_iterations: 10.22, cpu_s: 14.138}
  - {n: 800, iterations: 5.66, inner_iterations: 10.26, cpu_s: 19.005}
  - {n: 900, iterations: 5.84, inner_iterations: 10.46, cpu_s: 25.579}
  - {n: 1000, iterations: 5.96, inner_iterations: 10.56, cpu_s: 33.404}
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
    spread: true
    best: null
  - measure: natural_residual
    statistic: max
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: max residual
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
  problems: ''
  ratios: []
  figure: convergence
expected: []
claims:
- measure: natural_residual
  statistic: share
  trials: verified
  threshold: 1.0e-08
  where: {solver: smoothing_newton}
  penalty: null
  over: {}
  invert: false
  text: Every instance of Table 1 reaches a natural residual of 1e-8 (share of instances).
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
  topic: convergence to 1e-8
- measure: iterations
  statistic: mean
  trials: verified
  threshold: null
  where: {}
  penalty: null
  over: {}
  invert: false
  text: Mean outer iterations in each row of Table 1.
  name: outer
  across: each
  format: .3g
  kind: published
  equals: null
  at_most: null
  at_least: null
  tolerance: 0.75
  min_seeds: 50
  beyond_paper: false
  differs: null
  topic: outer iterations of Tables 1 and 2
- measure: inner_iterations
  statistic: mean
  trials: verified
  threshold: null
  where: {}
  penalty: null
  over: {}
  invert: false
  text: Mean inner iterations in each row of Table 1.
  name: inner
  across: each
  format: .3g
  kind: published
  equals: null
  at_most: null
  at_least: null
  tolerance: 0.75
  min_seeds: 50
  beyond_paper: false
  differs: {reason: 'The paper leaves the first target, the smoothing function and
      the law of the interior point open, and the count depends on all three. The
      study msoccp_choices tries them.', tolerance: 2.0}
  topic: inner iterations
findings: []
figures:
- measure: inner_iterations
  statistic: mean
  trials: verified
  threshold: null
  where: {}
  penalty: null
  name: iterations
  kind: lines
  title: Newton steps hardly depend on n
  x: n
  y: null
  panels: []
  layers: []
  x_label: variables n
  y_label: mean inner iterations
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
  where: {}
  penalty: null
  name: cpu
  kind: lines
  title: CPU time
  x: n
  y: null
  panels: []
  layers: []
  x_label: variables n
  y_label: mean CPU time (s)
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
- measure: cpu_s
  statistic: mean
  trials: verified
  threshold: null
  where:
    n: [100, 500, 1000]
  penalty: null
  name: convergence
  kind: series
  title: Convergence on the first seed
  x: null
  y: null
  panels: []
  layers:
  - {series: history, x: iteration, y: residual, mark: line, label: null, color: null}
  x_label: outer iteration
  y_label: natural residual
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
