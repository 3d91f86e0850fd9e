"""Semi-infinite programs with cone constraints.

Hayashi's Algorithm 3.1 is methods/exchange. Step 1, the search of T, is indices/minima, with its
stopping test in subproblem/stopping. Steps 2 and 3, LSOCP(E) and the drop, are
subproblem/relaxation. Our Newton finish is methods/newton_exchange, with subproblem/reduction.
"""
