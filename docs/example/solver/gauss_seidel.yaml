description: Projected Gauss-Seidel, as a program of its own
function: my_methods.by_program
depends_on: [gauss_seidel.py]
