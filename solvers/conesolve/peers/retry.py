"""Asking a solver again, more tightly, until its answer meets a criterion."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import partial
from math import inf, nan
from time import perf_counter
from typing import Any, Generic

import numpy as np

from conesolve.core.checking import CLAIMS, Verifier
from conesolve.core.method import Method
from conesolve.core.result import Problem, R, Status, amended
from conesolve.core.run import MESSAGES, Run, as_solved
from conesolve.peers.request import RETRIES, Ledger, PeerRun, PeerSettings
from conesolve.peers.table import PEERS

_LIMITS = (Status.ITERATION_LIMIT, Status.TIME_LIMIT)
_NO_SOLUTION = (Status.INFEASIBLE, Status.UNBOUNDED)
_AIM = 0.1  # a retry aims at this share of tol
_LEAST_FACTOR = 1e-3  # on the tolerance, per retry
_FINEST = 1e-15  # no solver can meet a tolerance below this


class Retries(Generic[R]):
    """The calls of one solver on one problem, which share `max_iter` and `seconds`.

    Call the solver within `limits`, and show its answer to `again`, until that says no.
    The answer is then `result`.

    Attributes
    ----------
    factor
        By how much the tolerance has been tightened.
    calls
        The number of answers so far.
    """

    def __init__(
        self, tol: float, max_iter: int | None, seconds: float, retries: int = RETRIES
    ) -> None:
        self.tol, self.max_iter, self.seconds, self.retries = tol, max_iter, seconds, retries
        self.factor, self.calls = 1.0, 0
        self._best: Any = None
        self._last: Any = None
        self._least = inf
        self._counts = {"iterations": 0, "inner_iterations": 0}

    @property
    def limits(self) -> dict[str, Any]:
        """The `tol`, `max_iter` and `time_limit` of the next call."""
        tol = self.factor * self.tol
        return {"tol": tol, "max_iter": self.max_iter, "time_limit": self.seconds}

    @property
    def result(self) -> R:
        """The answer that met the criterion, or else the best, with the iterations of all."""
        return self._best if self.calls == 1 else replace(self._best, **self._counts)

    def again(self, found: R, error: float, seconds: float) -> bool:
        """Take an answer with its residual and the time it took. Say whether to ask again."""
        self.calls += 1
        self._counts = {name: count + getattr(found, name) for name, count in self._counts.items()}
        if error <= self.tol:
            self._best = found if found.status in CLAIMS else as_solved(found)
            return False
        if self._best is None or error < self._least:
            self._best, self._least = found, error
        self.seconds = max(0.0, self.seconds - seconds)
        if self.max_iter is not None:
            self.max_iter -= found.iterations
        if found.status in _LIMITS or self.calls > self.retries or not self._has_room(seconds):
            return False
        # One that gave up, or whose answer lacks a part, would do the same at any tolerance.
        gave_up = found.status not in CLAIMS or (found.status == Status.SOLVED and error == inf)
        repeated, self._last = np.array_equal(found.x, self._last), found.x
        factor = self.factor
        if not gave_up:
            step = _LEAST_FACTOR if repeated else max(_AIM * self.tol / error, _LEAST_FACTOR)
            self.factor = max(step * factor, min(factor, self._finest()))
        return self._changed_settings(gave_up or repeated) or self.factor < factor

    def _has_room(self, last_s: float) -> bool:
        """Say whether another call fits. One that starts anew takes at least as long."""
        return (self.max_iter is None or self.max_iter > 0) and self.seconds > last_s

    def _finest(self) -> float:
        return _FINEST / self.tol

    def _changed_settings(self, stalled: bool) -> bool:
        return False


class PeerRetries(Retries[R]):
    """The calls of a peer, made by `ask`. A retry may also change its settings or its form."""

    def __init__(
        self, once: Method[R], settings: PeerSettings, tol: float, max_iter: int, seconds: float
    ) -> None:
        super().__init__(tol, max_iter, seconds, settings.retries)
        self.ledger, self._once, self._settings = Ledger(), once, settings
        self._start: Any = None
        self._problem: Any = None
        peer = PEERS[once.name]
        self._precautions = [c for c in peer.precautions if _differs(c, settings.settings)]
        self._fallbacks = [c for c in peer.fallbacks if _differs(c, settings.settings)]

    def ask(self, problem: Problem[R]) -> R:
        """Make the next call. Until `again` is called, this repeats the same one."""
        self._problem, self.ledger, settings = problem, Ledger(start=self._start), self._settings
        if self.factor < 1:
            settings = replace(settings, margin=self.factor * settings.margin)
        deadline = perf_counter() + self.seconds
        run = PeerRun(self.tol, self.max_iter or 0, deadline=deadline, ledger=self.ledger)
        with np.errstate(all="ignore"):
            found = self._once.function(problem, settings, run)
        name = self._once.name
        return amended(found, method=name, route=(name,), overhead_s=self.ledger.overhead_s)

    def again(self, found: R, error: float, seconds: float) -> bool:
        """Do what `Retries.again` does. A hedged verdict that the criterion refuses is no claim."""
        self._start = self.ledger.start
        if self.ledger.hedged and found.status in _NO_SOLUTION and not error <= self.tol:
            found, error = _withdrawn(found, Status.INACCURATE, found.message), inf
        goes_on = super().again(found, error, seconds)
        if found.status in _LIMITS and not error <= self.tol and self.calls > 1:
            self._best = _withdrawn(self._best, found.status, MESSAGES[found.status])
        return goes_on

    def _has_room(self, last_s: float) -> bool:
        return super()._has_room(0.0)

    def _finest(self) -> float:
        return super()._finest() / self._settings.margin

    def _changed_settings(self, stalled: bool) -> bool:
        settings = self._settings
        changes = self._precautions or (self._fallbacks if stalled else [])
        # Undoing a setting of the user's comes before a change of form.
        undoes = bool(changes) and not changes[0].keys().isdisjoint(settings.settings)
        if stalled and not undoes and (other := settings.other_form(self._problem)) is not None:
            self._settings, self.factor, self._start = other, 1.0, None
        elif changes:
            self._settings = replace(settings, settings={**settings.settings, **changes.pop(0)})
        return self._settings is not settings


@dataclass(frozen=True)
class PeerMethod(Method[R]):
    """A peer as a method of its own, which is asked again until the family's check passes."""

    once: Any = None

    def retries(
        self, options: Mapping[str, object], tol: float, max_iter: int | None, seconds: float
    ) -> PeerRetries[R]:
        """Return its calls for a caller that has a criterion of its own."""
        self.require_installed()
        most = self.max_iter if max_iter is None else max_iter
        return PeerRetries(self.once, self.configure(options), tol, most, seconds)


def retrying(methods: Mapping[str, Method[Any]], verify: Verifier) -> tuple[Method[Any], ...]:
    """Return these peers' methods with retries. `auto` uses the plain ones, and checks itself."""

    def retried(once: Method[Any]) -> Method[Any]:
        own = {field.name: getattr(once, field.name) for field in fields(once)}
        own["function"] = partial(_until_verified, once, verify)
        return PeerMethod(**own, once=once)

    return tuple(map(retried, methods.values()))


def _until_verified(
    once: Method[R], verify: Verifier, problem: Problem[R], settings: PeerSettings, run: Run
) -> R:
    calls, total = PeerRetries(once, settings, run.tol, run.max_iter, run.seconds_left), Ledger()
    while True:
        started = perf_counter()
        found = calls.ask(problem)
        if not (settings.retries or calls.ledger.hedged):
            return found
        total.overhead_s += found.overhead_s
        with total.uncharged():
            error = verify(problem, found, run.tol).residual
        if not calls.again(found, error, perf_counter() - started):
            return amended(calls.result, overhead_s=total.overhead_s)


def _differs(change: Mapping[str, Any], settings: Mapping[str, Any]) -> bool:
    return any(settings.get(name) != value for name, value in change.items())


def _withdrawn(result: Any, status: Status, message: str) -> Any:
    """Return `result` with a status that is no claim, and without a certificate that failed."""
    if result.status in _NO_SOLUTION:
        result = replace(result, certificate=None, objective=nan)
    return replace(result, status=status, message=message)
