import numpy as np
import pytest
import scipy.sparse as sp

from conesolve.core.run import Run
from conesolve.peers.conic import ConicForm, PeerSettings, solve_conic
from conesolve.semidefinite.matrices.blocks import Blocks
from conesolve.semidefinite.matrices.jacobians import Jacobians
from conesolve.semidefinite.matrices.spectrum import Spectrum
from conesolve.semidefinite.subproblem.hessians import SymmetricRankOne, convexified
from conesolve.semidefinite.subproblem.newton_system import Curvature, Equations, LinearSolver
from conesolve.semidefinite.subproblem.reduced import Subproblem
from conesolve.semidefinite.subproblem.semismooth import SubproblemSolver

BLOCKS = Blocks(((2,), (3, 3), (4, 4)), listed=True)
M, N = 2, 9


def random_subproblem(seed, sigma, curvature=1.0):
    """Draw a subproblem whose linearised constraints have an interior point."""
    rng = np.random.default_rng(seed)
    rows, root = rng.standard_normal((M + BLOCKS.size, N)), rng.standard_normal((N, N))
    inside = np.append(np.zeros(M), BLOCKS.weights == 1)
    centre = np.append(rng.standard_normal(M), BLOCKS.weights == 1)
    return Subproblem(
        c=centre @ rows + curvature * 5 * rng.standard_normal(N),
        H=Curvature(curvature * root @ root.T / N, 1e-6),
        jacobians=Jacobians(BLOCKS, rows[:M], rows[M:]),
        constraints=inside - rows @ rng.standard_normal(N),
        centre=centre,
        sigma=sigma,
        loosest=1e-9,
        tightest=1e-9,
        radius=1.0,
    )


def solved(subproblem, linear_solver="auto"):
    solver = SubproblemSolver(LinearSolver(subproblem.jacobians, linear_solver), Run(1e-9, 1))
    return solver.solve(subproblem, np.zeros(N), subproblem.centre)


def by_clarabel(sub, sigma):
    """Solve (5) in all of (xi, zeta, Sigma), or for sigma = 0 in xi with its multipliers."""
    rows, k = np.vstack([sub.jacobians.J, sub.jacobians.A]), sub.centre.size
    extra = k if sigma else 0
    form = ConicForm(
        np.append(sub.c, np.zeros(extra)),
        -np.hstack([rows, sigma * np.eye(k, extra)]),
        sub.constraints - sigma * sub.centre,
        zero=M,
        nonnegative=2,
        semidefinite=[3, 4],
        P=sp.block_diag([sub.H.array, sigma * np.eye(extra)]),
    )
    answer = solve_conic("clarabel", form, PeerSettings(), Run(1e-10, 200))
    return answer.x[:N], answer.x[N:] if sigma else answer.dual


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("sigma", [1.0, 1e-2])
@pytest.mark.parametrize("linear_solver", ["direct", "cg"])
def test_the_form_in_xi_alone_solves_the_full_form(seed, sigma, linear_solver):
    subproblem = random_subproblem(seed, sigma)
    step, (xi, multipliers) = solved(subproblem, linear_solver), by_clarabel(subproblem, sigma)
    assert step.accurate
    np.testing.assert_allclose(step.xi, xi, atol=1e-4)
    np.testing.assert_allclose(step.multipliers, multipliers, atol=1e-3)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("curvature", [1.0, 0.0])
@pytest.mark.parametrize("sigma", [1e-8, 1e-11, 1e-14])
def test_it_stays_accurate_at_very_small_sigma(seed, curvature, sigma):
    subproblem = random_subproblem(seed, sigma, curvature)
    step, (xi, multipliers) = solved(subproblem), by_clarabel(subproblem, 0.0)
    assert np.linalg.norm(subproblem.gradient(step.xi, step.multipliers)) <= 1e-9
    np.testing.assert_allclose(step.xi, xi, atol=1e-3)
    np.testing.assert_allclose(step.multipliers, multipliers, atol=1e-3)


def test_sparse_derivatives_of_large_blocks_rotate_like_dense_ones():
    rng, blocks, n = np.random.default_rng(0), Blocks(((40, 40), (3,), (40, 40)), listed=True), 100
    A = sp.csr_array(rng.standard_normal((blocks.size, n)) * (rng.random((blocks.size, n)) < 0.002))
    spectrum = Spectrum(blocks, rng.standard_normal(blocks.size))
    expected = [spectrum.rotate(column) for column in A.toarray().T]
    found = Jacobians(blocks, np.zeros((0, n)), A).rotated(spectrum)
    np.testing.assert_allclose(found, expected, atol=1e-12)


def test_newtons_equations_hold_with_weights_that_defeat_cholesky():
    sub, rng = random_subproblem(0, 1.0), np.random.default_rng(1)
    spectrum = Spectrum(BLOCKS, rng.standard_normal(BLOCKS.size))
    weights = np.where(np.arange(M + BLOCKS.size) < 5, 1e18, 1.0)
    residual, offsets = rng.standard_normal(N), weights * rng.standard_normal(weights.size)
    solve = Equations(sub.jacobians, sub.H, spectrum, weights, 0.0).factorized()
    (d, m), rotated = solve(residual, offsets), sub.jacobians.rotated(spectrum)
    np.testing.assert_allclose(sub.H @ d - rotated @ m, -residual, atol=1e-9)
    np.testing.assert_allclose((m + offsets) / weights, -d @ rotated, atol=1e-9)


def test_convexifying_keeps_negative_curvature_that_the_equations_cover():
    H, J = np.diag([1.0, -1.0]), np.array([[0.0, 1.0]])
    assert convexified(H, J, penalty=10) is H
    assert np.linalg.eigvalsh(convexified(H, J, penalty=0.5) + 0.5 * J.T @ J).min() >= 0
    large = convexified(sp.diags_array(np.linspace(-1, 5, 600)), np.zeros((0, 600)), 1.0)
    assert 0 <= large.diagonal().min() < 0.2


def test_quasi_newton_learns_an_indefinite_hessian():
    H, estimate = np.diag([3.0, -2.0, 1.0]), SymmetricRankOne(3)
    for step in np.random.default_rng(0).standard_normal((6, 3)):
        estimate.update(step, H @ step)
    np.testing.assert_allclose(estimate.matrix(), H, atol=1e-9)
