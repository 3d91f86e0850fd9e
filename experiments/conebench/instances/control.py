"""Controller design as nonconvex semidefinite programs, stated with no derivatives."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_continuous_are, solve_continuous_lyapunov

import conesolve as cs
from conebench.instances.instance import Instance
from conebench.instances.nsdp_nonconvex import abscissa
from conesolve.support import Array, as_count, require_choice

KINDS = ("undamped", "lightly_damped", "integrators", "unstable")


@dataclass(frozen=True)
class Plant:
    """x' = Ax + B1 w + Bu, z = C1 x + D11 w + D12 u and y = Cx + D21 w, to be run with u = Ky."""

    A: Array
    B: Array
    C: Array
    B1: Array
    C1: Array
    D11: Array
    D12: Array
    D21: Array

    def closed(self, K: Array) -> tuple[Array, Array]:
        """Return A + BKC and C1 + D12 K C."""
        feedback = K @ self.C
        return self.A + self.B @ feedback, self.C1 + self.D12 @ feedback


class Design(NamedTuple):
    """A problem whose variables begin with the gain K, row by row."""

    plant: Plant
    problem: cs.NonlinearSDP

    def gain(self, x: Array) -> Array:
        """Return K."""
        shape = self.plant.B.shape[1], len(self.plant.C)
        return x[: shape[0] * shape[1]].reshape(shape)

    def measures(self, result: cs.Result) -> dict[str, float]:
        """Return the largest real part of a closed-loop pole, and whether it is negative."""
        worst = abscissa(self.plant.closed(self.gain(result.x))[0])
        return {"abscissa": worst, "stable": worst < 0}


def state_feedback(rng: np.random.Generator, kind: str = "unstable", states: int = 3) -> Instance:
    """Draw a regulator with one input and unit weights, whose optimum Riccati's equation gives.

    The start is strictly feasible. Its gain is optimal for other weights, drawn over four decades.

    Parameters
    ----------
    kind
        ``"undamped"``, ``"lightly_damped"``, ``"integrators"`` (a chain) or ``"unstable"``.
    states
        The order of the plant.
    """
    require_choice("kind", kind, KINDS)
    d = as_count("states", states, 1)
    A, B = rng.standard_normal((d, d)), rng.standard_normal((d, 1))
    if kind == "integrators":
        A, B = np.diag(rng.uniform(0.5, 2, d - 1), 1), np.eye(d)[:, -1:]
    elif kind == "unstable":
        A += (rng.uniform(0.1, 1) - abscissa(A)) * np.eye(d)
    else:
        A = A - A.T - (kind == "lightly_damped") * np.diag(rng.uniform(0.01, 0.1, d))
    weights = np.diag(10 ** rng.uniform(-2, 2, d))
    design = regulator(A, B, -B.T @ solve_continuous_are(A, B, weights, np.eye(1)))
    optimum = float(np.trace(solve_continuous_are(A, B, np.eye(d), np.eye(1))))
    return Instance(design.problem, optimum=optimum, optimum_tol=1e-5, measures=design.measures)


def regulator(A: Array, B: Array, K0: Array) -> Design:
    """State min trace P + KPK' with P and -(A + BK)P - P(A + BK)' - I semidefinite."""
    (d, inputs), identity = B.shape, np.eye(len(B))
    C1, D12 = np.hsplit(np.eye(d + inputs), [d])
    return h2_design(Plant(A, B, identity, identity, C1, 0 * C1, D12, 0 * identity), K0)


def h2_design(plant: Plant, K0: Array | None) -> Design:
    """State min trace cPc' with P and -(aP + Pa' + B1 B1') semidefinite, for the closed loop.

    The start is the stabilising `K0` with the P that makes the second matrix I, or for None it is
    K = 0 and P = I. The variables are K and the upper triangle of P.
    """
    noise, split = plant.B1 @ plant.B1.T, _splitter(plant)

    def f(x: Array) -> float:
        K, P = split(x)
        c = plant.closed(K)[1]
        return float(np.vdot(c @ P, c))

    def X(x: Array) -> list[Array]:
        K, P = split(x)
        half = plant.closed(K)[0] @ P
        return [P, -(half + half.T + noise)]

    return Design(plant, cs.NonlinearSDP(f, X, _start(plant, K0, noise)))


def h_infinity_design(plant: Plant, K0: Array | None) -> Design:
    """State min gamma under the bounded-real lemma, in K, the upper triangle of P and gamma.

    The start is as in `h2_design`, with aP + Pa' = -I, and for a `K0` twice the least gamma.
    """
    split, order = _splitter(plant), len(plant.A)

    def X(x: Array) -> list[Array]:
        (K, P), gamma = split(x), x[-1]
        a, c = plant.closed(K)
        b, d = plant.B1 + plant.B @ K @ plant.D21, plant.D11 + plant.D12 @ K @ plant.D21
        outputs, inputs = (gamma * np.eye(size) for size in d.shape)
        half, cP = a @ P, c @ P
        return [P, -np.block([[half + half.T, cP.T, b], [cP, -outputs, d], [b.T, d.T, -inputs]])]

    x0 = np.append(_start(plant, K0, 0 * plant.A), 0.0)
    edge, corner = np.vsplit(X(x0)[1][:, order:], [order])
    x0[-1] = 1.0 if K0 is None else 2 * np.linalg.eigvalsh(edge.T @ edge - corner)[-1]
    return Design(plant, cs.NonlinearSDP(cs.Quadratic(None, np.eye(x0.size)[-1]), X, x0))


def _splitter(plant: Plant) -> Callable[[Array], tuple[Array, Array]]:
    shape, (rows, columns) = (plant.B.shape[1], len(plant.C)), np.triu_indices(len(plant.A))
    gains, places = shape[0] * shape[1], np.empty(plant.A.shape, np.intp)
    places[rows, columns] = places[columns, rows] = gains + np.arange(rows.size)
    return lambda x: (x[:gains].reshape(shape), x[places])


def _start(plant: Plant, K0: Array | None, noise: Array) -> Array:
    K, P = np.zeros((plant.B.shape[1], len(plant.C))), np.eye(len(plant.A))
    if K0 is not None:
        K, P = K0, solve_continuous_lyapunov(plant.closed(K0)[0], -noise - P)
    return np.concatenate([K.ravel(), P[np.triu_indices(len(P))]])
