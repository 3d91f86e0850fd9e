"""Random second-order cone programs: those of section 5 of Iwasaki's paper, and Gaussian ones."""

from math import sqrt

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from conebench.instances.instance import Instance
from conesolve import ComplementarityResult, ConeProgram
from conesolve.support import Array, as_count, as_number, require_choice


def random_socp(
    rng: np.random.Generator,
    n: int,
    m: int | None = None,
    matrix: str = "paper",
    cones: int = 1,
    depth: float = 2.0,
) -> Instance:
    """Draw min c'x with Ax = b and x in the cones, and a start point uniform in (-1, 1).

    Parameters
    ----------
    n, m
        The numbers of variables and rows. The default is m = n / 2.
    matrix
        ``"paper"``: the first row of A fixes the cone's head, and the rest of A and c are uniform
        in (-1, 1). ``"gaussian"``: A is Gaussian, and c has a strictly feasible dual point.
    cones
        The number of cones, which share the variables equally. The paper's A has one.
    depth
        Each head of the feasible point is 1 to `depth` times its tail's norm. The paper leaves
        this law open.
    """
    require_choice("matrix", matrix, ("paper", "gaussian"))
    m = as_count("n", n, 2) // 2 if m is None else as_count("m", m, 1)
    if m >= n:
        raise ValueError(f"m must be below n, but m = {m} and n = {n}")
    if n % as_count("cones", cones, 1):
        raise ValueError(f"cones must divide n, but cones = {cones} and n = {n}")
    if matrix == "paper" and cones > 1:
        raise ValueError("the paper's matrix is for one cone: set matrix=gaussian")
    as_number("depth", depth, 1)
    sizes = [n // cones] * cones
    if matrix == "paper":
        A, c = rng.uniform(-1, 1, (m, n)), rng.uniform(-1, 1, n)
        A[0] = np.eye(1, n)
    else:
        A = rng.standard_normal((m, n))
        c = _interior_point(rng, sizes, depth) + rng.uniform(-1, 1, m) @ A
    problem = ConeProgram(c, A, A @ _interior_point(rng, sizes, depth), sizes)
    return Instance(
        problem,
        start=(rng.uniform(-1, 1, n), rng.uniform(-1, 1, n), rng.uniform(-1, 1, m)),
        optimum=closed_form_optimum(problem) if matrix == "paper" else None,
        optimum_tol=1e-7,
        error_per_tol=10,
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


def _interior_point(rng: np.random.Generator, sizes: list[int], depth: float) -> Array:
    """Draw uniform tails, and heads of 1 to `depth` times their norms."""
    blocks = []
    for size in sizes:
        tail = rng.uniform(-1, 1, size - 1)
        norm = np.linalg.norm(tail) if tail.size else 1.0
        blocks.append(np.append(norm * (1 + (depth - 1) * rng.uniform()), tail))
    return np.concatenate(blocks)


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
