"""`conebench report`: tables and figures from stored trials."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from conebench.reporting.results import study_folders
from conebench.studies.multirun import gather, job_folders
from conebench.studies.pipeline import rebuild_all


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("folder", metavar="DIR")


def main(arguments: Namespace) -> int:
    """Rebuild tables, figures and the page from stored trials."""
    out = Path(arguments.folder)
    return int(not rebuild_all(out, gather(job_folders(out), out) or study_folders(out)))
