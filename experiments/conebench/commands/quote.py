"""`conebench quote`: figures from stored trials, written into Markdown pages."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from conebench.reporting.quotes import refreshed
from conebench.reporting.terminal import new_console
from conebench.running.store import write_whole


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("pages", nargs="+", metavar="PAGE")
    parser.add_argument("--results", default="results/reference", metavar="DIR", help="the store")
    parser.add_argument(
        "--check", action="store_true", help="change nothing, and fail if one is stale"
    )


def main(arguments: Namespace) -> int:
    """Refresh or check the pages' quotes, and name each ratio that stands outside one."""
    console, faults = new_console(), []
    pages = {page: refreshed(page, Path(arguments.results)) for page in map(Path, arguments.pages)}
    for page, fresh in pages.items():
        faults += fresh.stale + fresh.loose if arguments.check else fresh.loose
        if fresh.stale and not arguments.check:
            write_whole(page, fresh.text)
            console.print(f"{page}: quotes written anew: {len(fresh.stale)}", soft_wrap=True)
    for fault in faults:
        console.print(fault, soft_wrap=True)
    return int(bool(faults))
