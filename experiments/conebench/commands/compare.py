"""`conebench compare`: two result folders, side by side."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from conebench.reporting import comparison
from conebench.running.store import write_whole


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("old", metavar="OLD")
    parser.add_argument("new", metavar="NEW")
    parser.add_argument("--markdown", metavar="FILE", help="also write the comparison to FILE")
    parser.add_argument(
        "--no-times", dest="times", action="store_false", help="do not compare times"
    )


def main(arguments: Namespace) -> int:
    """Print the comparison of two result folders as Markdown."""
    changes = comparison.compare(Path(arguments.old), Path(arguments.new), times=arguments.times)
    sys.stdout.write(changes.markdown())
    if arguments.markdown is not None:
        write_whole(Path(arguments.markdown), changes.markdown())
    return int(bool(changes.regressions))
