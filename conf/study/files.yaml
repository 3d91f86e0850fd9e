# @package _global_
defaults:
  - /instance: files

title: Problem files
description: >-
  Each solver on each file in data_dir, once. A file counts as solved at a level if the check's
  residual is at most that, and so is the objective's error wherever the published optimum is
  precise enough to show one. Solvers aim at tol, so they reach a finer level only in passing. A
  false claim is a solver's own report of success that the check at tol or the published optimum
  refutes. The standard measure is the largest relative residual on the data as given, and verified
  means the strict check unless criterion is set. In the shifted geometric mean a failure costs the
  time limit.

# Each runs on the files whose class of problem it solves, and is skipped on the others.
solvers:
  - auto
  - proximal_newton
  - piqp
  - clarabel
  - scs
  - ecos
  - cvxopt
  - daqp
  - osqp
  - highs
  - csdp
  - siconos_nsgs
  - siconos_nsn_ac
  - siconos_admm
  - scip
# The fastest of each peer's documented settings on the public sets, among those that solve most.
# docs/peers.md lists those tried. The other peers are best at their defaults.
solver:
  clarabel: {options: {settings: {iterative_refinement_enable: false}}}
  siconos_admm:
    options: {settings: {ADMM_IPARAM_RHO_STRATEGY: ADMM_RHO_STRATEGY_RESIDUAL_BALANCING}}
timeout: 60
series_seeds: 0
small:
  timeout: 5

tables:
  - by: []
    columns:
      - {measure: accuracy, statistic: share, trials: all, threshold: 1e-3, label: solved at 1e-3, format: .0%}
      - {measure: accuracy, statistic: share, trials: all, threshold: 1e-6, label: at 1e-6, format: .0%}
      - {measure: accuracy, statistic: share, trials: all, threshold: 1e-9, label: at 1e-9, format: .0%}
      - {measure: false_claim, statistic: sum, trials: all, label: false claims, format: .0f}
      - {measure: cpu_s, statistic: shifted_geomean, trials: penalized, label: shifted geomean cpu (s)}
      - {measure: cpu_s, statistic: shifted_geomean, trials: answered, label: without penalty (s)}
  - name: per_file
    title: Each file
    columns:
      - {measure: file_objective, trials: answered, label: objective, format: .9g}
      - {measure: published, trials: answered, label: published, format: .9g}
      - {measure: error, trials: answered, label: error, format: .1e}
      - {measure: residual, trials: answered, label: residual, format: .1e}
      - {measure: false_claim, statistic: sum, trials: all, label: false claim, format: .0f}
      - {measure: iterations, trials: answered, label: "#ite", format: .0f}
      - {measure: cpu_s, trials: answered, label: cpu (s)}
  - name: standard
    title: Shares under the standard measure, from one solve at tol, and under the check at tol
    by: []
    columns:
      - {measure: standard_residual, statistic: share, trials: all, threshold: 1e-3, label: standard at 1e-3, format: .0%}
      - {measure: standard_residual, statistic: share, trials: all, threshold: 1e-6, label: at 1e-6, format: .0%}
      - {measure: standard_residual, statistic: share, trials: all, threshold: 1e-9, label: at 1e-9, format: .0%}
      - {measure: verified, statistic: share, trials: all, label: verified, format: .0%}
      - {measure: tol, statistic: max, trials: all, label: tol, format: .0e}

findings:
  - text: "{value} of the trials were held against a value in optima.csv, besides the check."
    measure: published
    statistic: share
    threshold: .inf
    trials: all
    across: mean
    format: .0%

figures:
  - name: profile
    kind: profile
    title: Dolan-More profile of CPU time
    x_label: CPU time as a multiple of the fastest solver's
    y_label: share of files verified
