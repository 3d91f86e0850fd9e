title: Frictional contact under the exact Coulomb law
description: 'Beds of rigid spheres, two deep, with a singular Delassus matrix W,
  against three solvers of Siconos. The law is not monotone: the higher the friction
  coefficient mu and the more contacts, the more often every method fails. All have
  the same 4 seconds, and Siconos''s Newton method its own limit of 200 steps. An
  iteration is a Newton step, but a sweep in siconos_nsgs and a step of ADMM in siconos_admm.
  The yardstick of a step''s cost is one sparse LU of W + I. ADMM, the slowest, is
  left out at 1,000 contacts. For that, beds of 10,000 contacts and a longer limit,
  which take hours, add grid.contacts=[100,300,1000,10000] timeout=120 exclude=[].'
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
data_dir: null
seeds: 5
first_seed: 0
solvers: [auto, proximal_newton, siconos_nsgs, siconos_nsn_ac, siconos_admm]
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
  proximal_newton:
    description: The scaled, proximal form of the smoothing Newton method, for real
      data
    method: proximal_newton
    function: null
    options: {}
    requires: []
    depends_on: []
    label: null
    color: teal
    marker: s
  siconos_nsgs:
    description: Siconos's nonsmooth Gauss-Seidel method, as an external program
    method: siconos_nsgs
    function: null
    options:
      settings: {internal_solver: ONECONTACT_NSN, NSGS_RELAXATION: 1, NSGS_RELAXATION_VALUE: 1.5}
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
    options: {}
    requires: []
    depends_on: []
    label: null
    color: green
    marker: ^
  siconos_admm:
    description: Siconos's ADMM, as an external program
    method: siconos_admm
    function: null
    options:
      settings: {ADMM_IPARAM_SYMMETRY: ADMM_ASSUME_SYMMETRY}
    requires: []
    depends_on: []
    label: null
    color: orange
    marker: D
exclude:
- {solver: siconos_admm, contacts: 1000}
tol: 1.0e-08
max_iter: null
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
      options: {}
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
      options: {}
      requires: []
      depends_on: []
      label: null
      color: teal
      marker: s
    siconos_nsgs:
      description: Siconos's nonsmooth Gauss-Seidel method, as an external program
      method: siconos_nsgs
      function: null
      options:
        settings: {internal_solver: ONECONTACT_NSN, NSGS_RELAXATION: 1, NSGS_RELAXATION_VALUE: 1.5}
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
      options: {}
      requires: []
      depends_on: []
      label: null
      color: green
      marker: ^
    siconos_admm:
      description: Siconos's ADMM, as an external program
      method: siconos_admm
      function: null
      options:
        settings: {ADMM_IPARAM_SYMMETRY: ADMM_ASSUME_SYMMETRY}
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
    over: {}
    invert: false
    label: '#ite'
    format: .1f
    spread: true
  - measure: cpu_s
    statistic: median
    trials: verified
    threshold: null
    where: {}
    over: {}
    invert: false
    label: median cpu (s)
    format: .3g
    spread: false
  - measure: cpu_s
    statistic: median
    trials: verified
    threshold: null
    where:
      solver: [auto, proximal_newton]
    over:
      solver: [siconos_nsgs, siconos_nsn_ac, siconos_admm]
    invert: true
    label: speed-up
    format: .2f
    spread: false
  - measure: factor_s
    statistic: median
    trials: verified
    threshold: null
    where: {}
    over: {}
    invert: false
    label: one LU (s)
    format: .3g
    spread: false
  - measure: factor_entries
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    over: {}
    invert: false
    label: entries of the LU
    format: .2e
    spread: false
  - measure: residual
    statistic: max
    trials: answered
    threshold: null
    where: {}
    over: {}
    invert: false
    label: max error
    format: .1e
    spread: false
  - measure: open
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    over: {}
    invert: false
    label: open
    format: .2f
    spread: false
  - measure: sticking
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    over: {}
    invert: false
    label: sticking
    format: .2f
    spread: false
  - measure: sliding
    statistic: mean
    trials: verified
    threshold: null
    where: {}
    over: {}
    invert: false
    label: sliding
    format: .2f
    spread: false
claims:
- measure: residual
  statistic: share
  trials: verified
  threshold: 1.0e-08
  where:
    solver: [auto, proximal_newton]
    mu: 0.1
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
- measure: iterations
  statistic: mean
  trials: verified
  threshold: null
  where: {solver: proximal_newton, mu: 0.1, contacts: 1000}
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
findings:
- measure: cpu_s
  statistic: median
  trials: verified
  threshold: null
  where: {solver: auto}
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
- measure: cpu_s
  statistic: mean
  trials: verified
  threshold: null
  where: {solver: proximal_newton, contacts: 300}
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
