description: DAQP, a dual active-set peer for dense QPs
method: daqp
color: wine
marker: "X"
