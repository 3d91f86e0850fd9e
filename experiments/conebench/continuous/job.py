"""The whole job: prepare both sides, run each study on them, and compare."""

import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from shutil import copytree, ignore_patterns
from tempfile import TemporaryDirectory

import pandas as pd

from conebench.config.overrides import quoted
from conebench.continuous import checkouts
from conebench.continuous.rounds import REPEATS, Rounds
from conebench.continuous.sides import Side
from conebench.errors import UsageError
from conebench.reporting.changes import Change
from conebench.reporting.comparison import Comparison
from conebench.reporting.decision import MEASURES, Rule
from conebench.reporting.markup import to_csv
from conebench.reporting.results import Results, load
from conebench.reporting.wording import counted
from conebench.running import store
from conebench.running.trial import FAULTS

# These may be unknown to the base, and it needs none of them.
_HEAD_ONLY = ("strict_solves=", "warm_up=")


@dataclass(frozen=True)
class Job:
    """What to compare.

    Attributes
    ----------
    runs
        The arguments of `conebench run`, for each study.
    repeats, budget
        As for `Rounds`. None leaves the repeats to the study, if it asks for more than one.
    out
        The folder that keeps both sides' results, if any does.
    """

    base: str
    runs: list[list[str]]
    config_dir: str | None
    build: str | None
    rule: Rule
    repeats: int | None
    budget: float | None
    out: Path | None


def run(job: Job) -> Comparison:
    """Compare the working tree with the base, and leave nothing behind but `job.out`."""
    tree = checkouts.repository()
    commit = checkouts.commit_of(tree, job.base)
    comparison = Comparison(job.rule, sampled="rounds")
    with ExitStack() as cleanup:
        cleanup.enter_context(_termination_as_interrupt())
        scratch = Path(cleanup.enter_context(TemporaryDirectory(prefix="conebench-"))).resolve()
        base, head = (
            cleanup.enter_context(closing(Side(name, tree, scratch / name)))
            for name in ("base", "head")
        )
        checkouts.copy_working_tree(tree, head.checkout)
        checkouts.check_out(tree, commit, base.checkout)
        for side in (head, base):
            if job.build is not None:
                _say(side.name, "building")
                side.build(job.build)
            side.serve()
        for number, arguments in enumerate(job.runs):
            _compare_study(job, (base, head), arguments, str(number), comparison)
    comparison.notes.append(f"The working tree is new, and {commit[:7]} is old.")
    return comparison


def _compare_study(
    job: Job, sides: tuple[Side, Side], arguments: list[str], folder: str, into: Comparison
) -> None:
    old, new, healthy = _run_study(job, sides, arguments, folder)
    name = new.name
    if not healthy:
        into.changes += [(name, *each) for each in _ailments(new)]
    if old is None:
        into.notes.append(f"{name} is new.")
        return
    repeats = job.repeats or (new.config.repeats if new.config.repeats > 1 else REPEATS)
    rounds = Rounds(sides, job.rule, repeats, job.budget, new.config.threads, partial(_say, name))
    into.add(name, old, new, sampler=rounds.sample)
    if store.read_plan(old.folder)["keys"] == store.read_plan(new.folder)["keys"]:
        into.notes.append(f"The modules, settings and depends_on files of {name} are unchanged.")
    if rounds.calls:
        _account_for_calls(job, name, pd.DataFrame(rounds.calls), into)


def _run_study(
    job: Job, sides: tuple[Side, Side], arguments: Sequence[str], folder: str
) -> tuple[Results | None, Results, bool]:
    """Return both sides' results of `conebench run`, and whether the head's exit code was 0."""
    base, head = sides
    configs = {side: job.config_dir and side.counterpart(job.config_dir) for side in sides}
    absent = [side for side, found in configs.items() if found and not Path(found).is_dir()]
    if head in absent:
        raise UsageError(f"the config folder {job.config_dir} does not exist, or git ignores it")
    for side in sides:
        own = [word for word in arguments if side is head or not word.startswith(_HEAD_ONLY)]
        own.append(f"out={quoted(str(side.results / folder))}")
        side.send("run_study", [*(["--config-dir", configs[side]] if configs[side] else []), *own])
    new, code = _results(job, head, folder, *head.receive())
    answer = base.receive()
    if base in absent or answer[1].startswith("conebench: unknown study"):
        return None, new, code == 0
    return _results(job, base, folder, *answer)[0], new, code == 0


def _results(job: Job, side: Side, folder: str, code: int, errors: str) -> tuple[Results, int]:
    errors = side.in_users_terms(errors)
    found = store.studies_in(side.results / folder)
    if code not in (0, 1) or not found:
        cause = errors.strip().rpartition("\n")[2].removeprefix("conebench: ") or "nothing ran"
        raise UsageError(cause if side.name == "head" else f"in the base, {job.base}: {cause}")
    if side.name == "head":
        sys.stderr.write(errors)
    if job.out is not None:
        kept = job.out / side.name / found[0].name
        copytree(found[0], kept, ignore=ignore_patterns(".*"), dirs_exist_ok=True)
    return load(found[0]), code


def _ailments(head: Results) -> Iterator[tuple[str, str, Change]]:
    """Say why `conebench run` failed in the head."""
    faults = head.trials[head.trials["status"].isin(FAULTS)]
    for solver, trials in faults.groupby("solver", sort=False):
        what = f"{counted(len(trials), 'fault')}: {trials['message'].iloc[0]}"
        yield str(solver), "all", Change("solves", True, what, "", "")
    if faults.empty:
        yield "all", "all", Change("solves", True, "a claim of the study fails", "", "")


def _account_for_calls(job: Job, name: str, calls: pd.DataFrame, into: Comparison) -> None:
    """Report the calls that failed although their trial had passed, and keep all in `job.out`."""
    calls["side"] = calls["side"].map({"old": "base", "new": "head"})
    for (side, solver), failed in calls[~calls["verified"]].groupby(["side", "solver"]):
        what = f"{counted(len(failed), 'repeated call')} ended as {failed['status'].iloc[0]}"
        if side == "head" and failed["status"].isin(set(FAULTS) - {"timeout"}).any():
            into.changes.append((name, solver, "all", Change("solves", True, what, "", "")))
        else:
            into.notes.append(f"In the {side} of {name}, {solver}'s {what}, and gave no time.")
    if job.out is not None:
        kept = calls.reindex(columns=["round", "side", "solver", "key", "status", *MEASURES])
        store.write_whole(job.out / f"{name}_calls.csv", to_csv(kept))


@contextmanager
def _termination_as_interrupt() -> Iterator[None]:
    """Clean up after SIGTERM and SIGHUP as after Ctrl-C. A cancelled CI job gets the first."""
    in_main = threading.current_thread() is threading.main_thread()
    ending = (signal.SIGTERM, signal.SIGHUP) if in_main else ()
    fatal = [number for number in ending if signal.getsignal(number) is signal.SIG_DFL]
    for number in fatal:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)


def _say(subject: str, text: str) -> None:
    sys.stderr.write(f"{subject}: {text}\n")
