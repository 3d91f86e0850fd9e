import numpy as np
import pytest

import conesolve as cs


def _complementary_pair(rng, cones):
    """Draw x and y in the cones with x'y = 0: per block both on the boundary, or one of them 0."""
    xs, ys = [np.zeros(0)], [np.zeros(0)]
    for size in cones:
        axis = rng.standard_normal(size - 1)
        axis /= np.linalg.norm(axis) or 1.0
        a, b = rng.uniform(0.5, 2.0, 2)
        case = rng.integers(3 if size > 1 else 2)
        inside = np.append(1.0, 0.5 * axis)
        pairs = [
            (inside, 0 * inside),
            (0 * inside, inside),
            (np.append(1, axis), np.append(1, -axis)),
        ]
        xs.append(a * pairs[case][0])
        ys.append(b * pairs[case][1])
    return np.concatenate(xs), np.concatenate(ys)


@pytest.fixture(scope="session")
def complementary_pair():
    return _complementary_pair


@pytest.fixture(scope="session")
def planted_cone_program():
    """Return a function that draws a cone program with its optimal value."""

    def draw(seed, cones, rows, free=0, storage=np.asarray):
        rng = np.random.default_rng(seed)
        x, y = _complementary_pair(rng, cones)
        x, y = np.append(x, rng.standard_normal(free)), np.append(y, np.zeros(free))
        A = rng.standard_normal((rows, x.size))
        c = y + rng.standard_normal(rows) @ A
        return cs.ConeProgram(c, storage(A), A @ x, cones, free), c @ x

    return draw
