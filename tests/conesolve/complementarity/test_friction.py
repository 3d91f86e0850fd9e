from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st

import conesolve as cs
from conebench.instances.friction import sphere_bed
from conesolve.complementarity.maps.alart_curnier import ContactEquations
from conesolve.core.differences import central_differences

each_method = pytest.mark.parametrize("method", ["proximal_newton", "semismooth_newton"])


@pytest.mark.parametrize(
    ("q", "mu", "reaction"),
    [
        ([1, 5, 0], 0.5, [0, 0, 0]),  # open
        ([-1, 0.2, 0.1], 0.5, [1, -0.2, -0.1]),  # sticking
        ([-1, 3, 4], 0.5, [1, -0.3, -0.4]),  # sliding, where the convex relaxation lifts off
        ([-1, 3, 4], 0.0, [1, 0, 0]),
        ([0, 0, 0], 0.5, [0, 0, 0]),
    ],
)
@pytest.mark.parametrize("mass", [1e-12, 1.0, 1e4])
@each_method
def test_point_mass(q, mu, reaction, mass, method):
    result = cs.solve(cs.FrictionalContact(np.eye(3) / mass, q, mu), method)
    assert result.status == "solved"
    assert result.x / mass == pytest.approx(reaction, abs=1e-6)
    assert result.y == pytest.approx(np.add(q, reaction), abs=1e-6)


def planted(seed, contacts):
    """Draw a chain whose contacts are open, sticking or sliding, with its reactions."""
    rng = np.random.default_rng(seed)
    mu = rng.uniform(0, 0.6, contacts) * (rng.random(contacts) < 0.9)
    angles, state = rng.uniform(0, 2 * np.pi, contacts), rng.integers(3, size=(contacts, 1))
    slip = np.column_stack([np.zeros(contacts), np.cos(angles), np.sin(angles)])
    r = (state > 0) * ([1.0, 0, 0] - mu[:, None] * slip * state / 2)
    u = (state != 1) * slip + (state == 0) * np.array([1.0, 0, 0])
    n = 3 * contacts
    B = sp.diags_array([rng.normal(0, 0.15, n - k) for k in (1, 2)], offsets=[1, 2], shape=(n, n))
    B = B + sp.eye_array(n) + sp.diags_array(rng.normal(0, 0.15, n)) @ sp.eye_array(n, k=3)
    W = B @ B.T
    return cs.FrictionalContact(W, u.ravel() - W @ r.ravel(), mu), r.ravel()


@given(seed=st.integers(0, 10_000), contacts=st.sampled_from([2, 15, 80]))
@each_method
def test_planted_reactions(method, seed, contacts):
    problem, reactions = planted(seed, contacts)
    result = cs.solve(problem, method)
    assert result.status == "solved"
    assert result.x == pytest.approx(reactions, abs=1e-5)


@pytest.mark.parametrize("contacts", [30, 130])
def test_newton_steps_solve_without_sweeps(contacts):
    problem, reactions = planted(0, contacts)
    result = cs.solve(problem, "semismooth_newton", sweeps=0)
    assert result.x == pytest.approx(reactions, abs=1e-6)
    assert result.iterations < 12


def test_alart_curnier_step_is_newtons():
    problem, _ = planted(1, 12)
    equations = ContactEquations(problem.W, problem.q, problem.mu)
    r = np.random.default_rng(0).normal(0, 0.2, 36)
    jacobian = central_differences(lambda at: equations.linearised(at, 0.0)[0], r)
    value = equations.linearised(r, 0.0)[0]
    assert jacobian @ equations.dense_step(r, 0.0) == pytest.approx(-value, abs=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_singular_bed_at_high_friction(seed):
    assert cs.solve(sphere_bed(np.random.default_rng(seed), 40, mu=0.8).problem).status == "solved"


@each_method
def test_warm_start_from_reactions(method):
    problem, reactions = planted(0, 40)
    assert cs.solve(problem, method, start=reactions).iterations == 0
    warm = cs.solve(problem, method, start=reactions + 1e-8)
    assert warm.iterations < cs.solve(problem, method).iterations


def test_check_refuses_other_laws_and_bad_answers():
    problem = cs.FrictionalContact(np.eye(3), [-1, 2, 0], 0.5)
    result = cs.solve(problem)
    relaxed = [1.6, -0.8, 0]  # the projection of -q on the friction cone
    for x in (relaxed, [1, 0, 0], [1, -2, 0], [0, 0, 0], [np.nan] * 3, [1, -0.5]):
        assert not cs.verify(problem, replace(result, x=np.array(x, float)))
    assert not cs.verify(problem, replace(result, status=cs.Status.INFEASIBLE))


def test_tiny_pulling_reaction_does_not_pass():
    problem = cs.FrictionalContact(1e10 * np.eye(3), [1, 0, 0], 0.5)
    check = cs.verify(problem, cs.Result(status=cs.Status.SOLVED, x=np.array([-1e-10, 0, 0])))
    assert check.residuals["error"] < 1e-8 < check.residuals["scaled_error"]


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ((np.eye(2), [1, 2], 0.3), "q"),
        ((np.eye(2), [1, 2, 3], 0.3), "W"),
        ((np.eye(3), [1, 2, 3], [0.3, 0.3]), "mu"),
        ((np.eye(3), [1, 2, 3], -0.1), "mu"),
        ((np.eye(3), [1, 2, 3], np.nan), "mu"),
    ],
)
def test_bad_input_is_named(arguments, named):
    with pytest.raises(cs.InvalidProblem, match=f"^{named} "):
        cs.FrictionalContact(*arguments)


def test_fclib(public_data):
    paths = sorted(public_data("fclib").glob("*.hdf5"))
    assert paths
    assert [path.name for path in paths if cs.solve(cs.read(path)).status != "solved"] == []
