import pickle

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.linalg import aslinearoperator

import conesolve as cs
from conesolve.semidefinite.matrices.blocks import Blocks
from conesolve.semidefinite.matrices.spectrum import Spectrum

SHAPES = st.lists(st.sampled_from([(), (1,), (3,), (1, 1), (2, 2), (4, 4)]), min_size=1, max_size=5)


def random_blocks(rng, shapes):
    return [part + part.T for part in (np.array(rng.standard_normal(shape)) for shape in shapes)]


@given(SHAPES, st.integers(0, 99))
def test_packing_keeps_the_inner_product_and_the_spectrum(shapes, seed):
    rng, blocks = np.random.default_rng(seed), Blocks(tuple(shapes), listed=True)
    first, second = random_blocks(rng, shapes), random_blocks(rng, shapes)
    packed = blocks.pack("X", first)
    inner = sum(np.sum(a * b) for a, b in zip(first, second, strict=True))
    assert packed @ blocks.pack("X", second) == pytest.approx(inner)
    for found, part in zip(blocks.unpack(packed), first, strict=True):
        np.testing.assert_allclose(found, part)
    spectrum = Spectrum(blocks, packed)
    each = [np.linalg.eigvalsh(part) if part.ndim == 2 else part.ravel() for part in first]
    np.testing.assert_allclose(spectrum.values, np.concatenate(each))


@given(SHAPES, st.sampled_from([0.0, 0.3]))
def test_the_derivative_of_the_projection_matches_differences(shapes, smoothing):
    rng, blocks = np.random.default_rng(0), Blocks(tuple(shapes), listed=True)
    W, direction = rng.standard_normal((2, blocks.size))

    def projection(packed):
        spectrum = Spectrum(blocks, packed)
        return spectrum.compose(spectrum.parts(smoothing)[0])

    spectrum = Spectrum(blocks, W)
    p, q = map(spectrum.pair_sums, spectrum.parts(smoothing))
    expected = (projection(W + 1e-6 * direction) - projection(W - 1e-6 * direction)) / 2e-6
    np.testing.assert_allclose(spectrum.multiplier(p / (p + q))(direction), expected, atol=1e-7)


def test_every_way_to_write_an_affine_matrix_gives_the_same_map():
    constant = [[[1, 2], [2, 0]], [0, 3, 0]]
    A1, A2 = [[[0, 0], [0, 4]], [0, 0, 0]], [[[0, 5], [5, 0]], [6, 0, 0]]
    flat = np.array([[0, 0, 0, 4, 0, 0, 0], [0, 5, 5, 0, 6, 0, 0]]).T
    indices = [
        [-1, 0, 0, 0],
        [-1, 0, 1, 0],
        [-1, 1, 1, 1],
        [0, 0, 1, 1],
        [1, 0, 0, 1],
        [1, 1, 0, 0],
    ]
    for X in (
        cs.AffineMatrix(constant, [A1, A2]),
        cs.AffineMatrix(constant, [[sp.csr_array(A1[0]), A1[1]], A2]),
        cs.AffineMatrix(constant, flat),
        cs.AffineMatrix(constant, sp.csc_matrix(flat)),
        pickle.loads(pickle.dumps(cs.AffineMatrix.from_entries([2, -3], 2, indices, range(1, 7)))),
    ):
        full, diagonal = X([1, 10])
        np.testing.assert_allclose(full, [[1, 52], [52, 4]])
        np.testing.assert_allclose(diagonal, [60, 3, 0])


def test_a_matrix_variable_is_stored_sparsely():
    np.testing.assert_allclose(cs.AffineMatrix.symmetric(2)([1, 2, 3]), [[1, 2], [2, 3]])
    assert cs.AffineMatrix.symmetric(300).packed_jacobian.nnz == 300 * 301 // 2


def square(x):
    return np.eye(2) * x[0]


def first(x):
    return x[0]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: cs.NonlinearSDP(first, lambda x: [[1, 2], [0, 1]], [1]), "X is not symmetric"),
        (lambda: cs.NonlinearSDP(first, lambda x: np.ones((2, 3)), [1]), "X must be a square"),
        (lambda: cs.NonlinearSDP(first, lambda x: [[1, 2], [2]], [1]), "X must be a matrix"),
        (lambda: cs.NonlinearSDP(first, lambda x: None, [1]), "X must be a matrix"),
        (lambda: cs.NonlinearSDP(first, lambda x: [], [1]), "X must be a square"),
        (lambda: cs.NonlinearSDP(first, lambda x: 1j * square(x), [1]), "complex"),
        (lambda: cs.NonlinearSDP(first, np.eye(2), [1]), "X must be callable"),
        (lambda: cs.NonlinearSDP(first, square, [np.nan]), "x0 contains NaN"),
        (lambda: cs.NonlinearSDP(first, square, []), "x0 must have"),
        (lambda: cs.NonlinearSDP(np.log, square, [-1]), "f is NaN .* x0"),
        (lambda: cs.NonlinearSDP(first, square, [-1], np.sqrt), "g is NaN .* x0"),
        (lambda: cs.NonlinearSDP(first, lambda x: np.sqrt(square(x)), [-1]), "X is NaN .* x0"),
        (lambda: cs.NonlinearSDP(lambda x: x, square, [1, 2]), "f must return one number"),
        (lambda: cs.NonlinearSDP(first, square, [1], A=[[1]]), "A and b"),
        (lambda: cs.NonlinearSDP(first, square, [1], A=[[1, 2]], b=[1]), "A must have shape"),
        (lambda: cs.NonlinearSDP(first, square, [1], g_jacobian=square), "without g"),
        (lambda: cs.NonlinearSDP(cs.Quadratic(None, [1, 2]), square, [1]), "f takes 2"),
        (lambda: cs.NonlinearSDP(first, cs.AffineMatrix.symmetric(2), [1]), "X takes 3"),
        (lambda: cs.AffineMatrix(np.eye(2), [[[0, 1], [0, 0]]]), "coefficients is not symmetric"),
        (lambda: cs.AffineMatrix(np.eye(2), [np.eye(3)]), r"coefficients\[0\] must keep"),
        (lambda: cs.AffineMatrix(np.eye(2), np.eye(2)), "4 rows"),
        (lambda: cs.AffineMatrix(np.eye(2), [np.eye(2) * np.nan]), "coefficients contains NaN"),
        (lambda: cs.AffineMatrix(np.eye(2) * np.nan, [np.eye(2)]), "constant contains NaN"),
        (lambda: cs.AffineMatrix.from_entries([2], 1, [[1, 0, 0, 0]], [1]), "no variable"),
        (lambda: cs.AffineMatrix.from_entries([2], 1, [[0, 1, 0, 0]], [1]), "no block"),
        (lambda: cs.AffineMatrix.from_entries([2], 1, [[0, 0, 0, 2]], [1]), "outside its block"),
        (lambda: cs.AffineMatrix.from_entries([-2], 1, [[0, 0, 0, 1]], [1]), "off the diagonal"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(cs.InvalidProblem, match=message):
        build()


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ({"X": lambda x: np.eye(2 if x[0] > 0.5 else 3)}, {}, "X must keep its shape"),
        ({"X": lambda x: [[1, x[0] - 1], [0, 1]]}, {}, "X is not symmetric"),
        ({"g": lambda x: np.zeros(1 if x[0] > 0.5 else 2)}, {}, "g must return one number"),
        ({"gradient": lambda x: [1, 2]}, {}, "gradient must return"),
        ({"gradient": lambda x: [np.nan]}, {}, "derivative is NaN"),
        ({"hessian": lambda x, y, Z: np.eye(2)}, {}, "hessian must return shape"),
        ({"X_jacobian": lambda x: [np.eye(2)] * 2}, {}, "X_jacobian must give 1"),
        ({"f": np.sqrt}, {"start": [-1]}, "f is NaN .* start"),
        ({}, {"start": [1, 2]}, "start must have 1"),
        ({}, {"sigma": 0}, "sigma"),
        ({}, {"accelerated": "yes"}, "accelerated"),
        ({}, {"linear_solver": "lu"}, "linear_solver"),
    ],
)
def test_faults_that_show_during_a_solve_are_named(arguments, options, message):
    problem = cs.NonlinearSDP(**{"f": first, "X": square, "x0": [1]} | arguments)
    with pytest.raises(cs.InvalidProblem, match=message):
        cs.solve(problem, "stabilized_sqsdp", **options)


def with_derivatives(storage, wrong=None):
    """Minimise x1 x2 + x3 on the unit sphere, with x1^2 <= x3. The optimum is near -0.24."""
    exact = {
        "gradient": lambda x: np.array([x[1], x[0], 1]),
        "g_jacobian": lambda x: storage(2 * x[None]),
        "X_jacobian": lambda x: storage(np.array([[0, 1, 1, 0], [0, 0, 0, 0], [1.0, 0, 0, 0]]).T),
        "hessian": lambda x, y, Z: storage([[0, 1, 0], [1, 0, 0], [0, 0, 0]] - 2 * y * np.eye(3)),
    }
    if wrong:
        right = exact[wrong]
        exact[wrong] = lambda *arguments: 1.01 * right(*arguments)
    return cs.NonlinearSDP(
        lambda x: x[0] * x[1] + x[2],
        lambda x: [[x[2], x[0]], [x[0], 1]],
        [1, -1, 1],
        lambda x: x @ x - 1,
        **exact,
    )


@pytest.mark.parametrize("storage", [np.array, sp.csr_array, aslinearoperator])
@pytest.mark.parametrize("options", [{}, {"scale": True}, {"linear_solver": "cg"}])
def test_derivatives_may_be_dense_sparse_or_operators(storage, options):
    problem = with_derivatives(storage)
    assert cs.check_derivatives(problem).passed
    result = cs.solve(problem, "stabilized_sqsdp", **options)
    t = np.linspace(0, 0.75, 100_001)
    assert result.status == "solved"
    assert result.objective == pytest.approx((t**2 - t * np.sqrt(1 - t**2 - t**4)).min(), abs=1e-5)


@pytest.mark.parametrize("wrong", ["gradient", "g_jacobian", "X_jacobian", "hessian"])
def test_a_wrong_derivative_is_found(wrong):
    assert cs.check_derivatives(with_derivatives(np.array, wrong)).residuals[wrong] > 1e-3


def test_functions_cannot_change_the_iterate_or_the_callers_arrays():
    def f(x):
        value = (x[0] - 2) ** 2
        x[:] = 99
        return value

    x0 = np.array([5.0])
    result = cs.solve(cs.NonlinearSDP(f, lambda x: x - 3, x0))
    assert result.x == pytest.approx([3])
    assert pytest.approx([2], rel=1e-5) == result.Z
    assert x0 == 5
