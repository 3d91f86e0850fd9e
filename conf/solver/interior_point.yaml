description: The primal-dual interior-point method for semidefinite programs
method: interior_point
color: orange
marker: "D"
