import json

import numpy as np
import pytest

import conesolve as cs
from conebench.instances.control import KINDS, regulator, state_feedback
from conebench.instances.plants import output_feedback

PLANTS = "AC3 AC4 AC6 AC11 DIS3 HE2 MFP NN1 NN2 NN5 NN17 REA1 TG1"
REGULATORS = pytest.mark.parametrize(
    ("A", "K0", "optimum"),
    [([[0, 1], [-1, -0.1]], [[0, 0]], 3.0733986), ([[0, 1], [0, 0]], [[-0.1, -0.1]], 2 * 3**0.5)],
)


def design(A, K0):
    return regulator(np.array(A, float), np.array([[0.0], [1]]), np.array(K0, float))


def least_eigenvalue(problem, x):
    return min(np.linalg.eigvalsh(block)[0] for block in problem.X(x))


@REGULATORS
@pytest.mark.parametrize("method", ["auto", "interior_point", "stabilized_sqsdp"])
def test_a_regulator_reaches_riccatis_value(method, A, K0, optimum):
    result = cs.solve(design(A, K0).problem, method)
    assert result.status == "solved"
    assert result.objective == pytest.approx(optimum, rel=1e-5)


@REGULATORS
def test_interior_iterates_stay_strictly_feasible(A, K0, optimum):
    problem, seen = design(A, K0).problem, []
    cs.solve(problem, "interior_point", callback=lambda row: seen.append(row["x"]))
    assert len(seen) > 5
    assert min(least_eigenvalue(problem, x) for x in seen) > 0


@REGULATORS
@pytest.mark.parametrize("method", ["auto", "interior_point", "stabilized_sqsdp", "plain_sqsdp"])
@pytest.mark.parametrize("max_iter", [1, 4, 11])
def test_an_unsolved_run_is_no_worse_than_its_feasible_start(method, max_iter, A, K0, optimum):
    problem = design(A, K0).problem
    result = cs.solve(problem, method, max_iter=max_iter)
    assert optimum * (1 - 1e-5) <= problem.f(result.x) <= problem.f(problem.x0)
    assert least_eigenvalue(problem, result.x) > -1e-5
    assert "unbounded" not in result.message


def test_a_peer_that_is_cut_short_is_no_worse_than_a_feasible_start(disc):
    near = cs.NonlinearSDP(disc.f, disc.X, [-0.7071, -0.7071])
    result = cs.solve(near, "clarabel", max_iter=1)
    assert result.status == "iteration_limit"
    assert result.objective <= near.f(near.x0)
    assert result.eigenvalue_error == 0


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("states", [3, 5])
def test_seeded_regulators(kind, states):
    instance = state_feedback(np.random.default_rng(states), kind, states)
    assert least_eigenvalue(instance.problem, instance.problem.x0) > 0
    result = cs.solve(instance.problem)
    assert result.status == "solved"
    assert result.objective == pytest.approx(instance.optimum, rel=1e-5)


@pytest.mark.parametrize(
    ("name", "initial"),
    [(name, "feasible") for name in PLANTS.split()]
    + [(name, "zero") for name in ("AC3", "HE2", "NN2", "REA1")],
)
def test_public_plants(public_data, name, initial):
    folder = public_data("compleib")
    fields = json.loads((folder / f"{name}.json").read_text())
    result = cs.solve(output_feedback(folder, f"{name}.json", initial).problem)
    K = result.x[: np.size(fields["K0"])].reshape(np.shape(fields["K0"]))
    assert result.status == "solved"
    assert result.objective <= fields.get("h2_squared", fields.get("h_infinity")) * (1 + 1e-4)
    assert np.linalg.eigvals(fields["A"] + fields["B"] @ K @ fields["C"]).real.max() < 0
