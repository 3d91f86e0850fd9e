title: Frictional contact under the exact Coulomb law
description: 'Beds of rigid spheres, two deep, with a singular Delassus matrix W,
  against three solvers of Siconos. The law is not monotone: the higher the friction
  coefficient mu and the more contacts, the more often every method fails. All have
  the same 4 seconds, and Siconos''s Newton method its own limit of 200 steps. An
  iteration is a Newton step, but a sweep in siconos_nsgs and a step of ADMM in siconos_admm.
  The yardstick of a step''s cost is one sparse LU of W + I. ADMM, the slowest, runs
  only at 100 contacts. No method finishes 1,000 contacts at mu = 0.6, which two seeds
  show. For all of it, with beds of 10,000 contacts and a longer limit, which takes
  hours, add grid.contacts=[100,300,1000,10000] timeout=120 exclude=[].'
paper: 'K. Iwasaki: smoothing and regularisation for mixed second-order cone complementarity'
order: 60
instance:
  generator: conebench.instances.friction.sphere_bed
  description: One time step of a bed of rigid spheres with Coulomb friction
  problem: FrictionalContact
  discover: null
  depends_on: []
params: {}
grid:
  mu: [0.1, 0.3, 0.6]
  contacts: [100, 300, 1000]
zip: []
data_dir: null
dataset: null
seeds: 5
first_seed: 0
solvers: [auto, proximal_newton, siconos_nsgs, siconos_nsn_ac, siconos_admm]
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
  siconos_nsgs:
    description: Siconos's nonsmooth Gauss-Seidel method, as an external program
    method: siconos_nsgs
    function: null
    command: null
    format: null
    options:
      settings: {internal_solver: ONECONTACT_NSN, NSGS_RELAXATION: 1, NSGS_RELAXATION_VALUE: 1.5}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: vermillion
    marker: s
  siconos_nsn_ac:
    description: Siconos's Newton method on the Alart-Curnier function, as an external
      program
    method: siconos_nsn_ac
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
  siconos_admm:
    description: Siconos's ADMM, as an external program
    method: siconos_admm
    function: null
    command: null
    format: null
    options:
      settings: {ADMM_IPARAM_SYMMETRY: ADMM_ASSUME_SYMMETRY}
    grid: {}
    requires: []
    depends_on: []
    label: null
    color: orange
    marker: D
exclude:
- solver: siconos_admm
  contacts: [300, 1000]
- mu: 0.6
  contacts: 1000
  seed: [2, 3, 4]
tol: 1.0e-08
max_iter: null
criterion: strict
small:
  seeds: 2
  grid:
    mu: [0.1, 0.3]
    contacts: [100, 300]
  solvers: [auto, proximal_newton]
  timeout: 60
quick: false
stated:
  tol: 1.0e-08
  max_iter: null
  criterion: strict
  params: {}
  grid:
    mu: [0.1, 0.3, 0.6]
    contacts: [100, 300, 1000]
  instance:
    generator: conebench.instances.friction.sphere_bed
    description: One time step of a bed of rigid spheres with Coulomb friction
    problem: FrictionalContact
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
    siconos_nsgs:
      description: Siconos's nonsmooth Gauss-Seidel method, as an external program
      method: siconos_nsgs
      function: null
      command: null
      format: null
      options:
        settings: {internal_solver: ONECONTACT_NSN, NSGS_RELAXATION: 1, NSGS_RELAXATION_VALUE: 1.5}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: vermillion
      marker: s
    siconos_nsn_ac:
      description: Siconos's Newton method on the Alart-Curnier function, as an external
        program
      method: siconos_nsn_ac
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
    siconos_admm:
      description: Siconos's ADMM, as an external program
      method: siconos_admm
      function: null
      command: null
      format: null
      options:
        settings: {ADMM_IPARAM_SYMMETRY: ADMM_ASSUME_SYMMETRY}
      grid: {}
      requires: []
      depends_on: []
      label: null
      color: orange
      marker: D
out: results/next
executor: {kind: local, address: null}
workers: null
threads: 1
timeout: 4.0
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
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: '#ite'
    format: .1f
    spread: true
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
  - measure: cpu_s
    statistic: median
    trials: verified
    threshold: null
    where:
      solver: [auto, proximal_newton]
    penalty: null
    over:
      solver: [siconos_nsgs, siconos_nsn_ac, siconos_admm]
    invert: true
    label: speed-up
    format: .2f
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
    label: one LU (s)
    format: .3g
    spread: false
    best: null
  - measure: factor_entries
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: entries of the LU
    format: .2e
    spread: false
    best: null
  - measure: residual
    statistic: max
    trials: answered
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: max error
    format: .1e
    spread: false
    best: null
  - measure: open
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: open
    format: .2f
    spread: false
    best: null
  - measure: sticking
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: sticking
    format: .2f
    spread: false
    best: null
  - measure: sliding
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    penalty: null
    over: {}
    invert: false
    label: sliding
    format: .2f
    spread: false
    best: null
  solvers_as: rows
  counts: [trials, failed]
  failure_mark: null
  booktabs: false
highlight:
  problems: Frictional contact
  ratios: [auto]
  figure: null
expected:
- reason: Coulomb's law is not monotone, and with more friction no method is sure
    to finish in 4 s.
  where:
    mu: [0.3, 0.6]
claims:
- measure: residual
  statistic: share
  trials: verified
  threshold: 1.0e-08
  where:
    solver: [auto, proximal_newton]
    mu: 0.1
  penalty: null
  over: {}
  invert: false
  text: At mu = 0.1 every bed reaches an error of 1e-8 (share).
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
- measure: iterations
  statistic: mean
  trials: verified
  threshold: null
  where: {solver: proximal_newton, mu: 0.1, contacts: 1000}
  penalty: null
  over: {contacts: 100}
  invert: false
  text: Ten times the contacts take at most twice the Newton steps (1,000 over 100).
  name: null
  across: each
  format: .3g
  kind: own
  equals: null
  at_most: 2.0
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
  where: {solver: auto}
  penalty: null
  over:
    solver: [siconos_nsgs, siconos_nsn_ac, siconos_admm]
  invert: true
  text: Over all cases, auto is {value} times as fast as the fastest of Siconos's
    solvers.
  name: auto
  across: geomean
  format: .2f
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {solver: proximal_newton}
  penalty: null
  over:
    solver: [siconos_nsgs, siconos_nsn_ac, siconos_admm]
  invert: true
  text: Over all cases, proximal_newton is {value} times as fast.
  name: proximal_newton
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
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {solver: proximal_newton, mu: 0.1, contacts: 1000}
  penalty: null
  over: {contacts: 100}
  invert: false
  text: At mu = 0.1, proximal_newton takes {value} times as long on 1,000 contacts
    as on 100.
  name: null
  across: each
  format: .1f
- measure: factor_s
  statistic: median
  trials: verified
  threshold: null
  where: {solver: proximal_newton, mu: 0.1, contacts: 1000}
  penalty: null
  over: {contacts: 100}
  invert: false
  text: One LU takes {value} times as long.
  name: null
  across: each
  format: .1f
- measure: factor_entries
  statistic: median
  trials: verified
  threshold: null
  where: {solver: proximal_newton, mu: 0.1, contacts: 1000}
  penalty: null
  over: {contacts: 100}
  invert: false
  text: It has {value} times as many entries.
  name: null
  across: each
  format: .1f
figures:
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {}
  penalty: null
  name: cpu
  kind: lines
  title: CPU time to an error of 1e-8
  x: contacts
  y: null
  panels: []
  layers: []
  x_label: contacts
  y_label: median CPU time (s)
  log_x: true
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
  where: {solver: proximal_newton, contacts: 300}
  penalty: null
  name: convergence
  kind: series
  title: Convergence with 300 contacts, on the first seed
  x: null
  y: null
  panels: []
  layers:
  - {series: history, x: iteration, y: residual, mark: line, label: natural residual,
    color: null}
  - {series: history, x: iteration, y: smoothing, mark: dashed, label: smoothing parameter,
    color: grey}
  x_label: Newton step
  y_label: size on the scaled problem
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
