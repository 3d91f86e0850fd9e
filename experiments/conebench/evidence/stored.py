"""A study's stored trials, each with its answer and its instance built again."""

import ast
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from conebench.config.compose import load_yaml, typed
from conebench.datasets.in_study import with_dataset
from conebench.errors import UsageError
from conebench.evidence.sources import is_built_in, read_sources
from conebench.instances.instance import Instance
from conebench.reporting.results import cell
from conebench.reporting.wording import case_name
from conebench.running import store
from conebench.running.answers import unpacked_fields, unpacked_result
from conebench.running.calls import generate
from conebench.running.functions import import_from, locate
from conebench.running.instance_digest import instance_digest, same_instance
from conebench.running.trial import Record
from conebench.schema import Config
from conesolve import Result

Generator = Callable[..., Any]


@dataclass(frozen=True)
class Places:
    """What a reader supplies in the place of the folders or the generator that a run had."""

    config_dir: str | Path | None = None
    data_dir: str | Path | None = None
    generator: Generator | None = None


@dataclass(frozen=True)
class Answer:
    """One stored trial.

    Attributes
    ----------
    problem, instance
        The problem built again, and the `Instance` that holds it with its start and optimum.
    result
        What the solver returned, before any check and without its history.
    residuals
        Each residual that the run's check found, by name.
    record
        The trial's record.
    """

    problem: Any
    result: Result
    residuals: dict[str, float]
    record: Record
    instance: Instance


class StoredStudy:
    """One study's folder."""

    def __init__(self, folder: Path, places: Places) -> None:
        self.folder, self._places = folder, places
        self.plan = store.read_plan(folder)
        self.config = typed(Config, str(folder / store.CONFIG), load_yaml(folder / store.CONFIG))
        self.answers = store.Answers(folder)
        self.sources, self.origin = read_sources(folder)
        self.damaged: list[int] = []
        latest = {r["key"]: r for r in store.read_records(folder, self.damaged.append)}
        self.records = [latest[key] for key in self.plan["keys"] if key in latest]

    @cached_property
    def provenance(self) -> dict[str, Any]:
        """What the last command that ran a trial says of its code and its machine."""
        path = self.folder / store.PROVENANCE
        return store.read_json(path) if path.exists() else {}

    @cached_property
    def _jobs(self) -> list["StoredStudy"]:
        found = self.folder.resolve().parent.glob(f"*/*/{store.ANSWERS}")
        jobs = (path.parent for path in found if path.parents[1].name.isdecimal())
        return [StoredStudy(job, self._places) for job in jobs if job.name == self.plan["study"]]

    def holder(self, record: Record) -> "StoredStudy":
        """Return the study that has a record's answer: this one, or a job that it was made from."""
        if self.answers.path.exists():
            return self
        return next((job for job in self._jobs if record.get("answer") in job.answers), self)

    def disowns_answer(self, record: Record) -> bool:
        """Say whether a record names no answer, although the one from its very call is stored."""
        return not record.get("answer") and _call_of(record) in self._unnamed_calls

    @cached_property
    def _unnamed_calls(self) -> set[str]:
        unnamed = set(self.answers) - {record.get("answer") for record in self.records}
        copies = ((self.answers.read(name) or {}).get("record") for name in unnamed)
        return {_call_of(copy) for copy in copies if isinstance(copy, dict)}

    def name(self, record: Record) -> str:
        """Name a trial by its solver, its case and its seed."""
        case = {k: record["params"][k] for k in self.plan["grid"] if k in record["params"]}
        case = {"solver": record["solver"], **case, "seed": record["seed"]}
        return case_name(case, case.values())

    def instance(self, answer: Mapping[str, Any]) -> Instance:
        """Build an answer's instance again."""
        params, seed = unpacked_fields(answer["params"]), answer["record"]["seed"]
        return generate(self.generator, params, seed, self.data_dir)

    @cached_property
    def data_dir(self) -> str | None:
        """The folder of the problem files, if the study has one."""
        given, stored = self._places.data_dir, self.config.data_dir
        if stored is None and (self.config.dataset is None or given is None):
            return with_dataset(self.config)[0].data_dir
        for folder in filter(None, [given] if given else [self.origin.data_dir, stored]):
            if Path(folder).is_dir():
                return str(Path(folder).resolve())
        raise UsageError(f"there is no folder {given or stored}: name the data with --data-dir")

    @cached_property
    def generator(self) -> Generator:
        """The generator. One that is not built in needs the reader's own run, or their word."""
        path, places, origin = self.config.instance.generator, self._places, self.origin
        if places.generator is not None:
            return places.generator
        if self.sources.generator == "object":
            raise UsageError(
                f"the generator {path} was a closure, a partial or a notebook's function, which no "
                "path leads to: pass it to conebench.verify_results as generator="
            )
        if is_built_in(path):
            return locate(path)
        script = str(self.sources.script)
        if places.config_dir is not None:
            if not Path(places.config_dir).is_dir():
                raise UsageError(f"the config folder {places.config_dir} does not exist")
            import_from((str(Path(places.config_dir).resolve()), str(Path.cwd())))
            source = Path(places.config_dir, Path(script).name)
        elif origin.generator == path:
            import_from(tuple(origin.code))
            source = Path(origin.files.get(script, script))
        else:
            raise UsageError(
                f"the generator {path} is not built in: to let it run, name the folder of its "
                "code with --config-dir"
            )
        if self.sources.generator == "script":
            return _defined_in(source, path.rpartition(".")[2])
        return locate(path)


def _call_of(record: Record) -> str:
    """Identify a solver's call. A second run of the trial has other times."""
    return repr([record.get(name) for name in ("solver", "seed", "instance_digest", "wall_s")])


def _defined_in(script: Path, name: str) -> Generator:
    """Run only those statements of a script that define `name` and what it uses."""

    def defines(node: ast.AST) -> set[str]:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            return {node.name}
        if isinstance(node, ast.alias):
            return {(node.asname or node.name).partition(".")[0]}
        if isinstance(node, ast.Name | ast.Subscript | ast.Attribute):
            return _names(node) if isinstance(node.ctx, ast.Store) else set()
        return set().union(*map(defines, ast.iter_child_nodes(node)))

    try:
        body = [s for s in ast.parse(script.read_bytes()).body if not _runs_a_study(s)]
        wanted, kept = {name, "*", "annotations"}, list[ast.stmt]()
        while kept != (kept := [s for s in body if defines(s) & wanted]):
            wanted = wanted.union(*map(_names, kept))
        module = sys.modules["conebench_script"] = type(sys)("conebench_script")
        module.__file__ = str(script)
        exec(compile(ast.Module(kept, []), script, "exec"), vars(module))
        return getattr(module, name)
    except Exception as error:
        raise UsageError(f"cannot take {name} from {script}: {error!r}") from None


def _names(node: ast.AST) -> set[str]:
    return {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}


def _runs_a_study(statement: ast.stmt) -> bool:
    called = (node.func for node in ast.walk(statement) if isinstance(node, ast.Call))
    return any(ast.unparse(function).endswith("run_study") for function in called)


def load_answer(
    folder: str | Path,
    where: Mapping[str, Any] | None = None,
    *,
    config_dir: str | Path | None = None,
    data_dir: str | Path | None = None,
    generator: Generator | None = None,
) -> Answer:
    """Load one trial's problem and stored answer.

    Parameters
    ----------
    folder
        A result folder, or one study's folder in it.
    where
        Values of `study`, `solver`, `seed` and the parameters that single the trial out.
        A row of `load_trials` will do.
    config_dir, data_dir, generator
        The folder of the generator's code, that of the problem files, and the generator itself.
        The user who made the run needs only the last, and only for a closure.

    Returns
    -------
    Answer
        With the attributes `problem`, `result`, `residuals`, `record` and `instance`.

    Raises
    ------
    UsageError
        If no trial or several fit, if no answer is stored, or if the instance comes out otherwise.
    """
    places, wanted = Places(config_dir, data_dir, generator), {} if where is None else dict(where)
    studies = [StoredStudy(path, places) for path in stored_studies(Path(folder))]
    found = [(s, r) for s in studies for r in s.records if _fits(s.plan["study"], r, wanted)]
    if len({record.get("answer") or id(record) for _, record in found}) != 1:
        examples = "".join(f"; {study.name(record)}" for study, record in found[:2])
        raise UsageError(f"{len(found)} trials fit, and where must single one out{examples}")
    study, record = found[0]
    name, study = study.name(record), study.holder(record)
    answer = study.answers.read(record.get("answer") or "")
    if answer is None:
        raise UsageError(f"{name} has no stored answer: run it with solutions=all")
    if store.answer_id(answer) != record["answer"]:
        raise UsageError(f"the stored answer of {name} has been changed")
    instance = study.instance(answer)
    if not same_instance(instance_digest(instance), record["instance_digest"]):
        raise UsageError(f"the generator now gives another instance for {name}")
    result, residuals = unpacked_result(answer["result"]), unpacked_fields(answer["residuals"])
    return Answer(instance.problem, result, residuals, record, instance)


def stored_studies(folder: Path) -> list[Path]:
    """Return the study folders in `folder`, with those of a multirun's jobs."""
    jobs = [job for job in sorted(folder.glob("[0-9]*")) if job.name.isdecimal()]
    inner = (study for job in jobs for study in store.studies_in(job))
    if found := list(dict.fromkeys([*inner, *store.studies_in(folder)])):
        return found
    raise UsageError(f"{folder} holds no results" if folder.is_dir() else f"{folder} is no folder")


def _fits(study: str, record: Record, wanted: Mapping[str, Any]) -> bool:
    own = {"study": study, "solver": record["solver"], "seed": record["seed"], **record["params"]}
    # A row of the table has more columns, and NaN for a parameter that is None.
    names = own.keys() & wanted.keys() if "verified" in wanted else wanted.keys()
    values = {name: None if wanted[name] != wanted[name] else wanted[name] for name in names}
    return all(name in own and cell(own[name]) == cell(value) for name, value in values.items())
