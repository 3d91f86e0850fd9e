"""Hold each record against its stored answer, judged again on the instance built again."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from math import isclose, isnan
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from threadpoolctl import threadpool_limits

from conebench.errors import Skip, UsageError
from conebench.evidence.stored import Generator, Places, StoredStudy, stored_studies
from conebench.instances.instance import Instance
from conebench.running import store
from conebench.running.answers import unpacked_result
from conebench.running.fingerprint import own_code
from conebench.running.instance_digest import instance_digest, same_instance
from conebench.running.judging import VERIFIED, default_tol, judge
from conebench.running.measuring import findings, measures
from conebench.running.trial import Record
from conesolve import Status
from conesolve.support import CLAIMS

# Another processor may move a number by this share of itself, and by this share of `tol`.
_RELATIVE, _OF_TOL, _LEAST = 1e-6, 0.02, 1e-12
_DECIDED_BY_TOL = ("verified", "status", "verdict", "false_claim")
_NO_POINT = (Status.INFEASIBLE, Status.UNBOUNDED)


class Outcome(StrEnum):
    """What checking a record again has shown."""

    CONFIRMED = "confirmed"
    REFUTED = "refuted"
    NO_ANSWER = "no stored answer"
    UNCHECKED = "not checked"


class Checked(NamedTuple):
    """A trial's name and its outcome, with the cause, or with a remark if it is confirmed."""

    trial: str
    outcome: Outcome
    reason: str = ""


@dataclass
class Verification:
    """The checked trials of one study, and the number of planned ones that have no record.

    `other_code` says that the run had another library, check or set of generators than this one.
    """

    folder: Path
    missing: int
    other_code: bool
    trials: list[Checked] = field(default_factory=list)

    @property
    def counts(self) -> Counter[Outcome]:
        """The number of trials with each outcome."""
        return Counter(trial.outcome for trial in self.trials)


def verify_results(
    folder: str | Path,
    *,
    config_dir: str | Path | None = None,
    data_dir: str | Path | None = None,
    generator: Generator | None = None,
) -> pd.DataFrame:
    """Check stored answers again, as ``conebench verify`` does. It runs no solver.

    Parameters
    ----------
    folder
        A result folder, or one study's folder in it.
    config_dir, data_dir, generator
        As for `load_answer`.

    Returns
    -------
    DataFrame
        A row per record: its `study`, the `trial`, the `outcome` and the `reason`. The outcome is
        "confirmed", "refuted", "no stored answer" or "not checked".
    """
    places = Places(config_dir, data_dir, generator)
    studies = (verify_study(path, places) for path in stored_studies(Path(folder)))
    rows = [(study.folder.name, *map(str, trial)) for study in studies for trial in study.trials]
    return pd.DataFrame(rows, columns=["study", *Checked._fields])


def verify_study(
    folder: Path, places: Places, advance: Callable[[int], None] = lambda _: None
) -> Verification:
    """Check each of a study's records. `advance` is called after each with their number."""
    study = StoredStudy(folder, places)
    missing, code = len(study.plan["keys"]) - len(study.records), study.provenance.get("code")
    done, checker = Verification(folder, missing, code not in (None, own_code())), _Checker()
    with threadpool_limits(1):
        for record in study.records:
            done.trials.append(Checked(study.name(record), *checker.check(study, record)))
            advance(len(study.records))
    return done


class _Checker:
    """Checks records, and builds an instance once for all the solvers that share it."""

    def __init__(self) -> None:
        self._last: tuple[Any, Instance, str] | None = None

    def check(self, study: StoredStudy, record: Record) -> tuple[Outcome, str]:
        name, study = record.get("answer"), study.holder(record)
        if name is None or not study.answers.path.exists():
            fault = _contradiction(record)
            if not fault and study.disowns_answer(record):
                fault = "its answer is stored, but the record no longer names it"
            return (Outcome.REFUTED if fault else Outcome.NO_ANSWER), fault
        answer = study.answers.read(name)
        if answer is None:
            return Outcome.REFUTED, f"its answer is missing from {store.ANSWERS}, or damaged"
        if store.answer_id(answer) != name:
            return Outcome.REFUTED, "its stored answer has been changed"
        try:
            study.generator, study.data_dir  # noqa: B018 (they raise if they cannot be found)
        except UsageError as error:
            return Outcome.UNCHECKED, str(error)
        try:
            return self._judged_again(study, record, answer)
        except Exception as error:
            cause = f"the check raised {type(error).__name__}: {error}"
            # A missing file or package is the reader's to supply, and shows nothing.
            is_absent = isinstance(error, Skip | ImportError | OSError)
            return (Outcome.UNCHECKED if is_absent or _omitted(answer) else Outcome.REFUTED), cause

    def _judged_again(
        self, study: StoredStudy, record: Record, answer: Mapping[str, Any]
    ) -> tuple[Outcome, str]:
        instance, digest = self._instance(study, answer)
        if not same_instance(digest, record.get("instance_digest", "")):
            return Outcome.REFUTED, "the generator gives another instance than the record's"
        # The study's tolerance counts, not the one that the record says it was held to.
        tol = record["params"].get("tol", study.config.tol) or default_tol(instance)
        claim = unpacked_result(answer["result"])
        verdict = judge(instance, claim, tol, str(study.config.criterion), solves=False)
        found, remarks = findings(instance, claim, verdict), []
        if claim.status in _NO_POINT and not verdict.verified and instance.optimum is None:
            del found["verdict"], found["false_claim"]  # the run asked a solver whether it is false
        differing = [k for k in found if not _agrees(record.get(k), found[k], tol * (k != "tol"))]
        if {*_DECIDED_BY_TOL} >= {*differing} and differing and _is_on_edge(record, found):
            remarks.append(
                "its residual equals tol up to rounding, so rounding decides the verdict"
            )
            differing = []
        if differing:
            said = (f"{k} is {record.get(k)}, but the check gives {found[k]}" for k in differing)
            return Outcome.REFUTED, "; ".join(said)
        if changed := dict.fromkeys(_changes(record, answer)):
            return Outcome.REFUTED, f"{', '.join(changed)} changed after the answer was stored"
        if others := _other_measures(instance, verdict.result, record):
            remarks.append(f"{', '.join(others)} came out otherwise")
        return Outcome.CONFIRMED, "; ".join(remarks)

    def _instance(self, study: StoredStudy, answer: Mapping[str, Any]) -> tuple[Instance, str]:
        case = (study.folder, answer["params"], answer["record"]["seed"])
        if self._last is None or self._last[0] != case:
            instance = study.instance(answer)
            self._last = (case, instance, instance_digest(instance))
        return self._last[1:]


def _omitted(answer: Mapping[str, Any]) -> bool:
    return isinstance(answer.get("result"), dict) and bool(answer["result"].get("omitted"))


def _contradiction(record: Record) -> str:
    """Say what is wrong with a record on its face, if anything is."""
    if record["verified"] and (record["status"] not in CLAIMS or record.get("false_claim")):
        what = (
            "a false claim" if record["status"] in CLAIMS else f"of the status {record['status']}"
        )
        return f"it is verified, but {what}"
    if (word := record.get("verdict")) is not None and (word == VERIFIED) != record["verified"]:
        return f"verified is {record['verified']}, but the verdict is {word!r}"
    return ""


def _agrees(stored: Any, found: Any, tol: float) -> bool:
    """Compare a stored value with one computed again, which rounding may have moved."""
    if not isinstance(found, float):
        return bool(stored == found)
    if isnan(found) or not isinstance(stored := store.number(stored), int | float):
        return stored is None and isnan(found)
    return isclose(stored, found, rel_tol=_RELATIVE, abs_tol=tol and max(_OF_TOL * tol, _LEAST))


def _is_on_edge(record: Record, found: Record) -> bool:
    """Say whether the two residuals, which agree up to rounding, lie on either side of `tol`."""
    stored, tol = store.number(record["residual"]), found["tol"]
    passed = stored is not None and stored <= tol
    return passed == record["verified"] != found["verified"] == (found["residual"] <= tol)


def _changes(record: Record, answer: Mapping[str, Any]) -> Iterator[str]:
    """Name the fields that differ from the copy beside the answer, such as the times."""
    copy = answer["record"]
    yield from (name for name in copy if name != "params" and record.get(name) != copy[name])
    # A multirun adds its swept keys to the parameters.
    # And a record only describes a parameter that is an array or another object.
    scalars = {k: v for k, v in answer["params"].items() if not isinstance(v, dict | list)}
    for given in (copy["params"], scalars):
        yield from (name for name in given if record["params"].get(name) != given[name])


def _other_measures(instance: Instance, result: Any, record: Record) -> list[str]:
    """Name the instance's measures that come out otherwise.

    That refutes nothing: a measure may be a time, or count something at a threshold.
    """
    try:
        found = measures(instance, result, record["params"])
    except Exception:  # it may need the history, which is not stored
        return []
    stored, tol = record.get("measures", {}), max(record["tol"], 1e-6)
    return [
        k for k, v in found.items() if not k.endswith("_s") and not _agrees(stored.get(k), v, tol)
    ]
