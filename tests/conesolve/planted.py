"""Problems of every family with a planted, well-conditioned solution, in arbitrary units.

Each function takes a generator, the `Scaling` to restate the problem by, and whether it shall have
a solution. It returns the problem, the factors that take its x back, the planted x, and the exact
result.
"""

import numpy as np

import conesolve as cs


class Scaling:
    """Factors between 1e-8 and 1e8 for the objective, for x and for single rows.

    Odd seeds give each variable a factor of its own, and even ones give all the same. Variables
    that no cone holds are moved by up to `shift`, and `far` is a bound that is nowhere near.
    """

    def __init__(self, rng, seed, decades=8, shift=0.0, far=np.inf):
        self._rng, self._each, self._decades = rng, seed % 2, decades
        self.cost, self._shift, self.far = self._draw(1)[0], shift, far

    def origin(self, count):
        return self._shift * self._rng.uniform(-1, 1, count) if self._shift else np.zeros(count)

    def _draw(self, count):
        return 10 ** self._rng.uniform(-self._decades, self._decades, count)

    def x(self, count):
        return self._draw(count) if self._each else np.full(count, self._draw(1)[0])

    def rows(self, count):
        return self._draw(count) ** (self._rng.random(count) < 0.5)


def _exact(kind, x, **fields):
    return kind(status=cs.Status.SOLVED, x=x, **fields)


def _objective(P, gradient, x, d, cost):
    """Return the quadratic with that gradient and the value 1 at x, in the new units."""
    c = gradient - P @ x
    offset = 1 - x @ (P @ x / 2 + c)
    return cs.Quadratic(cost * P * np.outer(d, d), cost * c * d, cost * offset)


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
    x += scaling.origin(n)
    lb, ub = np.full(n, -scaling.far), np.full(n, scaling.far)
    lb[:3], ub[2:4] = x[:3] - [0, 0, 1], x[2:4] + 1
    sides, weights = C @ x + [0, 0, 0, 0, 1, 1], rng.uniform(0.5, 2, 6) * [1, -1, 1, 1, 0, 0]
    z_box = -np.eye(n)[:2].sum(axis=0)
    gradient = -weights @ C - z_box
    if not feasible:
        C[5], sides[5] = -C[:5].sum(axis=0), -sides[:5].sum() - 1
    d, r, f = scaling.x(n), scaling.rows(6), scaling.cost
    C, sides = r[:, None] * C * d, r * sides
    own, (y, z) = _objective(P, gradient, x, d, f), np.split(f * weights / r, [2])
    data = (own.P, own.c, C[:2], sides[:2], C[2:], sides[2:], lb / d, ub / d)
    exact = _exact(cs.QuadraticResult, x / d, y=y, z=z, z_box=f * d * z_box)
    return cs.QuadraticProgram(*data, offset=own.offset), d, x, exact


def cone_program(rng, scaling, feasible):
    cones = [3, 1, 1, 4, 1]
    x, y = _pair(rng, cones)
    x, y = np.append(x, 1 + scaling.origin(1)), np.append(y, 0.0)
    A, z = _orthonormal(rng, 6, x.size), rng.standard_normal(6)
    c, b = y + z @ A, A @ x
    if not feasible:
        A[5], b[5] = -A[:5].sum(axis=0) - np.append(sum(_pair(rng, cones)), 0), 1 - b[:5].sum()
    d, r = np.repeat(scaling.x(6), [*cones, 1]), scaling.rows(6)
    if scaling.far < np.inf:  # a slack for the bound x_0 <= far
        A = np.block([[np.ones((1, 1)), np.eye(1, x.size)], [np.zeros((6, 1)), A]])
        x, b, cones = np.append(scaling.far - x[0], x), np.append(scaling.far, b), [1, *cones]
        c, y, z, d, r = *(np.append(0.0, v) for v in (c, y, z)), np.append(1, d), np.append(1, r)
    f = scaling.cost
    problem = cs.ConeProgram(f * c * d, r[:, None] * A * d, r * b, cones, 1, offset=f - f * c @ x)
    return problem, d, x, _exact(cs.ComplementarityResult, x / d, y=f * y * d, z=f * z / r)


def _monotone(rng, scaling, feasible):
    cones = [3, 1, 1, 2, 1]
    x, y = _pair(rng, cones)
    w, skew = np.append(x, 1 + scaling.origin(1)), rng.standard_normal((9, 9))
    M = _definite(rng, 9) + (skew - skew.T) / 3
    if scaling.far < np.inf:
        y[4] = scaling.far  # where x is 0
    q = np.append(y, 0.0) - M @ w
    if not feasible:
        M[4], q[4] = -M[3], -q[3] - 1
    d, r = (np.repeat(factors, [*cones, 1]) for factors in (scaling.x(6), scaling.rows(6)))
    return M, q, w, d, scaling.cost * r, cones


def _pair_of(w):
    return _exact(cs.ComplementarityResult, w[:8], y=None, z=w[8:])


def linear_complementarity(rng, scaling, feasible):
    M, q, w, d, r, cones = _monotone(rng, scaling, feasible)
    return (
        cs.LinearComplementarity(r[:, None] * M * d, r * q, cones, 1),
        d[:8],
        w[:8],
        _pair_of(w / d),
    )


def complementarity(rng, scaling, feasible):
    M, q, w, d, r, cones = _monotone(rng, scaling, feasible)

    def F(v):
        return r * (M @ (d * v) + q + feasible * np.tanh(d * v - w))

    return cs.Complementarity(F, cones, 1), d[:8], w[:8], _pair_of(w / d)


def box(rng, scaling, feasible):
    M, x, far = _definite(rng, 5), rng.standard_normal(5) + scaling.origin(5), scaling.far
    lb, ub = x - [0, 1, 1, far, 0], x + np.array([1, 0, far, far, far])
    q = [1, -1, 0, 0, 1] - M @ x
    if not feasible:
        M[4], q[4] = -M[3], -q[3] - 1
    d, r = scaling.x(5), scaling.cost * scaling.rows(5)

    def F(v):
        return r * (M @ (d * v) + q + feasible * np.tanh(d * v - x))

    return cs.BoxComplementarity(F, lb / d, ub / d), d, x, _exact(cs.Result, x / d)


def friction(rng, scaling, feasible):
    mu, axis = 0.3, _ray(rng, 3)[1:]
    r = np.array([[1, *(0.1 * axis)], [0, 0, 0], [1, *(-mu * axis)]]).ravel()
    u = np.array([[0, 0, 0], [1, *axis], [0, *axis]]).ravel()
    W = _definite(rng, 9) + np.eye(9)
    q = u - W @ r
    if not feasible:
        W[3], q[3] = 0.0, -1.0
    d, rows = scaling.x(3).repeat(3), scaling.cost * scaling.rows(3).repeat(3)
    return cs.FrictionalContact(rows[:, None] * W * d, rows * q, mu), d, r, _exact(cs.Result, r / d)


def _semidefinite(rng, scaling, feasible):
    n, order = 4, 4
    Q, F = _orthonormal(rng, order, order), rng.standard_normal((n, order, order)) / 3
    X, Z = (Q.T * [1, 2, 0, 0]) @ Q, (Q.T * [0, 0, 1, 2]) @ Q
    F, A, P, x = F + F.mT, _orthonormal(rng, 1, n), _definite(rng, n), rng.standard_normal(n)
    x += scaling.origin(n)
    if not feasible:
        F -= np.multiply.outer(np.tensordot(F, Z), Z) / np.sum(Z * Z)
        X -= Z
    gradient, constant = np.tensordot(F, Z) + A[0], X - np.tensordot(x, F, 1)
    d, roots, r, f = scaling.x(n), np.sqrt(scaling.rows(order)), scaling.rows(1), scaling.cost
    R = np.outer(roots, roots)
    constants, slopes, Z = (
        [constant * R],
        [[each] for each in F * R * d[:, None, None]],
        [f * Z / R],
    )
    if scaling.far < np.inf:  # x_0 <= far
        constants, Z = [*constants, np.full((1, 1), scaling.far)], [*Z, np.zeros((1, 1))]
        slopes = [[*own, -d[:1, None] * (index == 0)] for index, own in enumerate(slopes)]
    exact = _exact(cs.SemidefiniteResult, x / d, y=f / r, Z=Z)
    functions = _objective(P, gradient, x, d, f), cs.AffineMatrix(constants, slopes)
    return *functions, {"A": r * A * d, "b": r * (A @ x)}, d, x, exact


def semidefinite(rng, scaling, feasible):
    f, X, equations, d, x, exact = _semidefinite(rng, scaling, feasible)
    return cs.NonlinearSDP(f, X, np.zeros(x.size), **equations), d, x, exact


def nonlinear_semidefinite(rng, scaling, feasible):
    f, X, equations, d, x, exact = _semidefinite(rng, scaling, feasible)
    problem = cs.NonlinearSDP(
        lambda v: f(v) + scaling.cost * np.hypot(1, d * v - x).sum(),
        lambda v: X(v),
        np.zeros(x.size),
        gradient=lambda v: f.gradient(v) + scaling.cost * d * (d * v - x) / np.hypot(1, d * v - x),
        X_jacobian=lambda v: [X.blocks.unpack(column) for column in X.packed_jacobian.T],
        **equations,
    )
    return problem, d, x, exact


def semi_infinite(rng, scaling, feasible):
    """A parabola that touches b from above at one inner point of each of two pieces."""
    touching, x = rng.uniform(0.2, 0.8, 2) - [1.0, 0.0], rng.standard_normal(3)
    nu, x = rng.uniform(0.5, 2, 2), x + scaling.origin(3)
    c, d, r, f = nu @ np.vander(touching, 3), scaling.x(3), scaling.rows(2), scaling.cost

    def a(t):
        signs = np.where(feasible | (t < 0), r[1 * (t > 0)], -r[1])
        return signs[:, None] * np.vander(t if feasible else -abs(t), 3) * d

    def b(t):
        if not feasible:
            return r[1 * (t > 0)] * (1 + t * t)
        return r[1 * (t > 0)] * (np.vander(t, 3) @ x - 4 * (t - touching[1 * (t > 0)]) ** 2)

    pieces, offset = [(-1, -0.1), (0.1, 1)], f * (1 - c @ x)
    problem = cs.SemiInfiniteProgram(f * c * d, a, b, pieces, free=3, offset=offset, samples=201)
    duals = {"active_indices": touching, "multipliers": f * nu / r, "spectral_values": None}
    return problem, d, x, _exact(cs.SemiInfiniteResult, x / d, **duals)


def convex_sip(rng, scaling, feasible, curved=False):
    """A linear and a cone constraint, each active at one inner point, a bound and an equation."""
    n = 4
    x, P, A = rng.standard_normal(n), _definite(rng, n), _orthonormal(rng, 1, n)
    C, slopes, tail = _orthonormal(rng, n, n), rng.standard_normal((n, n)) / 4, _ray(rng, 3)[1:]
    touching, d, r, f = rng.uniform(0.2, 0.8, 2), scaling.x(n), scaling.rows(3), scaling.cost
    x += scaling.origin(n)
    lb = np.append(x[0], np.full(n - 1, -scaling.far))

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
    quadratic = _objective(P, np.append([1, 1], -tail) @ C + A[0] + np.eye(n)[0], x, d, f)
    A, b = (A, A @ x) if feasible else (C[1:2], C[1:2] @ x - 3)  # a negative head in the cone
    problem = cs.NonlinearSIP(
        (lambda v: quadratic(v) + f * bowl(v)) if curved else quadratic,
        [first, part(cs.ConeForAll, slice(1, None), r[1])],
        np.zeros(n),
        lb=lb / d,
        A=r[2] * A * d,
        b=r[2] * b,
    )
    exact = _exact(
        cs.NonlinearSIPResult,
        x / d,
        active_indices=(touching[:1], touching[1:]),
        multipliers=(f / r[:1], f / r[1] * np.append(1, -tail)[None]),
        y=f / r[2:],
        bound_multipliers=f * d * np.eye(n)[0],
    )
    return problem, d, x, exact


def nonlinear_sip(rng, scaling, feasible):
    return convex_sip(rng, scaling, feasible, curved=True)


def concave(rng, scaling, feasible):
    """The vertex of a turned box that is furthest from a point within it."""
    n = 3
    Q, centre, off = _orthonormal(rng, n, n), rng.standard_normal(n), rng.uniform(0.1, 0.5, n)
    centre, room = centre + scaling.origin(n), 3 if scaling.far == np.inf else scaling.far
    G, h = np.vstack([Q, -Q]), np.append(Q @ centre + 1, 1 - Q @ centre)
    h[0] -= 3 * (not feasible)
    d, r, f = scaling.x(n), scaling.rows(2 * n), scaling.cost
    x = centre + np.ones(n) @ Q
    objective = _objective(-np.eye(n), -(1 + off) @ Q, x, d, f)
    bounds = (centre - room) / d, (centre + room) / d
    problem = cs.ConcaveProgram(objective, [], *bounds, G=r[:, None] * G * d, h=r * h)
    return problem, d, x, _exact(cs.ConcaveResult, x / d, lower_bound=problem.objective(x / d))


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
    """Return a seed's problem, factors and x. The problem before scaling depends on that alone."""
    return with_answer(family, seed, feasible, decades=decades)[:3]


def with_answer(family, seed, feasible=True, **changes):
    """Return all that `family` gives, with these arguments of `Scaling`."""
    scaling = Scaling(np.random.default_rng([seed, 1]), seed, **changes)
    return family(np.random.default_rng(seed), scaling, feasible)
