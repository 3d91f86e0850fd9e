"""Whole studies, from a config to a report."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

from rich.console import Console

from conebench.config.compose import Study
from conebench.config.report_schema import FigureKind
from conebench.errors import UsageError, UsageWarning
from conebench.evidence.sources import write_sources
from conebench.reporting.agreement import Agreement
from conebench.reporting.page import write_page
from conebench.reporting.quantities import select
from conebench.reporting.report import Report, report_on, write_files
from conebench.reporting.results import load, study_folders
from conebench.reporting.terminal import new_console, show_report
from conebench.reporting.validation import check_layout
from conebench.reporting.views import for_figure
from conebench.running.plan import Plan, plan
from conebench.running.runner import Runner
from conebench.running.store import locked
from conebench.running.trial import SKIPPED
from conebench.studies.layout import check_measures, warn_of_absent_measures, with_axes
from conebench.studies.tuning import training_plan, tuned_axes, tuned_plan


def run_studies(studies: Sequence[Study], command: list[str], console: Console) -> list[Report]:
    """Run the studies, and show each one's summary."""
    reports = []
    for report, _ in completed(studies, command, console):
        show_report(console, report)
        reports.append(report)
    return reports


def completed(
    studies: Sequence[Study], command: list[str], console: Console, *, announce: bool = True
) -> Iterator[tuple[Report, int]]:
    """Check all studies, then run each and write its files. Yield it with the trials it ran."""
    plans = [plan(study) for study in studies]
    trainings = [training_plan(s.config.tune, p) for s, p in zip(studies, plans, strict=True)]
    for study in studies:
        check_layout(replace(study.config, solver={k: vars(v) for k, v in study.solvers.items()}))
    for name in frozenset.intersection(*(study.idle for study in studies)):
        text = f"solver.{name} changes nothing, since {name} is not among the solvers"
        warnings.warn(text, UsageWarning, stacklevel=1)
    with closing(Runner(console, command, announces=announce)) as runner:
        for study, planned in zip(studies, plans, strict=True):
            check_measures(study, planned, partial(runner.sampled_measures, study, planned))
        for study, planned, training in zip(studies, plans, trainings, strict=True):
            folder = Path(study.config.out) / study.name
            with locked(folder, partial(console.print, f"Waiting for another run in {folder}")):
                write_sources(folder, study, command)
                ran = _run(runner, _as_planned(study, planned), planned, training, folder)
                report = rebuild(folder)
            warn_of_absent_measures(study, planned, report.results.trials)
            if report.unfairness:
                warnings.warn(report.unfairness, UsageWarning, stacklevel=1)
            yield report, ran
            if study.config.instance.discover is None:
                _require_fit(report)


def _run(runner: Runner, study: Study, whole: Plan, training: Plan | None, folder: Path) -> int:
    """Run the training cases if settings are tuned, the trials to report, and then any curves."""
    ran = 0
    if training is not None:
        ran += runner.run(study, training, folder)
        whole = tuned_plan(whole, training, load(folder))
    ran += runner.run(study, whole, folder)
    if curves := [spec for spec in study.config.figures if spec.kind is FigureKind.convergence]:
        results = load(folder)
        views = (for_figure(results, spec) for spec in curves)
        wanted = {row for view, spec in views for row in select(view, spec.where).index}
        runner.trace(study, [whole.trials[row] for row in sorted(wanted)], folder)
    return ran


def run_and_publish(study: Study, command: list[str]) -> Report:
    """Run one study, and write the page of its result folder."""
    console = new_console()
    reports = run_studies([study], command, console)
    publish(Path(study.config.out), reports, console)
    return reports[0]


def _as_planned(study: Study, planned: Plan) -> Study:
    """Lay the report out for the solvers' axes, and state the defaults of the options on them."""
    solvers = {
        name: definition | {"options": planned.defaults[name] | definition["options"]}
        for name, definition in study.config.stated["solver"].items()
    }
    tune = replace(study.config.tune, over=tuned_axes(study.config.tune, planned))
    config = replace(study.config, stated=study.config.stated | {"solver": solvers}, tune=tune)
    return replace(study, config=with_axes(config, planned.settings))


def rebuild(folder: Path) -> Report:
    """Write a study's tables and figures from its store."""
    report = report_on(load(folder))
    write_files(report)
    return report


def rebuild_all(out: Path, folders: list[Path]) -> bool:
    """Rebuild the reports in `folders` and the page in `out`, and say whether all are healthy."""
    console, reports = new_console(), []
    for folder in folders:
        with locked(folder):
            reports.append(rebuild(folder))
        show_report(console, reports[-1])
    publish(out, reports, console)
    return all(each.healthy for each in reports)


def publish(out: Path, fresh: list[Report], console: Console) -> None:
    """Write the page of `out`, and say where it is."""
    console.print(f"Report: {page_of(out, fresh)}", soft_wrap=True)


def page_of(
    out: Path, fresh: list[Report], agreement: Agreement | None = None, note: str = ""
) -> Path:
    """Write the page of every study in `out`, of which `fresh` have been read already."""
    with locked(out):
        return write_page(out, reports_in(out, fresh), agreement, note)


def reports_in(out: Path, fresh: list[Report]) -> list[Report]:
    """Return the report of every study in `out`, and read only those that are not `fresh`."""
    known = {report.results.folder: report for report in fresh}
    return [known.get(path) or report_on(load(path)) for path in study_folders(out)]


def _require_fit(report: Report) -> None:
    """Refuse a library method that fits no instance, which only running them could show."""
    for solver, trials in report.results.trials.groupby("solver", sort=False):
        misfits = trials["status"].eq(SKIPPED) & trials["message"].str.startswith("method ")
        if misfits.all():
            raise UsageError(f"solver {solver}: {trials['message'].iloc[0]}")
