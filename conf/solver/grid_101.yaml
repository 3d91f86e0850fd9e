description: Clarabel on a uniform grid of 101 points per interval
method: uniform_grid
color: olive
marker: "<"
options: {points: 101}
