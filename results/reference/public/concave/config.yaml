title: Problem files
description: Each solver on each file in data_dir, once. A file counts as solved at
  a level if the check's residual is at most that, and so is the objective's error
  wherever the published optimum is precise enough to show one. Solvers aim at tol,
  so they reach a finer level only in passing. A false claim is a solver's own report
  of success that the check at tol or the published optimum refutes. In the shifted
  geometric mean a failure costs the time limit.
paper: null
order: null
instance:
  generator: conebench.instances.files.from_file
  description: The MPS, QPS, LP, CBF, MAT, SDPA and FCLIB files in data_dir, with
    its optima.csv
  problem: null
  discover: conebench.instances.files.discover
  depends_on: []
params: {}
grid: {}
data_dir: '.../concave'
seeds: 1
first_seed: 0
solvers: [auto, supporting_hyperplane, scip]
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
  supporting_hyperplane:
    description: Yamada and Tanaka's supporting-hyperplane method, with Algorithm
      E
    method: supporting_hyperplane
    function: null
    options: {}
    requires: []
    depends_on: []
    label: null
    color: blue
    marker: o
  scip:
    description: SCIP, a spatial branch-and-bound peer for quadratic concave programs
    method: scip
    function: null
    options:
      settings: {nlp/disable: true, heuristics: fast}
    requires: []
    depends_on: []
    label: null
    color: vermillion
    marker: p
exclude: []
tol: null
max_iter: null
small: {timeout: 5}
quick: false
stated:
  tol: null
  max_iter: null
  params: {}
  grid: {}
  instance:
    generator: conebench.instances.files.from_file
    description: The MPS, QPS, LP, CBF, MAT, SDPA and FCLIB files in data_dir, with
      its optima.csv
    problem: null
    discover: conebench.instances.files.discover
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
    supporting_hyperplane:
      description: Yamada and Tanaka's supporting-hyperplane method, with Algorithm
        E
      method: supporting_hyperplane
      function: null
      options: {}
      requires: []
      depends_on: []
      label: null
      color: blue
      marker: o
    scip:
      description: SCIP, a spatial branch-and-bound peer for quadratic concave programs
      method: scip
      function: null
      options:
        settings: {nlp/disable: true, heuristics: fast}
      requires: []
      depends_on: []
      label: null
      color: vermillion
      marker: p
out: results/next
executor: {kind: local, address: null}
workers: 1
threads: 1
timeout: 20.0
memory_gb: null
retry: false
rerun: false
series_seeds: 0
published:
  where: {}
  by: []
  rows: []
tables:
- name: summary
  title: ''
  by: []
  columns:
  - measure: accuracy
    statistic: share
    trials: all
    threshold: 0.001
    where: {}
    over: {}
    invert: false
    label: solved at 1e-3
    format: .0%
    spread: false
  - measure: accuracy
    statistic: share
    trials: all
    threshold: 1.0e-06
    where: {}
    over: {}
    invert: false
    label: at 1e-6
    format: .0%
    spread: false
  - measure: accuracy
    statistic: share
    trials: all
    threshold: 1.0e-09
    where: {}
    over: {}
    invert: false
    label: at 1e-9
    format: .0%
    spread: false
  - measure: false_claim
    statistic: sum
    trials: all
    threshold: null
    where: {}
    over: {}
    invert: false
    label: false claims
    format: .0f
    spread: false
  - measure: cpu_s
    statistic: shifted_geomean
    trials: penalized
    threshold: null
    where: {}
    over: {}
    invert: false
    label: shifted geomean cpu (s)
    format: .3g
    spread: false
  - measure: cpu_s
    statistic: shifted_geomean
    trials: answered
    threshold: null
    where: {}
    over: {}
    invert: false
    label: without penalty (s)
    format: .3g
    spread: false
- name: per_file
  title: Each file
  by: null
  columns:
  - measure: file_objective
    statistic: mean
    trials: answered
    threshold: null
    where: {}
    over: {}
    invert: false
    label: objective
    format: .9g
    spread: false
  - measure: published
    statistic: mean
    trials: answered
    threshold: null
    where: {}
    over: {}
    invert: false
    label: published
    format: .9g
    spread: false
  - measure: error
    statistic: mean
    trials: answered
    threshold: null
    where: {}
    over: {}
    invert: false
    label: error
    format: .1e
    spread: false
  - measure: residual
    statistic: mean
    trials: answered
    threshold: null
    where: {}
    over: {}
    invert: false
    label: residual
    format: .1e
    spread: false
  - measure: false_claim
    statistic: sum
    trials: all
    threshold: null
    where: {}
    over: {}
    invert: false
    label: false claim
    format: .0f
    spread: false
  - measure: iterations
    statistic: mean
    trials: answered
    threshold: null
    where: {}
    over: {}
    invert: false
    label: '#ite'
    format: .0f
    spread: false
  - measure: cpu_s
    statistic: mean
    trials: answered
    threshold: null
    where: {}
    over: {}
    invert: false
    label: cpu (s)
    format: .3g
    spread: false
claims: []
findings:
- measure: published
  statistic: share
  trials: all
  threshold: .inf
  where: {}
  over: {}
  invert: false
  text: '{value} of the trials were held against a value in optima.csv, besides the
    check.'
  name: null
  across: mean
  format: .0%
figures:
- measure: cpu_s
  statistic: mean
  trials: verified
  threshold: null
  where: {}
  name: profile
  kind: profile
  title: Dolan-More profile of CPU time
  x: null
  y: null
  panels: []
  layers: []
  x_label: CPU time as a multiple of the fastest solver's
  y_label: share of files verified
  log_x: false
  log_y: false
  equal_axes: false
  free_axes: []
