import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from conesolve.complementarity.methods.smoothing_newton import Iterate
from conesolve.cones import SMOOTHINGS, ConeProduct, smoothed_derivative

cones = st.lists(st.integers(1, 9), max_size=5).map(ConeProduct)
rngs = st.integers(0, 10**6).map(np.random.default_rng)
smoothings = st.sampled_from(sorted(SMOOTHINGS))
mus = st.sampled_from([1e-100, 1e-9, 0.1, 30.0])


def draw(cone, rng):
    """Draw a point with some zero tails, as a view that is not contiguous."""
    point = rng.standard_normal(2 * cone.dim)[::2]
    point[(rng.random(cone.count) < 0.25)[cone.owner]] = 0.0
    point[cone.heads] = rng.standard_normal(cone.count)
    return point


@given(cones, rngs, mus, smoothings)
def test_projections_and_slopes(agree, cone, rng, mu, smoothing):
    point = draw(cone, rng)
    agree("cones", "project", cone, point)
    agree("cones", "violations", cone, point)
    agree("cones", "smoothed_projection", cone, point, mu, smoothing)
    agree("cones", "smoothed_slopes", cone, point, mu, smoothing, rtol=1e-9, atol=1e-300)


@given(cones, rngs, st.integers(0, 2), st.sampled_from([(), (0,), (3,)]))
def test_operator(agree, cone, rng, free, rows):
    _, E = smoothed_derivative(cone, draw(cone, rng), 0.3, "sqrt", 0.1)
    vectors = np.asfortranarray(rng.standard_normal((*rows, cone.dim + free)))
    agree("cones", "apply", E, vectors)


@given(cones, rngs, mus, smoothings, st.integers(0, 2))
def test_merit_functions(agree, cone, rng, mu, smoothing, free):
    (w, value), y = rng.standard_normal((2, cone.dim + free)), draw(cone, rng)
    agree("cones", "smoothed_residual", cone, Iterate(w, y, value), mu, smoothing)
    balance = rng.uniform(0.1, 10, cone.count)[cone.owner]
    agree("cones", "path_distance", cone, w[: cone.dim], y, balance, mu)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_point_that_is_not_finite_is_never_near_the_path(twins, bad):
    cone, x = ConeProduct([2, 3]), np.array([bad, 0, 1, 0, 0])
    for distance in twins("cones", "path_distance"):
        with np.errstate(all="ignore"):
            assert not distance(cone, x, np.ones(5), np.ones(5), 1.0) < np.inf


def test_a_vector_of_another_size_is_refused(twins):
    with pytest.raises(ValueError, match="expected 5 entries"):
        twins("cones", "project")[1](ConeProduct([2, 3]), np.ones(4))
