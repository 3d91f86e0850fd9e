"""Solvers for the linear system of a smoothing Newton step."""
