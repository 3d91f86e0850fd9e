title: Static output feedback on a folder of plants
description: The H2 or H-infinity problem of each plant in data_dir, with no derivative
  given, from the file's stabilising gain and from K = 0 and P = I. A run counts if
  the check passes and its gain is stabilising. It reaches the file's best known value
  if it is at most 1e-4 above it. That value is a local optimum, so a run may also
  end at another.
paper: null
order: null
instance:
  generator: conebench.instances.plants.output_feedback
  description: Static output feedback for the plants in data_dir, one JSON file each
  problem: NonlinearSDP
  discover: conebench.instances.plants.discover
  depends_on: []
params: {}
grid:
  initial: [feasible, zero]
data_dir: '.../compleib'
seeds: 1
first_seed: 0
solvers: [auto, interior_point, stabilized_sqsdp, plain_sqsdp]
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
  interior_point:
    description: The primal-dual interior-point method for semidefinite programs
    method: interior_point
    function: null
    options: {}
    requires: []
    depends_on: []
    label: null
    color: orange
    marker: D
  stabilized_sqsdp:
    description: Yamakawa's stabilised SQSDP method
    method: stabilized_sqsdp
    function: null
    options: {}
    requires: []
    depends_on: []
    label: null
    color: blue
    marker: o
  plain_sqsdp:
    description: SQSDP without stabilisation, its subproblems solved by Clarabel
    method: plain_sqsdp
    function: null
    options: {}
    requires: []
    depends_on: []
    label: null
    color: wine
    marker: X
exclude: []
tol: 1.0e-06
max_iter: null
small: {timeout: 5}
quick: false
stated:
  tol: 1.0e-06
  max_iter: null
  params: {}
  grid:
    initial: [feasible, zero]
  instance:
    generator: conebench.instances.plants.output_feedback
    description: Static output feedback for the plants in data_dir, one JSON file
      each
    problem: NonlinearSDP
    discover: conebench.instances.plants.discover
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
    interior_point:
      description: The primal-dual interior-point method for semidefinite programs
      method: interior_point
      function: null
      options: {}
      requires: []
      depends_on: []
      label: null
      color: orange
      marker: D
    stabilized_sqsdp:
      description: Yamakawa's stabilised SQSDP method
      method: stabilized_sqsdp
      function: null
      options: {}
      requires: []
      depends_on: []
      label: null
      color: blue
      marker: o
    plain_sqsdp:
      description: SQSDP without stabilisation, its subproblems solved by Clarabel
      method: plain_sqsdp
      function: null
      options: {}
      requires: []
      depends_on: []
      label: null
      color: wine
      marker: X
out: results/next
executor: {kind: local, address: null}
workers: 1
threads: 1
timeout: 5.0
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
  by: [initial]
  columns:
  - measure: reached
    statistic: share
    trials: verified
    threshold: null
    where: {}
    over: {}
    invert: false
    label: best known value
    format: .0%
    spread: false
  - measure: stable
    statistic: share
    trials: answered
    threshold: null
    where: {}
    over: {}
    invert: false
    label: stabilising
    format: .0%
    spread: false
  - measure: iterations
    statistic: median
    trials: verified
    threshold: null
    where: {}
    over: {}
    invert: false
    label: 'median #ite'
    format: .0f
    spread: false
  - measure: cpu_s
    statistic: max
    trials: verified
    threshold: null
    where: {}
    over: {}
    invert: false
    label: max cpu (s)
    format: .3g
    spread: false
- name: per_file
  title: Each plant
  by: null
  columns:
  - measure: objective
    statistic: mean
    trials: answered
    threshold: null
    where: {}
    over: {}
    invert: false
    label: objective
    format: .7g
    spread: false
  - measure: best_known
    statistic: mean
    trials: answered
    threshold: null
    where: {}
    over: {}
    invert: false
    label: best known
    format: .7g
    spread: false
  - measure: abscissa
    statistic: mean
    trials: answered
    threshold: null
    where: {}
    over: {}
    invert: false
    label: max real part of a pole
    format: .3f
    spread: false
  - measure: iterations
    statistic: mean
    trials: answered
    threshold: null
    where: {}
    over: {}
    invert: false
    label: '#ite'
    format: .0f
    spread: false
  - measure: cpu_s
    statistic: mean
    trials: answered
    threshold: null
    where: {}
    over: {}
    invert: false
    label: cpu (s)
    format: .3g
    spread: false
claims:
- measure: stable
  statistic: share
  trials: answered
  threshold: null
  where: {initial: feasible}
  over: {}
  invert: false
  text: No run from a feasible start returns a destabilising gain (share of runs that
    do not).
  name: null
  across: mean
  format: .3g
  kind: own
  equals: 1.0
  at_most: null
  at_least: null
  tolerance: 0.0
  min_seeds: 0
  beyond_paper: false
  differs: null
findings:
- measure: reached
  statistic: share
  trials: verified
  threshold: null
  where: {solver: auto, initial: feasible}
  over: {}
  invert: false
  text: From the feasible start, auto reaches the best known value on {count} plants.
  name: from_feasible
  across: mean
  format: .2f
- measure: reached
  statistic: share
  trials: verified
  threshold: null
  where: {solver: auto, initial: zero}
  over: {}
  invert: false
  text: From K = 0 and P = I it does on {count}.
  name: from_zero
  across: mean
  format: .2f
figures:
- measure: cpu_s
  statistic: mean
  trials: verified
  threshold: null
  where: {}
  name: profile
  kind: profile
  title: Dolan-More profile of CPU time
  x: null
  y: null
  panels: []
  layers: []
  x_label: CPU time as a multiple of the fastest solver's
  y_label: share of runs verified
  log_x: false
  log_y: false
  equal_axes: false
  free_axes: []
