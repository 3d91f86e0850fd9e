"""Concave programs over ellipsoids, a flatly stated ball, and polytopes with crowded corners."""

from collections.abc import Callable
from functools import partial
from itertools import product
from math import log, nan
from typing import Any

import numpy as np
from scipy.optimize import brentq, linprog, minimize
from scipy.spatial import HalfspaceIntersection

from conebench.instances.instance import Instance
from conesolve import ConcaveProgram, ConcaveResult, Quadratic, Result
from conesolve.support import Array, as_count, as_number, require_choice

# Decreasing concave functions of a distance d.
_COSTS: dict[str, Callable[[float], float]] = {
    "square": lambda d: -(d**2),
    "norm": lambda d: -d,
    "softplus": lambda d: -log(1 + np.exp(4 * d)),
}
_ROUNDING = 1e-9
_RAYS, _STARTS = 10_000, 20
_ANY_GAP = float("inf")  # an answer is held to its own bounds instead, whatever `tol` is


def ellipsoids(rng: np.random.Generator, n: int, count: int = 3) -> Instance:
    """Draw a concave quadratic over an intersection of ellipsoids, inside the box [-2, 2]^n.

    Parameters
    ----------
    n, count
        The numbers of variables and ellipsoids. Each has random semi-axes, 0.7 to 1.5
        long, and a centre within 0.5 of the origin. With one, the optimum is known. With more,
        answers are measured against the best of a multistart local search.
    """
    n, count = as_count("n", n, 1), as_count("count", count, 1)
    shapes = [(_definite(rng, n, 1.5**-2, 0.7**-2), _in_ball(rng, n, 0.5)) for _ in range(count)]
    weight, pole = _definite(rng, n, 0.5, 2.0), _in_ball(rng, n, 0.5)
    constraints = [_squared_distance(shape, centre, -1.0) for shape, centre in shapes]
    problem = ConcaveProgram(_squared_distance(-weight, pole), constraints, np.full(n, -2.0), 2.0)
    optimum = -_furthest(weight, pole, *shapes[0]) if count == 1 else None

    def against_reference(result: Result) -> dict[str, float]:
        reference = _multistart(problem.f, constraints) if optimum is None else optimum
        return {
            "objective_excess": result.objective - reference,
            "bound_excess": getattr(result, "lower_bound", -np.inf) - reference,
        }

    return _judged(problem, optimum, against_reference)


def flat_ball(
    rng: np.random.Generator, n: int = 3, power: float = 2, cost: str = "square"
) -> Instance:
    """Maximise the distance from a random point p over ||x - c||^power <= 0.5^power.

    The functions are plain callables with no gradients. The best distance is 0.5 + ||p - c||.

    Parameters
    ----------
    power
        The higher, the flatter the constraint is at the boundary. The region is the same.
    cost
        What is minimised of the distance d: ``"square"`` -d^2, ``"norm"`` -d, or ``"softplus"``
        -log(1 + exp(4d)).
    """
    n = as_count("n", n, 1)
    if as_number("power", power) < 1:
        raise ValueError(f"power must be at least 1, not {power}")
    require_choice("cost", cost, _COSTS)
    centre, away = _in_ball(rng, n, 0.2), rng.standard_normal(n)
    apart, of_distance = rng.uniform(0.3, 0.6), _COSTS[cost]
    pole = centre + apart * away / np.linalg.norm(away)

    def f(x: Array) -> float:
        return of_distance(float(np.linalg.norm(x - pole)))

    def g(x: Array) -> float:
        return float(np.linalg.norm(x - centre)) ** power - 0.5**power

    def outside(result: Result) -> dict[str, float]:
        return {"distance_outside": max(0.0, float(np.linalg.norm(result.x - centre)) - 0.5)}

    problem = ConcaveProgram(f, [g], np.full(n, -1.0), 1.0)
    return _judged(problem, of_distance(0.5 + apart), outside)


def crowded_corners(rng: np.random.Generator, n: int = 3, meeting: int = 6) -> Instance:
    """Draw a polytope in the box [-1, 1]^n whose constraints meet on the box's diagonals.

    From the interior point 0, the segment to a corner of the box leaves the region where they all
    are active. The optimum comes from Qhull's vertices.

    Parameters
    ----------
    meeting
        The number of constraints through each of the 2^n points (+-0.5, ..., +-0.5).
    """
    n, meeting = as_count("n", n, 2), as_count("meeting", meeting, 1)
    if n > 6:
        raise ValueError(f"n must be at most 6, not {n}")
    signs = np.repeat(list(product([-1.0, 1.0], repeat=n)), meeting, axis=0)
    G = signs * rng.uniform(0.2, 1.0, signs.shape)
    G /= np.linalg.norm(G, axis=1, keepdims=True)
    f = _squared_distance(-np.eye(n), _in_ball(rng, n, 0.02))
    problem = ConcaveProgram(f, [], np.full(n, -1.0), 1.0, G=G, h=np.abs(G).sum(axis=1) / 2)
    rows, sides = problem.inequalities()
    vertices = HalfspaceIntersection(np.column_stack([rows, -sides]), np.zeros(n)).intersections
    return _judged(problem, float(f(vertices).min()), lambda r: {"redundant": redundant_cuts(r)})


def redundant_cuts(result: Result) -> float:
    """Count the cuts whose removal leaves the last polytope as it is, by a linear program each."""
    planes = getattr(result, "planes", None)
    if planes is None:
        return nan
    normals, sides, count = planes[:, :-1], planes[:, -1], 0
    for row in range(len(planes) - result.iterations, len(planes)):
        moved = sides + (np.arange(sides.size) == row)
        furthest = -linprog(-normals[row], normals, moved, bounds=(None, None)).fun
        count += furthest <= sides[row] + _ROUNDING
    return count


def _judged(
    problem: ConcaveProgram,
    optimum: float | None,
    more: Callable[[Result], dict[str, float]] = lambda result: {},
) -> Instance:
    """Attach the measures and figures, and the demand that the bounds bracket the optimum."""

    def brackets(result: Result) -> bool:
        lower = getattr(result, "lower_bound", -np.inf)
        return optimum is None or lower - _ROUNDING <= optimum <= result.objective + _ROUNDING

    def measures(result: Result) -> dict[str, float]:
        G, h = problem.inequalities()
        values = np.append(G @ result.x - h - 1e-12, [g(result.x) for g in problem.constraints])
        found = {
            "gap": result.objective - getattr(result, "lower_bound", -np.inf),
            "feasible": float(values.max() <= 0),
        }
        if optimum is not None:
            found["objective_error"] = abs(result.objective - optimum)
        return found | more(result)

    return Instance(
        problem,
        optimum=optimum,
        optimum_tol=_ANY_GAP,
        confirm=brackets,
        measures=measures,
        series=partial(_picture, problem) if problem.size == 2 else None,
    )


def _picture(problem: ConcaveProgram, result: Result) -> dict[str, dict[str, Array]]:
    """Return the region's outline, the cuts within the bounds, and the iterates."""
    if not isinstance(result, ConcaveResult):
        return {}
    if result.planes is None or result.iterates is None or result.interior is None:
        return {}
    (G, h), centre = problem.inequalities(), result.interior

    def boundary(ray: Array) -> Array:
        def worst(t: float) -> float:
            x = centre + t * ray
            return max([(G @ x - h).max(), *(g(x) for g in problem.constraints)])

        return centre + brentq(worst, 0, 10, xtol=1e-4) * ray

    angles = np.linspace(0, 2 * np.pi, 181)
    outline = np.array([boundary(ray) for ray in np.column_stack([np.cos(angles), np.sin(angles)])])
    segments = [np.full(2, nan)]
    for *normal, side in result.planes[len(result.planes) - result.iterations :]:
        along = np.array([-normal[1], normal[0]]) / np.hypot(*normal)
        foot = centre + (side - normal @ centre) * np.array(normal) / np.hypot(*normal) ** 2
        ends = np.sort((np.array([problem.lb, problem.ub]) - foot) / (along + 1e-300), axis=0)
        segments += [foot + ends[0].max() * along, foot + ends[1].min() * along, np.full(2, nan)]
    tables = {
        "region": outline,
        "cuts": np.array(segments),
        "vertices": result.iterates[:, 0],
        "feasible": result.iterates[:, 1],
        "answer": result.x[None],
    }
    return {name: {"x1": points[:, 0], "x2": points[:, 1]} for name, points in tables.items()}


def _furthest(weight: Array, pole: Array, shape: Array, centre: Array) -> float:
    """Return the largest (x - pole)'weight(x - pole) on an ellipsoid, by its secular equation."""
    root = np.linalg.inv(np.linalg.cholesky(shape)).T  # x = centre + root u, with ||u|| = 1
    curvatures, axes = np.linalg.eigh(root.T @ weight @ root)
    pull, below = (centre - pole) @ weight @ root @ axes, curvatures[-1] - curvatures
    ends = abs(pull[-1]) / 2, 2 * np.linalg.norm(pull)
    shift = brentq(lambda s: np.linalg.norm(pull / (below + s)) - 1, *ends, xtol=1e-15)
    far = centre - pole + root @ axes @ (pull / (below + shift))
    return float(far @ weight @ far)


def _multistart(f: Any, constraints: list[Quadratic]) -> float:
    """Return the least f that SLSQP reaches from the best of many boundary points, far apart.

    It shares no code with the solvers. The origin must be interior. The value is that of a feasible
    point, so no valid lower bound is above it.
    """

    def on_boundary(rays: Array) -> Array:
        lengths = []
        for g in constraints:
            bend, slope = ((rays @ g.P) * rays).sum(axis=1), rays @ g.c
            lengths.append((np.sqrt(slope**2 - 2 * bend * g.offset) - slope) / bend)
        return rays * np.min(lengths, axis=0)[:, None]

    rays = np.random.default_rng(0).standard_normal((_RAYS, f.c.size))
    rays /= np.linalg.norm(rays, axis=1, keepdims=True)
    rays = rays[np.argsort(f(on_boundary(rays)))]
    ends: list[Array] = []
    limits: Any = {
        "type": "ineq",
        "fun": lambda x: [-g(x) for g in constraints],
        "jac": lambda x: [-g.gradient(x) for g in constraints],
    }
    while len(rays) and len(ends) < _STARTS:
        start, options = on_boundary(rays[:1])[0], {"ftol": 1e-12}
        found = minimize(f, start, jac=f.gradient, constraints=limits, options=options)
        rays, ends = rays[rays @ rays[0] < 0.8], [*ends, found.x]
    return float(f(on_boundary(np.array(ends))).min())


def _squared_distance(weight: Array, centre: Array, offset: float = 0.0) -> Quadratic:
    return Quadratic(2 * weight, -2 * weight @ centre, float(centre @ weight @ centre) + offset)


def _definite(rng: np.random.Generator, n: int, least: float, most: float) -> Array:
    axes = np.linalg.qr(rng.standard_normal((n, n)))[0]
    return axes * np.exp(rng.uniform(log(least), log(most), n)) @ axes.T


def _in_ball(rng: np.random.Generator, n: int, radius: float) -> Array:
    direction = rng.standard_normal(n)
    return direction * radius * rng.uniform() ** (1 / n) / np.linalg.norm(direction)
