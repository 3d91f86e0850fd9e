import numpy as np
import pytest
import scipy.sparse as sp

from conesolve.complementarity.newton_systems import saddle
from conesolve.complementarity.newton_systems.condensed import Condensed
from conesolve.complementarity.newton_systems.contacts import ContactPattern, ContactSolver
from conesolve.complementarity.newton_systems.general import general_solver
from conesolve.cones import ConeProduct, smoothed_derivative
from conesolve.linalg.krylov import refined


def assert_solves(solver, jacobian, cone, mu):
    """Hold a solver to the system that the operators spell out, over two factorisations."""
    rng, size = np.random.default_rng(0), jacobian.shape[0]
    for _ in range(2):
        point = rng.standard_normal(cone.dim)
        point[cone.heads] *= np.sqrt(cone.sizes)
        D, E = smoothed_derivative(cone, point, mu, "sqrt", 1e-3)
        matrix = E.apply(np.eye(size)) + D.apply(np.eye(size)) @ jacobian.toarray()
        rhs = rng.standard_normal(size)
        step, image = solver.solve(E, D, rhs)
        assert matrix @ step == pytest.approx(rhs, abs=1e-6)
        assert image == pytest.approx(jacobian @ step)


def random_rows(rows, columns):
    rng = np.random.default_rng(1)
    return sp.csr_array(rng.standard_normal((rows, columns)) * (rng.random((rows, columns)) < 0.3))


@pytest.mark.parametrize("mu", [1.0, 1e-3, 1e-7])
@pytest.mark.parametrize("cones", [[1] * 9, [3, 2, 1, 6], [20], [9, 3, 1, 12]])
def test_cone_program_system(cones, mu):
    cone = ConeProduct(cones)
    A = random_rows(6, cone.dim + 2)
    J = sp.block_array([[None, -A.T], [A, None]], format="csr")
    signs = np.repeat([1.0, -1.0], [cone.dim + 2, 6])
    assert_solves(saddle.SaddleSolver(J, signs, cone), J, cone, mu)
    assert_solves(general_solver(J, cone), J, cone, mu)


def broken(upper):
    raise np.linalg.LinAlgError("zero pivot")


@pytest.mark.parametrize("mu", [1.0, 1e-7])
@pytest.mark.parametrize("factor", ["sparse", "dense", "broken"])
def test_quadratic_program_system(factor, mu, monkeypatch):
    monkeypatch.setattr("conesolve.complementarity.newton_systems.condensed._STIFF", 10.0)
    C, root = sp.vstack([-sp.eye_array(10), random_rows(7, 10)], "csr"), random_rows(4, 10)
    P, cone = sp.csr_array(root.T @ root), ConeProduct([1] * 14)
    J = sp.block_array([[None, -C], [C.T, P]], format="csr")
    factorise = {"sparse": None, "dense": Condensed(P, C), "broken": broken}[factor]
    if factor != "broken":
        monkeypatch.delattr(saddle, "sparse_lu")  # the fallback must not cover for a wrong factor
    assert_solves(
        saddle.SaddleSolver(J, np.repeat([-1.0, 1.0], [17, 10]), cone, factorise), J, cone, mu
    )


def test_contact_system():
    root = random_rows(24, 5)
    W, lifts = sp.csr_array(root @ root.T), np.tile(np.eye(3), (8, 1, 1))
    lifts[:, 0, 1:] = np.random.default_rng(0).standard_normal((8, 2))
    solver = ContactSolver(ContactPattern(W), lifts)
    assert_solves(solver, sp.csr_array(sp.block_diag(lifts) @ W), ConeProduct([3] * 8), 1e-2)


def test_refinement_removes_a_floor_that_plain_iteration_would_not():
    diagonal = np.array([1.0, 2.0, 1e-6, 3e-6])
    floored = np.maximum(diagonal, 1e-3)
    solution, error = refined(lambda v: diagonal * v, lambda v: v / floored, np.ones(4), 1e-9)
    assert error <= 1e-9
    assert solution == pytest.approx(1 / diagonal)
