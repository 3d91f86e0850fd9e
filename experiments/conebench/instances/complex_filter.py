"""Minimax design of a low-pass FIR filter with a prescribed delay, in the complex plane."""

from typing import Any

import numpy as np

from conebench.instances.instance import Instance
from conebench.instances.nonlinear_sip import modulus_at_most
from conesolve import NonlinearSIP, Quadratic
from conesolve.support import Array, as_count, as_number

_MEASURED, _PLOTTED = 2**18, 800


def complex_filter(
    rng: np.random.Generator, taps: int, pass_edge: float = 0.2, stop_edge: float = 0.25
) -> Instance:
    """Minimise the largest modulus of the error of the complex response in the two bands.

    The variables are that error, the ripple, and the real taps. The pass band's target is a pure
    delay, drawn between 0.2 and 0.4 of the length, where a linear-phase filter has a half.

    Parameters
    ----------
    taps
        The filter's length.
    pass_edge, stop_edge
        The end of the pass band and the start of the stop band, in cycles per sample.
    """
    count = as_count("taps", taps, 2)
    as_number("stop_edge", stop_edge, as_number("pass_edge", pass_edge, 0, 0.5), 0.5)
    delay = rng.uniform(0.2, 0.4) * (count - 1)

    def waves(t: Array) -> Array:
        return np.vander(np.exp(-2j * np.pi * t), count, increasing=True)

    def target(t: Array) -> Array:
        return np.exp(-2j * np.pi * delay * t) * (t < stop_edge)

    bands = [modulus_at_most(waves, target, band) for band in ((0, pass_edge), (stop_edge, 0.5))]
    problem = NonlinearSIP(Quadratic(None, np.eye(count + 1)[0]), bands, np.zeros(count + 1))

    def measures(result: Any) -> dict[str, float]:
        edges = np.array([pass_edge, stop_edge])
        t = np.append(np.linspace(0, 0.5, _MEASURED + 1), edges)
        response = np.append(np.fft.rfft(result.x[1:], 2 * _MEASURED), waves(edges) @ result.x[1:])
        ripple = np.abs(response - target(t))[(t <= pass_edge) | (t >= stop_edge)].max()
        return {"ripple": ripple, "true_violation": max(ripple - result.x[0], 0.0)}

    def series(result: Any) -> dict[str, dict[str, Array]]:
        def error(t: Array) -> dict[str, Array]:
            moduli = np.abs(waves(t) @ result.x[1:] - target(t))
            between = (t > pass_edge) & (t < stop_edge)
            return {
                "frequency": t,
                "error": np.where(between, np.nan, moduli / result.x[0]).round(4),
            }

        active = np.concatenate(getattr(result, "active_indices", [[]]))
        active = active if active.size <= 2 * problem.size else active[:0]  # not a grid's
        return {"error": error(np.linspace(0, 0.5, _PLOTTED + 1)), "active": error(active)}

    return Instance(problem, measures=measures, series=series)
