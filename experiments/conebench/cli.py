"""The command line. A command's code loads only when it runs, so help comes at once."""

import argparse
import io
import os
import re
import signal
import sys
from collections.abc import Sequence
from difflib import get_close_matches
from pkgutil import resolve_name
from typing import NoReturn

from conebench.errors import RunStopped, UsageError

_RESUME = "Finished trials are stored, and the same command goes on from there."


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        wrong = re.search(r"invalid choice: '(.*)' \(choose from (.*)\)", message)
        if wrong:
            nearest = get_close_matches(wrong[1], re.findall(r"[\w-]+", wrong[2]), 1, 0.0)[0]
            message = f"unknown command {wrong[1]!r}; did you mean {nearest!r}?"
        raise UsageError(message)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="conebench",
        description="Reproducible benchmarks of five conic and global optimisation methods.",
        epilog="Exit codes: 0 for success; 1 for a problem not solved, a crashed trial, a failed "
        "claim or a regression; 2 for bad input.",
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")

    def command(name: str, function: str, text: str, configs: bool = False) -> _Parser:
        hydra = name == "run"  # Hydra has its own help and flags
        sub = commands.add_parser(
            name, help=text, description=text, add_help=not hydra, allow_abbrev=False
        )
        sub.set_defaults(function=f"conebench.{function}", takes_rest=hydra)
        if configs:
            sub.add_argument("--config-dir", "-cd", metavar="DIR", help="a folder of your configs")
        return sub

    sub = command("reproduce", "commands:reproduce", "run every paper's studies", configs=True)
    sub.add_argument("overrides", nargs="*", metavar="OVERRIDE", help="such as quick=true, out=DIR")
    sub.add_argument(
        "--reference", default="results/reference", metavar="DIR", help="a run to compare with"
    )

    command("run", "commands:run", "run one study: study=NAME [OVERRIDE...]", configs=True)

    sub = command("report", "commands:report", "rebuild tables and figures from stored trials")
    sub.add_argument("folder", metavar="DIR")

    sub = command("compare", "commands:compare", "fail if NEW is worse than OLD")
    sub.add_argument("old", metavar="OLD")
    sub.add_argument("new", metavar="NEW")
    sub.add_argument("--markdown", metavar="FILE", help="also write the comparison to FILE")
    sub.add_argument("--no-times", dest="times", action="store_false", help="do not compare times")

    sub = command("history", "pages:history", "plot trends over result folders, oldest first")
    sub.add_argument("folders", nargs="+", metavar="DIR")
    sub.add_argument("--out", required=True, metavar="DIR", help="the folder for index.html")

    sub = command("quote", "pages:quote", "write the quotes in Markdown pages from stored trials")
    sub.add_argument("pages", nargs="+", metavar="PAGE")
    sub.add_argument("--results", default="results/reference", metavar="DIR", help="the store")
    sub.add_argument(
        "--check", action="store_true", help="change nothing, and fail if one is stale"
    )

    sub = command("solve", "solving:solve", "solve the problem in a file")
    sub.add_argument("file", metavar="FILE")
    sub.add_argument("--solver", default="auto", metavar="NAME", help="the method (default: auto)")
    sub.add_argument("--tol", type=float, help="the largest residual that the check accepts")
    sub.add_argument("--time-limit", type=float, metavar="S", help="the limit in seconds")
    sub.add_argument("--json", action="store_true", help="print one JSON object")

    command("list", "commands:list_configs", "list studies, instances and solvers", configs=True)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit code."""
    words = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a label must not crash an ASCII terminal
        sys.stdout.reconfigure(errors="replace")
    try:
        return _dispatch(words)
    except KeyboardInterrupt:
        return _fail(128 + signal.SIGINT, f"interrupted. {_RESUME}")
    except RunStopped as error:
        return _fail(1, f"{error}. {_RESUME}")
    except BrokenPipeError:  # the reader, such as `head`, has what it wanted
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except (UsageError, OSError) as error:
        return _fail(2, str(error))
    except resolve_name("conesolve:ConesolveError") as error:
        return _fail(2, str(error))


def _dispatch(words: list[str]) -> int:
    parser = _parser()
    if {"-h", "--help"} & set(words) and words[0] != "run":
        try:
            parser.parse_args(words)
        except SystemExit:
            return 0
    arguments, rest = parser.parse_known_args(words)
    if arguments.version:
        sys.stdout.write(f"conebench {resolve_name('conesolve:__version__')}\n")
        return 0
    if "function" not in arguments:
        parser.error(
            "name a command: reproduce, run, report, compare, history, quote, solve or list"
        )
    if rest and not arguments.takes_rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    arguments.rest, arguments.words = rest, ["conebench", *words]
    return resolve_name(arguments.function)(arguments)


def _fail(code: int, message: str) -> int:
    sys.stderr.write(f"conebench: {' '.join(message.split())}\n")
    return code
