title: Exchange methods against uniform grids
description: The paper's five problems and three linear ones. grid_coarsest is Clarabel
  on the first grid of 2, 3, 5, 9, ... points per interval whose answer is violated
  by at most 1e-8 on all of T; finding that grid is not timed, and Clarabel runs at
  its fastest settings, without iterative refinement. auto runs newton_exchange, which
  is not the paper's method. A grid's answer that fails the check counts as failed,
  and is still shown.
paper: 'S. Hayashi: a cutting plane approach for semi-infinite programs with cone
  constraints'
order: 21
instance:
  generator: conebench.instances.semi_infinite.named_sip
  description: Hayashi's semi-infinite programs 4.1 to 4.3, and the linear ones TFI2,
    OET1 and OET3
  problem: SemiInfiniteProgram
  discover: null
  depends_on: []
params: {find_grid: true}
grid:
  problem: [4.1-c1, 4.1-c2, 4.1-c3, '4.2', '4.3', TFI2, OET1, OET3]
zip: []
data_dir: null
dataset: null
seeds: 5
first_seed: 0
solvers: [auto, explicit_exchange, explicit_exchange_warm, implicit_exchange, grid_101,
  grid_1001, grid_coarsest]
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
  explicit_exchange_warm:
    description: Hayashi's Algorithm 3.1, with each subproblem started from the last
      solution
    method: explicit_exchange
    function: null
    command: null
    format: null
    options: {warm_start: true}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: sky
    marker: P
  implicit_exchange:
    description: The exchange method that keeps every index point
    method: implicit_exchange
    function: null
    command: null
    format: null
    options: {}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: wine
    marker: X
  grid_101:
    description: Clarabel on a uniform grid of 101 points per interval
    method: uniform_grid
    function: null
    command: null
    format: null
    options: {points: 101}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: olive
    marker: <
  grid_1001:
    description: Clarabel on a uniform grid of 1001 points per interval
    method: uniform_grid
    function: null
    command: null
    format: null
    options: {points: 1001}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: teal
    marker: '>'
  grid_coarsest:
    description: Clarabel on the coarsest uniform grid of 2^k + 1 points that is violated
      by at most 1e-8
    method: null
    function: conebench.instances.semi_infinite.on_coarsest_grid
    command: null
    format: null
    options: {}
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
    problem: [4.1-c2, 4.1-c3, '4.2', TFI2]
quick: false
stated:
  tol: 1.0e-08
  max_iter: null
  criterion: strict
  params: {find_grid: true}
  grid:
    problem: [4.1-c1, 4.1-c2, 4.1-c3, '4.2', '4.3', TFI2, OET1, OET3]
  instance:
    generator: conebench.instances.semi_infinite.named_sip
    description: Hayashi's semi-infinite programs 4.1 to 4.3, and the linear ones
      TFI2, OET1 and OET3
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
    explicit_exchange_warm:
      description: Hayashi's Algorithm 3.1, with each subproblem started from the
        last solution
      method: explicit_exchange
      function: null
      command: null
      format: null
      options: {warm_start: true}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: sky
      marker: P
    implicit_exchange:
      description: The exchange method that keeps every index point
      method: implicit_exchange
      function: null
      command: null
      format: null
      options: {}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: wine
      marker: X
    grid_101:
      description: Clarabel on a uniform grid of 101 points per interval
      method: uniform_grid
      function: null
      command: null
      format: null
      options: {points: 101}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: olive
      marker: <
    grid_1001:
      description: Clarabel on a uniform grid of 1001 points per interval
      method: uniform_grid
      function: null
      command: null
      format: null
      options: {points: 1001}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: teal
      marker: '>'
    grid_coarsest:
      description: Clarabel on the coarsest uniform grid of 2^k + 1 points that is
        violated by at most 1e-8
      method: null
      function: conebench.instances.semi_infinite.on_coarsest_grid
      command: null
      format: null
      options: {}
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
  - measure: largest_subproblem
    statistic: max
    trials: answered
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: largest subproblem (points)
    format: .0f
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
    label: max true violation
    format: .1e
    spread: false
    best: null
  - measure: objective
    statistic: mean
    trials: answered
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: objective
    format: .7f
    spread: false
    best: null
  solvers_as: rows
  counts: [trials, failed]
  failure_mark: null
  booktabs: false
highlight:
  problems: Semi-infinite programs
  ratios: [explicit_exchange, auto]
  figure: null
expected:
- reason: A grid's answer is violated between the grid's points, by more than the
    tolerance.
  where:
    solver: [grid_101, grid_1001, grid_coarsest]
claims:
- measure: true_violation
  statistic: share
  trials: verified
  threshold: 1.0e-08
  where:
    solver: [auto, explicit_exchange, explicit_exchange_warm, implicit_exchange]
  penalty: null
  over: {}
  invert: false
  text: The exchange methods are violated by at most 1e-8 on all of T (share of trials).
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
- measure: largest_subproblem
  statistic: mean
  trials: verified
  threshold: null
  where: {solver: explicit_exchange, problem: 4.1-c3}
  penalty: null
  over: {solver: implicit_exchange}
  invert: false
  text: Dropping keeps the subproblems small (explicit over implicit, largest on 4.1
    with c3).
  name: null
  across: each
  format: .3g
  kind: paper
  equals: null
  at_most: 0.75
  at_least: null
  tolerance: 0.0
  min_seeds: 0
  beyond_paper: false
  differs: null
  topic: small subproblems
findings:
- measure: cpu_s
  statistic: median
  trials: answered
  threshold: null
  where: {solver: auto}
  penalty: null
  over: {solver: grid_coarsest}
  invert: true
  text: Over all eight problems, auto is {value} times as fast as grid_coarsest, in
    the geometric mean.
  name: auto
  across: geomean
  format: .2f
- measure: cpu_s
  statistic: median
  trials: answered
  threshold: null
  where: {solver: explicit_exchange}
  penalty: null
  over: {solver: grid_coarsest}
  invert: true
  text: Over all eight problems, the paper's explicit_exchange is {value} times as
    fast as grid_coarsest, in the geometric mean.
  name: explicit_exchange
  across: geomean
  format: .2f
- measure: cpu_s
  statistic: median
  trials: answered
  threshold: null
  where:
    solver: auto
    problem: [4.1-c1, 4.1-c2, 4.1-c3, '4.2', '4.3']
  penalty: null
  over: {solver: grid_coarsest}
  invert: true
  text: On the paper's five problems, auto is {value} times as fast as grid_coarsest.
  name: auto_on_paper
  across: geomean
  format: .2f
- measure: cpu_s
  statistic: median
  trials: answered
  threshold: null
  where:
    solver: explicit_exchange
    problem: [4.1-c1, 4.1-c2, 4.1-c3, '4.2', '4.3']
  penalty: null
  over: {solver: grid_coarsest}
  invert: true
  text: On the paper's five problems, explicit_exchange is {value} times as fast as
    grid_coarsest.
  name: explicit_exchange_on_paper
  across: geomean
  format: .2f
- measure: cpu_s
  statistic: median
  trials: answered
  threshold: null
  where:
    solver: auto
    problem: [4.1-c2, 4.1-c3, '4.3']
  penalty: null
  over: {solver: grid_coarsest}
  invert: true
  text: On the three of them with an interior active index (4.1-c2, 4.1-c3, 4.3),
    auto is {value} times as fast.
  name: auto_on_interior
  across: geomean
  format: .2f
- measure: cpu_s
  statistic: median
  trials: answered
  threshold: null
  where:
    solver: auto
    problem: [4.1-c1, '4.2']
  penalty: null
  over: {solver: grid_coarsest}
  invert: true
  text: On the other two, where no index is active (4.1-c1) or only an end point (4.2)
    and two grid points are enough, auto is {value} times as fast.
  name: auto_on_end_points
  across: geomean
  format: .2f
- measure: iterations
  statistic: max
  trials: verified
  threshold: null
  where: {solver: auto}
  penalty: null
  over: {}
  invert: false
  text: auto makes {value} exchange steps before its Newton finish, at most, on any
    of the problems.
  name: exchange_steps
  across: max
  format: .0f
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {solver: explicit_exchange_warm}
  penalty: null
  over: {solver: explicit_exchange}
  invert: true
  text: Warm starts make explicit_exchange {value} times as fast, in the geometric
    mean.
  name: warm_start
  across: geomean
  format: .2f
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
  x: problem
  y: null
  panels: []
  layers: []
  x_label: problem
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
    problem: [4.1-c2, 4.1-c3, '4.3', TFI2]
    solver: [auto, explicit_exchange, implicit_exchange]
  penalty: null
  name: convergence
  kind: series
  title: Violation per iteration on the first seed
  x: null
  y: null
  panels: []
  layers:
  - {series: exchange, x: iteration, y: violation, mark: line, label: null, color: null}
  - {series: newton, x: iteration, y: violation, mark: dashed, label: Newton steps,
    color: null}
  x_label: exchange iteration or Newton step
  y_label: largest violation over T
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
