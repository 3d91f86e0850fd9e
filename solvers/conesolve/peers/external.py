"""Peers that run in a process of their own, and the share of that process's time that is theirs.

A driver is a script that needs nothing of this package. It starts in a temporary folder that holds
its input, times the solve alone, and writes its answer and that time to `answer.json`. With the
argument `version` it prints its solver's version and BLAS instead.
"""

import json
import os
import subprocess
from collections.abc import Callable, Sequence
from functools import cache
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from conesolve.core.errors import InvalidProblem, MissingPeer
from conesolve.core.run import children_cpu_s
from conesolve.peers.blas import Blas
from conesolve.peers.request import Request

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def run_driver(
    interpreter: Sequence[str], name: str, files: Callable[[], dict[str, str]], request: Request
) -> dict[str, Any]:
    """Run `<name>_driver.py` on the texts that `files` gives by name, and return its answer.

    What it printed is under ``"log"``. All CPU time but the solve's goes to the ledger as overhead.
    """
    command = _command(interpreter, name)
    ledger, children = request.ledger, children_cpu_s()
    with ledger.uncharged(), TemporaryDirectory() as folder:
        for file, text in files().items():
            Path(folder, file).write_text(text, encoding="utf-8")
        try:
            ended = subprocess.run(
                command,
                cwd=folder,
                env=os.environ | _ONE_THREAD,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                timeout=request.seconds if request.seconds < inf else None,
            )
        except subprocess.TimeoutExpired:
            raise TimeoutError from None
        except OSError as error:
            raise MissingPeer(f"{request.peer} cannot start {command[0]}: {error}") from None
        log, path = ended.stdout.decode(errors="replace"), Path(folder, "answer.json")
        if not path.exists():
            words = log.strip().rpartition("\n")[2][:200]
            raise RuntimeError(f"it ended with code {ended.returncode}. {words}".strip())
        answer = json.loads(path.read_text(encoding="utf-8"))
    if "missing" in answer:
        raise MissingPeer(f"{request.peer} needs {answer['missing']}")
    if "refused" in answer:
        raise InvalidProblem(f"{request.peer} has no setting or value {answer['refused']!r}")
    ledger.overhead_s += max(0.0, children_cpu_s() - children - answer["solve_s"])
    return answer | {"log": log}


@cache
def version_of(interpreter: tuple[str, ...], name: str) -> tuple[str, Blas]:
    """Return the version and BLAS of what `<name>_driver.py` runs, or raise `MissingPeer`."""
    command = [*_command(interpreter, name), "version"]
    try:
        ended = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True)
        answer = json.loads(ended.stdout.splitlines()[-1])
    except OSError as error:
        raise MissingPeer(f"{name} cannot start {command[0]}: {error}") from None
    except (IndexError, ValueError):  # a solve will say why the driver fails
        return "unknown", Blas("unknown")
    if "missing" in answer:
        raise MissingPeer(f"{name} needs {answer['missing']}")
    return answer["version"], Blas(*answer["blas"])


def _command(interpreter: Sequence[str], name: str) -> list[str]:
    return [*interpreter, str(Path(__file__).with_name(f"{name}_driver.py"))]
