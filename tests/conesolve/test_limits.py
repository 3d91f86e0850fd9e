"""The time limit inside a step, the route, and what a solve must leave alone."""

import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse as sp

import conesolve as cs
from conesolve.support import kind_of

N, CALL_S = 20, 0.005


class Clock:
    """A time that only the calls of a problem's functions advance."""

    now = 0.0

    def slow(self, function):
        def call(*arguments):
            self.now += CALL_S
            return function(*arguments)

        return call


@pytest.fixture
def clock(monkeypatch):
    own = Clock()
    for module in ("core.deadline", "core.method", "core.run", "solving"):
        monkeypatch.setattr(f"conesolve.{module}.perf_counter", lambda: own.now)
    return own


def bowl(x):
    return np.cosh(x - np.linspace(-1, 2, N)).sum()


def rising(x):
    return np.sinh(x - np.linspace(-1, 2, N)) + x.mean()


def waves(t):
    return np.cos(np.outer(t, np.arange(N)))


PROBLEMS = {
    "complementarity": lambda slow: cs.Complementarity(slow(rising), [N]),
    "box": lambda slow: cs.BoxComplementarity(slow(rising), np.zeros(N), 1),
    "semidefinite": lambda slow: cs.NonlinearSDP(
        slow(bowl), slow(lambda x: np.eye(N) - np.outer(x, x)), np.zeros(N)
    ),
    "semi-infinite": lambda slow: cs.SemiInfiniteProgram(
        np.eye(N)[0], slow(waves), slow(lambda t: np.abs(t - 1)), [(0, 3)], free=N
    ),
    "nonlinear semi-infinite": lambda slow: cs.NonlinearSIP(
        slow(bowl), [cs.ForAll(slow(lambda x, t: waves(t) @ x**3 - 1), (0, 3))], np.zeros(N)
    ),
    "concave": lambda slow: cs.ConcaveProgram(
        slow(lambda x: -bowl(x)), [slow(lambda x: x @ x - 1)], -np.ones(N), 1
    ),
}


@pytest.mark.parametrize("limit", [0, 0.1, 0.5, 2.0])
@pytest.mark.parametrize("name", PROBLEMS)
def test_slow_functions_overrun_the_limit_by_under_a_second(clock, name, limit):
    statuses = []
    for method in kind_of(PROBLEMS[name](clock.slow)).methods:
        problem, started = PROBLEMS[name](clock.slow), clock.now
        try:
            result = cs.solve(problem, method, time_limit=limit)
        except (cs.InvalidProblem, cs.MissingPeer):  # a peer, which takes no callables
            continue
        assert clock.now - started < limit + 1, method
        assert result.x.shape == (N,)
        assert result.route
        statuses.append(result.status)
        cs.measures(problem, result)
    assert "time_limit" in statuses or limit > 0


def test_an_abandoned_solve_returns_its_last_iterate_and_can_be_continued(clock):
    problem, seen = PROBLEMS["nonlinear semi-infinite"](clock.slow), []
    stopped = cs.solve(problem, time_limit=1, callback=lambda row: seen.append(row["x"]))
    assert (stopped.status, stopped.residual) == ("time_limit", np.inf)
    assert np.array_equal(stopped.x, seen[-1] if seen else problem.x0)
    assert cs.solve(problem, start=stopped, max_iter=1).status in ("solved", "iteration_limit")


@pytest.mark.parametrize("method", ["auto", "interior_point", "stabilized_sqsdp"])
def test_a_long_step_does_not_cost_a_semidefinite_program_its_iterates(clock, method):
    def overrun(row):
        clock.now += 100 * (row["iteration"] == 2)

    problem = PROBLEMS["semidefinite"](lambda function: function)
    stopped = cs.solve(problem, method, time_limit=1, callback=overrun)
    assert (stopped.status, stopped.iterations) == ("time_limit", 2)
    assert stopped.objective <= bowl(problem.x0)


def test_the_route_lists_every_stage_that_ran():
    program = cs.QuadraticProgram(np.eye(2), [-1, 1], lb=0)
    assert cs.solve(program).route == ("piqp",)
    assert cs.solve(program, "clarabel").route == ("clarabel",)
    assert cs.solve(cs.LinearComplementarity([[0]], [-1], [1])).route == (
        "proximal_newton",
        "smoothing_newton",
        "equilibrated proximal_newton",
        "equilibrated smoothing_newton",
    )


@pytest.mark.parametrize("method", ["interior_point", "auto"])
def test_repeated_entries_of_a_jacobian_are_summed_in_a_copy(method):
    parts = [1.0, 1.0, 1.0, 1.0, 2.0], [0, 0, 1, 0, 1], [0, 3, 5]
    J = sp.csr_array(tuple(map(np.array, parts)))
    problem = cs.BoxComplementarity(lambda x: J @ x - [4, 5], [0, 0], None, lambda x: J)
    result = cs.solve(problem, method)
    assert (result.status, result.x) == ("solved", pytest.approx([1, 2]))
    assert (J.data.tolist(), J.indices.tolist(), J.indptr.tolist()) == parts


def test_threads_leave_the_warning_filters_alone():
    def solve(shift):
        disc = cs.ForAll(lambda x, t: x[0] * np.cos(t) + x[1] * np.sin(t) - 1, (0, 7))
        return cs.solve(cs.NonlinearSIP(lambda x: ((x - shift) ** 2).sum(), [disc], [0, 0])).status

    solve(2)  # the imports add filters of their own
    before = list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(solve, range(2, 10))) == {"solved"}
    assert warnings.filters == before
