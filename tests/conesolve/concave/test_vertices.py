from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import HalfspaceIntersection
from scipy.spatial.distance import cdist

from conesolve.concave.geometry import vertices
from conesolve.concave.geometry.halting import Halt
from conesolve.concave.geometry.vertices import VertexSet

dimensions, seeds = st.integers(2, 5), st.integers(0, 10**6)


def simplex(n):
    return VertexSet(np.full(n, -2.0), np.full(n, 1 / (4 * n)))


def planes(rng, n, degenerate):
    """Draw planes that keep the origin inside. Small integers make many meet in one vertex."""
    if degenerate:
        normals, sides = rng.integers(-1, 2, (25, n)).astype(float), rng.integers(1, 3, 25)
    else:
        normals, sides = rng.standard_normal((25, n)), rng.uniform(0.5, 2, 25)
    lengths = np.linalg.norm(normals, axis=1)
    return [(a / s, b / s) for a, b, s in zip(normals, sides, lengths, strict=True) if s]


def by_qhull(polytope):
    halfspaces = np.column_stack([polytope.normals, -polytope.sides])
    return HalfspaceIntersection(halfspaces, np.zeros(polytope.dimension)).intersections


def assert_same_points(ours, theirs):
    distances = cdist(ours, theirs)
    assert max(distances.min(axis=0).max(), distances.min(axis=1).max()) < 1e-8


@given(dimensions, seeds, st.booleans())
def test_vertices_are_qhulls_after_each_cut(n, seed, degenerate):
    polytope = simplex(n)
    for normal, side in planes(np.random.default_rng(seed), n, degenerate):
        polytope.cut(normal, side)
        assert_same_points(polytope.points, by_qhull(polytope))


@given(dimensions, seeds, st.booleans())
def test_pruning_keeps_exactly_the_vertices_below_the_level(n, seed, degenerate):
    rng, polytope = np.random.default_rng(seed), simplex(n)
    pole = rng.uniform(-1, 1, n)

    def f(points):
        return -((points - pole) ** 2).sum(axis=1)

    polytope.rank_by(f)
    for step, (normal, side) in enumerate(planes(rng, n, degenerate)):
        level = -0.8 * n - 0.1 * step
        polytope.prune(level)
        polytope.cut(normal, side)
        exact = by_qhull(polytope)
        assert polytope.lowest()[1] == pytest.approx(min(level, f(exact).min()), abs=1e-8)
        if (f(exact) < level).any():
            assert_same_points(polytope.points, exact[f(exact) < level])


@given(st.integers(3, 5), seeds, st.integers(-14, -10))
def test_nearly_degenerate_planes_keep_the_bound(n, seed, exponent):
    rng, polytope, exact = np.random.default_rng(seed), simplex(n), simplex(n)
    pole = rng.uniform(-1, 1, n)

    def f(points):
        return -((points - pole) ** 2).sum(axis=1)

    polytope.rank_by(f)
    polytope.prune(-0.6 * n)
    for normal, side in planes(rng, n, degenerate=True):
        assert polytope.cut(normal + 10.0**exponent * rng.standard_normal(n), side)
        exact.cut(normal, side)
    least = min(-0.6 * n, f(by_qhull(exact)).min())
    assert polytope.lowest()[1] == pytest.approx(least, abs=1e-5)


def test_cross_polytope_has_only_its_degenerate_vertices():
    polytope = simplex(5)
    for signs in product([-1.0, 1.0], repeat=5):
        polytope.cut(np.array(signs) / np.sqrt(5), 1 / np.sqrt(5))
    assert_same_points(polytope.points, np.vstack([np.eye(5), -np.eye(5)]))


def test_work_in_pieces_gives_the_same_vertices(monkeypatch):
    monkeypatch.setattr(vertices, "_CHUNK", 16)
    polytope = simplex(4)
    for normal, side in planes(np.random.default_rng(0), 4, degenerate=True):
        polytope.cut(normal, side)
    assert_same_points(polytope.points, by_qhull(polytope))


def test_a_cut_past_the_limit_halts():
    polytope = simplex(4)
    polytope.limit = 6
    with pytest.raises(Halt, match="vertex limit of 6"):
        polytope.cut(np.eye(4)[0], 1.0)
