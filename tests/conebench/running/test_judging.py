from dataclasses import replace
from math import inf, nan

import numpy as np
import pytest
import scipy.sparse as sp

import conesolve as cs
from conebench import Instance
from conebench.running.calls import prepared
from conebench.running.functions import pickled
from conebench.running.judging import judge

QP = cs.QuadraticProgram(np.eye(2), [-1, -1], lb=0)


def claim(x, status="solved", **fields):
    return cs.Result(status=cs.Status(status), x=x, **fields)


@pytest.mark.parametrize(("optimum", "verified"), [(-1, True), (-2, False)])
def test_objective_that_is_left_out_is_computed_and_held_to_the_optimum(optimum, verified):
    verdict = judge(Instance(QP, optimum=optimum), replace(cs.solve(QP), objective=nan), 1e-8)
    assert (verdict.verified, verdict.result.objective) == (verified, pytest.approx(-1))
    assert ("known optimum" in verdict.message) is not verified


def test_allowance_follows_a_loose_tol_only_where_the_instance_says_so():
    fixed = Instance(QP, optimum=-1.005)
    following = replace(fixed, error_per_tol=10)
    cases = [(fixed, 1e-3), (following, 1e-3), (following, 1e-4)]
    assert [judge(each, cs.solve(QP), tol).verified for each, tol in cases] == [False, True, False]


def test_objective_is_never_the_solvers_word():
    lie = replace(cs.solve(QP), x=np.zeros(2), status=cs.Status.ITERATION_LIMIT, objective=-1.0)
    verdict = judge(Instance(QP, optimum=-1), lie, 1e-8)
    assert (verdict.result.objective, verdict.error) == (0, 1)


@pytest.mark.parametrize(
    ("answer", "optimum", "verified"),
    [
        (claim(2.0), None, True),
        (claim(2.1), None, False),
        (claim(1.9), None, False),
        (claim(nan), None, False),
        (claim(2.0, "iteration_limit"), None, False),
        (claim(2.0, "infeasible"), None, False),
        (claim(None, "infeasible"), inf, True),
        (claim(None, "unbounded"), inf, False),
        (claim(2.0), 4.0, False),  # no objective to hold against the optimum
        (claim(2.0, objective=4.0), 4.0, True),
    ],
)
def test_own_check_of_any_problem(answer, optimum, verified):
    instance = Instance({"square": 4}, optimum=optimum, check=lambda r: {"gap": [0, r.x**2 - 4]})
    assert judge(instance, answer, 1e-8).verified is verified


@pytest.mark.parametrize("residuals", [True, 0.0, {}, {"fine": False}])
def test_check_that_gives_no_residuals_is_an_error(residuals):
    with pytest.raises(TypeError, match="residual"):
        judge(Instance(None, check=lambda result: residuals), claim(0), 1e-8)


def test_optimum_of_a_file_that_maximises_is_in_its_sense():
    instance = Instance(cs.ProblemFile(QP, maximize=True), optimum=1)
    for same in (instance, replace(instance, start=[0, 0])):
        verdict = judge(same, cs.solve(same.problem), 1e-8)
        assert (verdict.verified, same.objective(verdict.result)) == (True, pytest.approx(1))


@pytest.mark.parametrize("matrix", [np.eye, sp.eye_array])
def test_users_solver_may_write_to_its_own_copy(matrix):
    def scribble(problem, start):
        problem.f.P[0, 0] = problem.f.c[0] = problem.lb[0] = start[0] = 9

    problem = cs.ConcaveProgram(cs.Quadratic(-matrix(2), [1, 1]), [], lb=[0, 0], ub=[1, 1])
    instance = Instance(problem, start=np.zeros(2))
    prepared(pickled(scribble), instance, {}, {})()
    assert (problem.f.P[0, 0], problem.f.c[0], problem.lb[0], instance.start[0]) == (-1, 1, 0, 0)


def test_problems_data_can_go_to_daqp():
    daqp = pytest.importorskip("daqp")

    def solve(problem):
        return daqp.solve(problem.P, problem.c, np.eye(2), np.full(2, 1e30), problem.lb)[0]

    assert prepared(pickled(solve), Instance(QP), {}, {})() == pytest.approx([1, 1])


def test_cvxpy_model_is_solved_and_judged_in_its_own_sense():
    cp = pytest.importorskip("cvxpy")
    x = cp.Variable(2)
    instance = Instance(cp.Problem(cp.Maximize(5 - cp.sum_squares(x)), [x >= 1]), optimum=3)
    verdict = judge(instance, cs.solve(instance.problem), 1e-8)
    assert (verdict.verified, instance.objective(verdict.result)) == (True, pytest.approx(3))
