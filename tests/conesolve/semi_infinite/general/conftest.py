import numpy as np
import pytest

import conesolve as cs


@pytest.fixture
def linear():
    """Build a(t)'x >= b(t) from a list of columns and a side, either of which may be numbers."""

    def build(columns, side, index_set=(0, 1), **options):
        def a(t):
            return np.column_stack([np.broadcast_to(column, len(t)) for column in columns(t)])

        def b(t):
            return np.broadcast_to(side(t) if callable(side) else side, len(t))

        return cs.LinearForAll(a, b, index_set, **options)

    return build


@pytest.fixture
def disk():
    """x is within 2 of every point of the unit circle, and so in the unit disk."""
    return cs.ConeForAll(
        lambda t: np.tile([[0, 0], [1, 0], [0, 1]], (t.size, 1, 1)),
        lambda t: np.column_stack([np.full(t.size, -2), np.cos(t), np.sin(t)]),
        (0, 2 * np.pi),
    )


@pytest.fixture
def in_units():
    """Restate a problem for x / d, with f times s and each constraint times its w."""

    def restate(problem, s, d, w):
        def scaled(c, k):
            if isinstance(c, cs.ForAll):
                return cs.ForAll(lambda x, t: k * c.g(d * x, t), c.index_set)
            return type(c)(lambda t: k * c.a(t) * d, lambda t: k * c.b(t), c.index_set)

        f = problem.f
        return cs.NonlinearSIP(
            cs.Quadratic(s * f.P * np.outer(d, d), s * f.c * d, s * f.offset)
            if isinstance(f, cs.Quadratic)
            else lambda x: s * f(d * x),
            [scaled(c, k) for c, k in zip(problem.constraints, w, strict=False)],
            problem.x0 / d,
            lb=problem.lb / d,
            ub=problem.ub / d,
            A=w[-1] * problem.A * d,
            b=w[-1] * problem.b,
        )

    return restate


@pytest.fixture
def from_kkt():
    """Draw a convex problem from its KKT conditions, and return it with its optimum.

    It has constraints of several kinds and dimensions, bounds and equations. If `curved`, f and the
    scalar constraints get nonlinear terms that are flat at the solution.
    """

    def build(seed, curved=False):
        rng = np.random.default_rng(seed)
        n = rng.integers(2, 6)
        x, slope = rng.standard_normal(n) * (rng.random(n) < 0.8), np.zeros(n)

        def bowl(z):
            return np.log(np.cosh(z - x)).sum()

        def constraint():
            dim, r = 1 + (rng.random() < 0.2), rng.choice([1, 1, 2, 3])
            waves, phases = 4 * rng.standard_normal((dim, r * n)), rng.uniform(0, 6, r * n)
            active, tail = rng.random((rng.integers(1, 3), dim)), rng.standard_normal(r - 1)
            length, box = np.linalg.norm(tail), cs.Box([0] * dim, [1] * dim)

            def a(t):
                rows = np.cos(t @ waves + phases).reshape(len(t), r, n)
                rows[:, 0, -1] += 2 + r  # so that a large last variable is strictly feasible
                return rows

            def b(t):
                head = length + ((t[:, None] - active) ** 2).sum(axis=2).min(axis=1)
                return a(t) @ x - np.column_stack([head, np.tile(tail, (len(t), 1))])

            slope[:] += rng.uniform(0.5, 1, len(active)) @ (
                np.append(1, -tail / length) @ a(active)
            )
            if r > 1:
                return cs.ConeForAll(a, b, box)
            if curved:
                return cs.ForAll(lambda z, t: (b(t) - a(t) @ z)[:, 0] + bowl(z) / 10, box)
            return cs.LinearForAll(lambda t: a(t)[:, 0], lambda t: b(t)[:, 0], box)

        constraints = [constraint() for _ in range(rng.integers(1, 3))]
        A = rng.standard_normal((rng.integers(n // 2 + 1), n)) * (np.arange(n) < n - 1)
        kind = np.append(rng.integers(5, size=n - 1), 0)
        lb = np.select([kind == 1, kind == 3], [x, x - 1], -np.inf)
        ub = np.select([kind == 2, kind == 3], [x, x + 2], np.inf)
        slope += rng.standard_normal(len(A)) @ A + (kind == 1) - (kind == 2)
        root = rng.standard_normal((rng.integers(n + 1), n))
        f = cs.Quadratic(root.T @ root, slope - root.T @ root @ x)
        objective = (lambda z: f(z) + bowl(z)) if curved else f
        x0 = rng.standard_normal(n)
        return cs.NonlinearSIP(objective, constraints, x0, lb=lb, ub=ub, A=A, b=A @ x), f(x)

    return build
