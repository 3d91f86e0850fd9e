"""The compiled equilibration against the NumPy one, and what both must achieve."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

rngs = st.integers(0, 10**6).map(np.random.default_rng)


def draw(rng, *shape):
    values = rng.standard_normal(shape) * 10 ** rng.uniform(-4, 4, shape)
    return values * (rng.random(shape) < rng.choice([1, 0.6, 0.2]))


@given(rngs)
def test_factors(agree, rng):
    m, n = rng.integers(1, 7, 2)
    places = rng.integers(m + n, size=(2, 5))
    blocks = [(draw(rng, m, n), n, 0), (draw(rng, n, n), 0, 0), (draw(rng, 5), *places)]
    pairs = rng.integers(m + n, size=(2, m + n)) if rng.random() < 0.5 else [range(m + n)] * 2
    agree("norms", "log_factors", blocks, np.array(pairs), 20, 100, 0.05, atol=1e-6)


@given(rngs)
def test_the_scaled_matrix_does_not_depend_on_the_units(twins, rng):
    M, units = draw(rng, 4, 5), 10 ** rng.uniform(-8, 8, 9)
    for log_factors in twins("norms", "log_factors"):
        scaled = []
        for given_M in (M, units[5:, None] * M * units[:5]):
            with np.errstate(divide="ignore"):
                s = 2 ** log_factors([(given_M, 5, 0)], np.array([range(9)] * 2), 60, 100, 1e-9)
            scaled.append(s[5:, None] * given_M * s[:5])
        np.testing.assert_allclose(*scaled, rtol=1e-4)
        np.testing.assert_allclose(np.abs(scaled[0]).max(axis=1)[M.any(axis=1)], 1, rtol=1e-4)


@given(rngs)
def test_norms(agree, rng):
    vector = draw(rng, rng.integers(9))
    vector[rng.random(vector.size) < 0.05] = rng.choice([np.nan, np.inf])
    agree("norms", "largest", vector)
    agree("norms", "largest", vector, np.abs(draw(rng, vector.size)))
    agree("norms", "density", draw(rng, 3, 4))
