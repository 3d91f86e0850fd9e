"""`conebench reproduce`: every paper's studies, and a verdict on one screen."""

import shlex
from argparse import ArgumentParser, Namespace
from pathlib import Path
from time import monotonic

from rich.console import Console

from conebench.commands import add_config_dir
from conebench.config.compose import Study
from conebench.config.folders import config_folders
from conebench.reporting.agreement import agreement
from conebench.reporting.overview import overview
from conebench.reporting.report import Report
from conebench.reporting.terminal import new_console, show_overview, show_report
from conebench.running.store import studies_in, write_whole
from conebench.studies.listing import suggesting_axes
from conebench.studies.pipeline import completed, page_of, reports_in
from conebench.studies.reproduction import is_papers_own, reproduction

_UNFINISHED = "This page has the papers' own studies. The same command adds the others."


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments."""
    add_config_dir(parser)
    parser.add_argument(
        "overrides",
        nargs="*",
        metavar="OVERRIDE",
        help="such as paper=hayashi, quick=true, out=DIR",
    )
    parser.add_argument(
        "--reference", default="results/reference", metavar="DIR", help="a run to compare with"
    )
    parser.add_argument("--tables", action="store_true", help="also print each study's tables")


def main(arguments: Namespace) -> int:
    """Run every paper's studies, and set them beside the reference run if there is one."""
    console = new_console()
    with config_folders(arguments.config_dir) as folders:
        with suggesting_axes(arguments.overrides, arguments.config_dir):
            studies = reproduction(arguments.overrides, folders)
        reports = _run(studies, arguments, console)
    out, reference = Path(studies[0].config.out), Path(arguments.reference)
    on_page = reports_in(out, reports)  # which also has the papers of earlier commands
    agreed = agreed_on_page = None
    if arguments.reference and studies_in(reference) and reference.resolve() != out.resolve():
        agreed = agreement(reference, reports)
        agreed_on_page = agreed if len(on_page) == len(reports) else agreement(reference, on_page)
        write_whole(out / "comparison.md", agreed_on_page.markdown())
    page = page_of(out, on_page, agreed_on_page)
    console.print()
    show_overview(console, overview(reports), agreed)
    again = shlex.join(["conebench", "verify", str(out)])
    console.print(f"To check the stored answers again: {again}", soft_wrap=True)
    console.print(f"Report: {page}", soft_wrap=True)
    return int(not all(report.healthy for report in reports))


def _run(studies: list[Study], arguments: Namespace, console: Console) -> list[Report]:
    """Run the studies with a line for each, and write the page once the papers' own are done."""
    reports, started = list[Report](), monotonic()
    width, own = max(len(study.name) for study in studies), sum(map(is_papers_own, studies))
    for report, ran in completed(studies, arguments.words, console, announce=False):
        reports.append(report)
        minutes, seconds = divmod(round(monotonic() - started), 60)
        trials = len(report.results.trials)
        console.print(
            f"{minutes:2}:{seconds:02}  {len(reports):2}/{len(studies)}  "
            f"{report.results.name:{width}}  {trials:5} trials"
            + (f", {trials - ran} of them stored" if ran < trials else "")
        )
        if arguments.tables:
            show_report(console, report)
        if len(reports) == own < len(studies):
            page = page_of(Path(studies[0].config.out), reports, note=_UNFINISHED)
            console.print(f"The papers' own studies are ready to read: {page}", soft_wrap=True)
    return reports
