"""The command line. A command's code loads only when it runs, so help comes at once."""

import argparse
import io
import os
import re
import signal
import sys
import warnings
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from functools import partial
from importlib import import_module
from pkgutil import resolve_name
from typing import Any, NoReturn

from conebench.commands import COMMANDS
from conebench.errors import DownloadFailed, RunStopped, UsageError, UsageWarning

_RESUME = "Finished trials are stored, and the same command goes on from there."
_BROKEN_PIPE = 141  # as a shell reports SIGPIPE


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        wrong = re.search(r"invalid choice: '(.*)' \(choose from (.*)\)", message)
        if wrong:
            nearest = get_close_matches(wrong[1], re.findall(r"[\w-]+", wrong[2]), 1, 0.0)[0]
            message = f"unknown command {wrong[1]!r}; did you mean {nearest!r}?"
        raise UsageError(message)


def _parser(words: list[str]) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="conebench",
        description="Reproducible benchmarks of five conic and global optimisation methods.",
        epilog="Exit codes: 0 for success; 1 for a problem not solved, a crashed trial, a failed "
        "claim or a regression; 2 for bad input.",
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    chosen = next((word for word in words if not word.startswith("-")), None)
    for name, text in COMMANDS.items():
        sub = commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        if name == chosen:
            module = import_module(f"conebench.commands.{name}")
            sub.set_defaults(function=module.main, takes_rest=False)
            module.add_arguments(sub)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit code."""
    return guarded(partial(_dispatch, list(sys.argv[1:] if argv is None else argv)))


def guarded(command: Callable[[], int]) -> int:
    """Return a command's exit code, with each warning and each expected error on one line."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a label must not crash an ASCII terminal
        sys.stdout.reconfigure(errors="replace")
    try:
        with warnings.catch_warnings():
            _show_warnings_in_one_line()
            return command()
    except KeyboardInterrupt:
        return _fail(128 + signal.SIGINT, f"interrupted. {_RESUME}")
    except RunStopped as error:
        return _fail(1, f"{error}. {_RESUME}")
    except DownloadFailed as error:
        return _fail(1, str(error))
    except BrokenPipeError:  # the reader, such as `head`, has what it wanted
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except (UsageError, OSError) as error:
        return _fail(2, str(error))
    except resolve_name("conesolve:ConesolveError") as error:
        return _fail(2, str(error))


def _show_warnings_in_one_line() -> None:
    usual = warnings.showwarning

    def show(message: Any, category: type[Warning], *rest: Any, **named: Any) -> None:
        if category is UsageWarning:
            sys.stderr.write(f"conebench: warning: {message}\n")
        else:
            usual(message, category, *rest, **named)

    warnings.simplefilter("always", UsageWarning)
    warnings.showwarning = show


def _dispatch(words: list[str]) -> int:
    parser = _parser(words)
    if {"-h", "--help"} & set(words):
        try:
            parser.parse_args(words)
        except SystemExit:
            return 0
    arguments, rest = parser.parse_known_args(words)
    if arguments.version:
        sys.stdout.write(f"conebench {resolve_name('conesolve:__version__')}\n")
        return 0
    if "function" not in arguments:
        parser.error(f"name a command: {', '.join(COMMANDS)}")
    if rest and not arguments.takes_rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    arguments.rest, arguments.words = rest, ["conebench", *words]
    return arguments.function(arguments)


def _fail(code: int, message: str) -> int:
    sys.stderr.write(f"conebench: {' '.join(message.split())}\n")
    return code
