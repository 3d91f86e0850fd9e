description: Clarabel on a uniform grid of 1001 points per interval
method: uniform_grid
color: teal
marker: ">"
options:
  points: 1001
  # Clarabel at its fastest on a grid: no iterative refinement, and its default tolerances.
  settings: {iterative_refinement_enable: false, tol_feas: 1e-8, tol_gap_abs: 1e-8, tol_gap_rel: 1e-8}
