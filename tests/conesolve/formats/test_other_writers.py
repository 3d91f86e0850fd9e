"""Seeded LPs and QPs, written by HiGHS and SCIP, have the optimum that their writer finds."""

import os
from types import SimpleNamespace

import numpy as np
import pytest
import scipy.sparse as sp

import conesolve as cs

SEEDS = range(int(os.environ.get("CONEBENCH_WRITTEN", 8)))


def limits(rng, centre):
    """Return sides around `centre`: two, either one, none, equal ones, or one at zero."""
    kind = rng.integers(7, size=centre.size)
    low, high = (centre + sign * rng.uniform(0.1, 2, centre.size) for sign in (-1, 1))
    low[np.isin(kind, (1, 3))], high[np.isin(kind, (2, 3, 5))] = -np.inf, np.inf
    low[kind == 4] = high[kind == 4] = centre[kind == 4]
    low[(kind == 5) & (centre > 0)] = 0
    return low, high


def model(seed):
    """Return a feasible, bounded LP or QP with empty rows and columns, a sense and a constant."""
    rng = np.random.default_rng(seed)
    n, m, sign = rng.integers(2, 13), rng.integers(9), -1 if seed % 4 > 1 else 1
    A, R = (rng.normal(size=(k, n)) * (rng.random((k, n)) < 0.4) for k in (m, n))
    x = 2 * rng.normal(size=n)
    (lb, ub), (low, high) = limits(rng, x), limits(rng, A @ x)
    y, z = (rng.normal(size=k) * (rng.random(k) < 0.7) for k in (m, n))
    y[np.isinf(np.where(y > 0, low, high))], z[np.isinf(np.where(z > 0, lb, ub))] = 0, 0
    P = sign * (seed % 2) * (R.T @ R + np.diag(rng.uniform(0.1, 1, n)))
    rest = {"c": sign * (A.T @ y + z), "offset": rng.normal() * rng.integers(2), "max": sign < 0}
    return SimpleNamespace(P=P, A=A, lb=lb, ub=ub, low=low, high=high, **rest)


def by_highs(given, paths):
    highspy = pytest.importorskip("highspy")
    highs, size = highspy.Highs(), given.c.size
    highs.setOptionValue("output_flag", False)
    highs.addVars(size, given.lb, given.ub)
    highs.changeColsCost(size, np.arange(size), given.c)
    highs.changeObjectiveOffset(given.offset)
    highs.changeObjectiveSense(getattr(highspy.ObjSense, "kMaximize" if given.max else "kMinimize"))
    for row, low, high in zip(given.A, given.low, given.high, strict=True):
        highs.addRow(low, high, np.count_nonzero(row), np.flatnonzero(row), row[row != 0])
    if (P := sp.csc_array(np.tril(given.P))).nnz:
        highs.passHessian(size, P.nnz, 1, P.indptr, P.indices, P.data)
    for path in paths:
        highs.writeModel(str(path))
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


def by_scip(given, paths):
    pyscipopt = pytest.importorskip("pyscipopt")
    scip, total = pyscipopt.Model(), pyscipopt.quicksum
    scip.hideOutput()
    bounds = np.clip([given.lb, given.ub], -1e20, 1e20).T
    x = [scip.addVar(f"a_long_name_{j}", lb=lb, ub=ub) for j, (lb, ub) in enumerate(bounds)]
    for row, low, high in zip(given.A, given.low, given.high, strict=True):
        if np.isfinite([low, high]).any():
            terms = total(a * v for a, v in zip(row, x, strict=True) if a)
            scip.addCons(pyscipopt.ExprCons(terms, max(low, -1e20), min(high, 1e20)))
    cost = total(given.c * x) + given.offset
    if given.P.any():
        t = scip.addVar("t", lb=None)
        square = total(given.P[i, j] / 2 * x[i] * x[j] for i, j in np.argwhere(given.P))
        scip.addCons(t <= square if given.max else t >= square)
        cost += t
    scip.setObjective(cost, "maximize" if given.max else "minimize")
    for path in paths:
        scip.writeProblem(str(path), verbose=False)
    # With free variables, SCIP can find the optimum and yet branch forever for a bound on it.
    scip.setParams({"limits/gap": 1e-6, "limits/absgap": 1e-6, "limits/totalnodes": 300})
    scip.optimize()
    assert scip.getStatus() in ("optimal", "gaplimit", "totalnodelimit")
    return scip.getObjVal()


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("writer", [by_highs, by_scip])
def test_a_file_has_the_optimum_that_its_writer_finds(tmp_path, solution, writer, seed):
    paths = [tmp_path / "a.mps", tmp_path / "a.lp"]
    optimum = writer(model(seed), paths)
    for source in map(cs.read_file, paths):
        assert isinstance(source.problem, cs.QuadraticProgram)
        assert solution(source)[0] == pytest.approx(optimum, rel=1e-5, abs=1e-5)


GLPK_LP = """\\* Problem: a *\\

Minimize
 z: + 2 u
\\* constant term = 10 *\\

Subject To
 r: + u >= 3

End
"""
GLPK_MPS = """* Problem:    a
* Class:      LP
* Rows:       1
* Columns:    1
* Non-zeros:  1
* Format:     Free MPS
*
NAME a
ROWS
 N R0000000
 G r
COLUMNS
 u R0000000 2 r 1
RHS
 RHS1 R0000000 10 r 3
ENDATA
"""


@pytest.mark.parametrize(
    ("name", "text", "optimum"),
    [
        ("a.lp", GLPK_LP, 16),
        ("a.lp", GLPK_LP.replace("2 u", "2 u + 10"), 16),
        ("a.lp", GLPK_LP.replace("Minimize", "Maximize").replace("+ 2", "- 2"), 4),
        ("a.mps", GLPK_MPS, 16),
        ("a.mps", GLPK_MPS.replace("\n", "\r\n"), 16),
        ("a.mps", GLPK_MPS.partition("*\n")[2], -4),
    ],
)
def test_the_constant_as_glpk_writes_it(load, solution, name, text, optimum):
    assert solution(load(name, text))[0] == pytest.approx(optimum)
