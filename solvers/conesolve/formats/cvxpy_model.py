"""CVXPY models, from the conic form that CVXPY makes for Clarabel."""

from collections import Counter
from math import sqrt
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array, Matrix
from conesolve.core.errors import InvalidProblem, MissingPeer
from conesolve.formats.conic import Conic, cone_program
from conesolve.formats.faults import BadFile, unsupported
from conesolve.formats.problem_file import ProblemFile, mapped
from conesolve.formats.ranged import Ranged, quadratic_program, with_bounds_from_rows
from conesolve.formats.semidefinite import Inequalities, semidefinite_program

_REFUSED_CONES = {
    "exp": "exponential cones, which atoms such as exp, log, entr and logistic need",
    "p3d": "power cones",
    "pnd": "power cones",
}


class _Form(NamedTuple):
    """Minimise x'Px/2 + c'x + offset with Ax + b in `cones`. The model's variables are Tx."""

    P: Matrix
    c: Array
    offset: float
    A: Matrix
    b: Array
    cones: Any
    T: Matrix


def from_cvxpy(problem: Any) -> ProblemFile:
    """Turn a CVXPY model into a problem for `solve`, and keep the way back.

    An LP or QP becomes a `QuadraticProgram`, an SOCP a `ConeProgram`, and an SDP a `NonlinearSDP`.
    Parameters count with their current values, and the model is not changed.

    Returns
    -------
    ProblemFile
        Its `variables` are those of ``problem.variables()``, end to end and each row by row.
        Its `by_name` gives them in their shapes.

    Raises
    ------
    InvalidProblem
        If the model holds what no problem class can. The message names it.
    MissingPeer
        If CVXPY is not installed.
    """
    try:
        import cvxpy
    except ImportError:
        raise MissingPeer("from_cvxpy needs cvxpy: install conebench[cvxpy]") from None
    if not isinstance(problem, cvxpy.Problem):
        raise InvalidProblem(f"problem must be a cvxpy.Problem, not {type(problem).__name__}")
    try:
        _require_representable(problem)
        form = _conic_form(cvxpy, problem, quadratic=True)
        if form.cones.soc and not form.cones.psd and form.P.count_nonzero():
            form = _conic_form(cvxpy, problem, quadratic=False)
        source = _most_specific(form)
    except (BadFile, InvalidProblem) as fault:
        raise InvalidProblem(f"the CVXPY model: {fault}") from None
    shapes = _shapes(problem.variables())
    names = tuple(
        f"{name}[{','.join(map(str, index))}]" if shape else name
        for name, shape in shapes.items()
        for index in np.ndindex(shape)
    )
    maximize = isinstance(problem.objective, cvxpy.Maximize)
    return mapped(source, form.T, maximize=maximize, names=names, _shapes=shapes)


def _require_representable(problem: Any) -> None:
    if not problem.variables():
        raise BadFile("it has no variable")
    for variable in problem.variables():
        for kind in ("boolean", "integer"):
            if np.any(variable.attributes[kind]) or getattr(variable, f"{kind}_idx", None):
                raise unsupported(f"{kind} variables, such as {variable.name()}")
        if variable.is_complex():
            raise unsupported(f"complex variables, such as {variable.name()}")
    for parameter in problem.parameters():
        if parameter.value is None:
            raise BadFile(f"the parameter {parameter.name()} has no value")
    parts = {"the objective": problem.objective}
    parts |= {f"constraint {k}": constraint for k, constraint in enumerate(problem.constraints)}
    for name, part in parts.items():
        if type(part).__name__ == "FiniteSet":
            raise unsupported(f"integer variables, which {name} (FiniteSet) needs")
        if not part.is_dcp():
            raise unsupported(f"{name} is not convex by the DCP rules")


def _conic_form(cvxpy: Any, problem: Any, *, quadratic: bool) -> _Form:
    """Let CVXPY state the model. If not `quadratic`, it makes cones of the objective's squares."""
    # CVXPY replaces variables that are symmetric, diagonal, bounded and so on. The equations
    # copy = variables, which are taken out again, show by what.
    entries = cvxpy.hstack([cvxpy.vec(variable, order="C") for variable in problem.variables()])
    copy = cvxpy.Variable(entries.size)
    marked = cvxpy.Problem(problem.objective, [copy == entries, *problem.constraints])
    try:
        data, _, inverse = marked.get_problem_data(
            cvxpy.CLARABEL, ignore_dpp=True, solver_opts={"use_quad_obj": quadratic}
        )
    except (cvxpy.SolverError, cvxpy.DCPError, ValueError, NotImplementedError) as error:
        raise BadFile(f"CVXPY cannot state it with cones: {error}") from None
    cones = data["dims"]
    for name, feature in _REFUSED_CONES.items():
        if getattr(cones, name, None):
            raise unsupported(feature)
    A = -sp.csr_array(data["A"])
    copied = data["param_prob"].var_id_to_col[copy.id] + np.arange(copy.size)
    marks = sp.csc_array(A[:, copied])
    rows = np.delete(np.arange(A.shape[0]), marks.indices)
    columns = np.delete(np.arange(A.shape[1]), copied)
    A, P = A[:, columns], sp.csr_array(data.get("P", (A.shape[1],) * 2))[columns][:, columns]
    T = sp.diags_array(-1 / marks.data) @ A[marks.indices]
    offset = float(np.asarray(inverse[-1]["offset"]).item())
    return _Form((P + P.T) / 2, data["c"][columns], offset, A[rows], data["b"][rows], cones, T)


def _most_specific(form: _Form) -> ProblemFile:
    P, c, offset, A, b, cones, _ = form
    packed = sum(order * (order + 1) // 2 for order in cones.psd)
    scalar = b.size - packed
    equations = scalar - cones.nonneg - sum(cones.soc)
    if not cones.soc and not cones.psd:
        high, free = np.where(np.arange(b.size) < equations, -b, np.inf), np.full(c.size, np.inf)
        return quadratic_program(
            with_bounds_from_rows(Ranged(P, c, offset, A, -b, high, -free, free))
        )
    rows = [("L=", equations), ("L+", cones.nonneg), *(("Q", size) for size in cones.soc)]
    given = Conic(c, A[:scalar], b[:scalar], [("F", c.size)], rows, offset)
    if not cones.psd:
        return cone_program(given)
    return semidefinite_program(given, [], _inequalities(A[scalar:], b[scalar:], cones.psd), P=P)


def _inequalities(A: Matrix, b: Array, orders: list[int]) -> Inequalities:
    """Unpack triangles that are stored by columns, with sqrt 2 on entries off the diagonal."""
    where = np.vstack(
        [
            np.column_stack(np.broadcast_arrays(block, *np.tril_indices(order)))
            for block, order in enumerate(orders)
        ]
    )
    terms = sp.coo_array(sp.hstack([sp.csr_array(b[:, None]), A]))
    at = where[terms.row]
    values = terms.data * np.where(at[:, 1] == at[:, 2], 1.0, sqrt(0.5))
    return Inequalities(list(orders), np.column_stack([terms.col - 1, at]), values)


def _shapes(variables: list[Any]) -> dict[str, tuple[int, ...]]:
    """Return each variable's shape by its name. A second x is called x#2."""
    shapes, seen = {}, Counter[str]()
    for variable in variables:
        seen[name := variable.name()] += 1
        shapes[name if seen[name] == 1 else f"{name}#{seen[name]}"] = variable.shape
    return shapes
