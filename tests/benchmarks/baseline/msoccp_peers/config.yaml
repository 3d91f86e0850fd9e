title: Dense cone programs against four peers
description: The comparison that the caption of Table 1 promises, with m = n/2 rows,
  on one thread, and with every answer held to the same check at 1e-8. The paper's
  A has one cone, and a Gaussian A has 1 to 100 cones of equal size. smoothing_newton
  is the paper's method. Each peer has the fastest form, storage and settings that
  we found for these programs. CVXOPT's Cholesky solver and Clarabel's primal form
  are the faster in some cases only, so they have rows of their own. That form and
  ECOS, the slowest, are left out at n = 1000, where they would take most of the time.
  To include them, add grid.n=[1000] grid.cones=[1,10,100] grid.matrix=[gaussian]
  exclude=[].
paper: 'K. Iwasaki: smoothing and regularisation for mixed second-order cone complementarity'
order: 12
instance:
  generator: conebench.instances.socp.random_socp
  description: Random cone programs with Iwasaki's structured A and one cone, or a
    Gaussian A and many
  problem: ConeProgram
  discover: null
  depends_on: []
params: {}
grid:
  matrix: [gaussian, paper]
  n: [24, 120]
  cones: [1, 12]
zip: []
data_dir: null
dataset: null
seeds: 2
first_seed: 0
solvers: [auto, smoothing_newton, scs, cvxopt, cvxopt_chol, clarabel, clarabel_primal,
  ecos]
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
  scs:
    description: SCS, an operator-splitting peer
    method: scs
    function: null
    command: null
    format: null
    options:
      settings: {normalize: false, scale: 1.0, acceleration_lookback: 3, acceleration_interval: 3}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: green
    marker: ^
  cvxopt:
    description: CVXOPT, an interior-point peer
    method: cvxopt
    function: null
    command: null
    format: null
    options: {margin: 0.3}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: orange
    marker: D
  cvxopt_chol:
    description: ''
    method: cvxopt
    function: null
    command: null
    format: null
    options:
      margin: 0.3
      settings: {kktsolver: chol}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: orange
    marker: d
  clarabel:
    description: Clarabel, an interior-point peer
    method: clarabel
    function: null
    command: null
    format: null
    options: {}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: vermillion
    marker: s
  clarabel_primal:
    description: ''
    method: clarabel
    function: null
    command: null
    format: null
    options: {form: primal}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: vermillion
    marker: P
  ecos:
    description: ECOS, an interior-point peer
    method: ecos
    function: null
    command: null
    format: null
    options:
      settings: {nitref: 1}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: purple
    marker: v
exclude:
- matrix: paper
  cones: [10, 12, 40, 100]
- n: 24
  cones: [10, 12, 40, 100]
- n: 120
  cones: [10, 100]
- n: 1000
  cones: [12, 40]
- solver: [ecos, clarabel_primal]
  n: 1000
- solver: [clarabel, cvxopt_chol]
  n: 1000
  seed: [2, 3, 4]
tol: 1.0e-08
max_iter: null
criterion: strict
small:
  seeds: 2
  grid:
    matrix: [gaussian, paper]
    n: [24, 120]
    cones: [1, 12]
quick: true
stated:
  tol: 1.0e-08
  max_iter: null
  criterion: strict
  params: {}
  grid:
    matrix: [gaussian, paper]
    n: [24, 120]
    cones: [1, 12]
  instance:
    generator: conebench.instances.socp.random_socp
    description: Random cone programs with Iwasaki's structured A and one cone, or
      a Gaussian A and many
    problem: ConeProgram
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
    scs:
      description: SCS, an operator-splitting peer
      method: scs
      function: null
      command: null
      format: null
      options:
        settings: {normalize: false, scale: 1.0, acceleration_lookback: 3, acceleration_interval: 3}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: green
      marker: ^
    cvxopt:
      description: CVXOPT, an interior-point peer
      method: cvxopt
      function: null
      command: null
      format: null
      options: {margin: 0.3}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: orange
      marker: D
    cvxopt_chol:
      description: ''
      method: cvxopt
      function: null
      command: null
      format: null
      options:
        margin: 0.3
        settings: {kktsolver: chol}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: orange
      marker: d
    clarabel:
      description: Clarabel, an interior-point peer
      method: clarabel
      function: null
      command: null
      format: null
      options: {}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: vermillion
      marker: s
    clarabel_primal:
      description: ''
      method: clarabel
      function: null
      command: null
      format: null
      options: {form: primal}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: vermillion
      marker: P
    ecos:
      description: ECOS, an interior-point peer
      method: ecos
      function: null
      command: null
      format: null
      options:
        settings: {nitref: 1}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: purple
      marker: v
out: results/gate
executor: {kind: local, address: null}
workers: 1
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
    spread: true
    best: null
  - measure: residual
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
  - measure: cpu_s
    statistic: median
    trials: verified
    threshold: null
    where:
      solver: [auto, smoothing_newton]
    penalty: null
    over:
      solver: [scs, cvxopt, cvxopt_chol, clarabel, clarabel_primal, ecos]
    invert: true
    label: speed-up
    format: .2f
    spread: false
    best: null
  solvers_as: rows
  counts: [trials, failed]
  failure_mark: null
  booktabs: false
highlight:
  problems: Dense cone programs
  ratios: [smoothing_newton, auto]
  figure: null
expected: []
claims: []
findings:
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {solver: auto}
  penalty: null
  over:
    solver: [scs, cvxopt, cvxopt_chol, clarabel, clarabel_primal, ecos]
  invert: true
  text: Over all cases, auto is {value} times as fast as the fastest peer.
  name: auto
  across: geomean
  format: .2f
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {solver: smoothing_newton}
  penalty: null
  over:
    solver: [scs, cvxopt, cvxopt_chol, clarabel, clarabel_primal, ecos]
  invert: true
  text: Over all cases, smoothing_newton is {value} times as fast as the fastest peer.
  name: smoothing_newton
  across: geomean
  format: .2f
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {solver: smoothing_newton, cones: 1}
  penalty: null
  over:
    solver: [scs, cvxopt, cvxopt_chol, clarabel, clarabel_primal, ecos]
  invert: true
  text: With one cone, smoothing_newton is {value} times as fast.
  name: one_cone
  across: geomean
  format: .2f
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where:
    solver: smoothing_newton
    cones: [10, 12, 40, 100]
  penalty: null
  over:
    solver: [scs, cvxopt, cvxopt_chol, clarabel, clarabel_primal, ecos]
  invert: true
  text: With 10 to 100 cones, it is {value} times as fast.
  name: many_cones
  across: geomean
  format: .2f
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {}
  penalty: null
  over: {}
  invert: false
  text: The fastest is {winners}.
  name: null
  across: each
  format: .3g
figures: []
