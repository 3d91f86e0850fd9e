description: PIQP, an interior-point peer for QPs
method: piqp
color: teal
marker: "P"
