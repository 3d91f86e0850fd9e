"""Nonconvex semidefinite programs: Rosen-Suzuki and static output feedback."""

import numpy as np

import conesolve as cs
from conebench.instances.instance import Instance
from conesolve.support import Array, as_count, require_choice

_WEIGHT = 0.01  # keeps the gain and the Lyapunov matrix bounded


def nonconvex(rng: np.random.Generator, case: str = "rosen_suzuki", states: int = 4) -> Instance:
    """Build a nonconvex problem.

    Parameters
    ----------
    case
        ``"rosen_suzuki"``, from a start uniform in (-3, 3), or ``"output_feedback"``.
    states
        The order of the plant in the second case. It has two inputs and two outputs.
    """
    require_choice("case", case, ("rosen_suzuki", "output_feedback"))
    if case == "output_feedback":
        return output_feedback(*unstable_plant(rng, as_count("states", states, 2)))
    return Instance(rosen_suzuki(rng.uniform(-3, 3, 4)), optimum=-44.0)


def rosen_suzuki(x0: Array) -> cs.NonlinearSDP:
    """State the problem as plain functions. Its optimum is -44, at (0, 1, 2, -1)."""
    squares = np.array([[1, 1, 1, 1], [1, 2, 1, 2], [2, 1, 1, 0]])
    linear = np.array([[1, -1, 1, -1], [-1, 0, 0, -1], [2, -1, 0, -1]])
    return cs.NonlinearSDP(
        lambda x: x**2 @ [1, 1, 2, 1] + x @ [-5, -5, -21, 7],
        lambda x: [x[1] + x[2], [[-2 * x[3], x[0]], [x[0], x[0]]]],
        x0,
        lambda x: squares @ x**2 + linear @ x - [8, 9, 5],
    )


def unstable_plant(rng: np.random.Generator, states: int) -> tuple[Array, Array, Array]:
    """Draw (A, B, C) with A unstable, and A + BKC stable for a hidden gain K."""
    while True:
        closed = rng.standard_normal((states, states))
        closed -= (abscissa(closed) + 0.5) * np.eye(states)
        B, C = rng.standard_normal((states, 2)), rng.standard_normal((2, states))
        A = closed - B @ rng.standard_normal((2, 2)) @ C
        if abscissa(A) > 0:
            return A, B, C


def output_feedback(A: Array, B: Array, C: Array) -> Instance:
    """State the search for a gain K that makes A + BKC decay fast, from K = 0 and P = I.

    It is min alpha + w (|K|^2 + trace P) with P - I and 2 alpha P - (A + BKC)'P - P(A + BKC)
    semidefinite. The variables are alpha, K by rows, and the upper triangle of P. An answer counts
    if no eigenvalue of the closed loop has a real part above alpha.
    """
    d, shape = len(A), (B.shape[1], len(C))
    first_P, identity = 1 + shape[0] * shape[1], np.eye(d)
    symmetric = cs.AffineMatrix.symmetric(d)
    unit_P = np.array([symmetric(unit) for unit in np.eye(symmetric.variables)])
    # The derivatives of the shifted closed loop A + BKC - alpha I.
    unit_loop = np.array([-identity, *(B @ np.eye(first_P - 1).reshape(-1, *shape) @ C)])

    def split(x: Array) -> tuple[Array, Array]:
        return A + np.tensordot(x[:first_P], unit_loop, 1), np.tensordot(x[first_P:], unit_P, 1)

    def X(x: Array) -> list[Array]:
        loop, P = split(x)
        return [P - identity, -P @ loop - loop.T @ P]

    def X_jacobian(x: Array) -> Array:
        loop, P = split(x)
        half = np.concatenate([P @ unit_loop, unit_P @ loop])
        of_P = np.concatenate([0 * unit_loop, unit_P])
        return np.stack([of_P, -half - half.mT], axis=1).reshape(x.size, -1).T

    def hessian(x: Array, y: Array, Z: list[Array]) -> Array:
        cross = np.zeros((x.size, x.size))
        cross[:first_P, first_P:] = 2 * np.einsum("aij,bij->ab", unit_loop @ Z[1], unit_P)
        return f.P + cross + cross.T

    def excess(result: cs.Result) -> float:
        return abscissa(split(result.x)[0])

    def confirm(result: cs.Result) -> bool:
        return result.status == cs.Status.SOLVED and excess(result) <= 100 * result.tol

    def measures(result: cs.Result) -> dict[str, float]:
        closed = excess(result) + result.x[0]
        return {"abscissa": closed, "stable": closed < 0}

    x0 = np.concatenate([np.zeros(first_P), identity[np.triu_indices(d)]])
    index = np.arange(x0.size)
    on_K = (index > 0) & (index < first_P)
    f = cs.Quadratic(np.diag(2 * _WEIGHT * on_K), (index == 0) + _WEIGHT * x0)
    problem = cs.NonlinearSDP(f, X, x0, X_jacobian=X_jacobian, hessian=hessian)
    return Instance(problem, confirm=confirm, measures=measures)


def abscissa(matrix: Array) -> float:
    """Return the largest real part of an eigenvalue."""
    return float(np.linalg.eigvals(matrix).real.max())
