title: Degenerate semidefinite programs, with and without stabilisation
description: The paper has no experiments, so these test its claims where no constraint
  qualification holds. no_multiplier is min 2x with [[0, -x], [-x, 1]] semidefinite.
  no_interior is min <C, X> with diag X = 1 and e'Xe = 0, whose exact optimum comes
  from restricting X to Xe = 0. repeated fixes each diagonal entry of a correlation
  matrix twice, by X_ii = 1 and by X_ii^2 = 1. The first two are linear, so there
  the plain method amounts to calling Clarabel again and again.
paper: 'Y. Yamakawa: a stabilised SQSDP method for nonlinear semidefinite programs'
order: 50
instance:
  generator: conebench.instances.nsdp.degenerate
  description: Semidefinite programs with no multiplier, no interior point or repeated
    equations
  problem: NonlinearSDP
  discover: null
  depends_on: []
params: {}
grid:
  case: [no_multiplier, no_interior, repeated]
  d: [10]
zip: []
data_dir: null
dataset: null
seeds: 1
first_seed: 0
solvers: [auto, stabilized_sqsdp, stabilized_sqsdp_fast, plain_sqsdp]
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
  stabilized_sqsdp:
    description: Yamakawa's stabilised SQSDP method
    method: stabilized_sqsdp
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
  stabilized_sqsdp_fast:
    description: Yamakawa's method with scaling and the accelerated rule for sigma,
      as auto runs it
    method: stabilized_sqsdp
    function: null
    command: null
    format: null
    options: {accelerated: true, scale: true}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: sky
    marker: P
  plain_sqsdp:
    description: SQSDP without stabilisation, its subproblems solved by Clarabel
    method: plain_sqsdp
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
exclude:
- {case: no_interior, solver: plain_sqsdp}
tol: 0.0001
max_iter: null
criterion: strict
small:
  seeds: 1
  grid:
    case: [no_multiplier, no_interior, repeated]
    d: [10]
  exclude:
  - {case: no_interior, solver: plain_sqsdp}
quick: true
stated:
  tol: 0.0001
  max_iter: null
  criterion: strict
  params: {}
  grid:
    case: [no_multiplier, no_interior, repeated]
    d: [10]
  instance:
    generator: conebench.instances.nsdp.degenerate
    description: Semidefinite programs with no multiplier, no interior point or repeated
      equations
    problem: NonlinearSDP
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
    stabilized_sqsdp:
      description: Yamakawa's stabilised SQSDP method
      method: stabilized_sqsdp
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
    stabilized_sqsdp_fast:
      description: Yamakawa's method with scaling and the accelerated rule for sigma,
        as auto runs it
      method: stabilized_sqsdp
      function: null
      command: null
      format: null
      options: {accelerated: true, scale: true}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: sky
      marker: P
    plain_sqsdp:
      description: SQSDP without stabilisation, its subproblems solved by Clarabel
      method: plain_sqsdp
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
  - measure: phi
    statistic: max
    trials: answered
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: max Phi
    format: .1e
    spread: false
    best: null
  - measure: multiplier_size
    statistic: median
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: multipliers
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
  solvers_as: rows
  counts: [trials, failed]
  failure_mark: null
  booktabs: false
highlight:
  problems: ''
  ratios: []
  figure: phi
expected:
- reason: This baseline has no stabilisation, and is there to show what that costs.
  where: {solver: plain_sqsdp}
claims:
- measure: phi
  statistic: share
  trials: verified
  threshold: 0.0001
  where: {solver: stabilized_sqsdp, case: no_multiplier}
  penalty: null
  over: {}
  invert: false
  text: The problem without a multiplier reaches Phi <= 1e-4 (share of starts).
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
  topic: convergence on degenerate problems
- measure: phi
  statistic: share
  trials: verified
  threshold: 0.0001
  where: {solver: stabilized_sqsdp, case: no_interior}
  penalty: null
  over: {}
  invert: false
  text: Problems without an interior point reach Phi <= 1e-4 (share of instances).
  name: null
  across: each
  format: .3g
  kind: paper
  equals: null
  at_most: null
  at_least: 0.9
  tolerance: 0.0
  min_seeds: 10
  beyond_paper: false
  differs: null
  topic: convergence on degenerate problems
- measure: verified
  statistic: share
  trials: verified
  threshold: null
  where: {solver: stabilized_sqsdp, case: repeated}
  penalty: null
  over: {}
  invert: false
  text: The subproblem is always feasible, so the method gets past equations whose
    linearisations contradict each other (share of instances solved).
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
  topic: convergence on degenerate problems
- measure: error
  statistic: max
  trials: answered
  threshold: null
  where: {solver: stabilized_sqsdp}
  penalty: null
  over: {}
  invert: false
  text: At that Phi the objective is within 5e-4 of the exact optimum (largest relative
    error).
  name: null
  across: each
  format: .1e
  kind: own
  equals: null
  at_most: 0.0005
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
  where: {solver: plain_sqsdp, case: no_interior}
  penalty: null
  over: {}
  invert: false
  text: Without stabilisation, {count} no_interior instances are verified all the
    same.
  name: null
  across: each
  format: .3g
- measure: phi
  statistic: share
  trials: verified
  threshold: 0.0001
  where: {solver: plain_sqsdp, case: no_interior}
  penalty: null
  over: {}
  invert: false
  text: By the paper's own measure, Phi <= 1e-4, it solves {count} of them.
  name: null
  across: each
  format: .3g
- measure: verified
  statistic: share
  trials: verified
  threshold: null
  where: {solver: plain_sqsdp, case: repeated}
  penalty: null
  over: {}
  invert: false
  text: Without stabilisation, the share of repeated instances solved is {value}.
  name: null
  across: mean
  format: .2f
- measure: iterations
  statistic: mean
  trials: verified
  threshold: null
  where: {solver: stabilized_sqsdp}
  penalty: null
  over: {solver: stabilized_sqsdp_fast}
  invert: false
  text: The paper's rule takes {value} times the iterations of the accelerated one.
  name: null
  across: each
  format: .1f
figures: []
