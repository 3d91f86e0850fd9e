title: Work against precision on dense cone programs
description: Each solver at five tolerances on the same Gaussian cone programs with
  n = 200, in one cone and in twenty. A point is the median time against the median
  residual that the check found, so a solver that overshoots its tolerance gets the
  credit. scs_unscaled is SCS with the settings of msoccp_peers, and CVXOPT uses its
  Cholesky solver, as both suit dense data.
paper: 'K. Iwasaki: smoothing and regularisation for mixed second-order cone complementarity'
order: 14
instance:
  generator: conebench.instances.socp.random_socp
  description: Random cone programs with Iwasaki's structured A and one cone, or a
    Gaussian A and many
  problem: ConeProgram
  discover: null
  depends_on: []
params: {n: 60, matrix: gaussian}
grid:
  cones: [1, 20]
  tol: [0.001, 1.0e-06]
zip: []
data_dir: null
dataset: null
seeds: 1
first_seed: 0
solvers: [smoothing_newton, scs, scs_unscaled, cvxopt, clarabel, ecos]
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
  scs:
    description: SCS, an operator-splitting peer
    method: scs
    function: null
    command: null
    format: null
    options: {}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: green
    marker: ^
  scs_unscaled:
    description: ''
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
    color: olive
    marker: <
  cvxopt:
    description: CVXOPT, an interior-point peer
    method: cvxopt
    function: null
    command: null
    format: null
    options:
      settings: {kktsolver: chol}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: orange
    marker: D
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
  ecos:
    description: ECOS, an interior-point peer
    method: ecos
    function: null
    command: null
    format: null
    options: {}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: purple
    marker: v
exclude: []
tol: null
max_iter: null
criterion: strict
small:
  seeds: 1
  params: {n: 60}
  grid:
    tol: [0.001, 1.0e-06]
quick: true
stated:
  tol: null
  max_iter: null
  criterion: strict
  params: {n: 60, matrix: gaussian}
  grid:
    cones: [1, 20]
    tol: [0.001, 1.0e-06]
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
    scs:
      description: SCS, an operator-splitting peer
      method: scs
      function: null
      command: null
      format: null
      options: {}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: green
      marker: ^
    scs_unscaled:
      description: ''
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
      color: olive
      marker: <
    cvxopt:
      description: CVXOPT, an interior-point peer
      method: cvxopt
      function: null
      command: null
      format: null
      options:
        settings: {kktsolver: chol}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: orange
      marker: D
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
    ecos:
      description: ECOS, an interior-point peer
      method: ecos
      function: null
      command: null
      format: null
      options: {}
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
timeout: 5.0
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
  - measure: residual
    statistic: median
    trials: answered
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: median residual
    format: .1e
    spread: false
    best: null
  - measure: cpu_s
    statistic: median
    trials: verified
    threshold: null
    where: {solver: smoothing_newton}
    penalty: null
    over:
      solver: [scs, scs_unscaled, cvxopt, clarabel, ecos]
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
  problems: ''
  ratios: []
  figure: null
expected:
- reason: The sweep goes on to an accuracy that not every solver can reach.
  where: {tol: 1.0e-10}
claims: []
findings:
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {solver: smoothing_newton}
  penalty: null
  over:
    solver: [scs, scs_unscaled, cvxopt, clarabel, ecos]
  invert: true
  text: Over all cases, smoothing_newton is {value} times as fast as the fastest peer.
  name: speed
  across: geomean
  format: .2f
figures: []
