"""Problems of every family with a planted, well-conditioned solution, in arbitrary units.

Each function takes a generator, the `Scaling` to restate the problem by, and whether it shall have
a solution. It returns the problem, the factors that take its x back, and the planted x.
"""

import numpy as np

import conesolve as cs


class Scaling:
    """Factors between 1e-8 and 1e8 for the objective, for x and for single rows.

    Odd seeds give each variable a factor of its own, and even ones give all the same.
    """

    def __init__(self, rng, seed, decades=8):
        self._rng, self._each, self._decades = rng, seed % 2, decades
        self.cost = self._draw(1)[0]

    def _draw(self, count):
        return 10 ** self._rng.uniform(-self._decades, self._decades, count)

    def x(self, count):
        return self._draw(count) if self._each else np.full(count, self._draw(1)[0])

    def rows(self, count):
        return self._draw(count) ** (self._rng.random(count) < 0.5)


def _definite(rng, n):
    root = rng.standard_normal((n, n))
    return root @ root.T / n + np.eye(n)


def _orthonormal(rng, rows, n):
    return np.linalg.qr(rng.standard_normal((n, n)))[0][:rows]


def _ray(rng, size, sign=1.0):
    axis = rng.standard_normal(size - 1)
    return np.append(1.0, sign * axis / (np.linalg.norm(axis) or 1.0))


def _pair(rng, cones):
    """Draw a strictly complementary pair. The first wide cone has both on its boundary."""
    xs, ys = [], []
    for index, size in enumerate(cones):
        ray, (a, b) = _ray(rng, size), rng.uniform(0.5, 2, 2)
        inside, mirror = np.append(1, ray[1:] / 2), np.append(1, -ray[1:])
        x, y = (ray, mirror) if size > 1 else (inside * (index % 2), inside * (1 - index % 2))
        xs.append(a * x)
        ys.append(b * y)
    return np.concatenate(xs), np.concatenate(ys)


def quadratic(rng, scaling, feasible):
    n = 8
    P, C, x = _definite(rng, n), _orthonormal(rng, 6, n), rng.standard_normal(n)
    x[0] = 0.0
    lb, ub = np.full(n, -np.inf), np.full(n, np.inf)
    lb[:3], ub[2:4] = x[:3] - [0, 0, 1], x[2:4] + 1
    sides, weights = C @ x + [0, 0, 0, 0, 1, 1], rng.uniform(0.5, 2, 6) * [1, -1, 1, 1, 0, 0]
    c = -(P @ x + weights @ C) + np.eye(n)[:2].sum(axis=0)
    if not feasible:
        C[5], sides[5] = -C[:5].sum(axis=0), -sides[:5].sum() - 1
    d, r, f = scaling.x(n), scaling.rows(6), scaling.cost
    C, sides = r[:, None] * C * d, r * sides
    data = (f * P * np.outer(d, d), f * c * d, C[:2], sides[:2], C[2:], sides[2:], lb / d, ub / d)
    return cs.QuadraticProgram(*data), d, x


def cone_program(rng, scaling, feasible):
    cones = [3, 1, 1, 4, 1]
    x, y = _pair(rng, cones)
    x, y = np.append(x, 1.0), np.append(y, 0.0)
    A = _orthonormal(rng, 6, x.size)
    c, b = y + rng.standard_normal(6) @ A, A @ x
    if not feasible:
        A[5], b[5] = -A[:5].sum(axis=0) - np.append(sum(_pair(rng, cones)), 0), 1 - b[:5].sum()
    d, r = np.repeat(scaling.x(6), [*cones, 1]), scaling.rows(6)
    return cs.ConeProgram(scaling.cost * c * d, r[:, None] * A * d, r * b, cones, 1), d, x


def _monotone(rng, scaling, feasible):
    cones = [3, 1, 1, 2, 1]
    x, y = _pair(rng, cones)
    w, skew = np.append(x, 1.0), rng.standard_normal((9, 9))
    M = _definite(rng, 9) + (skew - skew.T) / 3
    q = np.append(y, 0.0) - M @ w
    if not feasible:
        M[4], q[4] = -M[3], -q[3] - 1
    d, r = (np.repeat(factors, [*cones, 1]) for factors in (scaling.x(6), scaling.rows(6)))
    return M, q, w, d, scaling.cost * r, cones


def linear_complementarity(rng, scaling, feasible):
    M, q, w, d, r, cones = _monotone(rng, scaling, feasible)
    return cs.LinearComplementarity(r[:, None] * M * d, r * q, cones, 1), d[:8], w[:8]


def complementarity(rng, scaling, feasible):
    M, q, w, d, r, cones = _monotone(rng, scaling, feasible)

    def F(v):
        return r * (M @ (d * v) + q + feasible * np.tanh(d * v - w))

    return cs.Complementarity(F, cones, 1), d[:8], w[:8]


def box(rng, scaling, feasible):
    M, x, inf = _definite(rng, 5), rng.standard_normal(5), np.inf
    lb, ub = x - [0, 1, 1, inf, 0], x + np.array([1, 0, inf, inf, inf])
    q = [1, -1, 0, 0, 1] - M @ x
    if not feasible:
        M[4], q[4] = -M[3], -q[3] - 1
    d, r = scaling.x(5), scaling.cost * scaling.rows(5)

    def F(v):
        return r * (M @ (d * v) + q + feasible * np.tanh(d * v - x))

    return cs.BoxComplementarity(F, lb / d, ub / d), d, x


def friction(rng, scaling, feasible):
    mu, axis = 0.3, _ray(rng, 3)[1:]
    r = np.array([[1, *(0.1 * axis)], [0, 0, 0], [1, *(-mu * axis)]]).ravel()
    u = np.array([[0, 0, 0], [1, *axis], [0, *axis]]).ravel()
    W = _definite(rng, 9) + np.eye(9)
    q = u - W @ r
    if not feasible:
        W[3], q[3] = 0.0, -1.0
    d, rows = scaling.x(3).repeat(3), scaling.cost * scaling.rows(3).repeat(3)
    return cs.FrictionalContact(rows[:, None] * W * d, rows * q, mu), d, r


def _semidefinite(rng, scaling, feasible):
    n, order = 4, 4
    Q, F = _orthonormal(rng, order, order), rng.standard_normal((n, order, order)) / 3
    X, Z = (Q.T * [1, 2, 0, 0]) @ Q, (Q.T * [0, 0, 1, 2]) @ Q
    F, A, P, x = F + F.mT, _orthonormal(rng, 1, n), _definite(rng, n), rng.standard_normal(n)
    if not feasible:
        F -= np.multiply.outer(np.tensordot(F, Z), Z) / np.sum(Z * Z)
        X -= Z
    c, constant = np.tensordot(F, Z) + A[0] - P @ x, X - np.tensordot(x, F, 1)
    d, roots, r, f = scaling.x(n), np.sqrt(scaling.rows(order)), scaling.rows(1), scaling.cost
    R = np.outer(roots, roots)
    objective = cs.Quadratic(f * P * np.outer(d, d), f * c * d)
    matrix = cs.AffineMatrix(constant * R, F * R * d[:, None, None])
    return objective, matrix, {"A": r * A * d, "b": r * (A @ x)}, d, x


def semidefinite(rng, scaling, feasible):
    f, X, equations, d, x = _semidefinite(rng, scaling, feasible)
    return cs.NonlinearSDP(f, X, np.zeros(x.size), **equations), d, x


def nonlinear_semidefinite(rng, scaling, feasible):
    f, X, equations, d, x = _semidefinite(rng, scaling, feasible)
    problem = cs.NonlinearSDP(
        lambda v: f(v) + scaling.cost * np.hypot(1, d * v - x).sum(),
        lambda v: X(v),
        np.zeros(x.size),
        gradient=lambda v: f.gradient(v) + scaling.cost * d * (d * v - x) / np.hypot(1, d * v - x),
        X_jacobian=lambda v: [X.blocks.unpack(column) for column in X.packed_jacobian.T],
        **equations,
    )
    return problem, d, x


def semi_infinite(rng, scaling, feasible):
    """A parabola that touches b from above at one inner point of each of two pieces."""
    touching, x = rng.uniform(0.2, 0.8, 2) - [1.0, 0.0], rng.standard_normal(3)
    c = rng.uniform(0.5, 2, 2) @ np.vander(touching, 3)
    d, r = scaling.x(3), scaling.rows(2)

    def a(t):
        signs = np.where(feasible | (t < 0), r[1 * (t > 0)], -r[1])
        return signs[:, None] * np.vander(t if feasible else -abs(t), 3) * d

    def b(t):
        if not feasible:
            return r[1 * (t > 0)] * (1 + t * t)
        return r[1 * (t > 0)] * (np.vander(t, 3) @ x - 4 * (t - touching[1 * (t > 0)]) ** 2)

    pieces = [(-1, -0.1), (0.1, 1)]
    return cs.SemiInfiniteProgram(scaling.cost * c * d, a, b, pieces, free=3, samples=201), d, x


def convex_sip(rng, scaling, feasible, curved=False):
    """A linear and a cone constraint, each active at one inner point, a bound and an equation."""
    n = 4
    x, P, A = rng.standard_normal(n), _definite(rng, n), _orthonormal(rng, 1, n)
    C, slopes, tail = _orthonormal(rng, n, n), rng.standard_normal((n, n)) / 4, _ray(rng, 3)[1:]
    touching, d, r, f = rng.uniform(0.2, 0.8, 2), scaling.x(n), scaling.rows(3), scaling.cost
    lb = np.append(x[0], np.full(n - 1, -np.inf))

    def rows(t):
        return C + np.multiply.outer(t - touching[0], slopes) * [[1], [0], [0], [0]]

    def sides(t):
        values = np.zeros((t.size, n))
        values[:, :2], values[:, 2:] = (t[:, None] - touching) ** 2 + [0, 1], tail
        return rows(t) @ x - values

    def g(v, t):
        return r[0] * ((sides(t) - rows(t) @ (d * v))[:, 0] + bowl(v))

    def bowl(v):
        return (np.hypot(1, d * v - x) - 1).sum()

    def part(kind, which, factor):
        a, b = (lambda t: factor * rows(t)[:, which] * d), lambda t: factor * sides(t)[:, which]
        return kind(a, b, (0, 1), samples=201)

    first = cs.ForAll(g, (0, 1), samples=201) if curved else part(cs.LinearForAll, 0, r[0])
    c = np.append([1, 1], -tail) @ C + A[0] + np.eye(n)[0] - P @ x
    A, b = (A, A @ x) if feasible else (C[1:2], C[1:2] @ x - 3)  # a negative head in the cone
    quadratic = cs.Quadratic(f * P * np.outer(d, d), f * c * d)
    problem = cs.NonlinearSIP(
        (lambda v: quadratic(v) + f * bowl(v)) if curved else quadratic,
        [first, part(cs.ConeForAll, slice(1, None), r[1])],
        np.zeros(n),
        lb=lb / d,
        A=r[2] * A * d,
        b=r[2] * b,
    )
    return problem, d, x


def nonlinear_sip(rng, scaling, feasible):
    return convex_sip(rng, scaling, feasible, curved=True)


def concave(rng, scaling, feasible):
    """The vertex of a turned box that is furthest from a point within it."""
    n = 3
    Q, centre, off = _orthonormal(rng, n, n), rng.standard_normal(n), rng.uniform(0.1, 0.5, n)
    G, h = np.vstack([Q, -Q]), np.append(Q @ centre + 1, 1 - Q @ centre)
    h[0] -= 3 * (not feasible)
    d, r, f = scaling.x(n), scaling.rows(2 * n), scaling.cost
    objective = cs.Quadratic(-f * np.diag(d * d), f * d * (centre - off @ Q))
    bounds = (centre - 3) / d, (centre + 3) / d
    problem = cs.ConcaveProgram(objective, [], *bounds, G=r[:, None] * G * d, h=r * h)
    return problem, d, centre + np.ones(n) @ Q


FAMILIES = (
    quadratic,
    cone_program,
    linear_complementarity,
    complementarity,
    box,
    friction,
    semidefinite,
    nonlinear_semidefinite,
    semi_infinite,
    convex_sip,
    nonlinear_sip,
    concave,
)


def draw(family, seed, *, feasible=True, decades=8):
    """Return what `family` gives for a seed. The problem before scaling depends on that alone."""
    scaling = Scaling(np.random.default_rng([seed, 1]), seed, decades)
    return family(np.random.default_rng(seed), scaling, feasible)
