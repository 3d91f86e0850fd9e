"""`conebench compare`: two result folders, side by side."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from conebench.errors import UsageError
from conebench.reporting.comparison import LONGEST_COMMENT, Comparison, compare
from conebench.reporting.decision import MEASURES, Rule
from conebench.running.store import write_whole
from conesolve.support import unknown_name

_MEASURES = dict(zip(("cpu", "wall", "memory"), MEASURES, strict=True)) | {m: m for m in MEASURES}


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("old", metavar="OLD")
    parser.add_argument("new", metavar="NEW")
    add_gate_arguments(parser)


def add_gate_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments that `continuous` shares."""
    parser.add_argument(
        "--threshold",
        type=float,
        default=Rule.threshold,
        metavar="RATIO",
        help="the ratio of time or memory past which the gate fails (%(default)s)",
    )
    parser.add_argument(
        "--measure",
        action="append",
        metavar="NAME",
        help="cpu (the default), wall or memory, or several with commas",
    )
    parser.add_argument(
        "--accuracy",
        type=float,
        default=Rule.accuracy,
        metavar="RATIO",
        help="the ratio of residuals or errors past which the gate fails (%(default)g)",
    )
    parser.add_argument(
        "--no-times", dest="times", action="store_false", help="do not compare times"
    )
    parser.add_argument("--markdown", metavar="FILE", help="also write the comparison to FILE")


def rule_of(arguments: Namespace) -> Rule:
    """Return the rule that the arguments ask for."""
    names = ",".join(arguments.measure or ["cpu"]).split(",")
    for name in (name for name in names if name not in _MEASURES):
        raise UsageError(unknown_name("measure", name, _MEASURES))
    asked = dict.fromkeys(_MEASURES[name] for name in names)
    measures = tuple(name for name in asked if arguments.times or not name.endswith("_s"))
    return Rule(arguments.threshold, arguments.accuracy, measures)


def conclude(comparison: Comparison, arguments: Namespace) -> int:
    """Print a comparison, write the comment, and return the exit code."""
    sys.stdout.write(comparison.markdown())
    if arguments.markdown is not None:
        write_whole(Path(arguments.markdown), comparison.markdown(LONGEST_COMMENT))
    return int(bool(comparison.regressions))


def main(arguments: Namespace) -> int:
    """Print the comparison of two result folders as Markdown."""
    old, new = Path(arguments.old), Path(arguments.new)
    return conclude(compare(old, new, rule_of(arguments)), arguments)
