"""Minimax design of a linear-phase low-pass FIR filter, as a semi-infinite program."""

from math import sqrt
from typing import Any

import numpy as np

from conebench.instances.instance import Instance
from conesolve import SemiInfiniteProgram
from conesolve.support import Array, as_count, as_number, largest

_REMEZ_DENSITY = 256  # at its default of 16, remez overshoots between its grid points
_MEASURED, _PLOTTED = 2**16, 800


def fir_filter(
    taps: int, norm_bound: float | None = None, pass_edge: float = 0.2, stop_edge: float = 0.25
) -> Instance:
    """Minimise the largest error of the response in the two bands, the ripple.

    The variables are (r, g, ripple), where g is the centre tap and sqrt(2) times each later one,
    so that ||g|| is the norm of the taps. Without a bound, r is left out and g is free. A point t
    of T is a frequency plus 0 or 1 for the two sides of the error, and [2, 3] holds r <= bound.

    Parameters
    ----------
    taps
        The filter's length, which is odd.
    norm_bound
        The limit on the Euclidean norm of the taps.
    pass_edge, stop_edge
        The end of the pass band and the start of the stop band, in cycles per sample.
    """
    if as_count("taps", taps, 3) % 2 == 0:
        raise ValueError(f"taps must be odd, not {taps}")
    as_number("stop_edge", stop_edge, as_number("pass_edge", pass_edge, 0, 0.5), 0.5)
    bound = None if norm_bound is None else as_number("norm_bound", norm_bound, 0)
    count, first, middle = int(taps) // 2 + 1, int(bound is not None), (pass_edge + stop_edge) / 2
    weights = np.append(1.0, np.full(count - 1, sqrt(2)))
    size = first + count + 1

    def a(t: Array) -> Array:
        rows = np.zeros((t.size, size))
        waves = np.cos(2 * np.pi * np.outer(t % 1, np.arange(count)))
        rows[:, first:-1], rows[:, -1] = waves * weights * np.where(t < 1, 1, -1)[:, None], 1.0
        rows[t >= 2] = -np.eye(1, size)
        return rows

    def b(t: Array) -> Array:
        return np.where(t >= 2, -(bound or 0.0), np.where(t < 1, 1, -1) * (t % 1 < middle))

    bands = [(0.0, pass_edge), (stop_edge, 0.5)]
    pieces = [(lo + side, hi + side) for side in (0, 1) for lo, hi in bands] + [(2, 3)] * first
    cones = [count + 1] * first
    problem = SemiInfiniteProgram(np.eye(size)[-1], a, b, pieces, cones, size - sum(cones))

    def taps_of(result: Any) -> Array:
        half = result.x[first:-1] / weights
        return np.concatenate([half[:0:-1], half])

    def measures(result: Any) -> dict[str, float]:
        own = ripple(taps_of(result), pass_edge, stop_edge)
        found = {"ripple": own, "taps_norm": float(np.linalg.norm(taps_of(result)))}
        if bound is None:
            theirs = ripple(remez_taps(int(taps), pass_edge, stop_edge), pass_edge, stop_edge)
            return found | {"remez_ripple": theirs, "over_remez": own / theirs}
        return found | {"over_bound": found["taps_norm"] / bound}

    def series(result: Any) -> dict[str, dict[str, Array]]:
        def response(frequencies: Array) -> dict[str, Array]:
            gains = np.maximum(_gains(taps_of(result), frequencies), 1e-7)
            return {"frequency": frequencies, "gain_db": (20 * np.log10(gains)).round(2)}

        active = getattr(result, "active_indices", np.empty(0))
        active = active[active < 2] % 1 if active.size <= 2 * size else active[:0]
        return {"response": response(np.linspace(0, 0.5, _PLOTTED + 1)), "active": response(active)}

    return Instance(problem, measures=measures, series=series)


def remez_taps(taps: int, pass_edge: float, stop_edge: float) -> Array:
    """Return the Parks-McClellan design for the same bands."""
    from scipy.signal import remez  # slow to import, and needed only here

    edges = [0, pass_edge, stop_edge, 0.5]
    return remez(taps, edges, [1, 0], fs=1, grid_density=_REMEZ_DENSITY, maxiter=100)


def ripple(taps: Array, pass_edge: float, stop_edge: float) -> float:
    """Return the largest error of the gain in the two bands, from the taps alone."""
    frequencies = np.append(np.linspace(0, 0.5, _MEASURED + 1), [pass_edge, stop_edge])
    gains = np.append(np.abs(np.fft.rfft(taps, 2 * _MEASURED)), _gains(taps, frequencies[-2:]))
    passed, stopped = frequencies <= pass_edge, frequencies >= stop_edge
    return max(largest(gains[passed] - 1), largest(gains[stopped]))


def _gains(taps: Array, frequencies: Array) -> Array:
    return np.abs(np.polyval(taps, np.exp(2j * np.pi * frequencies)))
