description: Siconos's ADMM, as an external program
method: siconos_admm
color: orange
marker: "D"
