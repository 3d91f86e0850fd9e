"""`conebench history`: trends over result folders."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from conebench.reporting.history import write_history
from conebench.reporting.terminal import new_console, show_sheet
from conebench.reporting.trends import trends


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("folders", nargs="+", metavar="DIR")
    parser.add_argument("--out", required=True, metavar="DIR", help="the folder for index.html")


def main(arguments: Namespace) -> int:
    """Plot each study over the folders, and print its steps."""
    console, found = new_console(), trends([Path(folder) for folder in arguments.folders])
    page = write_history(Path(arguments.out), found)
    for trend in found:
        if trend.steps:
            show_sheet(console, trend.steps_sheet)
    console.print(f"History: {page}", soft_wrap=True)
    return 0
