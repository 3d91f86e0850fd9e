"""Each reduced solve against Step 2.1 as the paper writes it, with the full Jacobian."""

import numpy as np
import pytest
import scipy.sparse as sp

import conesolve as cs
from conebench.instances.socp import random_socp
from conesolve.complementarity.newton_systems import structured
from conesolve.complementarity.newton_systems.general import general_solver
from conesolve.complementarity.newton_systems.structured import StructuredSolver
from conesolve.cones import ConeProduct, smoothed_derivative, smoothed_projection
from conesolve.linalg import dense as lapack

SHAPES = [
    ([40], 0, 15),
    ([200], 0, 160),
    ([1] * 30, 0, 12),
    ([30, 1, 3, 25, 2, 1], 4, 20),
    ([3] * 12, 2, 9),
    ([20] * 18, 0, 7),
    ([], 9, 5),
]


def kkt_matrix(A):
    rows, columns = A.shape
    return np.block([[np.zeros((columns, columns)), -A.T], [A, np.zeros((rows, rows))]])


def full_jacobian(J, D, n, eps):
    """Return the Jacobian of H in (w, y), of order 2n + m."""
    size, slope = len(J), D.apply(np.eye(n))
    first = np.hstack([np.eye(n) - slope, np.zeros((n, size - n)), slope])
    return np.vstack([first, np.hstack([J + eps * np.eye(size), -np.eye(size, n)])])


@pytest.mark.parametrize(("cones", "free", "rows"), SHAPES)
@pytest.mark.parametrize("storage", ["structured", "dense", "sparse"])
def test_step_solves_the_full_newton_system(cones, free, rows, storage, complementary_pair):
    rng, cone = np.random.default_rng(rows), ConeProduct(cones)
    n, A = cone.dim, rng.standard_normal((rows, cone.dim + free))
    J = kkt_matrix(A)
    solver = (
        StructuredSolver(A, cone)
        if storage == "structured"
        else general_solver(sp.csr_array(J) if storage == "sparse" else J, cone)
    )
    point = np.subtract(*complementary_pair(rng, cones))
    for eps in (10.0, 1e-1, 1e-3, 1.1e-3, 1e-6, 1e-11):
        D, E = smoothed_derivative(cone, point, eps, "sqrt", eps)
        full = full_jacobian(J, D, n, eps)
        H = -full @ rng.standard_normal(len(full))
        rhs = -D.apply(H[n:])
        rhs[:n] -= H[:n]
        dw, image = solver.solve(E, D, rhs)
        step = np.concatenate([dw, image[:n] + eps * dw[:n] + H[n : 2 * n]])
        assert image == pytest.approx(J @ dw, abs=1e-8)
        assert np.linalg.norm(full @ step + H) <= 1e-6 * np.linalg.norm(H)
        if eps >= 1e-3:
            assert step == pytest.approx(np.linalg.solve(full, -H), abs=1e-5)


def plain_algorithm_2(problem, w, y):
    """Run the paper's box with the full Jacobian, and return each ||H_NR|| and the step count."""
    J, q, cone = kkt_matrix(problem.A), np.append(problem.c, -problem.b), problem.cone
    n, size = cone.dim, len(J)

    def H(v, mu):
        x, y = v[:n], v[size:]
        near = smoothed_projection(cone, x - y, mu, "sqrt") if mu else cone.project(x - y)
        return np.concatenate([x - near, J @ v[:size] + q + mu * v[:size] - np.eye(size, n) @ y])

    v, norm, steps = np.append(w, y), np.linalg.norm, 0
    residuals = [norm(H(v, 0))]
    mu = residuals[0]
    while residuals[-1] > 1e-8:
        k = len(residuals) - 1
        beta = residuals[0] * 0.01**k
        while True:
            D, _ = smoothed_derivative(cone, v[:n] - v[size:], mu, "sqrt")
            d, t = np.linalg.solve(full_jacobian(J, D, n, mu), -H(v, mu)), 1.0
            steps += 1
            if norm(H(v + d, mu)) > beta:
                while norm(H(v + t * d, mu)) ** 2 > (1 - 0.8 * t) * norm(H(v, mu)) ** 2:
                    t /= 2
            v = v + t * d
            if norm(H(v, mu)) <= beta:
                break
        mu = min(0.001 * residuals[-1] ** 2, residuals[0] * 0.001 ** (k + 1))
        residuals.append(norm(H(v, 0)))
    return residuals, steps


@pytest.mark.parametrize(("cones", "rows"), [([80], 40), ([210], 160), ([30, 3, 1, 40], 35)])
def test_iterates_are_those_of_the_papers_box(cones, rows):
    rng, cone = np.random.default_rng(rows), ConeProduct(cones)
    inside = rng.uniform(-0.1, 0.1, (2, cone.dim))
    inside[:, cone.heads] = 2.0
    A = rng.standard_normal((rows, cone.dim))
    problem = cs.ConeProgram(inside[0] + rng.uniform(-1, 1, rows) @ A, A, A @ inside[1], cones)
    x, y, z = (rng.uniform(-1, 1, size) for size in (cone.dim, cone.dim, rows))
    residuals, steps = plain_algorithm_2(problem, np.append(x, z), y)
    result = cs.solve(problem, "smoothing_newton", start=(x, y, z))
    assert result.inner_iterations == steps
    assert [row["residual"] for row in result.history] == pytest.approx(residuals, 1e-4, 1e-10)


@pytest.mark.parametrize("smoothing", ["sqrt", "softplus"])
def test_papers_instances_never_leave_the_reduced_solve(monkeypatch, smoothing):
    monkeypatch.delattr(structured, "_stable_inverse")
    instance = random_socp(np.random.default_rng(0), 400)
    result = cs.solve(
        instance.problem, "smoothing_newton", start=instance.start, smoothing=smoothing
    )
    assert result.objective == pytest.approx(instance.optimum, rel=1e-7)


def test_failed_cholesky_falls_back_to_the_stable_solve(monkeypatch, planted_cone_program):
    problem, optimum = planted_cone_program(0, [30, 20, 1, 3], 25, free=2)
    monkeypatch.setattr(lapack, "dpotrf", lambda matrix, **options: (matrix, 1))
    result = cs.solve(problem, "smoothing_newton")
    assert result.status == "solved"
    assert result.objective == pytest.approx(optimum, rel=1e-7)
