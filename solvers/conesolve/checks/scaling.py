"""The equilibration of K = [[P, M', c], [M, 0, b], [c', b', 0]], which holds a problem's data."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from conesolve.core.arrays import Array, Indices, Mask, Matrix, largest
from conesolve.linalg.curtis_reid import Block, log_factors
from conesolve.linalg.operators import is_operator, terms

LOOSE = 1e3
"""A side that leaves this many times its inequality's terms |M||x| as slack is left out of K.

It is also the most that an answer's terms count for in the second test, where the data has size 1.
"""

ROUNDING = 1e-14
"""The share of a sum's terms that is put down to rounding."""

_SWEEPS, _STEPS, _ACCURACY = 20, 100, 0.05


class Scaling(NamedTuple):
    """The factors te of the rows, td of the gradient, and t^2 of the objective."""

    rows: Any
    columns: Any
    cost: float

    @property
    def x(self) -> Any:
        """The factors t/d of the variables."""
        return self.cost / self.columns

    @property
    def y(self) -> Any:
        """The factors t/e of the multipliers. A row that is judged only as given has 0."""
        return 1.0 if self is AS_GIVEN else self.cost / np.where(self.rows > 0, self.rows, np.inf)


AS_GIVEN = Scaling(1.0, 1.0, 1.0)


class Bounds(NamedTuple):
    """The rows of M that pick these variables, up to their signs."""

    variables: Indices


def equilibration(
    M: Sequence[Matrix | Bounds],
    b: Array,
    c: Array,
    P: Matrix | None = None,
    ties: Indices | None = None,
    *,
    constant: bool = True,
) -> Scaling:
    """Equilibrate K, without the entries of b and c that are rounding beside both 1 and the others.

    Parameters
    ----------
    M
        Its parts, from top to bottom. An operator shows only the size of each row, so the
        variables then share a factor.
    P
        A matrix, or the vector of a diagonal one.
    ties
        Of shape (2, rows). Row i has the geometric mean of the factors numbered ``ties[:, i]``, so
        that the scaling keeps a cone. By default each row has a factor of its own.
    constant
        Whether M is the same at every x. A row with no entries is then judged only as given.
    """
    n, m = c.size, b.size
    pairs = np.arange(n + m + 1)[None].repeat(2, axis=0)
    blocks, filled, first = list[Block](), np.zeros(n + m + 1, bool), n
    for part in M:
        blocks.append(block := _placed(part, first))
        last = first + (len(part.variables) if isinstance(part, Bounds) else part.shape[0])
        if isinstance(part, np.ndarray):
            filled[first:last] = part.any(axis=1)
        elif isinstance(part, Bounds):
            filled[first:last] = True
        else:
            filled[block[1][block[0] != 0]] = True
            pairs[:, :n] *= not is_operator(part)
        first = last
    if ties is not None:
        pairs[:, n:-1] = n + ties
    empty = np.zeros(m, bool) if filled[n:-1].all() else _empty(filled[n:-1], pairs[:, n:-1], b)
    border = np.abs(np.concatenate([c, b]))
    for part in (border[:n], border[n:]):
        part[part < ROUNDING * min(1.0, largest(part))] = 0.0
    border[n:][empty] = 0.0 if constant else b[empty]
    blocks.append((border[None], n + m, 0))
    if P is not None:
        blocks.append(_placed(P, 0) if P.ndim == 2 else (P, np.arange(n), np.arange(n)))
    with np.errstate(divide="ignore"):
        p = log_factors(blocks, pairs, _SWEEPS, _STEPS, _ACCURACY)
    factors = np.exp2(np.maximum(np.minimum(p[pairs].sum(axis=0) / 2 + p[-1], 500), -500))
    return Scaling(factors[n:-1] * ~(empty & constant), factors[:n], factors[-1])


def _empty(filled: Mask, ties: Indices, b: Array) -> Mask:
    """Mark the rows with a factor that no entry of M, nor a side off a diagonal, is tied to."""
    used = filled | ((ties[0] != ties[1]) & (b != 0))
    unused: Any = np.bincount(ties[:, used].ravel(), minlength=ties.max() + 1) == 0
    return unused[ties].any(axis=0)


def _placed(part: Matrix | Bounds, first: int) -> Block:
    if isinstance(part, np.ndarray):
        return part, first, 0
    if isinstance(part, Bounds):
        return np.ones(len(part.variables)), first + np.arange(len(part.variables)), part.variables
    if is_operator(part):
        sizes = terms(part, np.ones(part.shape[1]))
        return sizes, first + np.arange(sizes.size), np.zeros(sizes.size, np.intp)
    part = part.tocsr()
    rows = np.arange(first, first + part.shape[0]).repeat(part.indptr[1:] - part.indptr[:-1])
    return part.data, rows, part.indices


def without_loose(b: Array, sizes: Array, inequalities: Mask | bool = True) -> Array:
    """Return the sides of Mx >= b, with 0 for the loose ones. `sizes` is |M||x|."""
    return np.where(inequalities & (b < -LOOSE * sizes), 0.0, b)


class LastScaling:
    """The scaling of a problem with fixed data, whose K changes only with the sides left out."""

    _last: tuple[bytes, Scaling] | None = None

    def __call__(self, b: Array, objective: bool, compute: Callable[[], Scaling]) -> Scaling:
        """Return the scaling with these sides, and with or without P and c."""
        key, last = (b == 0).tobytes() + bytes(objective), self._last
        if last is None or last[0] != key:
            last = self._last = key, compute()
        return last[1]
