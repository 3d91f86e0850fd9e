# @package _global_
defaults:
  - /instance: plants

title: Static output feedback on a folder of plants
description: >-
  The H2 or H-infinity problem of each plant in data_dir, with no derivative given, from the
  file's stabilising gain and from K = 0 and P = I. A run counts if the check passes and its gain
  is stabilising. It reaches the file's best known value if it is at most 1e-4 above it. That value
  is a local optimum, so a run may also end at another.

grid:
  initial: [feasible, zero]
solvers: [auto, interior_point, stabilized_sqsdp, plain_sqsdp]
tol: 1e-6
timeout: 20
small:
  timeout: 5

tables:
  - by: [initial]
    columns:
      - {measure: reached, statistic: share, label: best known value, format: .0%}
      - {measure: stable, statistic: share, trials: answered, label: stabilising, format: .0%}
      - {measure: iterations, statistic: median, label: "median #ite", format: .0f}
      - {measure: cpu_s, statistic: max, label: max cpu (s)}
  - name: per_file
    title: Each plant
    columns:
      - {measure: objective, trials: answered, label: objective, format: .7g}
      - {measure: best_known, trials: answered, label: best known, format: .7g}
      - {measure: abscissa, trials: answered, label: max real part of a pole, format: .3f}
      - {measure: iterations, trials: answered, label: "#ite", format: .0f}
      - {measure: cpu_s, trials: answered, label: cpu (s)}

claims:
  - text: No run from a feasible start returns a destabilising gain (share of runs that do not).
    kind: own
    where: {initial: feasible}
    measure: stable
    statistic: share
    trials: answered
    across: mean
    equals: 1

findings:
  - name: from_feasible
    text: "From the feasible start, auto reaches the best known value on {count} plants."
    where: {solver: auto, initial: feasible}
    measure: reached
    statistic: share
    across: mean
    format: .2f
  - name: from_zero
    text: "From K = 0 and P = I it does on {count}."
    where: {solver: auto, initial: zero}
    measure: reached
    statistic: share
    across: mean
    format: .2f

figures:
  - name: profile
    kind: profile
    title: Dolan-More profile of CPU time
    x_label: CPU time as a multiple of the fastest solver's
    y_label: share of runs verified
