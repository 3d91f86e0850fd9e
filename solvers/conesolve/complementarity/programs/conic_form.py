"""A cone program handed to a peer, in its primal or its dual form."""

import numpy as np

from conesolve.complementarity.problems import ConeProgram
from conesolve.core.run import Run
from conesolve.peers.conic import SWAPPED, Answer, ConicForm, PeerSettings, solve_conic
from conesolve.peers.storage import above_identity


def solve_program(
    peer: str, problem: ConeProgram, settings: PeerSettings, run: Run, *, dual: bool = False
) -> Answer:
    """Return the peer's answer with the program's own status, its x, and its z as `dual`."""
    A, b, c, cone = problem.A, problem.b, problem.c, problem.cone
    # Peers want the nonnegative variables together, before the wider cones.
    wide = [size for size in cone.sizes.tolist() if size > 1]
    blocks = (cone.count - len(wide), wide)
    in_cones = (cone.sizes > 1)[cone.owner].argsort(kind="stable")
    if dual and b.size:
        order = np.concatenate([np.arange(cone.dim, problem.size), in_cones])
        columns = A.T[order] if problem.free or blocks[0] else A.T
        x, form = np.zeros(problem.size), ConicForm(-b, columns, c[order], problem.free, *blocks)
        answer = solve_conic(peer, form, settings, run)
        x[order], status = answer.dual, SWAPPED.get(answer.status, answer.status)
        return answer._replace(status=status, x=x, dual=answer.x)
    rows = above_identity(A)[np.append(np.arange(b.size), b.size + in_cones)]
    rows.data[rows.indptr[b.size] :] = -1.0
    sides = np.append(b, np.zeros(cone.dim))
    answer = solve_conic(peer, ConicForm(c, rows, sides, b.size, *blocks), settings, run)
    return answer._replace(dual=-answer.dual[: b.size])
