# @package _global_
defaults:
  - /instance: named_sip

title: Exchange methods against uniform grids
description: >-
  The paper's five problems and three linear ones. grid_coarsest is Clarabel on the first grid of
  2, 3, 5, 9, ... points per interval whose answer is violated by at most 1e-8 on all of T; finding
  that grid is not timed, and Clarabel runs at its fastest settings, without iterative refinement.
  auto runs newton_exchange, which is not the paper's method. A grid's answer that fails the check counts as failed, and is still shown.
paper: "S. Hayashi: a cutting plane approach for semi-infinite programs with cone constraints"
order: 21

params: {find_grid: true}
grid:
  problem: ["4.1-c1", "4.1-c2", "4.1-c3", "4.2", "4.3", TFI2, OET1, OET3]
seeds: 5
solvers:
  - auto
  - explicit_exchange
  - explicit_exchange_warm
  - implicit_exchange
  - grid_101
  - grid_1001
  - grid_coarsest
tol: 1e-8
workers: 1
small:
  seeds: 1
  grid: {problem: ["4.1-c2", "4.1-c3", "4.2", TFI2]}

highlight: {problems: Semi-infinite programs, ratios: [explicit_exchange, auto]}
expected:
  - where: {solver: [grid_101, grid_1001, grid_coarsest]}
    reason: A grid's answer is violated between the grid's points, by more than the tolerance.

tables:
  - columns:
      - {measure: iterations, trials: answered, label: "#ite", format: .1f}
      - {measure: cpu_s, trials: answered, statistic: median, label: median cpu (s)}
      - measure: largest_subproblem
        trials: answered
        statistic: max
        label: largest subproblem (points)
        format: .0f
      - measure: true_violation
        trials: answered
        statistic: max
        label: max true violation
        format: .1e
      - {measure: objective, trials: answered, label: objective, format: .7f}

claims:
  - kind: own
    text: The exchange methods are violated by at most 1e-8 on all of T (share of trials).
    where: {solver: [auto, explicit_exchange, explicit_exchange_warm, implicit_exchange]}
    measure: true_violation
    statistic: share
    threshold: 1e-8
    equals: 1
  - kind: paper
    topic: small subproblems
    text: Dropping keeps the subproblems small (explicit over implicit, largest on 4.1 with c3).
    where: {solver: explicit_exchange, problem: "4.1-c3"}
    over: {solver: implicit_exchange}
    measure: largest_subproblem
    at_most: 0.75

findings:
  - name: auto
    text: >-
      Over all eight problems, auto is {value} times as fast as grid_coarsest, in the geometric mean.
    where: {solver: auto}
    over: {solver: grid_coarsest}
    trials: answered
    statistic: median
    invert: true
    across: geomean
    format: .2f
  - name: explicit_exchange
    text: >-
      Over all eight problems, the paper's explicit_exchange is {value} times as fast as
      grid_coarsest, in the geometric mean.
    where: {solver: explicit_exchange}
    over: {solver: grid_coarsest}
    trials: answered
    statistic: median
    invert: true
    across: geomean
    format: .2f
  - name: auto_on_paper
    text: >-
      On the paper's five problems, auto is {value} times as fast as grid_coarsest.
    where: {solver: auto, problem: ["4.1-c1", "4.1-c2", "4.1-c3", "4.2", "4.3"]}
    over: {solver: grid_coarsest}
    trials: answered
    statistic: median
    invert: true
    across: geomean
    format: .2f
  - name: explicit_exchange_on_paper
    text: >-
      On the paper's five problems, explicit_exchange is {value} times as fast as grid_coarsest.
    where: {solver: explicit_exchange, problem: ["4.1-c1", "4.1-c2", "4.1-c3", "4.2", "4.3"]}
    over: {solver: grid_coarsest}
    trials: answered
    statistic: median
    invert: true
    across: geomean
    format: .2f
  - name: auto_on_interior
    text: >-
      On the three of them with an interior active index (4.1-c2, 4.1-c3, 4.3), auto is {value}
      times as fast.
    where: {solver: auto, problem: ["4.1-c2", "4.1-c3", "4.3"]}
    over: {solver: grid_coarsest}
    trials: answered
    statistic: median
    invert: true
    across: geomean
    format: .2f
  - name: auto_on_end_points
    text: >-
      On the other two, where no index is active (4.1-c1) or only an end point (4.2) and two grid
      points are enough, auto is {value} times as fast.
    where: {solver: auto, problem: ["4.1-c1", "4.2"]}
    over: {solver: grid_coarsest}
    trials: answered
    statistic: median
    invert: true
    across: geomean
    format: .2f
  - name: exchange_steps
    text: auto makes {value} exchange steps before its Newton finish, at most, on any of the problems.
    where: {solver: auto}
    measure: iterations
    statistic: max
    across: max
    format: .0f
  - name: warm_start
    text: Warm starts make explicit_exchange {value} times as fast, in the geometric mean.
    where: {solver: explicit_exchange_warm}
    over: {solver: explicit_exchange}
    statistic: median
    invert: true
    across: geomean
    format: .2f

figures:
  - name: cpu
    title: CPU time, whether or not the answer passes the check
    x: problem
    trials: answered
    statistic: median
    x_label: problem
    y_label: median CPU time (s)
    log_y: true
  - name: convergence
    kind: series
    title: Violation per iteration on the first seed
    where:
      problem: ["4.1-c2", "4.1-c3", "4.3", TFI2]
      solver: [auto, explicit_exchange, implicit_exchange]
    layers:
      - {series: exchange, y: violation}
      - {series: newton, y: violation, mark: dashed, label: Newton steps}
    x_label: exchange iteration or Newton step
    y_label: largest violation over T
    log_y: true
