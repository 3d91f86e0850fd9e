"""A peer as a method of its own: asked again, more tightly, until its answer passes the check."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from math import inf, nan
from typing import Any

import numpy as np

from conesolve.core.checking import CLAIMS, Verifier
from conesolve.core.method import Method
from conesolve.core.result import Problem, R, Result, Status
from conesolve.core.run import Run, as_solved
from conesolve.peers.asking import PeerRun, PeerSettings
from conesolve.peers.table import PEERS

_LIMITS = (Status.ITERATION_LIMIT, Status.TIME_LIMIT)
_AIM = 0.1  # a retry aims at this share of tol
_LEAST_FACTOR = 1e-3  # on the margin, per retry
_FINEST = 1e-15  # no peer can meet a tolerance below this


def retrying(methods: Iterable[Method[Any]], verify: Verifier) -> tuple[Method[Any], ...]:
    """Return these peers' methods with retries. `auto` uses the plain ones, and checks itself."""
    return tuple(replace(m, function=partial(_until_verified, m, verify)) for m in methods)


def _until_verified(
    method: Method[R], verify: Verifier, problem: Problem[R], settings: PeerSettings, run: Run
) -> R:
    """Return the first answer that passes the check, or else the best, with the counts of all."""
    turn = PeerRun(run.tol, run.max_iter, deadline=run.deadline)
    fallbacks, margin = list(PEERS[method.name].fallbacks), settings.margin
    best: Any = None
    least, used, last = inf, 0, np.zeros(0)
    for _ in range(settings.retries + 1):
        found = method.function(problem, settings, turn)
        used += found.iterations
        if not settings.retries:
            best = found
            break
        with turn.ledger.uncharged():
            error = verify(problem, found, run.tol).residual
        if error <= run.tol:
            best = found if found.status in CLAIMS else as_solved(found)
            break
        if best is None or error < least:
            best, least = found, error
        turn.max_iter = run.max_iter - used
        if found.status in _LIMITS or turn.max_iter <= 0:
            limit = found.status if found.status in _LIMITS else Status.ITERATION_LIMIT
            best = _at_limit(best, limit, run)
            break
        # A peer that stalled would take the same steps again, however tightly it is asked.
        stalled = found.status not in CLAIMS or np.array_equal(found.x, last)
        # Undoing a setting of the user's comes before a change of form.
        undoes = bool(fallbacks) and not fallbacks[0].keys().isdisjoint(settings.settings)
        if stalled and not undoes and (other := settings.other_form(problem)) is not None:
            settings, turn.ledger.start = replace(other, margin=margin), None
        elif fallbacks:
            settings = replace(settings, settings={**settings.settings, **fallbacks.pop(0)})
        elif stalled:
            break
        if not stalled:
            tighter = settings.margin * max(_AIM * run.tol / error, _LEAST_FACTOR)
            settings = replace(settings, margin=max(tighter, min(margin, _FINEST / run.tol)))
        last = found.x
    return replace(best, iterations=used, overhead_s=turn.ledger.overhead_s)


def _at_limit(best: Any, limit: Status, run: Run) -> Any:
    """Return the best answer with the status of a limit, and without a certificate that failed."""
    if best.status in (Status.INFEASIBLE, Status.UNBOUNDED):
        best = replace(best, certificate=None, objective=nan)
    return replace(best, status=limit, message=run.finish(Result, limit, x=best.x).message)
