from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp

import conesolve as cs

CONES = [[1] * 70, [3] * 25, [80], [4, 1, 30, 2, 1, 9, 6, 25]]


def solve(problem, **options):
    return cs.solve(problem, "proximal_newton", **options)


def in_other_units(problem, rng, decades):
    """Return the same program with each row and each cone in units of its own."""
    blocks = 10 ** rng.uniform(-decades, decades, len(problem.cones) + problem.free)
    columns = np.repeat(blocks, [*problem.cones, *[1] * problem.free])
    rows = 10 ** rng.uniform(-decades, decades, problem.b.size)
    A = sp.diags_array(rows) @ problem.A @ sp.diags_array(columns)
    return cs.ConeProgram(columns * problem.c, A, rows * problem.b, problem.cones, problem.free)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("cones", CONES)
@pytest.mark.parametrize("free", [0, 5])
def test_planted_cone_program_in_any_units(seed, cones, free, complementary_pair):
    rng = np.random.default_rng(seed)
    x, y = complementary_pair(rng, cones)
    x, y = np.append(x, rng.standard_normal(free)), np.append(y, np.zeros(free))
    A = rng.standard_normal((40, x.size)) * (rng.random((40, x.size)) < [0.1, 1.0][seed % 2])
    A = np.vstack([A, A[:2]])  # dependent rows
    c = y + rng.standard_normal(42) @ A
    result = solve(in_other_units(cs.ConeProgram(c, A, A @ x, cones, free), rng, 3))
    assert result.status == "solved"
    assert result.objective == pytest.approx(c @ x, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("cones", CONES)
@pytest.mark.parametrize("storage", [np.asarray, sp.csr_array])
@pytest.mark.parametrize("unit", [1e-10, 1.0, 1e3])
def test_planted_nonsymmetric_linear_problem(cones, storage, unit, complementary_pair):
    rng = np.random.default_rng(1)
    x, y = complementary_pair(rng, cones)
    w, y = np.append(x, [1.0, -2.0]), np.append(y, [0.0, 0.0])
    B = rng.standard_normal((w.size, w.size)) * (rng.random((w.size, w.size)) < 0.05)
    M = B @ B.T + 3 * (B - B.T) + np.eye(w.size)
    result = solve(cs.LinearComplementarity(storage(unit * M), unit * (y - M @ w), cones, 2))
    assert result.status == "solved"
    assert np.append(result.x, result.z) == pytest.approx(w, abs=1e-5)


@pytest.mark.parametrize("sparse_jacobian", [False, True])
def test_planted_nonlinear_problem(sparse_jacobian, complementary_pair):
    cones = [3, 1, 20, 2]
    x, y = complementary_pair(np.random.default_rng(2), cones)
    jacobian = (lambda w: sp.diags_array(np.cosh(w))) if sparse_jacobian else None
    result = solve(cs.Complementarity(lambda w: np.sinh(w) - np.sinh(x) + y, cones, 0, jacobian))
    assert result.status == "solved"
    assert result.x == pytest.approx(x, abs=1e-6)


@pytest.mark.parametrize(
    ("F", "solution"),
    [
        (lambda w: np.arctan(w - 20), 20.0),
        (lambda w: np.log(w) + 5, np.exp(-5)),
        (lambda w: np.exp(w) - 1e6, np.log(1e6)),
    ],
)
def test_flat_steep_and_partly_undefined_maps(F, solution):
    result = solve(cs.Complementarity(F, [1]))
    assert result.status == "solved"
    assert result.x == pytest.approx([solution], rel=1e-6)


def test_large_sparse_cone_forms_no_dense_block():
    n = 30_000  # a dense block would take 7 GB
    target = np.random.default_rng(0).standard_normal(n - 1)
    problem = cs.ConeProgram(np.eye(1, n), sp.eye_array(n - 1, n, k=1), target, [n])
    assert solve(problem).objective == pytest.approx(np.linalg.norm(target), rel=1e-7)


def test_warm_start_saves_steps(planted_cone_program):
    problem, _ = planted_cone_program(3, CONES[3], 30)
    cold = solve(problem)
    assert solve(problem, start=cold).iterations == 0
    nearby = cs.ConeProgram(problem.c, problem.A, problem.b * (1 + 1e-5), problem.cones)
    warm = solve(nearby, start=cold)
    assert warm.status == "solved"
    assert warm.iterations < cold.iterations / 2


def test_limits_and_history(planted_cone_program):
    problem, _ = planted_cone_program(3, CONES[3], 30)
    seen = []
    result = solve(problem, callback=lambda row: seen.append(row["x"].size))
    assert seen == [problem.size] * (result.iterations + 1)
    assert result.history[-1]["residual"] < 1e-5 * result.history[0]["residual"]
    for limit, status in [({"max_iter": 2}, "iteration_limit"), ({"time_limit": 0}, "time_limit")]:
        stopped = solve(problem, **limit)
        assert stopped.status == status
        assert np.isfinite(stopped.residual)


@pytest.mark.parametrize(
    "problem",
    [
        cs.LinearComplementarity([[0, 1], [-1, 0]], [-1, -1], [1, 1]),
        cs.Complementarity(lambda w: -1 - np.exp(-w), [1]),
        cs.FrictionalContact(np.zeros((3, 3)), [-1, 0, 0], 0.3),
    ],
)
def test_no_solution_ends_without_a_claim(problem):
    assert solve(problem).status in ("numerical_error", "iteration_limit")


@pytest.mark.parametrize("method", ["proximal_newton", "auto"])
@pytest.mark.parametrize("status", ["infeasible", "unbounded"])
def test_planted_certificate(method, status):
    rng = np.random.default_rng(0)
    A, inside = rng.standard_normal((10, 24)), np.tile([2.0, 1.0, -1.0, 0.5], 6)
    z, c = rng.standard_normal(10), rng.standard_normal(24)
    if status == "infeasible":
        problem = cs.ConeProgram(inside, A - np.outer(z, z @ A + inside) / (z @ z), z, [4] * 6)
    else:
        across = np.eye(24) - np.outer(inside, inside) / (inside @ inside)
        b = A @ across @ np.tile([1.0, 0, 0, 0], 6)
        problem = cs.ConeProgram(across @ c - inside, A @ across, b, [4] * 6)
    result = cs.solve(problem, method)
    assert result.status == status
    assert not cs.verify(problem, replace(result, certificate=-result.certificate))


@pytest.mark.parametrize("option", [{"width": 0}, {"regularization": -1}, {"patience": 0.5}])
def test_bad_option_is_named(option):
    with pytest.raises(cs.InvalidProblem, match=next(iter(option))):
        solve(cs.ConeProgram([1], [[1]], [1], [1]), **option)
