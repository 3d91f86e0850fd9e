title: Sizes of the two formulations (Table 1)
description: Variables, rows, cones and nonzeros, counted from the matrices that were
  built and solved, for n = 100 and m = 25. The normal matrix is that of an interior-point
  step, with a block per cone.
paper: 'S. Gotou and M. Muramatsu: convex quadratic programs as second-order cone
  programs'
order: 30
instance:
  generator: conebench.instances.qp.counted_qp
  description: Random convex QPs whose cone forms are held against Gotou and Muramatsu's
    Table 1
  problem: QuadraticProgram
  discover: null
  depends_on: []
params: {n: 100, m: 25}
grid:
  density: [1]
  rank: [10, 100]
zip: []
data_dir: null
dataset: null
seeds: 1
first_seed: 0
solvers: [one_cone_paper, one_cone_eigen_paper, many_cones_paper, many_cones_eigen_paper]
solver:
  one_cone_paper:
    description: A QP as one large cone, with the Cholesky split and the paper's constant
      1, by Clarabel
    method: one_cone
    function: null
    command: null
    format: null
    options: {split: cholesky, constant: 1}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: teal
    marker: <
  one_cone_eigen_paper:
    description: A QP as one large cone, with the eigen split and the paper's constant
      1, by Clarabel
    method: one_cone
    function: null
    command: null
    format: null
    options: {split: eigen, constant: 1}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: indigo
    marker: <
  many_cones_paper:
    description: A QP as many cones of size 3, with the Cholesky split and the paper's
      constant 1, by Clarabel
    method: many_cones
    function: null
    command: null
    format: null
    options: {split: cholesky, constant: 1}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: grey
    marker: '>'
  many_cones_eigen_paper:
    description: A QP as many cones of size 3, with the eigen split and the paper's
      constant 1, by Clarabel
    method: many_cones
    function: null
    command: null
    format: null
    options: {split: eigen, constant: 1}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: wine
    marker: '>'
exclude: []
tol: null
max_iter: null
criterion: strict
small:
  seeds: 1
  grid:
    density: [1]
    rank: [10, 100]
quick: true
stated:
  tol: null
  max_iter: null
  criterion: strict
  params: {n: 100, m: 25}
  grid:
    density: [1]
    rank: [10, 100]
  instance:
    generator: conebench.instances.qp.counted_qp
    description: Random convex QPs whose cone forms are held against Gotou and Muramatsu's
      Table 1
    problem: QuadraticProgram
    discover: null
    depends_on: []
  solver:
    one_cone_paper:
      description: A QP as one large cone, with the Cholesky split and the paper's
        constant 1, by Clarabel
      method: one_cone
      function: null
      command: null
      format: null
      options: {split: cholesky, constant: 1}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: teal
      marker: <
    one_cone_eigen_paper:
      description: A QP as one large cone, with the eigen split and the paper's constant
        1, by Clarabel
      method: one_cone
      function: null
      command: null
      format: null
      options: {split: eigen, constant: 1}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: indigo
      marker: <
    many_cones_paper:
      description: A QP as many cones of size 3, with the Cholesky split and the paper's
        constant 1, by Clarabel
      method: many_cones
      function: null
      command: null
      format: null
      options: {split: cholesky, constant: 1}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: grey
      marker: '>'
    many_cones_eigen_paper:
      description: A QP as many cones of size 3, with the eigen split and the paper's
        constant 1, by Clarabel
      method: many_cones
      function: null
      command: null
      format: null
      options: {split: eigen, constant: 1}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: wine
      marker: '>'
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
  - measure: variables
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: null
    format: .0f
    spread: false
    best: null
  - measure: table_variables
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: Table 1 variables
    format: .0f
    spread: false
    best: null
  - measure: rows
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: null
    format: .0f
    spread: false
    best: null
  - measure: table_rows
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: Table 1 rows
    format: .0f
    spread: false
    best: null
  - measure: cones
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: null
    format: .0f
    spread: false
    best: null
  - measure: cone_size
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: cone size
    format: .0f
    spread: false
    best: null
  - measure: nonzeros
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: null
    format: .0f
    spread: false
    best: null
  - measure: normal_density
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: density of the normal matrix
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
expected: []
claims:
- measure: variables_as_table
  statistic: share
  trials: verified
  threshold: null
  where:
    solver: [one_cone_paper, one_cone_eigen_paper, many_cones_paper, many_cones_eigen_paper]
  penalty: null
  over: {}
  invert: false
  text: One cone takes n + r + 3 variables, and many cones n + 4r (share of instances).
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
  topic: the formulations' sizes
- measure: rows_as_table
  statistic: share
  trials: verified
  threshold: null
  where:
    solver: [one_cone_paper, one_cone_eigen_paper, many_cones_paper, many_cones_eigen_paper]
  penalty: null
  over: {}
  invert: false
  text: One cone takes m + r + 2 rows, and many cones m + 3r (share of instances).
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
  topic: the formulations' sizes
- measure: cones_as_table
  statistic: share
  trials: verified
  threshold: null
  where:
    solver: [one_cone_paper, one_cone_eigen_paper, many_cones_paper, many_cones_eigen_paper]
  penalty: null
  over: {}
  invert: false
  text: There is one cone of size r + 2, or r cones of size 3 (share of instances).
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
  topic: the formulations' sizes
- measure: normal_density
  statistic: mean
  trials: verified
  threshold: null
  where:
    solver: many_cones_paper
    rank: [50, 100]
  penalty: null
  over: {solver: one_cone_paper}
  invert: false
  text: At a high rank, many cones make the normal matrix sparser (its density over
    one cone's).
  name: null
  across: each
  format: .2f
  kind: paper
  equals: null
  at_most: 1.0
  at_least: null
  tolerance: 0.0
  min_seeds: 0
  beyond_paper: false
  differs: null
  topic: sparsity
- measure: error
  statistic: share
  trials: verified
  threshold: 1.0e-06
  where:
    solver: [one_cone_paper, one_cone_eigen_paper, many_cones_paper, many_cones_eigen_paper]
  penalty: null
  over: {}
  invert: false
  text: Both formulations, with either split, reach the QP's optimum to 1e-6 (share
    of instances).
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
  topic: equal optima
findings: []
figures: []
