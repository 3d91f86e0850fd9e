title: The explicit exchange method on problems 4.1 to 4.3 (Tables 1 and 2)
description: Algorithm 3.1 from n + 1 random index points, with subproblems solved
  by the smoothing Newton method. The violation is the largest over all of T that
  the check's own search finds.
paper: 'S. Hayashi: a cutting plane approach for semi-infinite programs with cone
  constraints'
order: 20
instance:
  generator: conebench.instances.semi_infinite.named_sip
  description: Hayashi's semi-infinite programs 4.1 to 4.3, and the linear ones TFI2,
    OET1 and OET3
  problem: SemiInfiniteProgram
  discover: null
  depends_on: []
params: {}
grid:
  problem: [4.1-c1, 4.1-c2, 4.1-c3, '4.2', '4.3']
zip: []
data_dir: null
dataset: null
seeds: 100
first_seed: 0
solvers: [explicit_exchange]
solver:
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
small: {seeds: 3}
quick: false
stated:
  tol: 1.0e-08
  max_iter: null
  criterion: strict
  params: {}
  grid:
    problem: [4.1-c1, 4.1-c2, 4.1-c3, '4.2', '4.3']
  instance:
    generator: conebench.instances.semi_infinite.named_sip
    description: Hayashi's semi-infinite programs 4.1 to 4.3, and the linear ones
      TFI2, OET1 and OET3
    problem: SemiInfiniteProgram
    discover: null
    depends_on: []
  solver:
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
  where: {solver: explicit_exchange}
  by: [problem]
  rows:
  - {problem: 4.1-c1, lambda_1: 0, lambda_2: 0, iterations: 0, cpu_s: 0.01}
  - {problem: 4.1-c2, lambda_1: 0, lambda_2: 1.495, iterations: 2.45, cpu_s: 0.209}
  - {problem: 4.1-c3, lambda_1: 0.9, lambda_2: 1.139, iterations: 9.94, cpu_s: 1.01}
  - {problem: '4.2', lambda_1: 0, lambda_2: 3.275, iterations: 1, cpu_s: 0.259}
  - {problem: '4.3', lambda_1: 0, lambda_2: 0.903, iterations: 4.09, cpu_s: 0.603}
tables:
- name: summary
  title: ''
  by: null
  columns:
  - measure: lambda_1
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: lambda_1
    format: .4f
    spread: false
    best: null
  - measure: lambda_2
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: lambda_2
    format: .4f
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
  - measure: objective
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: objective
    format: .7f
    spread: false
    best: null
  - measure: true_violation
    statistic: max
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: max violation
    format: .1e
    spread: false
    best: null
  - measure: handed_over
    statistic: sum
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
  solvers_as: rows
  counts: [trials, failed]
  failure_mark: null
  booktabs: false
highlight:
  problems: ''
  ratios: []
  figure: slack
expected: []
claims:
- measure: true_violation
  statistic: share
  trials: verified
  threshold: 1.0e-08
  where: {solver: explicit_exchange}
  penalty: null
  over: {}
  invert: false
  text: Every trial is solved with a violation of at most 1e-8 on all of T (share
    of trials).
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
  topic: feasibility
- measure: off_print
  statistic: max
  trials: verified
  threshold: null
  where:
    solver: explicit_exchange
    problem: [4.1-c1, 4.1-c2, 4.1-c3, '4.2', '4.3']
  penalty: null
  over: {}
  invert: false
  text: x* and its spectral values agree with the printed digits (largest difference).
  name: null
  across: each
  format: .1e
  kind: paper
  equals: null
  at_most: 0.001
  at_least: null
  tolerance: 0.0
  min_seeds: 0
  beyond_paper: false
  differs: null
  topic: the printed solutions
- measure: iterations
  statistic: mean
  trials: verified
  threshold: null
  where:
    problem: [4.1-c1, 4.1-c2, '4.2', '4.3']
  penalty: null
  over: {}
  invert: false
  text: Mean iterations on 4.1 with c1 and c2, on 4.2 and on 4.3.
  name: null
  across: each
  format: .3g
  kind: published
  equals: null
  at_most: null
  at_least: null
  tolerance: 0.5
  min_seeds: 100
  beyond_paper: false
  differs: null
  topic: iterations on four problems
- measure: iterations
  statistic: mean
  trials: verified
  threshold: null
  where: {problem: 4.1-c3}
  penalty: null
  over: {}
  invert: false
  text: Mean iterations on 4.1 with c3.
  name: null
  across: each
  format: .3g
  kind: published
  equals: null
  at_most: null
  at_least: null
  tolerance: 0.5
  min_seeds: 100
  beyond_paper: false
  differs: {reason: 'Convergence is linear here: each iteration halves the bracket
      around the active index and quarters the violation. At the stated tolerance
      of 1e-8 that takes about 13 iterations. With tol=1e-6 we get 9 to 10, close
      to the paper''s count.', tolerance: 4.0}
  topic: iterations on 4.1 with c3
findings: []
figures:
- measure: cpu_s
  statistic: mean
  trials: verified
  threshold: null
  where: {}
  penalty: null
  name: slack
  kind: series
  title: Slack over T at the solution
  x: null
  y: null
  panels: []
  layers:
  - {series: slack, x: t, y: slack, mark: line, label: slack, color: null}
  - {series: active, x: t, y: slack, mark: points, label: active index, color: vermillion}
  x_label: index t
  y_label: slack a(t)'x - b(t)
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
