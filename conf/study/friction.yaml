# @package _global_
defaults:
  - /instance: sphere_bed

title: Frictional contact under the exact Coulomb law
description: >-
  Beds of rigid spheres, two deep, with a singular Delassus matrix W, against three solvers of
  Siconos. The law is not monotone: the higher the friction coefficient mu and the more contacts,
  the more often every method fails. All have the same 4 seconds, and Siconos's Newton method its
  own limit of 200 steps. An iteration is a Newton step, but a sweep in siconos_nsgs and a step of
  ADMM in siconos_admm. The yardstick of a step's cost is one sparse LU of W + I. ADMM, the slowest,
  runs only at 100 contacts. No method finishes 1,000 contacts at mu = 0.6, which two seeds show.
  For all of it, with beds of 10,000 contacts and a longer limit, which takes hours, add
  grid.contacts=[100,300,1000,10000] timeout=120 exclude=[].
paper: "K. Iwasaki: smoothing and regularisation for mixed second-order cone complementarity"
order: 60

grid:
  mu: [0.1, 0.3, 0.6]
  contacts: [100, 300, 1000]
seeds: 5
solvers: [auto, proximal_newton, siconos_nsgs, siconos_nsn_ac, siconos_admm]
# The fastest of each peer's documented settings on this study. docs/peers.md lists those tried.
solver:
  siconos_nsgs:
    options:
      settings: {internal_solver: ONECONTACT_NSN, NSGS_RELAXATION: 1, NSGS_RELAXATION_VALUE: 1.5}
  siconos_admm: {options: {settings: {ADMM_IPARAM_SYMMETRY: ADMM_ASSUME_SYMMETRY}}}
exclude:
  - {solver: siconos_admm, contacts: [300, 1000]}
  - {mu: 0.6, contacts: 1000, seed: [2, 3, 4]}
timeout: 4
tol: 1e-8
small:
  seeds: 2
  grid: {mu: [0.1, 0.3], contacts: [100, 300]}
  solvers: [auto, proximal_newton]
  timeout: 60

highlight: {problems: Frictional contact, ratios: [auto]}
expected:
  - where: {mu: [0.3, 0.6]}
    reason: Coulomb's law is not monotone, and with more friction no method is sure to finish in 4 s.

tables:
  - columns:
      - {measure: iterations, label: "#ite", format: .1f, spread: true}
      - {measure: cpu_s, statistic: median, label: median cpu (s)}
      - label: speed-up
        where: {solver: [auto, proximal_newton]}
        <<: &against
          over: {solver: [siconos_nsgs, siconos_nsn_ac, siconos_admm]}
          statistic: median
          invert: true
          format: .2f
      - {measure: factor_s, statistic: median, label: one LU (s)}
      - {measure: factor_entries, label: entries of the LU, format: .2e}
      - {measure: residual, statistic: max, trials: answered, label: max error, format: .1e}
      - {measure: open, label: open, format: .2f}
      - {measure: sticking, label: sticking, format: .2f}
      - {measure: sliding, label: sliding, format: .2f}

claims:
  - kind: own
    text: "At mu = 0.1 every bed reaches an error of 1e-8 (share)."
    where: {solver: [auto, proximal_newton], mu: 0.1}
    measure: residual
    statistic: share
    threshold: 1e-8
    equals: 1
  - kind: own
    text: Ten times the contacts take at most twice the Newton steps (1,000 over 100).
    where: {solver: proximal_newton, mu: 0.1, contacts: 1000}
    over: {contacts: 100}
    measure: iterations
    at_most: 2

findings:
  - name: auto
    text: Over all cases, auto is {value} times as fast as the fastest of Siconos's solvers.
    where: {solver: auto}
    across: geomean
    <<: *against
  - name: proximal_newton
    text: Over all cases, proximal_newton is {value} times as fast.
    where: {solver: proximal_newton}
    across: geomean
    <<: *against
  - text: "The fastest is {winners}."
    statistic: median
  - text: "At mu = 0.1, proximal_newton takes {value} times as long on 1,000 contacts as on 100."
    <<: &tenfold
      where: {solver: proximal_newton, mu: 0.1, contacts: 1000}
      over: {contacts: 100}
      statistic: median
      format: .1f
  - text: "One LU takes {value} times as long."
    measure: factor_s
    <<: *tenfold
  - text: "It has {value} times as many entries."
    measure: factor_entries
    <<: *tenfold

figures:
  - name: cpu
    title: CPU time to an error of 1e-8
    x: contacts
    statistic: median
    x_label: contacts
    y_label: median CPU time (s)
    log_x: true
    log_y: true
  - name: convergence
    kind: series
    title: Convergence with 300 contacts, on the first seed
    where: {solver: proximal_newton, contacts: 300}
    layers:
      - {y: residual, label: natural residual}
      - {y: smoothing, label: smoothing parameter, mark: dashed, color: grey}
    x_label: Newton step
    y_label: size on the scaled problem
    log_y: true
