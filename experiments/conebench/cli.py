"""The command line. A command's code loads only when it runs, so help comes at once."""

import argparse
import io
import os
import re
import signal
import sys
import warnings
from collections.abc import Sequence
from difflib import get_close_matches
from pkgutil import resolve_name
from typing import Any, NoReturn

from conebench.errors import RunStopped, UsageError, UsageWarning

_RESUME = "Finished trials are stored, and the same command goes on from there."
_BROKEN_PIPE = 141  # as a shell reports SIGPIPE
_RUN_KEYS = """\
what runs:
  study=NAME                    a study; `conebench list NAME` shows its parameters
  instance=NAME                 a generator, in place of the study's or with no study
  grid.NAME=[A,B]               values of a parameter, of tol or max_iter, or of an option
  grid.NAME=range(A,B,STEP)     the same from A up to B, which is left out
  grid.solver.NAME=[A,B]        an option whose name is also a parameter's or a column's
  params.NAME=VALUE             a parameter that stays fixed
  solvers=[A,B]                 the solvers
  solver.NAME.options.KEY=VALUE an option of one solver
  seeds=N  tol=T  max_iter=N    seeds per case, and the tolerance and limit of every solver
  first_seed=N                  the first of the seeds (0)
  quick=true                    the study's small size
  data_dir=DIR                  the folder of problem files, for study=files

where and how:
  out=DIR                       the result folder (results/latest); stored trials do not run again
  rerun=true  retry=true        run all of the command's trials again, or only the faults
  workers=N  threads=N          trials at once (all cores), and BLAS threads in each (1)
  timeout=S  memory_gb=G        limits on each trial
  executor=dask                 run on a local Dask cluster, or the one at executor.address=URL

Hydra's flags:
  -m, --multirun                a job for each value, as in tol=1e-6,1e-8, and one report over all
  --cfg job                     print the config, and run nothing
  --hydra-help                  Hydra's other flags

example:
  conebench run study=msoccp_size grid.n=[100,200] grid.target_rate=[0.1,0.01] seeds=5
"""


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
        sub = commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        sub.set_defaults(function=f"conebench.{function}", takes_rest=name == "run")
        if configs:
            sub.add_argument("--config-dir", "-cd", metavar="DIR", help="a folder of your configs")
        return sub

    sub = command("reproduce", "commands:reproduce", "run every paper's studies", configs=True)
    sub.add_argument("overrides", nargs="*", metavar="OVERRIDE", help="such as quick=true, out=DIR")
    sub.add_argument(
        "--reference", default="results/reference", metavar="DIR", help="a run to compare with"
    )

    sub = command("run", "commands:run", "run one study", configs=True)
    sub.usage = "conebench run study=NAME [KEY=VALUE ...] [--config-dir DIR] [-m]"
    sub.epilog, sub.formatter_class = _RUN_KEYS, argparse.RawDescriptionHelpFormatter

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

    sub = command("solve", "solving:solve", "solve the problem in a file", configs=True)
    sub.add_argument("file", metavar="FILE")
    sub.add_argument(
        "--solver",
        default="auto",
        metavar="NAME",
        help="a method (default: auto), a solver's config, or module.function",
    )
    sub.add_argument("--tol", type=float, help="the largest residual that the check accepts")
    sub.add_argument("--time-limit", type=float, metavar="S", help="the limit in seconds")
    sub.add_argument("--json", action="store_true", help="print one JSON object")

    text = "list studies, instances and solvers, or the parameters of one"
    sub = command("list", "commands:list_configs", text, configs=True)
    sub.add_argument("name", nargs="?", metavar="NAME")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit code."""
    words = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a label must not crash an ASCII terminal
        sys.stdout.reconfigure(errors="replace")
    try:
        with warnings.catch_warnings():
            _show_warnings_in_one_line()
            return _dispatch(words)
    except KeyboardInterrupt:
        return _fail(128 + signal.SIGINT, f"interrupted. {_RESUME}")
    except RunStopped as error:
        return _fail(1, f"{error}. {_RESUME}")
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
    parser = _parser()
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
