"""The stabilised subproblem (5), and how it is solved."""
