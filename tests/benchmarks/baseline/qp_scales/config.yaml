title: The cone constant against the size of the objective
description: V and c are multiplied by scale, at n = r = 60. The paper's constant
  1 suits an objective near 1. The unpolished error is that of the objective at Clarabel's
  own answer, over max(1, |optimum|).
paper: 'S. Gotou and M. Muramatsu: convex quadratic programs as second-order cone
  programs'
order: 32
instance:
  generator: conebench.instances.qp.random_qp
  description: Random convex QPs with a planted solution, of any rank, density and
    condition number
  problem: QuadraticProgram
  discover: null
  depends_on: []
params: {n: 60}
grid:
  scale: [0.0001, 1, 1000000.0]
zip: []
data_dir: null
dataset: null
seeds: 2
first_seed: 0
solvers: [one_cone, many_cones, one_cone_paper, many_cones_paper]
solver:
  one_cone:
    description: A QP as one large cone, with the Cholesky split, balanced, by Clarabel
    method: one_cone
    function: null
    command: null
    format: null
    options: {split: cholesky}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: sky
    marker: P
  many_cones:
    description: A QP as many cones of size 3, with the Cholesky split, balanced,
      by Clarabel
    method: many_cones
    function: null
    command: null
    format: null
    options: {split: cholesky}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: olive
    marker: h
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
exclude: []
tol: null
max_iter: null
criterion: strict
small:
  seeds: 2
  grid:
    scale: [0.0001, 1, 1000000.0]
quick: true
stated:
  tol: null
  max_iter: null
  criterion: strict
  params: {n: 60}
  grid:
    scale: [0.0001, 1, 1000000.0]
  instance:
    generator: conebench.instances.qp.random_qp
    description: Random convex QPs with a planted solution, of any rank, density and
      condition number
    problem: QuadraticProgram
    discover: null
    depends_on: []
  solver:
    one_cone:
      description: A QP as one large cone, with the Cholesky split, balanced, by Clarabel
      method: one_cone
      function: null
      command: null
      format: null
      options: {split: cholesky}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: sky
      marker: P
    many_cones:
      description: A QP as many cones of size 3, with the Cholesky split, balanced,
        by Clarabel
      method: many_cones
      function: null
      command: null
      format: null
      options: {split: cholesky}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: olive
      marker: h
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
  - measure: constant
    statistic: median
    trials: answered
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: null
    format: .3g
    spread: false
    best: null
  - measure: unpolished_error
    statistic: max
    trials: answered
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: max error unpolished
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
claims: []
findings:
- measure: iterations
  statistic: mean
  trials: answered
  threshold: null
  where: {solver: one_cone_paper, scale: 1000000.0}
  penalty: null
  over: {solver: one_cone}
  invert: false
  text: At scale 1e6, the constant 1 takes {value} times the iterations of a balanced
    one cone.
  name: null
  across: each
  format: .1f
figures: []
