"""Random convex quadratic programs in the form of Gotou and Muramatsu's problem (4)."""

from dataclasses import replace
from math import nan
from typing import Any

import numpy as np
import scipy.sparse as sp

from conebench.instances.instance import Instance
from conesolve import ConeFormResult, ConeProgram, QuadraticProgram, to_many_cones, to_one_cone
from conesolve.support import Array, Matrix, as_count, as_number


def random_qp(
    rng: np.random.Generator,
    n: int,
    m: int | None = None,
    rank: int | None = None,
    rank_share: float = 1.0,
    density: float = 1.0,
    condition: float = 100.0,
    scale: float = 1.0,
) -> Instance:
    """Draw min x'Vx/2 + c'x with Ax = b and x >= 0 around a planted solution.

    Parameters
    ----------
    n, m
        The numbers of variables and rows. The default is m = n / 4.
    rank, rank_share
        The rank of V. The default is `rank_share` times n.
    density
        About this share of the entries of V and of A is nonzero. Below 1 they are stored sparse.
    condition
        The nonzero eigenvalues of V fall geometrically from 1 to 1 / `condition`.
    scale
        A factor on V and c.
    """
    n = as_count("n", n, 1)
    m = n // 4 if m is None else as_count("m", m)
    for name, value, inside in (
        ("rank_share", rank_share, 0 <= as_number("rank_share", rank_share) <= 1),
        ("density", density, 0 < as_number("density", density) <= 1),
    ):
        if not inside:
            raise ValueError(f"{name} must be a share between 0 and 1, not {value}")
    rank = round(rank_share * n) if rank is None else as_count("rank", rank)
    if max(m, rank) > n:
        raise ValueError(f"m and rank must be at most n, but m = {m}, rank = {rank} and n = {n}")
    if as_number("condition", condition) < 1:
        raise ValueError(f"condition must be at least 1, not {condition}")
    spectrum = np.zeros(n)
    spectrum[:rank] = np.geomspace(1, 1 / condition, rank)
    V, A = _with_spectrum(rng, rng.permutation(spectrum), density), _rows(rng, m, n, density)

    # x is positive on few enough entries for the rows and the curvature to determine it: the rows'
    # own columns and others for half the rank. Its multiplier is positive on the rest.
    positive, curved = np.arange(n) < m, m + np.flatnonzero(V.diagonal()[m:])
    positive[rng.permutation(curved)[: (min(rank, curved.size) + 1) // 2]] = True
    x, slack = rng.uniform(0.5, 1.5, (2, n)) * [positive, ~positive]
    c = slack + rng.standard_normal(m) @ A - V @ x
    factor = as_number("scale", scale, above=0)
    problem = QuadraticProgram(factor * V, factor * c, A, A @ x, lb=0.0)
    optimum = factor * float(x @ (V @ x) / 2 + c @ x)

    def measures(result: Any) -> dict[str, float]:
        raw = getattr(result, "unpolished_objective", result.objective)
        built = getattr(result, "factor_s", nan) + getattr(result, "build_s", nan)
        return {
            "unpolished_error": abs(raw - optimum) / max(1.0, abs(optimum)),
            "build_over_backend_s": built / (getattr(result, "backend_s", nan) or nan),
        }

    return Instance(problem, optimum=optimum, error_per_tol=10, measures=measures)


def counted_qp(
    rng: np.random.Generator, n: int, m: int, rank: int, density: float = 1.0
) -> Instance:
    """Draw a `random_qp`, and hold the sizes of its cone form against the paper's Table 1."""
    instance = random_qp(rng, n, m, rank, density=density)
    table = {
        "one_cone": (to_one_cone, n + rank + 3, m + rank + 2, 1, rank + 2),
        "many_cones": (to_many_cones, n + 4 * rank, m + 3 * rank, rank, 3 if rank else 0),
    }

    def measures(result: Any) -> dict[str, float]:
        if not isinstance(result, ConeFormResult) or result.method not in table:
            return {}
        convert, variables, rows, *cones = table[result.method]
        program = convert(instance.problem, split=result.split).program
        return {
            "table_variables": variables,
            "table_rows": rows,
            "variables_as_table": result.variables == variables,
            "rows_as_table": result.rows == rows,
            "cones_as_table": [result.cones, result.cone_size] == cones,
            "normal_density": _normal_density(program),
        }

    return replace(instance, measures=measures)


def _normal_density(program: ConeProgram) -> float:
    """Return the share of nonzeros in an interior-point step's AWA', with a block of W per cone."""
    owner = np.append(program.cone.owner, len(program.cones) + np.arange(program.free))
    blocks = abs(program.A) @ sp.csr_array((np.ones(owner.size), (np.arange(owner.size), owner)))
    return (blocks @ blocks.T).nnz / max(1, program.b.size) ** 2


def _with_spectrum(rng: np.random.Generator, spectrum: Array, density: float) -> Matrix:
    """Rotate a diagonal matrix: at once if it is to be dense, else plane by plane."""
    n = spectrum.size
    if density == 1:
        Q = np.linalg.qr(rng.standard_normal((n, n)))[0]
        return (Q * spectrum) @ Q.T
    V, pairs = sp.diags_array(spectrum).tocsr(), max(1, n // 50)
    while n > 1 and 0 < V.nnz < density * n * n:
        i, j = rng.choice(n, (2, pairs), replace=False)
        angles, diagonal = rng.uniform(0.1, np.pi / 2 - 0.1, pairs), np.ones(n)
        diagonal[i] = diagonal[j] = np.cos(angles)
        turn = sp.csr_array((np.sin(angles), (i, j)), (n, n))
        rotation = sp.diags_array(diagonal) + turn - turn.T
        V = rotation @ V @ rotation.T
    return V


def _rows(rng: np.random.Generator, m: int, n: int, density: float) -> Matrix:
    """Draw rows of about unit length. Each has an entry on the diagonal, for full rank."""
    if density == 1:
        return rng.standard_normal((m, n)) / np.sqrt(n)
    A = sp.random_array((m, n), density=density, random_state=rng, data_sampler=rng.standard_normal)
    return sp.csr_array(A + 2 * sp.eye_array(m, n)) / np.sqrt(4 + density * n)
