import json
import pickle
import shutil
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from conebench import load_trials
from conebench.cli import main
from conebench.config.compose import compose
from conebench.config.folders import config_folders
from conebench.running import functions, runner
from conebench.running.measuring import measure
from conebench.running.plan import plan

FIXTURES = Path(__file__).parent / "fixtures"


class Lab:
    """A user's config folder with the study `lab`, and commands on it."""

    def __init__(self, root, capsys):
        self.root, self._capsys = root, capsys
        self.folder, self.out, self.log = root / "mine", root / "out", root / "calls.log"
        self.store = self.out / "lab" / "trials.jsonl"
        self.started = []
        shutil.copytree(FIXTURES / "lab", self.folder, ignore=shutil.ignore_patterns("__pycache__"))

    def arguments(self, *overrides):
        own = [] if any(o.startswith("out=") for o in overrides) else [f"out={self.out}"]
        return ["run", "--config-dir", str(self.folder), "study=lab", *own, *overrides]

    def command(self, *words):
        """Run the command line in this process, and return its exit code."""
        code = main([str(word) for word in words])
        self.stdout, self.stderr = self._capsys.readouterr()
        return code

    def run(self, *overrides):
        return self.command(*self.arguments(*overrides))

    def start(self, *overrides, **options):
        """Run the command line in a process of its own."""
        command = [sys.executable, "-m", "conebench", *self.arguments(*overrides)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        self.started.append(subprocess.Popen(command, cwd=self.root, **pipes, **options))
        return self.started[-1]

    def plan(self, *overrides, study="lab"):
        with config_folders(self.folder) as folders:
            return plan(compose(study, overrides, folders))

    def extend(self, text):
        with (self.folder / "study" / "lab.yaml").open("a", encoding="utf-8") as study:
            study.write(text)

    def trials(self, out=None):
        return load_trials(out or self.out)

    def table(self, out=None):
        """The trials without their times and memory."""
        return self.trials(out).drop(columns=["cpu_s", "wall_s", "calibration_s", "peak_memory_mb"])

    def calls(self):
        return self.log.read_text().splitlines() if self.log.exists() else []

    def stored(self):
        return self.store.read_bytes().count(b"\n") if self.store.exists() else 0

    def rewrite(self, change, store=None):
        """Pass each stored record through `change`."""
        store = store or self.store
        records = [json.loads(line) for line in store.read_text().splitlines()]
        store.write_text("".join(json.dumps(record | change(record)) + "\n" for record in records))

    @staticmethod
    def wait_until(condition):
        deadline = time.monotonic() + 90
        while not condition():
            assert time.monotonic() < deadline, "the condition never came true"
            time.sleep(0.02)

    def wait_for_workers_to_end(self):
        def ended(pid):
            try:
                return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
            except psutil.NoSuchProcess:
                return True

        assert self.calls()
        self.wait_until(lambda: all(ended(int(call.split()[0])) for call in self.calls()))


class InThisProcess:
    """An executor with no workers, whose start would be most of a test's time."""

    def run(self, trials, workers):
        functions.load.cache_clear()
        functions.loaded_parameters.cache_clear()
        return (measure(pickle.loads(pickle.dumps(trial))) for trial in trials)

    def close(self):
        pass


@pytest.fixture(autouse=True)
def executor_of_tests(request, monkeypatch):
    """Run trials in the test's process, unless it has the mark `workers`."""
    if request.node.get_closest_marker("workers") is None:
        monkeypatch.setattr(runner, "_new_executor", lambda *_: InThisProcess())


@pytest.fixture(scope="session")
def built_in():
    """The built-in configs."""
    with config_folders(None) as folders:
        yield folders


@pytest.fixture
def lab(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.chdir(tmp_path)
    made = Lab(tmp_path, capsys)
    yield made
    for name in [name for name in sys.modules if name.partition("_")[0] == "lab"]:
        del sys.modules[name]
    for process in made.started:
        process.kill()
        process.communicate()
