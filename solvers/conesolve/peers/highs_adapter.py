"""HiGHS: an active-set solver for quadratic programs, and a simplex solver for linear ones."""

from typing import Any

import highspy
import numpy as np
import scipy.sparse as sp

from conesolve.core.result import Status
from conesolve.peers.quadratic import QuadraticAnswer, QuadraticForm
from conesolve.peers.request import Request, refusal
from conesolve.peers.storage import by_columns, by_rows, upper_triangle

_STATUSES = {
    "kOptimal": Status.SOLVED,
    "kInfeasible": Status.INFEASIBLE,
    "kUnbounded": Status.UNBOUNDED,
    "kUnboundedOrInfeasible": Status.UNBOUNDED,
    "kIterationLimit": Status.ITERATION_LIMIT,
    "kTimeLimit": Status.TIME_LIMIT,
}
_METHODS = ("qp", "simplex", "ipm")


def solve(form: QuadraticForm, request: Request) -> QuadraticAnswer:
    """Solve `form` on one thread."""
    options: dict[str, Any] = {"output_flag": False, "threads": 1, "parallel": "off"}
    options |= {"qp_regularization_value": 0.0, "time_limit": request.seconds}
    options |= {f"{method}_iteration_limit": request.max_iter for method in _METHODS}
    # An active set is exact far beyond these tolerances, and tight ones can make it cycle.
    tol = float(np.clip(1e3 * request.tol, 1e-10, 1e-7))
    options |= {"primal_feasibility_tolerance": tol, "dual_feasibility_tolerance": tol}
    solver = highspy.Highs()
    for name, value in (options | dict(request.settings)).items():
        if solver.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise refusal(request, f"{name} is unknown, or its value is not allowed")
    solver.passModel(_model(form))
    # HiGHS keeps the pool of threads of its first solve, and refuses to run with another number.
    solver.resetGlobalScheduler(True)
    try:
        solver.run()
    finally:
        solver.resetGlobalScheduler(True)
    ending, found, info = solver.getModelStatus(), solver.getSolution(), solver.getInfo()
    n, rows = form.c.size, form.b.size + form.h.size
    return QuadraticAnswer(
        _STATUSES.get(ending.name, Status.NUMERICAL_ERROR),
        np.array(found.col_value) if found.value_valid else np.zeros(n),
        -np.array(found.row_dual + found.col_dual) if found.dual_valid else np.zeros(rows + n),
        sum(max(getattr(info, f"{method}_iteration_count"), 0) for method in _METHODS),
        f"HiGHS: {solver.modelStatusToString(ending).lower()}.",
    )


def _model(form: QuadraticForm) -> Any:
    model = highspy.HighsModel()
    lp, rows = model.lp_, by_columns(sp.vstack([by_rows(form.A), by_rows(form.G)]))
    lp.num_row_, lp.num_col_ = rows.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = form.c, form.lb, form.ub
    lp.row_lower_, lp.row_upper_ = np.append(form.b, form.lower), np.append(form.b, form.h)
    model.hessian_.dim_ = form.c.size
    for target, M in ((lp.a_matrix_, rows), (model.hessian_, upper_triangle(form.P).T.tocsc())):
        target.start_, target.index_, target.value_ = M.indptr, M.indices, M.data
    return model
