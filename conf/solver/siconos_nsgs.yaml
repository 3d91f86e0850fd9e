description: Siconos's nonsmooth Gauss-Seidel method, as an external program
method: siconos_nsgs
color: vermillion
marker: "s"
