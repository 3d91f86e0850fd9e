"""The methods' search for the worst index points: sample T, then refine every local minimum."""

from collections.abc import Callable
from itertools import product
from math import ceil
from typing import Generic

import numpy as np

from conesolve.core.arrays import Array, Indices, Mask
from conesolve.semi_infinite.indices.sampled import L, Sampled

Sampler = Callable[[Indices, Array], Array]
"""Maps m candidates, and shares of their pieces of shape (m, k, d), to values of shape (m, k)."""

# A minimum is refined until its value is known to this share of the tolerance, or of itself.
_OF_TOLERANCE, _OF_VALUE = 1e-4, 1e-6
# Even steps narrow a bracket 16-fold. The geometric ones settle an end point or a kink at once.
_HALF = np.concatenate([0.25 ** np.arange(16, 2, -1), np.arange(1, 17) / 16])
_OFFSETS = np.concatenate([-_HALF[::-1], [0.0], _HALF])
_MOST_ZOOMS = 14
_CLOUD_PER_AXIS, _ELITE_SHARE, _MOST_CLOUDS = 32, 1 / 6, 120
_BATCH = 256  # candidates refined together, which bounds the memory


class MinimaSearch(Generic[L]):
    """Finds the local minima over T of a function of the rows, which it samples only once.

    Attributes
    ----------
    grid
        The rows at the samples.
    """

    def __init__(self, problem: Sampled[L], tol: float) -> None:
        self._problem, self._domain = problem, problem.domain
        self._precision = _OF_TOLERANCE * tol
        self._shape = (self._domain.count, *[problem.samples] * self._domain.dim)
        self.grid = problem.rows(*self._domain.grid(problem.samples))

    def coarse(self, count: int) -> L:
        """Return just over `count` about evenly spaced samples of each piece, ends included."""
        samples, per_axis = self._problem.samples, ceil(count ** (1 / self._domain.dim)) + 1
        nodes = np.linspace(0, samples - 1, min(per_axis, samples)).round().astype(np.intp)
        mesh = np.ix_(np.arange(self._domain.count), *[nodes] * self._domain.dim)
        return self.grid.take(np.ravel_multi_index(mesh, self._shape).ravel())

    def sampled_minima(self, measure: Callable[[L], Array]) -> L:
        """Return the rows at the local minima among the samples."""
        return self.grid.take(_local_minima(measure(self.grid).reshape(self._shape)))

    def minima(self, measure: Callable[[L], Array]) -> tuple[L, Array]:
        """Return the rows at the refined local minima and their values, the lowest first."""
        problem, domain = self._problem, self._domain
        sampled = measure(self.grid).reshape(self._shape)
        found = _local_minima(sampled)
        pieces, points = self.grid.pieces[found], self.grid.points[found]
        values = sampled.ravel()[found]
        rough = np.flatnonzero(~self._settled(_rise(sampled, found), values))

        def sample(which: Indices, shares: Array) -> Array:
            own = pieces[which].repeat(shares.shape[1])
            rows = problem.rows(own, domain.at(own, shares.reshape(-1, domain.dim)))
            return measure(rows).reshape(shares.shape[:2])

        refine = self._zoom if domain.dim == 1 else self._swarm
        shares = domain.shares(pieces, points)
        for first in range(0, rough.size, _BATCH):
            refine(sample, rough[first : first + _BATCH], shares, values)
        points[rough] = domain.at(pieces[rough], shares[rough])
        order = values.argsort(kind="stable")
        if domain.dim > 1:  # several samples along a valley lead to the same minimum
            keys = np.column_stack([pieces, shares.round(5)])[order]
            order = order[np.sort(np.unique(keys, axis=0, return_index=True)[1])]
        return problem.rows(pieces[order], points[order]), values[order]

    def _settled(self, rise: Array, values: Array) -> Mask:
        return rise <= self._precision + _OF_VALUE * np.abs(values)

    def _zoom(self, sample: Sampler, live: Indices, shares: Array, values: Array) -> None:
        """Narrow a bracket around each minimum on an interval. It needs no smoothness."""
        centre, step = shares[live], 1 / (self._problem.samples - 1)
        left, right = np.minimum(centre, step), np.minimum(1 - centre, step)
        for _ in range(_MOST_ZOOMS):
            trials = centre + np.where(_OFFSETS < 0, left, right) * _OFFSETS
            found = sample(live, trials[:, :, None])
            each, best = np.arange(live.size), found.argmin(axis=1)
            below, above = np.maximum(best - 1, 0), np.minimum(best + 1, _OFFSETS.size - 1)
            shares[live, 0], values[live] = trials[each, best], found[each, best]
            rise = np.maximum(found[each, below], found[each, above]) - values[live]
            going = ~self._settled(rise, values[live])
            if not going.any():
                return
            live, each = live[going], each[going]
            centre = shares[live]
            left = centre - trials[each, below[going], None]
            right = trials[each, above[going], None] - centre

    def _swarm(self, sample: Sampler, live: Indices, shares: Array, values: Array) -> None:
        """Refine minima in a box by clouds of points that take the shape of their best members.

        A cloud stretches along a valley, even one with a kink, where a fixed stencil would stall.
        It lives in angles u with share = (1 - cos u) / 2, in which the faces are no obstacle.
        """
        dim, everyone, rng = self._domain.dim, live, np.random.default_rng(0)
        size, step = _CLOUD_PER_AXIS * dim, 1 / (self._problem.samples - 1)
        centre = _angles(shares[live])
        reach = (_angles(shares[live] + step) - _angles(shares[live] - step)) / 2
        shape = reach[:, :, None] * np.eye(dim)
        for _ in range(_MOST_CLOUDS):
            half = rng.standard_normal((size // 2, dim))
            moves = np.concatenate([half, -half]) @ shape
            trials = (1 - np.cos(centre[:, None] + moves)) / 2
            found = sample(live, trials)
            each = np.arange(live.size)[:, None]
            elite = found.argsort(axis=1)[:, : round(_ELITE_SHARE * size)]
            ranked, moves = found[each, elite], moves[each, elite]
            better = ranked[:, 0] < values[live]
            shares[live[better]] = trials[each[:, 0], elite[:, 0]][better]
            values[live[better]] = ranked[better, 0]
            going = ~self._settled(ranked[:, -1] - values[live], values[live])
            if not going.any():
                break
            live, moves = live[going], moves[going]
            centre = centre[going] + moves.mean(axis=1)
            # Moments about the old centre keep the cloud long in the direction of progress.
            shape = np.linalg.qr(moves, mode="r") * (1.3 / np.sqrt(elite.shape[1]))
        own = shares[everyone]
        snapped = np.where(np.abs(own - own.round()) < 1e-6, own.round(), own)
        found = sample(everyone, snapped[:, None])[:, 0]
        fine = self._settled(found - values[everyone], found)
        shares[everyone[fine]] = snapped[fine]
        values[everyone] = np.minimum(values[everyone], found)


def _angles(shares: Array) -> Array:
    return np.arccos(1 - 2 * shares.clip(0, 1))


def _local_minima(values: Array) -> Indices:
    """Return the flat positions that no neighbour in their piece beats. Ties go to the first."""
    lowest = np.ones(values.shape, dtype=bool)
    ahead = {-1: slice(None, -1), 0: slice(None), 1: slice(1, None)}
    moves = list(product((-1, 0, 1), repeat=values.ndim - 1))
    for move in moves[len(moves) // 2 + 1 :]:
        later = (slice(None), *(ahead[step] for step in move))
        earlier = (slice(None), *(ahead[-step] for step in move))
        falls = values[later] < values[earlier]
        lowest[later] &= falls
        lowest[earlier] &= ~falls
    return np.flatnonzero(lowest)


def _rise(values: Array, positions: Indices) -> Array:
    """Return how far the highest neighbour along an axis lies above each flat position."""
    flat, side = values.ravel(), values.shape[1]
    highest = flat[positions]
    for axis in range(values.ndim - 1):
        stride = side**axis
        node = positions // stride % side
        highest = np.maximum(highest, flat[positions - stride * (node > 0)])
        highest = np.maximum(highest, flat[positions + stride * (node < side - 1)])
    return highest - flat[positions]
