"""`conebench reproduce`: every paper's studies."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from conebench.commands import add_config_dir
from conebench.config.folders import config_folders
from conebench.reporting import comparison
from conebench.reporting.terminal import new_console, show_sheet
from conebench.running.store import write_whole
from conebench.studies.listing import suggesting_axes
from conebench.studies.pipeline import publish, reproduction, run_studies


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments."""
    add_config_dir(parser)
    parser.add_argument(
        "overrides", nargs="*", metavar="OVERRIDE", help="such as quick=true, out=DIR"
    )
    parser.add_argument(
        "--reference", default="results/reference", metavar="DIR", help="a run to compare with"
    )


def main(arguments: Namespace) -> int:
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
