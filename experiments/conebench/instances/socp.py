"""Random second-order cone programs over one cone, as in section 5 of Iwasaki's paper."""

from math import sqrt

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from conebench.instances.instance import Instance
from conesolve import ComplementarityResult, ConeProgram
from conesolve.support import Array, as_count, require_choice


def random_socp(
    rng: np.random.Generator, n: int, m: int | None = None, matrix: str = "paper"
) -> Instance:
    """Draw min c'x with Ax = b and x in one cone, and a start point uniform in (-1, 1).

    Parameters
    ----------
    n, m
        The numbers of variables and rows. The default is m = n / 2.
    matrix
        ``"paper"``: the first row of A fixes the cone's head, and the rest of A and c are uniform
        in (-1, 1). ``"gaussian"``: A is Gaussian, and c has a strictly feasible dual point.
    """
    require_choice("matrix", matrix, ("paper", "gaussian"))
    m = as_count("n", n, 2) // 2 if m is None else as_count("m", m, 1)
    if m >= n:
        raise ValueError(f"m must be below n, but m = {m} and n = {n}")
    if matrix == "paper":
        A, c = rng.uniform(-1, 1, (m, n)), rng.uniform(-1, 1, n)
        A[0] = np.eye(1, n)
    else:
        A = rng.standard_normal((m, n))
        c = _interior_point(rng, n) + rng.uniform(-1, 1, m) @ A
    problem = ConeProgram(c, A, A @ _interior_point(rng, n), [n])
    return Instance(
        problem,
        start=(rng.uniform(-1, 1, n), rng.uniform(-1, 1, n), rng.uniform(-1, 1, m)),
        optimum=closed_form_optimum(problem) if matrix == "paper" else None,
        optimum_tol=1e-7,
        measures=lambda result: {"natural_residual": _natural_residual(problem, result)},
    )


def closed_form_optimum(problem: ConeProgram) -> float:
    """Return the optimum if the first row fixes x_1: the least of c'x on a slice of a ball."""
    A, b, c = problem.A, problem.b, problem.c
    rows, radius = A[1:, 1:], b[0]
    centre, slope = np.zeros(problem.size - 1), c[1:]
    if len(rows):
        gram = cho_factor(rows @ rows.T)
        centre = cho_solve(gram, b[1:] - radius * A[1:, 0]) @ rows
        slope = slope - cho_solve(gram, rows @ slope) @ rows
    return c[0] * radius + c[1:] @ centre - sqrt((radius**2 - centre @ centre) * (slope @ slope))


def _interior_point(rng: np.random.Generator, n: int) -> Array:
    """Draw a uniform tail, and a head of one to two times its norm. The paper gives no law."""
    tail = rng.uniform(-1, 1, n - 1)
    return np.append(np.linalg.norm(tail) * (1 + rng.uniform()), tail)


def _natural_residual(problem: ConeProgram, result: ComplementarityResult) -> float:
    """Return the paper's ||H_NR|| at the result's (x, y, z)."""
    x, z = result.x, result.z
    y = result.y if result.y.shape == x.shape else problem.c - z @ problem.A
    parts = (
        x - problem.cone.project(x - y),
        problem.c - z @ problem.A - y,
        problem.A @ x - problem.b,
    )
    return float(np.linalg.norm(np.concatenate(parts)))
