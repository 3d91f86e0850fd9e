"""The commands that write pages from result folders. Each returns its exit code."""

from argparse import Namespace
from pathlib import Path

from conebench.reporting.history import write_history
from conebench.reporting.quotes import refreshed
from conebench.reporting.terminal import new_console, show_sheet
from conebench.reporting.trends import trends
from conebench.running.store import write_whole


def history(arguments: Namespace) -> int:
    """Plot each study over the folders, and print its steps."""
    console, found = new_console(), trends([Path(folder) for folder in arguments.folders])
    page = write_history(Path(arguments.out), found)
    for trend in found:
        if trend.steps:
            show_sheet(console, trend.steps_sheet)
    console.print(f"History: {page}", soft_wrap=True)
    return 0


def quote(arguments: Namespace) -> int:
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
