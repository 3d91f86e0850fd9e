"""SCIP, a spatial branch-and-bound solver, for programs whose functions are all quadratic."""

from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np
import pyscipopt

from conesolve.core.arrays import Array
from conesolve.core.result import Status
from conesolve.peers.nonconvex import GlobalAnswer, GlobalForm, QuadraticFunction
from conesolve.peers.request import Request, refusing_settings, require_known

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


def solve(form: GlobalForm, request: Request) -> GlobalAnswer:
    """Solve `form` to an absolute gap."""
    model = pyscipopt.Model()
    model.hideOutput()
    own = dict(request.settings)
    with refusing_settings(request, LookupError, AttributeError, TypeError, ValueError):
        # These stand for groups of parameters, so they come before any single one.
        if "emphasis" in own:
            model.setEmphasis(getattr(pyscipopt.SCIP_PARAMEMPHASIS, own.pop("emphasis").upper()))
        for group in ("heuristics", "presolve", "separating"):
            if group in own:
                level = getattr(pyscipopt.SCIP_PARAMSETTING, (own.pop(group) or "off").upper())
                getattr(model, f"set{group.capitalize()}")(level)
        model.setParam("limits/absgap", request.tol)
        # 1e-6 is SCIP's default. Below 1e-7 its LP solver prints warnings, whatever we ask.
        model.setParam("numerics/feastol", float(np.clip(request.tol / 90, 1e-7, 1e-6)))
        model.setParam("limits/totalnodes", request.max_iter)
        model.setParam("limits/time", min(request.seconds, model.infinity()))
        model.setParam("limits/memory", _MEMORY_MB)
        model.setParam("misc/catchctrlc", False)
        with request.ledger.uncharged():
            require_known(request._replace(settings=own), list(model.getParams()) if own else ())
        model.setParams(own)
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
    _optimize(model)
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


def _optimize(model: Any) -> None:
    """Solve in another thread, so that this one sees Ctrl-C. SCIP's own handler would print."""
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(model.optimizeNogil)
        try:
            solving.result()
        except Exception as error:  # PySCIPOpt raises this class itself
            raise RuntimeError(error) from None
        finally:
            while not solving.done():
                if model.getStage() == pyscipopt.SCIP_STAGE.SOLVING:  # others may refuse, and print
                    model.interruptSolve()
                wait([solving], 0.01)


def _linear(c: Array, x: list[Any]) -> Any:
    return pyscipopt.quicksum(float(c[i]) * x[i] for i in np.flatnonzero(c))


def _quadratic(g: QuadraticFunction, x: list[Any]) -> Any:
    upper = np.triu(g.P) - np.diag(np.diag(g.P)) / 2
    terms = (float(upper[i, j]) * x[i] * x[j] for i, j in np.argwhere(upper))
    return pyscipopt.quicksum(terms) + _linear(g.c, x) + g.offset
