description: CSDP, an interior-point peer for linear SDPs, as an external program
method: csdp
color: teal
marker: "P"
