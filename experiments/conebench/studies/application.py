"""The Hydra application: multiruns, launchers, sweepers and Hydra's own flags.

``@hydra.main`` owns its process's arguments, logging and exit, so it gets a process of its own.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.types import RunMode
from omegaconf import DictConfig

from conebench.cli import guarded
from conebench.config.compose import one_line_errors, study_of
from conebench.config.folders import ConfigFolders
from conebench.config.overrides import is_multirun, quoted, value_of
from conebench.reporting.quantities import objective
from conebench.reporting.views import held_out
from conebench.studies.multirun import gather
from conebench.studies.pipeline import rebuild_all, run_and_publish

_ROOT = "CONEBENCH_CONFIGS"
_PREAMBLE = re.compile(r"Error executing job|usage: | {7,}\[")  # to an error's one line


def name_of(state: Any) -> str:
    """Return the name of the study that Hydra's node `state` has chosen."""
    return state.runtime.choices.get("study") or state.runtime.choices["instance"]


def needs_application(state: Any) -> bool:
    """Say whether Hydra's node asks for more than composing."""
    asked = [state.overrides.hydra, state.callbacks, state.job.env_set, state.job.chdir]
    return state.mode == RunMode.MULTIRUN or any(asked)


def launch(overrides: list[str], flags: list[str], own: ConfigFolders, command: list[str]) -> int:
    """Run the application, then write one report over all its jobs. Return the exit code."""
    shared = None
    if is_multirun([*overrides, *flags]):  # a launcher's nodes share the result folder, not /tmp
        shared = Path(str(value_of("out", overrides) or ".")).resolve()
        shared.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".conebench-", dir=shared) as scratch:
        root = shutil.copytree(own.root, Path(scratch, "conf"))
        (root / "command.json").write_text(json.dumps([own.user and str(own.user), command]))
        words = [f"--config-path={root}", f"++hydra.job.env_set.{_ROOT}={quoted(str(root))}"]
        paths = {"PYTHONPATH": os.pathsep.join(sys.path), _ROOT: str(root), "HYDRA_FULL_ERROR": "1"}
        argv = [sys.executable, "-P", "-m", __name__, *words, *overrides, *flags]
        with subprocess.Popen(argv, env=os.environ | paths, stderr=subprocess.PIPE) as process:
            try:
                lines = (line.decode(errors="replace") for line in process.stderr or ())
                sys.stderr.writelines(x for x in lines if not _PREAMBLE.match(x))
                code = process.wait()
            finally:
                process.kill()
        ended = [json.loads(path.read_bytes()) for path in sorted(root.glob("job*.json"))]
    jobs = [Path(folder) for folder, _ in ended if folder and not code]
    for out in dict.fromkeys(job.parents[1] for job in jobs):
        rebuild_all(out, gather([job for job in jobs if job.parents[1] == out], out))
    return max(code, 1) if code else int(not all(healthy for _, healthy in ended))


def _context() -> tuple[ConfigFolders, list[str]]:
    user, command = json.loads(Path(os.environ[_ROOT], "command.json").read_bytes())
    return ConfigFolders(user and Path(user), Path(os.environ[_ROOT])), command


@hydra.main(config_name="config", version_base="1.3")
def job(config: DictConfig) -> float:
    """Run one job's study, leave word of how it ended, and return its objective."""
    state, (folders, command) = HydraConfig.get(), _context()
    several, name = state.mode == RunMode.MULTIRUN, name_of(state)
    number = state.job.num if several else 0
    study = study_of(name, config, state.overrides.task, folders)
    if several:
        study.config.out = os.path.join(study.config.out, str(number))
    report = run_and_publish(study, command)
    ending = [several and str(report.results.folder), report.healthy]
    (folders.root / f"job{number:09}.json").write_text(json.dumps(ending))
    results = held_out(report.results)
    return objective(results, results.comparable)


def _main() -> int:
    from conebench.running.worker import die_with

    die_with(os.getppid())
    if sys.version_info >= (3, 14):  # its new check of help texts refuses one of Hydra 1.3's own
        argparse.ArgumentParser._check_help = lambda *_: None
    with one_line_errors(_context()[0]):
        job()
    return 0


if __name__ == "__main__":
    sys.exit(guarded(_main))
