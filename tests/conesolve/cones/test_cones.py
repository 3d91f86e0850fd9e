from decimal import Decimal, localcontext

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from conesolve.cones import SMOOTHINGS, ConeProduct, smoothed_derivative, smoothed_projection
from conesolve.core.differences import central_differences

sizes = st.lists(st.integers(1, 6), min_size=1, max_size=5)
seeds = st.integers(0, 10**6)
smoothings = st.sampled_from(sorted(SMOOTHINGS))


def draw(cone, seed):
    """Draw a point, in which some blocks have a zero tail."""
    rng = np.random.default_rng(seed)
    point = rng.standard_normal(cone.dim)
    heads = point[cone.heads]
    point[(rng.random(cone.count) < 0.25)[cone.owner]] = 0.0
    point[cone.heads] = heads
    return point


def smoothed_by_definition(block, mu, name):
    g = {"sqrt": lambda s: (np.sqrt(s * s + 4) + s) / 2, "softplus": lambda s: np.logaddexp(0, s)}
    norm = np.linalg.norm(block[1:])
    axis = block[1:] / (norm or 1.0)
    return sum(
        mu * g[name]((block[0] + sign * norm) / mu) * np.append(1, sign * axis) / 2
        for sign in (-1, 1)
    )


def test_projection_of_known_points():
    cone = ConeProduct([3, 1, 1, 3, 2])
    point = np.array([0, 3, 4, -2, 5, -9, 1, 1, 2, 1.0])
    assert cone.project(point) == pytest.approx([2.5, 1.5, 2, 0, 5, 0, 0, 0, 2, 1])
    assert cone.violations(point) == pytest.approx([5, 2, 0, 9 + 2**0.5, 0])


@given(sizes, seeds, st.integers(-8, 8))
def test_projection_satisfies_moreaus_decomposition(sizes, seed, exponent):
    cone, scale = ConeProduct(sizes), 10.0**exponent
    point = draw(cone, seed)
    near = cone.project(scale * point) / scale
    for x, y in zip(*(np.split(v, cone.heads[1:]) for v in (near, near - point)), strict=True):
        assert np.linalg.norm(x[1:]) <= x[0] + 1e-14
        assert np.linalg.norm(y[1:]) <= y[0] + 1e-14
        assert abs(x @ y) <= 1e-13


@given(sizes, seeds, smoothings, st.sampled_from([1e-3, 0.1, 5.0]))
def test_smoothed_projection_matches_its_definition(sizes, seed, name, mu):
    cone = ConeProduct(sizes)
    point = draw(cone, seed)
    blocks = [smoothed_by_definition(b, mu, name) for b in np.split(point, cone.heads[1:])]
    value = smoothed_projection(cone, point, mu, name)
    assert value == pytest.approx(np.concatenate(blocks), abs=1e-12)


@given(sizes, seeds, smoothings, st.sampled_from([0.05, 1.0]))
def test_derivative_matches_finite_differences(sizes, seed, name, mu):
    cone = ConeProduct(sizes)
    point, identity = draw(cone, seed), np.eye(cone.dim)

    def project(at):
        return smoothed_projection(cone, at, mu, name)

    D, E = smoothed_derivative(cone, point, mu, name, 0.25)
    numerical = central_differences(project, point)
    assert D.apply(identity) == pytest.approx(numerical, abs=1e-7)
    assert E.apply(identity) == pytest.approx(identity - 0.75 * numerical, abs=1e-7)


@given(sizes, seeds, st.integers(0, 2))
def test_every_form_of_an_operator_is_the_same_matrix(sizes, seed, free):
    cone = ConeProduct(sizes)
    size = cone.dim + free
    _, E = smoothed_derivative(cone, draw(cone, seed), 0.3, "sqrt", 0.1)
    identity = np.eye(size)
    matrix = np.array([E.apply(column) for column in identity])
    basis = E.rotate(identity)
    diagonal, vectors, weights = E.low_rank_form(size)
    assert E.apply(identity) == pytest.approx(matrix)
    assert E.rotate(basis, back=True) == pytest.approx(identity)
    assert (basis * E.diagonal(size)) @ basis.T == pytest.approx(matrix)
    assert np.diag(diagonal) + (vectors.toarray() * weights) @ vectors.T == pytest.approx(matrix)


@pytest.mark.parametrize("name", sorted(SMOOTHINGS))
@pytest.mark.parametrize("point", [(30.0, 1.0), (30.0, 1e-9), (-30.0, 2.0), (1.0, 40.0)])
def test_tiny_slopes_keep_their_relative_accuracy(name, point):
    mu = 1e-9 if name == "sqrt" else 0.5
    D, E = smoothed_derivative(ConeProduct([2]), np.array(point), mu, name)
    with localcontext(prec=150):
        m, step = Decimal(mu), Decimal("1e-50")

        def gamma(s):
            return (
                ((s * s + 4 * m * m).sqrt() + s) / 2
                if name == "sqrt"
                else m * ((s / m).exp() + 1).ln()
            )

        low, up = (Decimal(point[0]) + sign * Decimal(point[1]) for sign in (-1, 1))
        pairs = ((low, low + step), (up, up + step), (low, up))
        slopes = [(gamma(b) - gamma(a)) / (b - a) for a, b in pairs]
        assert D.eigenvalues.ravel() == pytest.approx([float(s) for s in slopes], rel=1e-9, abs=0)
        assert E.eigenvalues.ravel() == pytest.approx(
            [float(1 - s) for s in slopes], rel=1e-9, abs=0
        )
