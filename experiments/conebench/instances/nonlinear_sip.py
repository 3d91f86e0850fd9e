"""Standard nonlinear semi-infinite programs, and a complex approximation with a closed form.

The first are from Watson's set, under their usual numbers. No problem is given its derivatives.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from conebench.instances.instance import Instance
from conesolve import Box, ConeForAll, ForAll, LinearForAll, NonlinearSIP, Quadratic, Result
from conesolve.support import Array, require_choice

_FINE = {1: 200_001, 2: 501}
_UNIT, _SQUARE = (0, 1), Box([0, 0], [1, 1])


def _quadratics(t: Array) -> Array:
    u, v = t.T
    return np.column_stack([np.ones(len(t)), u, v, u * u, u * v, v * v])


def _watson_1() -> NonlinearSIP:
    def g(x: Array, t: Array) -> Array:
        return x[0] ** 2 + 2 * x[0] * x[1] * t**2 - np.sin(t)

    return NonlinearSIP(Quadratic(np.diag([2 / 3, 2]), [1 / 2, -1]), [ForAll(g, (0, 2))], [1, 2])


def _watson_2() -> NonlinearSIP:
    def g(x: Array, t: Array) -> Array:
        return (1 - x[0] ** 2 * t**2) ** 2 - x[0] * t**2 - x[1] ** 2 + x[1]

    return NonlinearSIP(
        lambda x: x[0] ** 2 / 3 + x[0] / 2 + x[1] ** 2, [ForAll(g, _UNIT)], [-1, -1]
    )


def _watson_3() -> NonlinearSIP:
    def g(x: Array, t: Array) -> Array:
        return x[0] + x[1] * np.exp(x[2] * t) + np.exp(2 * t) - 2 * np.sin(4 * t)

    return NonlinearSIP(lambda x: x @ x, [ForAll(g, _UNIT)], [1, 1, 1])


def _watson_4(n: int) -> NonlinearSIP:
    above = LinearForAll(lambda t: np.vander(t, n, increasing=True), np.tan, _UNIT)
    return NonlinearSIP(Quadratic(None, 1 / np.arange(1, n + 1)), [above], np.zeros(n))


def _watson_5() -> NonlinearSIP:
    above = LinearForAll(
        lambda t: np.vander(t, 3, increasing=True), lambda t: 1 / (1 + t * t), _UNIT
    )
    return NonlinearSIP(lambda x: np.exp(x).sum(), [above], [1, 0.5, 0])


def _watson_6() -> NonlinearSIP:
    def f(x: Array) -> float:
        u, v = x
        return (u - 2 * v + 5 * v**2 - v**3 - 13) ** 2 + (u - 14 * v + v**2 + v**3 - 29) ** 2

    def g(x: Array, t: Array) -> Array:
        return x[0] ** 2 + 2 * x[1] * t**2 + np.exp(x[0] + x[1]) - np.exp(t)

    return NonlinearSIP(f, [ForAll(g, _UNIT)], [1, -1])


def _watson_7() -> NonlinearSIP:
    def a(t: Array) -> Array:
        u, v = t.T
        return -np.column_stack([u + v * v + 1, u * v - v * v, u * v + v * v + v])

    below = LinearForAll(a, lambda t: np.ones(len(t)), _SQUARE)
    return NonlinearSIP(Quadratic(2 * np.eye(3), np.zeros(3)), [below], [2, -1, 1])


def _watson_8() -> NonlinearSIP:
    above = LinearForAll(_quadratics, lambda t: np.exp((t * t).sum(axis=1)), _SQUARE)
    return NonlinearSIP(Quadratic(None, 1 / np.array([1, 2, 2, 3, 4, 3])), [above], np.ones(6))


def _watson_9() -> NonlinearSIP:
    def b(t: Array) -> Array:
        return -3 - (t[:, 0] ** 2 - t[:, 1] ** 2) ** 2

    below = LinearForAll(lambda t: -_quadratics(t), b, Box([-1, -1], [1, 1]))
    return NonlinearSIP(Quadratic(None, [-4, 0, 0, -2 / 3, 0, -2 / 3]), [below], np.ones(6))


def _watson_14() -> NonlinearSIP:
    below = ForAll(lambda x, t: t - np.exp(x[0] + x[1]), _UNIT)
    return NonlinearSIP(lambda x: 1.21 * np.exp(x[0]) + np.exp(x[1]), [below], [0.8, 0.9])


def modulus_at_most(
    basis: Callable[[Array], Array], target: Callable[[Array], Array], interval: tuple[float, float]
) -> ConeForAll:
    """Return |basis(t) p - target(t)| <= e for complex functions, in the real variables (e, p)."""

    def a(t: Array) -> Array:
        columns = basis(t)
        rows = np.zeros((t.size, 3, 1 + columns.shape[1]))
        rows[:, 0, 0], rows[:, 1, 1:], rows[:, 2, 1:] = 1.0, columns.real, columns.imag
        return rows

    def b(t: Array) -> Array:
        values = target(t)
        return np.column_stack([np.zeros(t.size), values.real, values.imag])

    return ConeForAll(a, b, interval)


def pole_approximation(degree: int) -> NonlinearSIP:
    """Approximate 1 / (z - 2) on the unit circle by a real polynomial. The error is 2^-n / 3."""
    error = modulus_at_most(
        lambda t: np.vander(np.exp(1j * np.pi * t), degree + 1, increasing=True),
        lambda t: 1 / (np.exp(1j * np.pi * t) - 2),
        _UNIT,
    )
    return NonlinearSIP(Quadratic(None, np.eye(degree + 2)[0]), [error], np.zeros(degree + 2))


class _Standard(NamedTuple):
    """A problem, its value as usually quoted, and a unit of that value's last digit."""

    build: Callable[[], NonlinearSIP]
    value: float
    digit: float


STANDARD = {
    "watson-1": _Standard(_watson_1, -0.25, 1e-6),
    "watson-2": _Standard(_watson_2, 0.194466, 1e-6),
    "watson-3": _Standard(_watson_3, 5.33469, 1e-5),
    "watson-4": _Standard(partial(_watson_4, 6), 0.616085, 1e-6),
    "watson-5": _Standard(_watson_5, 4.30118, 1e-5),
    "watson-6": _Standard(_watson_6, 97.1589, 1e-4),
    "watson-7": _Standard(_watson_7, 1.0, 1e-6),
    "watson-8": _Standard(_watson_8, 2.43564, 1e-5),
    "watson-9": _Standard(_watson_9, -12.0, 1e-6),
    "watson-14": _Standard(_watson_14, 2.2, 1e-6),
    "pole-4": _Standard(partial(pole_approximation, 4), 2**-4 / 3, 1e-9),
    "pole-12": _Standard(partial(pole_approximation, 12), 2**-12 / 3, 1e-11),
}


def standard_sip(problem: str) -> Instance:
    """Return a standard problem with its known value.

    Parameters
    ----------
    problem
        ``watson-1`` to ``watson-9``, ``watson-14``, ``pole-4`` or ``pole-12``.
    """
    require_choice("problem", problem, STANDARD)
    known = STANDARD[problem]
    program = known.build()

    def measures(result: Any) -> dict[str, float]:
        off = abs(program.objective(result.x) - known.value)
        return {
            "known_value": known.value,
            "off_print": off / known.digit,
            "off_value": off / max(1.0, abs(known.value)),
            "grid_violation": grid_violation(program, result),
            "proven_global": float(not getattr(result, "local", True)),
        }

    return Instance(program, optimum=known.value, optimum_tol=1e-5, measures=measures)


def grid_violation(program: NonlinearSIP, result: Result) -> float:
    """Return the largest absolute violation on a fine grid, from the constraints' own functions."""
    worst, x = 0.0, result.x
    for each in program.constraints:
        where: Any = each.index_set
        if isinstance(where, Box):
            axes = np.linspace(where.lo, where.hi, _FINE[2]).T
            t = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
        else:
            t = np.linspace(where[0], where[1], _FINE[1])
        for part in np.array_split(t, 50):
            if isinstance(each, ForAll):
                misses = np.asarray(each.g(x, part))
            else:
                values = (np.asarray(each.a(part)) @ x - each.b(part)).reshape(len(part), -1)
                misses = np.linalg.norm(values[:, 1:], axis=1) - values[:, 0]
            worst = max(worst, misses.max())
    return float(worst)
