"""Robust Nash equilibria of bimatrix games, as mixed cone complementarity problems.

References
----------
S. Hayashi, N. Yamashita and M. Fukushima, "Robust Nash equilibria and second-order cone
complementarity problems".
"""

from dataclasses import dataclass
from functools import lru_cache
from math import inf, sqrt

import numpy as np
from numpy.linalg import norm
from scipy.linalg import helmert

from conebench.instances.instance import Instance
from conesolve import ConeProgram, LinearComplementarity, Result, attempt
from conesolve.support import Array, as_count, as_number, require_choice

_REGRET = 1e-6


@dataclass(frozen=True)
class Player:
    """A player whose mixed strategy y costs y'Az + rho ||Cy|| at worst, if the opponent plays z.

    Attributes
    ----------
    costs, exposure, radius
        A, C and rho.
    scales_with_opponent
        Whether the last term has the further factor ||z||.
    """

    costs: Array
    exposure: Array
    radius: float
    scales_with_opponent: bool = False

    @classmethod
    def unsure_of_strategy(cls, costs: Array, axes: Array, radius: float) -> "Player":
        """Let the opponent's strategy be off by ``axes @ u``, for any u of norm up to `radius`."""
        return cls(costs, axes.T @ costs.T, radius)

    @classmethod
    def unsure_of_costs(cls, costs: Array, radius: float) -> "Player":
        """Let the cost matrix be off by any matrix of Frobenius norm up to `radius`."""
        return cls(costs, np.eye(len(costs)), radius, scales_with_opponent=True)

    def weight(self, opponent: Array) -> float:
        """Return the factor of ||Cy|| in the worst cost."""
        return self.radius * (float(norm(opponent)) if self.scales_with_opponent else 1.0)

    def regret(self, own: Array, opponent: Array) -> float:
        """Bound from above what the best response to `opponent` saves against `own`.

        Clarabel solves the player's own cone program. Its multipliers, cut back to the ball, give
        one possible perturbation, and under that no response beats the best pure strategy. So the
        bound holds however accurate that solve is.
        """
        nominal, C, weight = self.costs @ opponent, self.exposure, self.weight(opponent)
        k, n = C.shape
        rows = np.block([[np.ones(n), np.zeros(k + 1)], [-C, np.eye(k, k + 1, 1)]])
        objective = np.concatenate([nominal, [weight], np.zeros(k)])
        program = ConeProgram(objective, rows, np.eye(1, k + 1), [1] * n + [k + 1])
        shift = attempt(program, "clarabel").z[1:]
        if (length := norm(shift)) > weight:
            shift = shift * (weight / length)
        return float(own @ nominal + weight * norm(C @ own) - np.min(nominal + shift @ C))


def robust_nash(
    rng: np.random.Generator,
    n: int,
    m: int | None = None,
    uncertainty: str = "strategy",
    radius: float = 0.1,
    correlation: float = 0.0,
) -> Instance:
    """Draw a game with standard Gaussian costs, in which both players plan for the worst case.

    Parameters
    ----------
    n, m
        The numbers of the two players' pure strategies. The default is m = n.
    uncertainty
        ``"strategy"``: the opponent's strategy lies in an ellipsoid within the plane of the
        simplex, with half-axes of 0.5 to 1 times `radius`. ``"costs"``: the player's cost matrix
        lies in a ball, whose radius is `radius` times the root of its number of entries.
    correlation
        That of the two players' costs. At -1 the game is zero-sum, and the problem with uncertain
        strategies is monotone.
    """
    require_choice("uncertainty", uncertainty, ("strategy", "costs"))
    n, m = as_count("n", n, 2), as_count("m", n if m is None else m, 2)
    as_number("radius", radius, above=0)
    if not -1 <= correlation <= 1:
        raise ValueError(f"correlation must lie in [-1, 1], not {correlation}")
    A, noise = rng.standard_normal((2, n, m))
    B = correlation * A + sqrt(1 - correlation**2) * noise
    first, second = (
        Player.unsure_of_strategy(costs, _ellipsoid(rng, costs.shape[1]), radius)
        if uncertainty == "strategy"
        else Player.unsure_of_costs(costs, radius * sqrt(n * m))
        for costs in (A, B.T)
    )
    return game(first, second)


def game(first: Player, second: Player) -> Instance:
    """Pose both players' optimality conditions. x starts with their two strategies."""
    n, m = first.costs.shape

    @lru_cache(maxsize=1)
    def regret(result: Result) -> float:
        strategies = np.asarray(result.x[:n], float), np.asarray(result.x[n : n + m], float)
        if np.size(result.x) < n + m or not all(0 < s.max() < inf for s in strategies):
            return inf
        y, z = (np.maximum(s, 0) / np.maximum(s, 0).sum() for s in strategies)
        off_simplex = np.abs(np.append(y, z) - result.x[: n + m]).max()
        return float(np.max([off_simplex, first.regret(y, z), second.regret(z, y)]))

    return Instance(
        _conditions(first, second),
        start=_uniform_start(first, second),
        confirm=lambda result: regret(result) <= max(_REGRET, 100 * result.tol),
        measures=lambda result: {"regret": regret(result)},
    )


def _conditions(first: Player, second: Player) -> LinearComplementarity:
    """Join the players' conditions, with w = (strategies, multipliers lambda, t, nu).

    Each player minimises y'Az + rho t over the simplex with (t, Cy) in the cone. So y >= 0
    complements Az - C' lambda_1 - nu, lambda complements (t, Cy), lambda_0 = rho and e'y = 1.
    Where rho has the factor ||z||, the opponent's t stands for that.
    """
    players = first, second
    sizes = [len(p.costs) for p in players] + [len(p.exposure) + 1 for p in players]
    y1, y2, l1, l2, t, nu = np.split(np.arange(sum(sizes) + 4), np.cumsum([*sizes, 2]))
    skew, q = np.zeros((nu[-1] + 1, nu[-1] + 1)), np.zeros(nu[-1] + 1)
    for k, (player, y, multiplier) in enumerate(zip(players, (y1, y2), (l1, l2), strict=True)):
        skew[np.ix_(multiplier[1:], y)] = player.exposure
        skew[multiplier[0], t[k]] = skew[nu[k], y] = 1.0
        q[nu[k]] = -1.0
    M = skew - skew.T
    M[np.ix_(y1, y2)], M[np.ix_(y2, y1)] = first.costs, second.costs
    for k, player in enumerate(players):
        if player.scales_with_opponent:
            M[t[k], t[1 - k]] = player.radius
        else:
            q[t[k]] = player.radius
    return LinearComplementarity(M, q, [1] * (sizes[0] + sizes[1]) + sizes[2:], free=4)


def _uniform_start(first: Player, second: Player) -> Array:
    """Return uniform strategies with their worst cases, which meet all conditions but y's."""
    y, z = (np.full(size, 1 / size) for size in first.costs.shape)
    multipliers, t, nu = [], [], []
    for player, own, opponent in ((first, y, z), (second, z, y)):
        image, weight = player.exposure @ own, player.weight(opponent)
        shift = weight * image / (norm(image) or 1.0)
        multipliers.append(np.append(weight, -shift))
        t.append(norm(image))
        nu.append(np.min(player.costs @ opponent + shift @ player.exposure))
    return np.concatenate([y, z, *multipliers, t, nu])


def _ellipsoid(rng: np.random.Generator, size: int) -> Array:
    """Draw orthogonal half-axes whose entries add up to zero."""
    rotation = np.linalg.qr(rng.standard_normal((size - 1, size - 1)))[0]
    return helmert(size).T @ rotation * rng.uniform(0.5, 1, size - 1)
