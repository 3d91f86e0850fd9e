"""The check's own search of T: another, finer grid than the methods', and other refinements."""

from collections.abc import Callable
from typing import Any

import numpy as np

from conesolve.core.arrays import Array, Indices, Mask, positive
from conesolve.semi_infinite.indices.sampled import Located, Sampled

Values = Callable[[Indices, Array], Array]

_FINER = {1: 4, 2: 3, 3: 2}
_CHUNK_ENTRIES = 2**21
_POLE = 1e6  # slacks are cut off at this many times their terms, so no search runs into a pole
_SUBDIVISIONS = np.linspace(-1, 1, 65)
_SIMPLEX_STEPS, _SIMPLEX_RESTARTS = 300, 3
# Where a simplex tries to put its worst vertex: reflected, expanded, contracted outside, inside.
_SIMPLEX_MOVES = np.array([1.0, 2.0, 0.5, -0.5])


def violated_minima(
    constraint: Sampled[Any], slack: Values, sizes: Array, seeds: Located
) -> tuple[Indices, Array]:
    """Return the pieces and the points of a slack's local minima over T that are below 0.

    Each local minimum of the grid is refined, and so is each of `seeds`. `sizes` has the slack's
    terms at as many points of each piece, which tell a flat stretch from a dip.
    """
    domain, chunk = constraint.domain, max(1, _CHUNK_ENTRIES // constraint.size)
    sizes = positive(sizes.reshape(domain.count, -1).max(axis=1))

    def values(pieces: Indices, points: Array) -> Array:
        parts = (slice(first, first + chunk) for first in range(0, pieces.size, chunk))
        found = np.concatenate([slack(pieces[p], points[p]) for p in parts])
        return (found / sizes[pieces]).clip(-_POLE, _POLE)

    def at_shares(pieces: Indices, shares: Array) -> Array:
        own = pieces.repeat(shares.shape[1])
        return values(own, domain.at(own, shares.reshape(own.size, -1))).reshape(shares.shape[:2])

    cells = _FINER[domain.dim] * (constraint.samples - 1) + 1  # only its ends are the methods' too
    pieces, points = domain.grid(cells + 1)
    sampled = values(pieces, points)
    dips = np.append(
        _dips(sampled.reshape(domain.count, *[cells + 1] * domain.dim)), sampled.argmin()
    )
    pieces = np.concatenate([pieces[dips], seeds.pieces])
    shares = domain.shares(pieces, np.concatenate([points[dips], seeds.points]))
    refine = _subdivide if domain.dim == 1 else _simplex_search
    shares, least = refine(at_shares, pieces, shares, 1 / cells)
    violated = ~(least >= 0)
    return pieces[violated], domain.at(pieces[violated], shares[violated])


def _flat(low: Array, high: Array) -> Mask:
    return high - low <= 1e-13 + 1e-9 * np.abs(low)


def _dips(values: Array) -> Indices:
    """Return the flat positions that are lowest in a neighbourhood that is not flat."""
    low, high = values.copy(), values.copy()
    for axis in range(1, values.ndim):
        for extreme, combine in ((low, np.minimum), (high, np.maximum)):
            line = extreme.swapaxes(0, axis)
            pairs = combine(line[1:], line[:-1])
            line[:-1] = pairs
            combine(line[1:], pairs, out=line[1:])
    found = np.flatnonzero(values == low)
    return found[~_flat(low.ravel()[found], high.ravel()[found])]


def _subdivide(
    values: Values, pieces: Indices, centres: Array, radius: float
) -> tuple[Array, Array]:
    """Subdivide the cells beside each centre again and again, down to rounding."""
    least, live = np.zeros(pieces.size), np.arange(pieces.size)
    while live.size and radius > 1e-18:
        shares = (centres[live] + radius * _SUBDIVISIONS).clip(0, 1)
        found = values(pieces[live], shares[:, :, None])
        centres[live, 0], least[live] = (
            shares[np.arange(live.size), found.argmin(axis=1)],
            found.min(axis=1),
        )
        live, radius = live[~_flat(least[live], found.max(axis=1))], radius / 32
    return centres, least


def _simplex_search(
    values: Values, pieces: Indices, shares: Array, radius: float
) -> tuple[Array, Array]:
    """Run Nelder and Mead's method from all starts at once, and again from where each ends."""

    def at_angles(own: Indices, angles: Array) -> Array:
        return values(own, np.sin(angles) ** 2)  # every angle is inside the box

    dim = shares.shape[1]
    corners = np.vstack([np.zeros(dim), np.eye(dim)])
    starts, reached = np.arcsin(np.sqrt(shares.clip(0, 1))), np.full(pieces.size, np.inf)
    live = np.arange(pieces.size)
    for restart in range(_SIMPLEX_RESTARTS):
        simplices = starts[live, None] + (-0.5) ** restart * radius * corners
        starts[live], found = _nelder_mead(at_angles, pieces[live], simplices)
        improved = ~_flat(found, reached[live])
        reached[live] = np.minimum(reached[live], found)
        if not (live := live[improved]).size:
            break
    return np.sin(starts) ** 2, reached


def _nelder_mead(values: Values, pieces: Indices, simplices: Array) -> tuple[Array, Array]:
    """Return the best vertex of each simplex, and its value."""
    heights, live = values(pieces, simplices), np.arange(pieces.size)
    for _ in range(_SIMPLEX_STEPS):
        order = heights[live].argsort(axis=1)
        simplices[live] = simplices[live[:, None], order]
        heights[live] = heights[live[:, None], order]
        if not (live := live[~_flat(heights[live, 0], heights[live, -1])]).size:
            break
        own, centroid = heights[live], simplices[live, :-1].mean(axis=1, keepdims=True)
        trials = centroid + _SIMPLEX_MOVES[:, None] * (centroid - simplices[live, -1:])
        found = values(pieces[live], trials)
        reflected = found[:, 0]
        move = np.where(reflected < own[:, -2], 0, np.where(reflected < own[:, -1], 2, 3))
        move[(reflected < own[:, 0]) & (found[:, 1] < reflected)] = 1
        taken = np.flatnonzero(found[np.arange(live.size), move] < own[:, -1])
        simplices[live[taken], -1] = trials[taken, move[taken]]
        heights[live[taken], -1] = found[taken, move[taken]]
        if (stuck := np.delete(live, taken)).size:
            simplices[stuck] = (simplices[stuck] + simplices[stuck, :1]) / 2
            heights[stuck] = values(pieces[stuck], simplices[stuck])
    return simplices[np.arange(pieces.size), heights.argmin(axis=1)], heights.min(axis=1)
