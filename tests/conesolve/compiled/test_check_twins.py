"""The compiled checks against the NumPy ones, on data with zeros, noise and wild units."""

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import conesolve as cs

rngs = st.integers(0, 10**6).map(np.random.default_rng)
many = settings(max_examples=150)


def draw(rng, *shape):
    """Draw entries of which none, some or all are zero, and at times a few are rounding noise."""
    values = rng.standard_normal(shape) * 10 ** (rng.choice([0, 3]) * rng.uniform(-1, 1, shape))
    if len(shape) == 1 and rng.random() < 0.2:
        values[rng.random(shape) < 0.3] *= 1e-17
    return values * (
        rng.random(shape) < rng.choice([1, 1, 0.6, 0.3, 0], p=[0.2, 0.2, 0.3, 0.2, 0.1])
    )


def stored(rng, matrix):
    return sp.csr_array(matrix) if rng.random() < 0.5 else matrix


def reporting(rng, x):
    return cs.Result(status=cs.Status.SOLVED, x=x, objective=rng.choice([np.nan, rng.normal()]))


@many
@given(rngs)
def test_cone_programs(agree, rng):
    cones, free = rng.integers(1, 6, rng.integers(4)).tolist(), int(rng.integers(3))
    free, m = free if cones else 2, rng.integers(6)
    n = sum(cones) + free
    data = draw(rng, n), stored(rng, draw(rng, m, n)), draw(rng, m)
    problem = cs.ConeProgram(*data, cones, free, offset=rng.choice([0, 1e3]))
    for _ in range(2):
        x, z = draw(rng, n), draw(rng, m)
        agree("checks", "cone_solution_residuals", problem, reporting(rng, x), x, z, rtol=1e-9)


@many
@given(rngs)
def test_quadratic_programs(agree, rng):
    n, (m, k) = rng.integers(1, 9), rng.integers(4, size=2)
    R, h = draw(rng, n, 3), np.where(rng.random(k) < 0.2, np.inf, draw(rng, k))
    lb, ub = (np.where(rng.random(n) < 0.4, np.inf, abs(draw(rng, n))) * s for s in (-1, 1))
    P, A, G = (stored(rng, M) for M in (R @ R.T, draw(rng, m, n), draw(rng, k, n)))
    offset = rng.choice([0, 1e3])
    problem = cs.QuadraticProgram(P, draw(rng, n), A, draw(rng, m), G, h, lb, ub, offset=offset)
    for _ in range(2):
        answer = [draw(rng, size) for size in (n, m, k, n)]
        result = reporting(rng, answer[0])
        agree("checks", "quadratic_solution_residuals", problem, result, *answer, rtol=1e-9)


@given(rngs)
def test_contact_problems(agree, rng):
    n = 3 * rng.integers(1, 6)
    problem = cs.FrictionalContact(
        stored(rng, draw(rng, n, n)), draw(rng, n), abs(draw(rng, n // 3))
    )
    agree("checks", "reaction_residuals", problem, draw(rng, n), rtol=1e-9)


@pytest.mark.parametrize("name", ["QAFIRO", "QCAPRI", "CONT-050", "YAO", "PRIMALC1"])
def test_near_the_solutions_of_public_programs(agree, public_data, name):
    problem = cs.read(public_data("maros_meszaros") / f"{name}.QPS")
    found = cs.attempt(problem, "clarabel", tol=1e-4, retries=0)
    answer = found.x, found.y, found.z, found.z_box
    assert not cs.verify(problem, found, 1e-16)  # so the twin now has units that it kept
    agree("checks", "quadratic_solution_residuals", problem, found, *answer, rtol=1e-5, atol=1e-11)


@given(rngs)
def test_density(agree, rng):
    matrix = draw(rng, *rng.integers(6, size=2))
    for form in (matrix, matrix.T, matrix[::2], matrix > 0, sp.csr_array(matrix)):
        agree("checks", "density", form)


@pytest.mark.parametrize(
    "value", [[1, 2], np.arange(4.0)[::2], np.ones(3), np.ones((2, 1)), [0, np.inf], None, "ab", {}]
)
def test_finite_vector(twins, value):
    expected, found = (form(value, 2) for form in twins("checks", "finite_vector"))
    np.testing.assert_equal(found, expected)


def test_reported_objective_is_exact_where_its_terms_cancel():
    x = 1e12 * np.random.default_rng(0).standard_normal(50)
    c = np.append(np.ones(49), -x[:49].sum() / x[49])
    problem = cs.ConeProgram(c, np.eye(50), np.ones(50), [], 50)
    result = cs.ComplementarityResult(
        status="solved", x=x, y=c, z=c, objective=problem.objective(x)
    )
    assert cs.verify(problem, result).residuals["objective"] == 0


def test_overflow_never_passes():
    x, none = np.full(2, 1e308), np.zeros(0)
    program = cs.ConeProgram([1, -1], [[2, -2]], [0], [2])
    assert not cs.verify(program, cs.ComplementarityResult(status="solved", x=x, y=x, z=x[:1]))
    answer = cs.QuadraticResult(status="solved", x=x, y=none, z=none, z_box=x)
    assert not cs.verify(cs.QuadraticProgram([[2, -2], [-2, 2]], [1, 0]), answer)


def test_data_whose_units_overflow_gets_the_same_verdict(twins):
    rng = np.random.default_rng(0)
    for _ in range(200):
        c, a, b, x, z = (
            rng.integers(-1, 2, n) * 1e300 ** rng.integers(-1, 2, n) for n in (3, 3, 1, 3, 1)
        )
        with np.errstate(all="ignore"):
            arguments = cs.ConeProgram(c, [a], b, [1, 2]), cs.Result(status="solved", x=x), x, z
            expected, found = (
                cs.Check(form(*arguments), 1e-8).passed
                for form in twins("checks", "cone_solution_residuals")
            )
        assert found == expected
