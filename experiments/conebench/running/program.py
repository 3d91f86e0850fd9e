"""A solver that is a program: write the problem, run a command, and read its answer."""

import re
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import dataclass, replace
from inspect import Parameter, Signature
from keyword import iskeyword
from math import isfinite
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time
from typing import Any

import numpy as np

import conesolve
from conebench.errors import Skip, UsageError
from conebench.running.program_answer import read_answer
from conebench.schema import SolverConfig
from conesolve import InvalidProblem, MissingPeer, Result, Status
from conesolve.support import WRITTEN, split_name, unknown_name

_PLACEHOLDER = re.compile(r"\{\{([A-Za-z_]\w*)\}\}|\{([A-Za-z_]\w*)\}")
_SUPPLIED = ("problem", "answer", "tol", "time_limit", "max_iter", "seed", "python")
_GRACE = 1.1  # times the limit, so that a program can stop by itself and give its best point
_SHOWN_OUTPUT = 300


@dataclass(frozen=True)
class Program:
    """A command with placeholders, which the harness calls as it would a user's function.

    Attributes
    ----------
    command
        The program and its arguments. No shell sees them.
    format
        The extension of the problem's file.
    folder
        Where the command runs.
    """

    command: tuple[str, ...]
    format: str
    folder: str

    @property
    def placeholders(self) -> set[str]:
        """The names in braces."""
        return {name for word in self.command for _, name in _PLACEHOLDER.findall(word) if name}

    @property
    def executable(self) -> str | None:
        """The first word, unless it has a placeholder."""
        return None if _PLACEHOLDER.search(self.command[0]) else self.command[0]

    @property
    def __signature__(self) -> Signature:
        """Name the settings that the command has a place for, so that no other is passed."""
        names = (self.placeholders | {"time_limit"}) - {"problem", "answer", "python"}
        settings = (Parameter(name, Parameter.KEYWORD_ONLY) for name in sorted(names))
        return Signature([Parameter("problem", Parameter.POSITIONAL_ONLY), *settings])

    def __call__(self, problem: Any, /, **settings: Any) -> Result:
        """Solve a problem. All the CPU time of this process is overhead."""
        started = process_time()
        if unset := [name for name, value in settings.items() if value is None]:
            raise UsageError(f"the command has a place for {{{unset[0]}}}, so that must be set")
        with TemporaryDirectory() as folder:
            path, answer = Path(folder, f"problem.{self.format}"), Path(folder, "answer.json")
            try:
                conesolve.write(problem, path)
            except InvalidProblem as refusal:
                raise Skip(str(refusal).removeprefix(f"{path}: ")) from None
            values = settings | {"problem": path, "answer": answer, "python": sys.executable}
            words = [_filled(word, values) for word in self.command]
            log = Path(folder, "output")
            code, stopped = self._run(words, log, _GRACE * settings["time_limit"])
            if stopped:
                message = "The program was killed at the time limit."
                nowhere = np.full(problem.size, np.nan)
                result = Result(status=Status.TIME_LIMIT, x=nowhere, message=message)
            elif answer.exists():
                result = read_answer(answer.read_bytes(), problem)
            else:
                raise RuntimeError(
                    f"the program ended with code {code} and no answer. {_tail(log)}"
                )
        return replace(result, overhead_s=result.overhead_s + process_time() - started)

    def _run(self, words: list[str], log: Path, seconds: float) -> tuple[int, bool]:
        """Return the exit code, and whether the program had to be killed."""
        with log.open("wb") as output:
            try:
                process = subprocess.Popen(
                    words, cwd=self.folder, stdin=subprocess.DEVNULL, stdout=output, stderr=output
                )
            except OSError as error:
                raise MissingPeer(f"cannot start {words[0]}: {error.strerror}") from None
        stopped = threading.Event()

        def stop() -> None:
            stopped.set()
            _kill(process)

        # `wait` with a timeout polls, which would add to the wall time.
        timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), stop)
        try:
            if isfinite(seconds):
                timer.start()
            return process.wait(), stopped.is_set()
        finally:
            timer.cancel()
            _kill(process)


def program_of(name: str, definition: SolverConfig, folder: Path) -> Program:
    """Check the definition of a solver that has a `command`."""
    extension = (definition.format or "").lstrip(".")
    if not re.fullmatch(r"[\w.-]+", extension) or split_name(f"a.{extension}")[1] not in WRITTEN:
        choices = ", ".join(suffix[1:] for suffix in WRITTEN)
        raise UsageError(f"solver {name}: format must be one of {choices}, not {definition.format}")
    program = Program(tuple(definition.command), extension, str(folder))
    known = {*_SUPPLIED, *definition.options}
    for unknown in program.placeholders - known:
        raise UsageError(f"solver {name}: {unknown_name('placeholder', unknown, known)}")
    for missing in sorted({"problem", "answer", *definition.options} - program.placeholders):
        raise UsageError(f"solver {name}: the command has no place for {{{missing}}}")
    for keyword in filter(iskeyword, definition.options):
        raise UsageError(f"solver {name}: an option cannot be called {keyword}, a Python keyword")
    return program


def _filled(word: str, values: dict[str, Any]) -> str:
    return _PLACEHOLDER.sub(lambda m: f"{{{m[1]}}}" if m[1] else str(values[m[2]]), word)


def _kill(process: subprocess.Popen[bytes]) -> None:
    """End a program that still runs, with all that it started."""
    import psutil  # it needs POSIX modules, which the commands that only read do without

    if process.returncode is None:
        with suppress(psutil.Error):
            parent = psutil.Process(process.pid)
            for each in (*parent.children(recursive=True), parent):
                with suppress(psutil.Error):
                    each.kill()


def _tail(log: Path) -> str:
    with log.open("rb") as output:
        output.seek(max(0, log.stat().st_size - _SHOWN_OUTPUT))
        return " ".join(output.read().decode(errors="replace").split())
