description: Siconos's Newton method on the Alart-Curnier function, as an external program
method: siconos_nsn_ac
color: green
marker: "^"
