title: Which formulation is faster?
description: The question that the paper leaves to its talk, on QPs with m = n/4 rows
  and a planted solution. A name says the formulation, then the split if it is not
  Cholesky, then the backend if it is not Clarabel. Rows that end in _paper have the
  cone constant 1, and the others a balanced one. The seven peers, smoothing_newton
  and auto solve the QP as it is. CPU time covers everything up to an answer that
  passes the QP's own check at 1e-8, which takes polishing after an interior-point
  solve of a formulation. The formulations by ECOS and by smoothing Newton are slow,
  and are left out at n = 500. Other slow rows have fewer seeds. To run them all,
  add exclude=[].
paper: 'S. Gotou and M. Muramatsu: convex quadratic programs as second-order cone
  programs'
order: 31
instance:
  generator: conebench.instances.qp.random_qp
  description: Random convex QPs with a planted solution, of any rank, density and
    condition number
  problem: QuadraticProgram
  discover: null
  depends_on: []
params: {}
grid:
  density: [1]
  rank_share: [0.1, 1]
  n: [30, 50]
zip: []
data_dir: null
dataset: null
seeds: 1
first_seed: 0
solvers: [auto, piqp, daqp, osqp, highs, scs, cvxopt, clarabel, smoothing_newton,
  one_cone, one_cone_eigen, many_cones, many_cones_eigen, one_cone_paper, one_cone_eigen_paper,
  many_cones_paper, many_cones_eigen_paper, one_cone_ecos, one_cone_eigen_ecos, many_cones_ecos,
  many_cones_eigen_ecos, one_cone_newton, one_cone_eigen_newton, many_cones_newton,
  many_cones_eigen_newton]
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
  piqp:
    description: PIQP, an interior-point peer for QPs
    method: piqp
    function: null
    command: null
    format: null
    options:
      margin: 0.1
      settings: {tau: 0.9999, preconditioner_iter: 1}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: indigo
    marker: P
  daqp:
    description: DAQP, a dual active-set peer for dense QPs
    method: daqp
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
  osqp:
    description: OSQP, an operator-splitting peer for QPs
    method: osqp
    function: null
    command: null
    format: null
    options: {margin: 10000.0}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: sky
    marker: <
  highs:
    description: HiGHS, an active-set peer for QPs and a simplex peer for LPs
    method: highs
    function: null
    command: null
    format: null
    options: {}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: grey
    marker: '>'
  scs:
    description: SCS, an operator-splitting peer
    method: scs
    function: null
    command: null
    format: null
    options:
      settings: {normalize: false, scale: 0.3, acceleration_lookback: 5}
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
    options: {}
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
  one_cone_eigen:
    description: A QP as one large cone, with the eigen split, balanced, by Clarabel
    method: one_cone
    function: null
    command: null
    format: null
    options: {split: eigen}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: indigo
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
  many_cones_eigen:
    description: A QP as many cones of size 3, with the eigen split, balanced, by
      Clarabel
    method: many_cones
    function: null
    command: null
    format: null
    options: {split: eigen}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: wine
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
  one_cone_ecos:
    description: ''
    method: one_cone
    function: null
    command: null
    format: null
    options: {split: cholesky, backend: ecos}
    grid: {}
    requires: [ecos]
    depends_on: []
    label: null
    color: sky
    marker: v
  one_cone_eigen_ecos:
    description: ''
    method: one_cone
    function: null
    command: null
    format: null
    options: {split: eigen, backend: ecos}
    grid: {}
    requires: [ecos]
    depends_on: []
    label: null
    color: indigo
    marker: v
  many_cones_ecos:
    description: ''
    method: many_cones
    function: null
    command: null
    format: null
    options: {split: cholesky, backend: ecos}
    grid: {}
    requires: [ecos]
    depends_on: []
    label: null
    color: olive
    marker: v
  many_cones_eigen_ecos:
    description: ''
    method: many_cones
    function: null
    command: null
    format: null
    options: {split: eigen, backend: ecos}
    grid: {}
    requires: [ecos]
    depends_on: []
    label: null
    color: wine
    marker: v
  one_cone_newton:
    description: ''
    method: one_cone
    function: null
    command: null
    format: null
    options: {split: cholesky, backend: smoothing_newton}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: sky
    marker: o
  one_cone_eigen_newton:
    description: ''
    method: one_cone
    function: null
    command: null
    format: null
    options: {split: eigen, backend: smoothing_newton}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: indigo
    marker: o
  many_cones_newton:
    description: ''
    method: many_cones
    function: null
    command: null
    format: null
    options: {split: cholesky, backend: smoothing_newton}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: olive
    marker: o
  many_cones_eigen_newton:
    description: ''
    method: many_cones
    function: null
    command: null
    format: null
    options: {split: eigen, backend: smoothing_newton}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: wine
    marker: o
exclude:
- solver: [one_cone_ecos, one_cone_eigen_ecos, many_cones_ecos, many_cones_eigen_ecos]
  n: 500
- solver: [one_cone_newton, one_cone_eigen_newton, many_cones_newton, many_cones_eigen_newton]
  n: 500
- solver: [one_cone_ecos, one_cone_eigen_ecos, many_cones_ecos, many_cones_eigen_ecos]
  seed: [3, 4]
- solver: [one_cone_newton, one_cone_eigen_newton, many_cones_newton, many_cones_eigen_newton]
  seed: [3, 4]
- solver: [highs, smoothing_newton]
  n: 500
  seed: [2, 3, 4]
- solver: [one_cone_paper, one_cone_eigen_paper, many_cones_paper, many_cones_eigen_paper]
  n: 500
  seed: [2, 3, 4]
tol: null
max_iter: null
criterion: strict
small:
  seeds: 1
  grid:
    density: [1]
    rank_share: [0.1, 1]
    n: [30, 50]
quick: true
stated:
  tol: null
  max_iter: null
  criterion: strict
  params: {}
  grid:
    density: [1]
    rank_share: [0.1, 1]
    n: [30, 50]
  instance:
    generator: conebench.instances.qp.random_qp
    description: Random convex QPs with a planted solution, of any rank, density and
      condition number
    problem: QuadraticProgram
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
    piqp:
      description: PIQP, an interior-point peer for QPs
      method: piqp
      function: null
      command: null
      format: null
      options:
        margin: 0.1
        settings: {tau: 0.9999, preconditioner_iter: 1}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: indigo
      marker: P
    daqp:
      description: DAQP, a dual active-set peer for dense QPs
      method: daqp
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
    osqp:
      description: OSQP, an operator-splitting peer for QPs
      method: osqp
      function: null
      command: null
      format: null
      options: {margin: 10000.0}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: sky
      marker: <
    highs:
      description: HiGHS, an active-set peer for QPs and a simplex peer for LPs
      method: highs
      function: null
      command: null
      format: null
      options: {}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: grey
      marker: '>'
    scs:
      description: SCS, an operator-splitting peer
      method: scs
      function: null
      command: null
      format: null
      options:
        settings: {normalize: false, scale: 0.3, acceleration_lookback: 5}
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
      options: {}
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
    one_cone_eigen:
      description: A QP as one large cone, with the eigen split, balanced, by Clarabel
      method: one_cone
      function: null
      command: null
      format: null
      options: {split: eigen}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: indigo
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
    many_cones_eigen:
      description: A QP as many cones of size 3, with the eigen split, balanced, by
        Clarabel
      method: many_cones
      function: null
      command: null
      format: null
      options: {split: eigen}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: wine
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
    one_cone_ecos:
      description: ''
      method: one_cone
      function: null
      command: null
      format: null
      options: {split: cholesky, backend: ecos}
      grid: {}
      requires: [ecos]
      depends_on: []
      label: null
      color: sky
      marker: v
    one_cone_eigen_ecos:
      description: ''
      method: one_cone
      function: null
      command: null
      format: null
      options: {split: eigen, backend: ecos}
      grid: {}
      requires: [ecos]
      depends_on: []
      label: null
      color: indigo
      marker: v
    many_cones_ecos:
      description: ''
      method: many_cones
      function: null
      command: null
      format: null
      options: {split: cholesky, backend: ecos}
      grid: {}
      requires: [ecos]
      depends_on: []
      label: null
      color: olive
      marker: v
    many_cones_eigen_ecos:
      description: ''
      method: many_cones
      function: null
      command: null
      format: null
      options: {split: eigen, backend: ecos}
      grid: {}
      requires: [ecos]
      depends_on: []
      label: null
      color: wine
      marker: v
    one_cone_newton:
      description: ''
      method: one_cone
      function: null
      command: null
      format: null
      options: {split: cholesky, backend: smoothing_newton}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: sky
      marker: o
    one_cone_eigen_newton:
      description: ''
      method: one_cone
      function: null
      command: null
      format: null
      options: {split: eigen, backend: smoothing_newton}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: indigo
      marker: o
    many_cones_newton:
      description: ''
      method: many_cones
      function: null
      command: null
      format: null
      options: {split: cholesky, backend: smoothing_newton}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: olive
      marker: o
    many_cones_eigen_newton:
      description: ''
      method: many_cones
      function: null
      command: null
      format: null
      options: {split: eigen, backend: smoothing_newton}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: wine
      marker: o
out: results/gate
executor: {kind: local, address: null}
workers: 1
threads: 1
timeout: 10.0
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
  - measure: factor_s
    statistic: median
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: factorise (s)
    format: .3g
    spread: false
    best: null
  - measure: backend_s
    statistic: median
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: solve (s)
    format: .3g
    spread: false
    best: null
  - measure: polish_s
    statistic: median
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: polish (s)
    format: .3g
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
  - measure: unpolished_error
    statistic: max
    trials: verified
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
  problems: Convex QPs
  ratios: [many_cones, auto]
  figure: winner
expected:
- reason: HiGHS is slow on dense QPs of this size, and can reach the limit of 10 s.
  where:
    solver: highs
    n: 500
    status: [time_limit, timeout]
claims:
- measure: error
  statistic: share
  trials: verified
  threshold: 1.0e-06
  where:
    solver: [one_cone, one_cone_eigen, many_cones, many_cones_eigen]
  penalty: null
  over: {}
  invert: false
  text: With a balanced constant, each formulation reaches the optimum to 1e-6 (share
    of instances).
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
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where:
    solver: [one_cone, one_cone_eigen, many_cones, many_cones_eigen]
  penalty: null
  over: {}
  invert: false
  text: The fastest formulation with Clarabel is {winners}.
  name: null
  across: each
  format: .3g
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where:
    solver: [one_cone_paper, one_cone_eigen_paper, many_cones_paper, many_cones_eigen_paper]
  penalty: null
  over: {}
  invert: false
  text: With the paper's constant it is {winners}.
  name: null
  across: each
  format: .3g
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where:
    solver: [one_cone_ecos, one_cone_eigen_ecos, many_cones_ecos, many_cones_eigen_ecos]
  penalty: null
  over: {}
  invert: false
  text: With ECOS it is {winners}.
  name: null
  across: each
  format: .3g
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where:
    solver: [one_cone_newton, one_cone_eigen_newton, many_cones_newton, many_cones_eigen_newton]
  penalty: null
  over: {}
  invert: false
  text: With smoothing Newton it is {winners}.
  name: null
  across: each
  format: .3g
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {}
  penalty: null
  over: {}
  invert: false
  text: Of all, native solves included, the fastest is {winners}.
  name: null
  across: each
  format: .3g
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {solver: many_cones}
  penalty: null
  over:
    solver: [piqp, daqp, osqp, highs, scs, cvxopt, clarabel]
  invert: false
  text: many_cones takes {value} times as long as the fastest peer.
  name: many_cones
  across: geomean
  format: .1f
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {solver: auto}
  penalty: null
  over:
    solver: [piqp, daqp, osqp, highs, scs, cvxopt, clarabel]
  invert: false
  text: auto takes {value} times as long as the fastest peer.
  name: auto
  across: geomean
  format: .1f
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {solver: auto, density: 1, n: 100}
  penalty: null
  over: {solver: piqp}
  invert: false
  text: 'Dense, n = 100: auto takes {value} times as long as PIQP.'
  name: auto_dense_100
  across: geomean
  format: .1f
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {solver: auto, density: 1, n: 500}
  penalty: null
  over: {solver: piqp}
  invert: false
  text: 'Dense, n = 500: auto takes {value} times as long as PIQP.'
  name: auto_dense_500
  across: geomean
  format: .1f
- measure: iterations
  statistic: mean
  trials: verified
  threshold: null
  where: {solver: many_cones}
  penalty: null
  over: {solver: one_cone}
  invert: false
  text: With Cholesky and Clarabel, many cones take {value} times the iterations of
    one cone.
  name: null
  across: geomean
  format: .2f
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {solver: many_cones}
  penalty: null
  over: {solver: one_cone}
  invert: false
  text: They take {value} times its CPU time.
  name: null
  across: geomean
  format: .2f
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {solver: one_cone_eigen, n: 500}
  penalty: null
  over: {solver: one_cone}
  invert: false
  text: 'n = 500: with one cone, the eigen split takes {value} times the CPU time
    of Cholesky.'
  name: null
  across: each
  format: .1f
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {solver: clarabel, n: 500}
  penalty: null
  over:
    solver: [one_cone, one_cone_eigen, many_cones, many_cones_eigen]
  invert: false
  text: 'n = 500: native Clarabel takes {value} times the CPU time of its best formulation.'
  name: null
  across: each
  format: .2f
- measure: build_over_backend_s
  statistic: median
  trials: verified
  threshold: null
  where:
    solver: [one_cone, one_cone_eigen, many_cones, many_cones_eigen]
    n: 500
    rank_share: 1
    density: 1
  penalty: null
  over: {}
  invert: false
  text: 'n = r = 500, dense: splitting and building take {value} of Clarabel''s time
    to solve.'
  name: null
  across: each
  format: .1%
figures: []
