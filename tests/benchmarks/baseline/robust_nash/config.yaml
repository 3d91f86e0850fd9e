title: Robust Nash equilibria
description: 'The application that the paper leaves as future work: bimatrix games
  in which each player plans for the worst opponent''s strategy, or the worst cost
  matrix, in an ellipsoid. Only the zero-sum game (correlation -1) with uncertain
  strategies is monotone, so the method''s theory covers no other row. The regret
  bounds what a player gains by the best response, which is computed apart.'
paper: 'K. Iwasaki: smoothing and regularisation for mixed second-order cone complementarity'
order: 65
instance:
  generator: conebench.instances.nash.robust_nash
  description: Bimatrix games whose players plan for the worst case in an ellipsoid
  problem: LinearComplementarity
  discover: null
  depends_on: []
params: {}
grid:
  uncertainty: [strategy, costs]
  correlation: [-1.0, 0.0]
  n: [3, 10]
zip: []
data_dir: null
dataset: null
seeds: 2
first_seed: 0
solvers: [smoothing_newton, proximal_newton, auto]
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
  proximal_newton:
    description: The scaled, proximal form of the smoothing Newton method, for real
      data
    method: proximal_newton
    function: null
    command: null
    format: null
    options: {}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: teal
    marker: s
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
exclude:
- {correlation: 0.0, n: 10}
tol: 1.0e-08
max_iter: null
criterion: strict
small:
  seeds: 2
  grid:
    uncertainty: [strategy, costs]
    correlation: [-1.0, 0.0]
    n: [3, 10]
  exclude:
  - {correlation: 0.0, n: 10}
quick: true
stated:
  tol: 1.0e-08
  max_iter: null
  criterion: strict
  params: {}
  grid:
    uncertainty: [strategy, costs]
    correlation: [-1.0, 0.0]
    n: [3, 10]
  instance:
    generator: conebench.instances.nash.robust_nash
    description: Bimatrix games whose players plan for the worst case in an ellipsoid
    problem: LinearComplementarity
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
    proximal_newton:
      description: The scaled, proximal form of the smoothing Newton method, for real
        data
      method: proximal_newton
      function: null
      command: null
      format: null
      options: {}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: teal
      marker: s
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
  - measure: regret
    statistic: max
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: max regret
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
expected:
- reason: These games are not monotone, so the methods' theory does not cover them.
  where: {correlation: 0.0}
- reason: These games are not monotone, so the methods' theory does not cover them.
  where: {uncertainty: costs}
claims:
- measure: verified
  statistic: share
  trials: verified
  threshold: null
  where: {solver: smoothing_newton, uncertainty: strategy, correlation: -1.0}
  penalty: null
  over: {}
  invert: false
  text: Algorithm 2 finds an equilibrium of every monotone game (share of games).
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
- measure: verified
  statistic: share
  trials: verified
  threshold: null
  where: {solver: smoothing_newton, correlation: 0.0}
  penalty: null
  over: {}
  invert: false
  text: With independent costs, smoothing_newton solves {value} of the games.
  name: null
  across: mean
  format: .0%
- measure: verified
  statistic: share
  trials: verified
  threshold: null
  where: {solver: auto, correlation: 0.0}
  penalty: null
  over: {}
  invert: false
  text: With independent costs, auto solves {value} of the games.
  name: null
  across: mean
  format: .0%
figures: []
