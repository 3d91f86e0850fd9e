description: HiGHS, an active-set peer for QPs and a simplex peer for LPs
method: highs
color: grey
marker: ">"
