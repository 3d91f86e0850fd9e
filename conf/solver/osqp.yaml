description: OSQP, an operator-splitting peer for QPs
method: osqp
color: sky
marker: "<"
