"""`conebench continuous`: the working tree against a git revision."""

import os
import signal
import sys
from argparse import ArgumentParser, Namespace
from math import inf
from pathlib import Path

from conebench.commands import add_config_dir
from conebench.commands.compare import add_gate_arguments, conclude, rule_of
from conebench.config.overrides import is_multirun, quoted
from conebench.continuous.job import Job, run
from conebench.errors import UsageError
from conebench.reporting.comparison import LONGEST_COMMENT
from conebench.running.store import write_whole


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments. Those that it does not know go to `conebench run`."""
    parser.usage = "conebench continuous BASE study=NAME[,NAME...] [KEY=VALUE ...] [OPTION ...]"
    parser.epilog = (
        "The keys are those of `conebench run`. repeats=N is the number of calls in a round whose "
        "least time counts (3), and out=DIR keeps both sides' results."
    )
    parser.set_defaults(takes_rest=True)
    parser.add_argument("base", metavar="BASE", help="a commit, a branch or a tag")
    add_config_dir(parser)
    parser.add_argument(
        "--build", metavar="COMMAND", help="a shell command to run first in each side's checkout"
    )
    parser.add_argument(
        "--budget",
        type=float,
        metavar="S",
        help="the seconds for each study's rounds (20, or the solves of ten rounds if longer)",
    )
    add_gate_arguments(parser)


def main(arguments: Namespace) -> int:
    """Run both sides, and print their comparison as Markdown."""
    job = _job(arguments)
    try:
        comparison = run(job)
    except KeyboardInterrupt:  # the usual message would promise that the run can be resumed
        sys.stderr.write("conebench: interrupted. The checkouts are removed.\n")
        return 128 + signal.SIGINT
    code = conclude(comparison, arguments)
    if job.out is not None:
        write_whole(job.out / "comparison.md", comparison.markdown(LONGEST_COMMENT))
    return code


def _job(arguments: Namespace) -> Job:
    words = list(arguments.rest)
    if "=" in arguments.base:
        raise UsageError("name the base first, as in: conebench continuous main study=NAME")
    if is_multirun(words):
        raise UsageError("continuous takes no multirun: use grid.NAME=[A,B], or study=A,B")
    for flag in (word for word in words if word.startswith("-")):
        raise UsageError(f"unrecognized arguments: {flag}")
    if arguments.budget is not None and not 0 < arguments.budget < inf:
        raise UsageError(f"--budget must be a positive number of seconds, not {arguments.budget:g}")
    if arguments.markdown is not None and not Path(arguments.markdown).parent.is_dir():
        raise UsageError(f"the folder of {arguments.markdown} does not exist")
    study, out, data, repeats = (_take(words, k) for k in ("study", "out", "data_dir", "repeats"))
    if repeats is not None and not (repeats.isdecimal() and int(repeats)):
        raise UsageError(f"repeats must be a positive number, not {repeats}")
    if data is not None:  # both sides read the same files, which git may ignore
        words.append(f"data_dir={quoted(os.path.abspath(data))}")
    # The sides run at once. Only kept results need figures.
    for key, value in {"workers": "1", **({} if out else {"figures": "[]"})}.items():
        if not any(word.lstrip("+").startswith((f"{key}=", f"{key}.")) for word in words):
            words.append(f"{key}={value}")
    names = dict.fromkeys(study.split(",")) if study else ()
    return Job(
        base=arguments.base,
        runs=[[f"study={name}", *words] for name in names] or [words],
        config_dir=arguments.config_dir,
        build=arguments.build,
        rule=rule_of(arguments),
        repeats=None if repeats is None else int(repeats),
        budget=arguments.budget,
        out=Path(out) if out else None,
    )


def _take(words: list[str], key: str) -> str | None:
    """Remove the overrides of a key, and return the last one's value."""
    given = [word for word in words if word.lstrip("+").startswith(f"{key}=")]
    words[:] = [word for word in words if word not in given]
    value = given[-1].partition("=")[2] if given else None
    is_quoted = value and len(value) > 1 and value[0] == value[-1] and value[0] in "'\""
    return value[1:-1] if value and is_quoted else value
