"""Quadratic programs solved by `smoothing_newton` on their optimality conditions."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from math import inf
from typing import Any

import numpy as np
import scipy.sparse as sp

from conesolve.checks.quadratic import verify
from conesolve.complementarity.methods.smoothing_newton import (
    SMOOTHING_NEWTON,
    SmoothingNewtonSettings,
)
from conesolve.complementarity.problems import LinearComplementarity
from conesolve.core.arrays import Array
from conesolve.core.method import Method
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.linalg.operators import is_dense
from conesolve.quadratic.answers.outcome import conclude, diagnosed
from conesolve.quadratic.forms.constraints import Constraints
from conesolve.quadratic.problems import QuadraticProgram, QuadraticResult

_TINY_ORDER = 100


class KKTSystem(LinearComplementarity):
    """The monotone system (Px + c + C'u, sides - Cx), for the constraints Cx = or <= sides.

    The x_j >= 0 and the multipliers of inequalities are its cone variables.

    Attributes
    ----------
    latest
        The last w at which the system was evaluated, which is the method's iterate. A callback is
        shown only the cone variables.
    """

    def __init__(self, problem: QuadraticProgram) -> None:
        rows = self._rows = Constraints(problem, keep_signs=True)
        in_cone = np.concatenate([rows.signed, np.arange(rows.sides.size) >= rows.equations])
        order = self._order = np.argsort(~in_cone, kind="stable")
        C, count = rows.matrix, int(in_cone.sum())
        M = sp.block_array([[sp.csr_array(problem.P), C.T], [-C, None]], format="csr")
        M = M[order][:, order]
        if order.size <= _TINY_ORDER or is_dense(M, to_factor=True):
            M = M.toarray()
        q = np.concatenate([problem.c, rows.sides])[order]
        super().__init__(M, q, [1] * count, order.size - count)
        self.latest = np.zeros(order.size)

    def value(self, w: Array) -> Array:
        """Return Mw + q."""
        self.latest = w
        return super().value(w)

    def point(self) -> tuple[Array, Array]:
        """Return x and (y, z, z_box) at `latest`, with the signs that the cone asks for."""
        w, dim = self.latest.copy(), self.cone.dim
        complement = super().value(w)[:dim]
        binding = complement > w[:dim]
        w[:dim], complement = np.maximum(w[:dim], 0) * ~binding, np.maximum(complement, 0) * binding
        x, of_rows = np.split(w[np.argsort(self._order)], [self._rows.signed.size])
        return x, self._rows.multipliers(of_rows, complement[: self._rows.signed.sum()])

    def start(self, start: object) -> Array | None:
        """Return w for an earlier result or a point x."""
        if start is None:
            return None
        rows = self._rows
        x, of_rows = rows.start(start)
        of_rows[rows.equations :] = np.maximum(of_rows[rows.equations :], 0.0)
        return np.concatenate([x, of_rows])[self._order]


def by_newton(
    problem: QuadraticProgram, settings: SmoothingNewtonSettings, run: Run
) -> QuadraticResult:
    """Run Algorithm 2 on the unscaled KKT system, until the quadratic program's check passes."""
    system = KKTSystem(problem)
    best, least = system.point(), inf

    def relay(row: Mapping[str, Any]) -> bool:
        nonlocal best, least
        point = system.point()
        run.record(point[0], **{name: row[name] for name in row if name not in ("x", "iteration")})
        residual = verify(problem, conclude(problem, run, Status.SOLVED, *point)).residual
        if residual <= least:
            best, least = point, residual
        return least <= run.tol or run.limit() is not None

    limits: dict[str, Any] = {"max_iter": run.max_iter, "time_limit": run.seconds_left}
    limits |= {"tol": 1e-300, "start": system.start(run.start), "callback": relay}
    found = SMOOTHING_NEWTON.attempt(system, **limits, **asdict(settings))
    run.inner_iterations = found.inner_iterations
    if least <= run.tol:
        return conclude(problem, run, Status.SOLVED, *best)
    limit = run.limit()
    result = conclude(problem, run, limit or Status.NUMERICAL_ERROR, *best)
    if limit is None and found.status is Status.NUMERICAL_ERROR:
        result = replace(result, message=found.message)
    stopped = limit and run.iterations < BY_SMOOTHING.max_iter
    return result if stopped else diagnosed(problem, result, run)


BY_SMOOTHING = Method("smoothing_newton", by_newton, SmoothingNewtonSettings, 50)
