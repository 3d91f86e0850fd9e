import pickle
import sys

import numpy as np
import pytest

import conesolve as cs

cp = pytest.importorskip("cvxpy")


def linear(rng):
    x, Y = cp.Variable(4, nonneg=True), cp.Variable((2, 3), bounds=[-1, 2])
    cost = rng.normal(size=4) @ x + cp.sum(cp.multiply(rng.normal(size=(2, 3)), Y))
    rows = [cp.sum(x) == 3, rng.uniform(size=(2, 4)) @ x <= 5 + Y[:, 0], -2 * x[1] >= -1]
    return cost + cp.norm1(x - rng.uniform(size=4)) / 3, rows


def quadratic(rng):
    x, S, R = cp.Variable(4), cp.Variable((2, 2), symmetric=True), rng.normal(size=(4, 4))
    cost = cp.quad_form(x, R @ R.T) + cp.sum_squares(rng.normal(size=(5, 4)) @ x - 1)
    cost += cp.sum_squares(S - rng.normal(size=(2, 2))) + cp.sum(cp.huber(x - 3))
    return cost, [x[0] + S[0, 1] == cp.Parameter(value=0.5), x >= -0.1, x[2] <= 1e20]


def second_order(rng):
    x, t = cp.Variable(4), cp.Variable()
    cost = rng.normal(size=4) @ x + t + cp.sum_squares(x - 1)
    rows = [cp.norm(rng.normal(size=(3, 4)) @ x - 1) <= t, cp.sum_squares(x) <= 2, x[0] == 0.2]
    return cost, [*rows, x[1] >= 0.1, cp.sum(x) <= 1e20]


def semidefinite(rng):
    X, y, C = cp.Variable((3, 3), PSD=True), cp.Variable(2), rng.normal(size=(3, 3))
    D = cp.Variable((2, 2), diag=True)
    cost = cp.trace(C @ X) + cp.sum_squares(y - 1) + cp.sum_squares(X) + cp.trace(D)
    rows = [cp.trace(X) == 2, cp.norm(y) <= 1, X[0, 2] >= 0.1]
    return cost, [*rows, D >> y[0] * np.array([[1, 2], [2, -1]]) + 0.5]


CLASSES = {
    linear: cs.QuadraticProgram,
    quadratic: cs.QuadraticProgram,
    second_order: cs.ConeProgram,
    semidefinite: cs.NonlinearSDP,
}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("build", CLASSES)
def test_cvxpy_and_we_agree(build, seed):
    rng = np.random.default_rng(seed)
    cost, rows = build(rng)
    cost += rng.normal(scale=5)
    model = cp.Problem(cp.Maximize(-cost) if seed % 2 else cp.Minimize(cost), rows)
    source = pickle.loads(pickle.dumps(cs.from_cvxpy(model)))
    assert type(source.problem) is CLASSES[build]
    assert all(variable.value is None for variable in model.variables())
    result = cs.solve(source.problem, tol=1e-7)
    assert result.status == "solved"
    assert source.objective(result.objective) == pytest.approx(model.solve("CLARABEL"), abs=1e-5)
    ours = source.by_name(result.x)
    for variable in model.variables():
        theirs = variable.value.toarray() if variable.attributes["diag"] else variable.value
        assert ours[variable.name()] == pytest.approx(theirs, abs=2e-3)


def test_names_follow_the_entries(solution):
    X, s, twin = cp.Variable((2, 2), name="X"), cp.Variable(name="s"), cp.Variable(name="s")
    cost = cp.sum_squares(X - np.array([[1, 2], [3, 4]])) + (s - 5) ** 2 + (twin - 6) ** 2
    source = cs.from_cvxpy(cp.Problem(cp.Minimize(cost)))
    assert source.names == ("X[0,0]", "X[0,1]", "X[1,0]", "X[1,1]", "s", "s#2")
    assert solution(source)[1] == pytest.approx([1, 2, 3, 4, 5, 6], abs=1e-5)


def test_models_without_a_solution():
    x = cp.Variable(2)
    for rows, status in (([x >= 1, x <= 0], "infeasible"), ([x <= np.inf], "unbounded")):
        source = cs.from_cvxpy(cp.Problem(cp.Maximize(cp.sum(x)), rows))
        assert cs.solve(source.problem).status == status


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (lambda x: x[0] == cp.Variable(integer=True, name="k"), "integer variables, such as k"),
        (lambda x: x == cp.Variable(3, boolean=True), "boolean variables"),
        (lambda x: x == cp.Variable(3, integer=[(0,)]), "integer variables"),
        (lambda x: cp.FiniteSet(x, [1, 2]), "integer variables"),
        (lambda x: x == cp.Variable(3, complex=True), "complex variables"),
        (lambda x: cp.log(x) >= 0, "exponential cones"),
        (lambda x: cp.PowCone3D(x[0], x[1], x[2], 0.3), "power cones"),
        (lambda x: cp.PowConeND(x[:2], x[2], np.array([0.3, 0.7])), "power cones"),
        (lambda x: cp.norm(x) >= 1, "constraint 0 is not convex by the DCP rules"),
        (lambda x: x >= cp.Parameter(name="p"), "the parameter p has no value"),
        (lambda x: x >= np.inf, "no point can meet"),
        (lambda x: x >= np.nan, "NaN"),
    ],
)
def test_what_cannot_be_represented_is_named(row, message):
    x = cp.Variable(3)
    with pytest.raises(cs.InvalidProblem, match=message):
        cs.from_cvxpy(cp.Problem(cp.Minimize(cp.sum(x)), [row(x)]))


def test_what_is_no_model_and_a_missing_cvxpy(monkeypatch):
    with pytest.raises(cs.InvalidProblem, match="not Variable"):
        cs.from_cvxpy(cp.Variable())
    with pytest.raises(cs.InvalidProblem, match="no variable"):
        cs.from_cvxpy(cp.Problem(cp.Minimize(1)))
    monkeypatch.setitem(sys.modules, "cvxpy", None)
    with pytest.raises(cs.MissingPeer, match=r"conebench\[cvxpy\]"):
        cs.from_cvxpy(None)
