import numpy as np
import pytest

import conesolve as cs
from conebench.instances.concave import ellipsoids, flat_ball
from conesolve.concave.geometry.vertices import VertexSet


@pytest.mark.parametrize(
    ("generator", "params"),
    [(ellipsoids, {"n": 5, "count": 1}), (flat_ball, {"n": 3})],
    ids=["quadratics", "callables"],
)
def test_supporting_hyperplane(benchmark, generator, params):
    instance = generator(np.random.default_rng(0), **params)
    result = benchmark(cs.solve, instance.problem, "supporting_hyperplane", tol=1e-4)
    assert result.status == "solved"
    assert instance.confirm(result)


def test_cutting_a_simplex_to_a_cube(benchmark):
    def cube(n=14):
        polytope = VertexSet(np.zeros(n), np.full(n, 1 / (n + 1)))
        for axis in np.eye(n):
            polytope.cut(axis, 1.0)
        return len(polytope)

    assert benchmark(cube) == 2**14
