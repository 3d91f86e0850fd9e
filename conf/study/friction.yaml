# @package _global_
defaults:
  - /instance: sphere_bed

title: Frictional contact under the exact Coulomb law
description: >-
  Beds of rigid spheres, two deep, with a singular Delassus matrix W. The law is not the optimality
  condition of a cone program, so no peer takes part. Nor is it monotone: the higher the friction
  coefficient mu and the more contacts, the more often the path ends early and the method restarts.
  The yardstick of a step's cost is one sparse LU of W + I.
paper: "K. Iwasaki: smoothing and regularisation for mixed second-order cone complementarity"
order: 60

grid:
  mu: [0.1, 0.3, 0.6]
  contacts: [100, 300, 1000, 10000]
exclude:
  - {mu: [0.3, 0.6], contacts: 10000}
  - {mu: 0.6, contacts: 1000}
seeds: 5
solvers: [proximal_newton]
tol: 1e-8
small:
  seeds: 2
  grid: {mu: [0.1, 0.3], contacts: [100, 300]}

tables:
  - columns:
      - {measure: iterations, label: Newton steps, format: .1f, spread: true}
      - {measure: cpu_s, statistic: median, label: median cpu (s)}
      - {measure: factor_s, statistic: median, label: one LU (s)}
      - {measure: factor_entries, label: entries of the LU, format: .2e}
      - {measure: residual, statistic: max, trials: answered, label: max error, format: .1e}
      - {measure: open, label: open, format: .2f}
      - {measure: sticking, label: sticking, format: .2f}
      - {measure: sliding, label: sliding, format: .2f}

claims:
  - kind: own
    text: "At mu = 0.1 every bed reaches an error of 1e-8 (share)."
    where: {mu: 0.1}
    measure: residual
    statistic: share
    threshold: 1e-8
    equals: 1
  - kind: own
    text: Ten times the contacts take at most twice the Newton steps (10,000 over 1,000).
    where: {mu: 0.1, contacts: 10000}
    over: {contacts: 1000}
    measure: iterations
    at_most: 2

findings:
  - text: "10,000 contacts take {value} times as long as 1,000."
    where: {mu: 0.1, contacts: 10000}
    over: {contacts: 1000}
    statistic: median
    format: .1f
  - text: "One LU of theirs takes {value} times as long."
    where: {mu: 0.1, contacts: 10000}
    over: {contacts: 1000}
    measure: factor_s
    statistic: median
    format: .1f
  - text: "It has {value} times as many entries."
    where: {mu: 0.1, contacts: 10000}
    over: {contacts: 1000}
    measure: factor_entries
    format: .1f

figures:
  - name: cpu
    title: CPU time at mu = 0.1
    where: {mu: 0.1}
    x: contacts
    statistic: median
    x_label: contacts
    y_label: median CPU time (s)
    log_x: true
    log_y: true
  - name: convergence
    kind: series
    title: Convergence with 300 contacts, on the first seed
    where: {contacts: 300}
    layers:
      - {y: residual, label: natural residual}
      - {y: smoothing, label: smoothing parameter, mark: dashed, color: grey}
    x_label: Newton step
    y_label: size on the scaled problem
    log_y: true
