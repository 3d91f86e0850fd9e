"""The commands that work on studies and result folders. Each returns its exit code."""

import sys
from argparse import Namespace
from functools import partial
from pathlib import Path

from conebench.composing import Study
from conebench.folders import config_folders
from conebench.launching import launch
from conebench.listing import details, overview, suggesting_axes
from conebench.multirun import gather, job_folders
from conebench.reporting import comparison
from conebench.reporting.results import study_folders
from conebench.reporting.terminal import new_console, show_sheet
from conebench.running.store import locked, write_whole
from conebench.studies import publish, rebuild, reproduction, run_studies


def run(arguments: Namespace) -> int:
    """Run one study, or a Hydra sweep of them that ends with one report over all jobs."""
    with suggesting_axes(arguments.rest, arguments.config_dir):
        outcomes = launch(arguments.rest, arguments.config_dir, partial(_job, arguments.words))
    jobs = [outcome.folder for outcome in outcomes if outcome.folder is not None]
    for out in dict.fromkeys(job.parents[1] for job in jobs):
        _report(out, gather([job for job in jobs if job.parents[1] == out], out))
    return int(not all(outcome.healthy for outcome in outcomes))


def _job(command: list[str], study: Study) -> bool:
    console = new_console()
    reports = run_studies([study], command, console)
    publish(Path(study.config.out), reports, console)
    return reports[0].healthy


def reproduce(arguments: Namespace) -> int:
    """Run every paper's studies, and set them beside the reference run if there is one."""
    console = new_console()
    with config_folders(arguments.config_dir) as folders:
        with suggesting_axes(arguments.overrides, arguments.config_dir):
            studies = reproduction(arguments.overrides, folders)
        reports = run_studies(studies, arguments.words, console)
    out, reference, changes = Path(studies[0].config.out), Path(arguments.reference), None
    stored = arguments.reference and any(reference.glob("*/plan.json"))
    if stored and reference.resolve() != out.resolve():
        changes = comparison.compare(reference, out, partial=True)
        write_whole(out / "comparison.md", changes.markdown())
        console.print(f"Against {reference}: {changes.headline}")
        for sheet in changes.sheets:
            show_sheet(console, sheet)
    publish(out, reports, console, changes)
    if unhealthy := [report.results.name for report in reports if not report.healthy]:
        console.print(f"A trial crashed or a claim failed in: {', '.join(unhealthy)}")
    return int(bool(unhealthy))


def report(arguments: Namespace) -> int:
    """Rebuild tables, figures and the page from stored trials."""
    out = Path(arguments.folder)
    return int(not _report(out, gather(job_folders(out), out) or study_folders(out)))


def _report(out: Path, folders: list[Path]) -> bool:
    console, reports = new_console(), []
    for folder in folders:
        with locked(folder):
            reports.append(rebuild(folder, console))
    publish(out, reports, console)
    return all(each.healthy for each in reports)


def compare(arguments: Namespace) -> int:
    """Print the comparison of two result folders as Markdown."""
    changes = comparison.compare(Path(arguments.old), Path(arguments.new), times=arguments.times)
    sys.stdout.write(changes.markdown())
    if arguments.markdown is not None:
        write_whole(Path(arguments.markdown), changes.markdown())
    return int(bool(changes.regressions))


def list_configs(arguments: Namespace) -> int:
    """Print each study, instance and solver on a line, or the parameters of one."""
    with config_folders(arguments.config_dir) as folders:
        lines = overview(folders) if arguments.name is None else details(arguments.name, folders)
        sys.stdout.writelines(f"{line}\n" for line in lines)
    return 0
