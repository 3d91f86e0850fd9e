title: Smoothing Newton against the number of rows (Table 2)
description: Algorithm 2 on random cone programs with 100 variables in one cone and
  m rows. The error is that of the objective against its closed form.
paper: 'K. Iwasaki: smoothing and regularisation for mixed second-order cone complementarity'
order: 11
instance:
  generator: conebench.instances.socp.random_socp
  description: Random cone programs with Iwasaki's structured A and one cone, or a
    Gaussian A and many
  problem: ConeProgram
  discover: null
  depends_on: []
params: {n: 100}
grid:
  m: [10, 50, 90]
zip: []
data_dir: null
dataset: null
seeds: 5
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
    m: [10, 50, 90]
quick: true
stated:
  tol: 1.0e-08
  max_iter: null
  criterion: strict
  params: {n: 100}
  grid:
    m: [10, 50, 90]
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
out: results/gate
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
  where: {solver: smoothing_newton, matrix: paper, n: 100}
  by: [m]
  rows:
  - {m: 10, iterations: 4.91, inner_iterations: 9.7, cpu_s: 0.206}
  - {m: 20, iterations: 4.95, inner_iterations: 10.06, cpu_s: 0.192}
  - {m: 30, iterations: 4.99, inner_iterations: 10.21, cpu_s: 0.192}
  - {m: 40, iterations: 4.99, inner_iterations: 10.32, cpu_s: 0.205}
  - {m: 50, iterations: 5.08, inner_iterations: 10.26, cpu_s: 0.222}
  - {m: 60, iterations: 5.15, inner_iterations: 10.3, cpu_s: 0.268}
  - {m: 70, iterations: 5.14, inner_iterations: 10.55, cpu_s: 0.299}
  - {m: 80, iterations: 5.22, inner_iterations: 10.59, cpu_s: 0.317}
  - {m: 90, iterations: 5.11, inner_iterations: 10.61, cpu_s: 0.345}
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
  figure: null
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
  text: Every instance of Table 2 reaches a natural residual of 1e-8 (share of instances).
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
  text: Mean outer iterations in each row of Table 2.
  name: outer
  across: each
  format: .3g
  kind: published
  equals: null
  at_most: null
  at_least: null
  tolerance: 0.75
  min_seeds: 100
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
  text: Mean inner iterations in each row of Table 2.
  name: inner
  across: each
  format: .3g
  kind: published
  equals: null
  at_most: null
  at_least: null
  tolerance: 0.75
  min_seeds: 100
  beyond_paper: false
  differs: {reason: 'The paper leaves the first target, the smoothing function and
      the law of the interior point open, and the count depends on all three. The
      study msoccp_choices tries them.', tolerance: 2.0}
  topic: inner iterations
findings: []
figures: []
