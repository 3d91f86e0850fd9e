"""Quadratic programs solved through one of their cone forms."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import partial
from math import sqrt
from time import process_time
from typing import Any

import numpy as np

from conesolve.checks.quadratic import verify
from conesolve.complementarity.methods import CONE_PROGRAM
from conesolve.complementarity.methods.by_peer import ConePeerSettings
from conesolve.complementarity.problems import ComplementarityResult
from conesolve.core.errors import InvalidProblem
from conesolve.core.inputs import as_number, require_choice, require_flag
from conesolve.core.method import Method
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.peers.request import PeerSettings, peer_methods
from conesolve.peers.table import Form
from conesolve.quadratic.answers.outcome import LIMITS, conclude, diagnosed
from conesolve.quadratic.answers.polishing import polished
from conesolve.quadratic.forms.cone_forms import ConeForm, balanced_constant
from conesolve.quadratic.forms.scaling import Scaled, Unscaled
from conesolve.quadratic.forms.splits import SPLITS, split_matrix
from conesolve.quadratic.methods.by_peer import PEERS
from conesolve.quadratic.problems import ConeFormResult, QuadraticProgram, QuadraticResult

BACKEND_LIMIT = 10**9
"""The default `max_iter`, which leaves the limit to the backend."""

_ROUNDS = 3
_GROWTH = 1e3
_CROWDED = 0.6


@dataclass(frozen=True)
class ConeFormSettings:
    """Options of `one_cone` and `many_cones`.

    Attributes
    ----------
    split
        How P is split into RR': ``"cholesky"`` or ``"eigen"``.
    backend, backend_options
        Any method for a `ConeProgram`, and its options.
    constant
        The cone constant. The paper's is 1. By default the data is scaled and the constant
        balanced for a guess of the solution's size.
    polish
        Whether an answer that fails the check is refined on its active set. If that fails too,
        a balanced form is rebuilt for the size of the answer and solved again.
    """

    split: str = "cholesky"
    backend: str = "clarabel"
    backend_options: Mapping[str, Any] = field(default_factory=dict)
    constant: float | None = None
    polish: bool = True

    def __post_init__(self) -> None:
        require_choice("split", self.split, SPLITS)
        if not isinstance(self.backend_options, Mapping):
            raise InvalidProblem("backend_options must map the backend's options to their values")
        require_choice("backend", self.backend, CONE_PROGRAM.methods)
        CONE_PROGRAM.methods[self.backend].configure(self.backend_options)
        if self.constant is not None:
            as_number("constant", self.constant, 1e-150, 1e150)
        require_flag("polish", self.polish)


def by_cones(
    problem: QuadraticProgram, settings: ConeFormSettings, run: Run, *, many: bool
) -> ConeFormResult:
    """Split P, build the form with one cone or with `many`, solve it and map the answer back."""
    clock, guide = _Clock(), None
    rounds: list[tuple[float, QuadraticResult, dict[str, Any]]] = []
    iterations = 0
    for _ in range(_ROUNDS if settings.polish and settings.constant is None else 1):
        units = Scaled(problem, guide) if settings.constant is None else Unscaled(problem)
        clock.charge("scale_s")
        factor = split_matrix(units.problem.P, settings.split)
        clock.charge("factor_s")
        size = None if guide is None else guide / units.columns
        constant = settings.constant or balanced_constant(units.problem, factor, many, size)
        form = ConeForm(units.problem, factor, many, constant)
        clock.charge("build_s")
        answer = _backend_answer(form, units, settings, run, iterations)
        iterations += answer.iterations
        run.inner_iterations += answer.inner_iterations
        clock.charge("backend_s")

        raw = conclude(
            problem, run, answer.status, *units.restored(*form.point(answer)), answer.message
        )
        stopped = raw.status in LIMITS and (run.max_iter < BACKEND_LIMIT or bool(run.limit()))
        result = polished(problem, raw, run) if settings.polish and not stopped else raw
        if not (stopped or rounds):
            result = diagnosed(problem, result, run)
        check = verify(problem, result)
        rounds.append((check.residual, result, _measures(problem, form, units, raw)))
        clock.charge("polish_s")
        if check or stopped or iterations >= run.max_iter:
            break
        # A false certificate means that the solution is far larger than was guessed.
        guide = raw.x if raw.certificate is None else _GROWTH * units.columns
        if not np.isfinite(guide).all():
            break
    _, best, measures = min(rounds, key=lambda found: found[0])
    counts = {"iterations": iterations, "inner_iterations": run.inner_iterations}
    measures |= clock.seconds | counts | {"history": tuple(run.history)}
    measures |= {"split": settings.split, "backend": settings.backend}
    return ConeFormResult(**{f.name: getattr(best, f.name) for f in fields(best)} | measures)


def by_cone_peer(
    peer: str, problem: QuadraticProgram, settings: PeerSettings, run: Run
) -> ConeFormResult:
    """Solve with a peer that takes no quadratic objective, through the form with many cones."""
    options = {"margin": settings.margin, "dense": settings.dense, "settings": settings.settings}
    return by_cones(
        problem, ConeFormSettings(backend=peer, backend_options=options), run, many=True
    )


def _backend_answer(
    form: ConeForm, units: Unscaled, settings: ConeFormSettings, run: Run, spent: int
) -> ComplementarityResult:
    def relay(row: Mapping[str, Any]) -> bool:
        measures = {name: row[name] for name in row if name not in ("x", "iteration")}
        run.record(row["x"][form.columns] * units.columns, **measures)
        return run.limit() is Status.ITERATION_LIMIT

    backend, options = CONE_PROGRAM.methods[settings.backend], dict(settings.backend_options)
    if backend.settings is ConePeerSettings:
        # Peers are faster on the dual, unless R is dense and has nearly as many columns as rows.
        crowded = form.factor.nnz > _CROWDED * units.problem.size**2
        options.setdefault("form", "primal" if crowded else "dual")
        options.setdefault("retries", 0)  # the check that counts is the quadratic program's
    return backend.attempt(
        form.program,
        run.tol,
        max_iter=run.max_iter - spent if run.max_iter < BACKEND_LIMIT else None,
        time_limit=run.seconds_left,
        callback=relay,
        **options,
    )


def _measures(
    problem: QuadraticProgram, form: ConeForm, units: Unscaled, raw: QuadraticResult
) -> dict[str, Any]:
    program = form.program
    wide = [size for size in program.cones if size > 1]
    return {
        "factor_rank": form.factor.shape[1],
        "constant": form.constant * sqrt(units.cost),
        "variables": program.size,
        "rows": program.b.size,
        "cones": len(wide),
        "cone_size": max(wide, default=0),
        "nonzeros": program.A.nnz,
        "unpolished_objective": raw.objective,
        "unpolished_residual": verify(problem, raw).residual,
    }


class _Clock:
    """CPU seconds, charged to the stage that has just ended."""

    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}
        self._last = process_time()

    def charge(self, stage: str) -> None:
        now = process_time()
        self.seconds[stage] = self.seconds.get(stage, 0.0) + now - self._last
        self._last = now


ONE_CONE = Method("one_cone", partial(by_cones, many=False), ConeFormSettings, BACKEND_LIMIT)
MANY_CONES = Method("many_cones", partial(by_cones, many=True), ConeFormSettings, BACKEND_LIMIT)
CONE_PEERS = {k: m for k, m in peer_methods(by_cone_peer, Form.SOCP).items() if k not in PEERS}
