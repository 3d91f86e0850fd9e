# @package _global_
defaults:
  - /instance: named_sip

title: The explicit exchange method on problems 4.1 to 4.3 (Tables 1 and 2)
description: >-
  Algorithm 3.1 from n + 1 random index points, with subproblems solved by the smoothing Newton
  method. The violation is the largest over all of T that the check's own search finds.
paper: "S. Hayashi: a cutting plane approach for semi-infinite programs with cone constraints"
order: 20

grid:
  problem: ["4.1-c1", "4.1-c2", "4.1-c3", "4.2", "4.3"]
seeds: 100
solvers: [explicit_exchange]
tol: 1e-8
small:
  seeds: 3

published:
  where: {solver: explicit_exchange}
  by: [problem]
  rows:
    - {problem: "4.1-c1", lambda_1: 0, lambda_2: 0, iterations: 0, cpu_s: 0.010}
    - {problem: "4.1-c2", lambda_1: 0, lambda_2: 1.495, iterations: 2.45, cpu_s: 0.209}
    - {problem: "4.1-c3", lambda_1: 0.900, lambda_2: 1.139, iterations: 9.94, cpu_s: 1.010}
    - {problem: "4.2", lambda_1: 0, lambda_2: 3.275, iterations: 1, cpu_s: 0.259}
    - {problem: "4.3", lambda_1: 0, lambda_2: 0.903, iterations: 4.09, cpu_s: 0.603}

highlight: {figure: slack}

tables:
  - columns:
      - {measure: lambda_1, label: lambda_1, format: .4f}
      - {measure: lambda_2, label: lambda_2, format: .4f}
      - {measure: iterations, label: "#ite", format: .2f, spread: true}
      - {measure: cpu_s, label: cpu (s), spread: true}
      - {measure: objective, label: objective, format: .7f}
      - {measure: true_violation, statistic: max, label: max violation, format: .1e}
      - {measure: handed_over, statistic: sum, label: subproblems left to Clarabel, format: .0f}

claims:
  - kind: paper
    topic: feasibility
    text: Every trial is solved with a violation of at most 1e-8 on all of T (share of trials).
    where: {solver: explicit_exchange}
    measure: true_violation
    statistic: share
    threshold: 1e-8
    equals: 1
  - kind: paper
    topic: the printed solutions
    text: x* and its spectral values agree with the printed digits (largest difference).
    where: {solver: explicit_exchange, problem: ["4.1-c1", "4.1-c2", "4.1-c3", "4.2", "4.3"]}
    measure: off_print
    statistic: max
    at_most: 0.001
    format: .1e
  - kind: published
    topic: iterations on four problems
    text: Mean iterations on 4.1 with c1 and c2, on 4.2 and on 4.3.
    where: {problem: ["4.1-c1", "4.1-c2", "4.2", "4.3"]}
    measure: iterations
    tolerance: 0.5
    min_seeds: 100
  - kind: published
    topic: iterations on 4.1 with c3
    text: Mean iterations on 4.1 with c3.
    where: {problem: "4.1-c3"}
    measure: iterations
    tolerance: 0.5
    min_seeds: 100
    differs:
      tolerance: 4
      reason: >-
        Convergence is linear here: each iteration halves the bracket around the active index
        and quarters the violation. At the stated tolerance of 1e-8 that takes about 13
        iterations. With tol=1e-6 we get 9 to 10, close to the paper's count.

figures:
  - name: slack
    kind: series
    title: Slack over T at the solution
    layers:
      - {series: slack, x: t, y: slack, label: slack}
      - {series: active, x: t, y: slack, mark: points, label: active index, color: vermillion}
    x_label: index t
    y_label: slack a(t)'x - b(t)
