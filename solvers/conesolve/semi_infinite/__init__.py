"""Semi-infinite programs: the paper's form in problems, and the general one in general/.

Hayashi's Algorithm 3.1 is methods/exchange, and its rounds are subproblem/rounds for both forms.
Step 1, the search of T, is indices/minima, with its stopping test in subproblem/stopping. Steps 2
and 3, LSOCP(E) and the drop, are subproblem/relaxation. Our Newton finish is
methods/newton_exchange, with subproblem/reduction. The general form's parts of a round are
subproblem/general_*, with a convex and a local relaxation.
"""
