"""SCIP, a spatial branch-and-bound solver, for programs whose functions are all quadratic."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
import pyscipopt

from conesolve.core.arrays import Array
from conesolve.core.result import Status

_STATUSES = {
    "optimal": Status.SOLVED,
    "gaplimit": Status.SOLVED,
    "infeasible": Status.INFEASIBLE,
    "unbounded": Status.UNBOUNDED,
    "inforunbd": Status.UNBOUNDED,
    "timelimit": Status.TIME_LIMIT,
    "totalnodelimit": Status.ITERATION_LIMIT,
    "memlimit": Status.ITERATION_LIMIT,
}
_MEMORY_MB = 1500
_HUGE = 1e15  # SCIP calls a point optimal that has run off to its bound on variables


class QuadraticForm(Protocol):
    """The function x'Px/2 + c'x + offset, with a symmetric P."""

    P: Array
    c: Array
    offset: float


class GlobalForm(NamedTuple):
    """Minimise f subject to g <= 0 for each constraint, Ax = b, Gx <= h and lb <= x <= ub."""

    f: QuadraticForm
    constraints: Sequence[QuadraticForm]
    A: Array
    b: Array
    G: Array
    h: Array
    lb: Array
    ub: Array


class GlobalAnswer(NamedTuple):
    """What SCIP returns. `x` is None if it found no point."""

    status: Status
    x: Array | None
    lower_bound: float
    nodes: int
    message: str


def solve(
    form: GlobalForm, gap: float, feasibility: float, max_nodes: int, seconds: float
) -> GlobalAnswer:
    """Solve `form` to an absolute gap, with SCIP's defaults for all but tolerances and limits."""
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParam("limits/absgap", gap)
    model.setParam("numerics/feastol", feasibility)
    model.setParam("limits/totalnodes", min(max_nodes, 2**62))
    model.setParam("limits/time", min(seconds, model.infinity()))
    model.setParam("limits/memory", _MEMORY_MB)
    model.setParam("misc/catchctrlc", False)
    x = [
        model.addVar(lb=max(lb, -model.infinity()), ub=min(ub, model.infinity()))
        for lb, ub in zip(form.lb.tolist(), form.ub.tolist(), strict=True)
    ]
    for row, side in zip(form.A, form.b.tolist(), strict=True):
        size = float(np.abs(row).max()) or 1.0
        model.addCons(_linear(row / size, x) == side / size)
    for row, side in zip(form.G, form.h.tolist(), strict=True):
        size = float(np.abs(row).max()) or 1.0
        model.addCons(_linear(row / size, x) <= side / size)
    for g in form.constraints:
        size = float(max(np.abs(g.P).max() / 2, np.abs(g.c).max())) or 1.0
        model.addCons(_quadratic(g, x) * (1 / size) <= 0)
    height = model.addVar(lb=None)  # SCIP's objective must be linear
    model.addCons(_quadratic(form.f, x) <= height)
    model.setObjective(height)
    try:
        model.optimize()
    except Exception as error:  # PySCIPOpt raises this class itself
        return GlobalAnswer(Status.NUMERICAL_ERROR, None, -np.inf, 0, str(error))
    point = np.array([model.getVal(v) for v in x]) if model.getNSols() else None
    bound = model.getDualbound()
    if point is not None and model.getObjVal() < -_HUGE:
        return GlobalAnswer(Status.UNBOUNDED, None, -np.inf, 0, "SCIP: a huge objective.")
    return GlobalAnswer(
        _STATUSES.get(model.getStatus(), Status.NUMERICAL_ERROR),
        point,
        bound if abs(bound) < model.infinity() else -np.inf,
        model.getNTotalNodes(),
        f"SCIP: {model.getStatus()}.",
    )


def _linear(c: Array, x: list[Any]) -> Any:
    return pyscipopt.quicksum(float(c[i]) * x[i] for i in np.flatnonzero(c))


def _quadratic(g: QuadraticForm, x: list[Any]) -> Any:
    upper = np.triu(g.P) - np.diag(np.diag(g.P)) / 2
    terms = (float(upper[i, j]) * x[i] * x[j] for i, j in np.argwhere(upper))
    return pyscipopt.quicksum(terms) + _linear(g.c, x) + g.offset
