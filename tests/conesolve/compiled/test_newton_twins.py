import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st

from conesolve.cones import ConeProduct, smoothed_derivative

rngs = st.integers(0, 10**6).map(np.random.default_rng)


@given(st.lists(st.integers(1, 9), min_size=3, max_size=6), st.integers(0, 2), rngs, st.booleans())
@pytest.mark.parametrize(("single", "tol"), [(False, 1e-8), (True, 1e-2)])
def test_feasible_systems_take_the_same_steps(twins, single, tol, sizes, free, rng, warm):
    cone = ConeProduct(sizes)
    n = cone.dim + free
    A = rng.standard_normal((n // 2, n)) * 10 ** rng.uniform(-2, 2, (n // 2, 1))
    x, c = rng.standard_normal((2, n))
    z = rng.standard_normal(n // 2) / np.abs(A).max(axis=1)
    states = []
    for form in twins("feasible", "FeasibleSystem"):
        system = form(A, A @ x, c, cone, single)
        moved = warm and system.move_to(0.1 * x, system.point()[2] + 0.1 * z)
        system.newton_step(0.5)
        system.factor(1.0, 0.01)
        system.newton_step(0.3)
        ratios = [system.broyden_step(mu) for mu in (0.2, 0.1)]
        states.append(
            (*system.point(), [system.residual, *ratios], [1.0 * system.single, 1.0 * moved])
        )
    for expected, found in zip(*states, strict=True):
        assert found == pytest.approx(expected, abs=tol * np.abs(expected).max())


@pytest.mark.parametrize("rows", [1, 12, 130])  # the last goes through conjugate gradients
@pytest.mark.parametrize("seed", range(3))
def test_one_cone_systems(twins, rows, seed):
    rng, cone = np.random.default_rng(seed), ConeProduct([2 * rows])
    A, point = rng.standard_normal((rows, 2 * rows)), rng.standard_normal(2 * rows)
    systems = [form(A) for form in twins("one_cone", "OneCone")]
    for eps in (1e8, 10.0, 1e-2, 1.1e-2, 1e-5, 1e-7):
        D, E = smoothed_derivative(cone, point, eps, "sqrt", eps)
        rhs = rng.standard_normal(3 * rows)
        expected, found = (np.array(system.inverse(E, D)(rhs)) for system in systems)
        assert found == pytest.approx(expected, abs=1e-7 * np.abs(expected).max())


@given(st.integers(1, 8), rngs, st.sampled_from([np.asarray, sp.csr_array]))
def test_contact_equations(twins, contacts, rng, storage):
    n = 3 * contacts
    B = rng.standard_normal((n, n)) * (rng.random((n, n)) < 0.2) * 10 ** rng.uniform(-1, 1, (n, 1))
    W = storage(B @ B.T + 0.1 * np.eye(n) + 0.01 * B)
    q, r = rng.standard_normal((2, n))
    mu = rng.uniform(0, 1, contacts) * (rng.random(contacts) < 0.8)
    values = [
        (e.scale, e.factors, e.residual(r), e.swept(r, 3), *e.linearised(r, 1), e.dense_step(r, 1))
        for e in (form(W, q, mu) for form in twins("contacts", "ContactEquations"))
    ]
    for expected, found in zip(*values, strict=True):
        np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-11)
