description: Clarabel on a uniform grid of 1001 points per interval
method: uniform_grid
color: teal
marker: ">"
options: {points: 1001}
