description: SCIP, a spatial branch-and-bound peer for quadratic concave programs
method: scip
color: vermillion
marker: "p"
# The fastest of its documented settings on these programs. docs/peers.md lists those tried.
options: {settings: {nlp/disable: true, heuristics: fast}}
