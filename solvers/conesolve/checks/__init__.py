"""What `solved`, `infeasible` and `unbounded` mean. docs/checks.md has the formulas.

`rule` holds the relative residuals and the Farkas test, `scaling` the equilibration on which they
are taken a second time, and `callables` the linearisation of a user's functions. Each other file
states one family's conditions. Nothing here imports a method.
"""
