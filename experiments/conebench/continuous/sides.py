"""One side of the comparison: a checkout, its environment, its build and its process."""

import os
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing import Pipe
from pathlib import Path
from typing import Any

import psutil

from conebench.continuous import redirect
from conebench.errors import UsageError

_SHOWN_LINES = 30


class Side:
    """The base or the head, with all of its files in `folder`.

    Attributes
    ----------
    checkout, here
        The counterparts of the working tree's root and of the working folder.
    results
        The result folder of its runs.
    """

    def __init__(self, name: str, tree: Path, folder: Path) -> None:
        self.name, self._tree, self._folder = name, tree, folder
        self.checkout, self.results = folder / "tree", folder / "results"
        self.here = self.checkout / Path.cwd().resolve().relative_to(tree)
        self._log = folder / "log"
        self._process: subprocess.Popen[bytes] | None = None
        self._connection, self._far_end = Pipe()
        for part in ("startup", "site", "tmp"):
            (folder / part).mkdir(parents=True)
        shutil.copyfile(redirect.__file__, folder / "startup" / "sitecustomize.py")

    def counterpart(self, path: str | Path) -> str:
        """Return where the checkout has a path of the working tree. Others become absolute."""
        whole = os.path.abspath(os.path.expanduser(path))
        return redirect.moved(whole, str(self._tree), str(self.checkout))

    def build(self, command: str) -> None:
        """Run a shell command in the checkout."""
        if code := self._start(command, shell=True).wait():
            raise self._failure(f"the build of the {self.name} ended with code {code}")
        self._process = None

    def serve(self) -> None:
        """Start the process that answers requests."""
        script, handle = Path(__file__).with_name("server.py"), self._far_end.fileno()
        self._start([sys.executable, "-P", str(script), str(handle)], pass_fds=[handle])
        self._far_end.close()

    def send(self, request: str, *arguments: Any) -> None:
        """Ask for a method of `server.Server`."""
        with suppress(ConnectionError):  # `receive` reports it
            self._connection.send((request, arguments))

    def receive(self) -> Any:
        """Wait for the answer to the oldest request."""
        try:
            return self._connection.recv()
        except (EOFError, ConnectionError):
            raise self._failure(f"conebench does not run in the {self.name}") from None

    def in_users_terms(self, text: str) -> str:
        """Put the working tree's paths in the place of the checkout's."""
        return text.replace(str(self.checkout), str(self._tree))

    def close(self) -> None:
        """Kill the build or the server, with all that it started."""
        if self._process is not None:
            started: list[psutil.Process] = []
            with suppress(psutil.Error):
                if self._process.returncode is None:
                    started = psutil.Process(self._process.pid).children(recursive=True)
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
            for process in started:  # workers have groups of their own
                with suppress(psutil.Error):
                    process.kill()
            self._process.wait()
        self._connection.close()
        self._far_end.close()

    def _start(self, command: str | list[str], **options: Any) -> "subprocess.Popen[bytes]":
        self.here.mkdir(parents=True, exist_ok=True)
        with self._log.open("wb") as log, _interrupts_deferred():
            self._process = subprocess.Popen(
                command,
                cwd=self.here,
                env=self._environment(),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                **options,
            )
        return self._process

    def _environment(self) -> dict[str, str]:
        def search_path(name: str, *first: Path) -> str:
            folders = filter(None, os.environ.get(name, "").split(os.pathsep))
            return os.pathsep.join([*map(str, first), *map(self.counterpart, folders)])

        site, libraries = self._folder / "site", os.environ.keys() & {"LD_LIBRARY_PATH"}
        return os.environ | {
            redirect.TREE: str(self._tree),
            redirect.CHECKOUT: str(self.checkout),
            redirect.SITE: str(site),
            "PYTHONPATH": search_path("PYTHONPATH", self._folder / "startup"),
            "PATH": search_path("PATH", site / "bin", Path(sys.executable).parent),
            "PWD": str(self.here),
            "TMPDIR": str(self._folder / "tmp"),
            **{name: search_path(name) for name in libraries},
        }

    def _failure(self, what: str) -> UsageError:
        """Show the end of the log, which is about to be deleted."""
        lines = self.in_users_terms(self._log.read_text(errors="replace")).strip().splitlines()
        sys.stderr.writelines(f"{line}\n" for line in lines[-_SHOWN_LINES:-1])
        return UsageError(": ".join([what, *lines[-1:]]))


@contextmanager
def _interrupts_deferred() -> Iterator[None]:
    """Raise an interrupt only at the end. One within `Popen` would lose the process it started."""
    in_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP) if in_main else ()
    held = [n for n in numbers if signal.getsignal(n) is signal.default_int_handler]
    received: list[int] = []
    for number in held:
        signal.signal(number, lambda number, _: received.append(number))
    try:
        yield
    finally:
        for number in held:
            signal.signal(number, signal.default_int_handler)
    if received:
        raise KeyboardInterrupt
