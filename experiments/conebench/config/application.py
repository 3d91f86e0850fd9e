"""`conebench run` as a Hydra application, with Hydra's own flags, sweeps and launchers."""

import argparse
import os
import pickle
import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, NoReturn
from unittest.mock import patch

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.plugins import Plugins
from hydra.types import RunMode
from omegaconf import DictConfig

from conebench.config.compose import (
    BUILT_IN,
    Study,
    one_line_errors,
    own_hydra,
    search_path,
    study_of,
)
from conebench.config.folders import ConfigFolders, config_folders
from conebench.config.overrides import checked_overrides, is_multirun, key_of, value_of
from conebench.errors import RunStopped, UsageError

_instantiate_sweeper = Plugins.instantiate_sweeper


class Outcome(NamedTuple):
    """How a job ended, and its study's folder if it is one job of a multirun."""

    healthy: bool
    folder: Path | None


def launch(
    words: Sequence[str], config_dir: str | None, task: Callable[[Study], bool]
) -> list[Outcome]:
    """Have Hydra call `task` with each job's study."""
    with config_folders(config_dir) as folders:
        arguments = checked_overrides(words, folders)
        if {"study", "instance", "--hydra-help"}.isdisjoint(map(key_of, arguments)):
            raise UsageError(f"name a study, as in study=NAME: {', '.join(folders.files('study'))}")
        if not is_multirun(arguments):
            return _launch(arguments, folders, None, task)
    # A launcher may run a job on another node, which shares the result folder but not /tmp.
    shared = Path(str(value_of("out", arguments) or ".")).resolve()
    shared.mkdir(parents=True, exist_ok=True)
    with config_folders(config_dir, shared) as folders:
        return _launch(arguments, folders, shared, task)


def _launch(
    arguments: list[str], folders: ConfigFolders, shared: Path | None, task: Callable[[Study], bool]
) -> list[Outcome]:
    # Hydra's parser wants the overrides side by side.
    overrides = [word for word in arguments if ("=" in word and word[0] != "-") or word[:1] == "~"]
    flags = [word for word in arguments if word not in overrides]

    # Hydra drops what a job returns and prints what it raises, and a job may run in another
    # process. So a job leaves its outcome in a file.
    with TemporaryDirectory(prefix=".conebench-", dir=shared) as outcomes:

        def job(composed: DictConfig) -> None:
            state, number = HydraConfig.get(), 0
            choices, several = state.runtime.choices, state.mode == RunMode.MULTIRUN
            name = choices.get("study") or choices["instance"]
            if several:
                number = state.job.num
                composed.out = os.path.join(composed.out, str(number))
            outcome: Outcome | Exception
            try:
                with one_line_errors(folders):
                    healthy = task(study_of(name, composed, state.overrides.task, folders))
                outcome = Outcome(healthy, Path(composed.out, name) if several else None)
            except (UsageError, RunStopped, OSError) as error:
                outcome = error
            Path(outcomes, f"{number:09}").write_bytes(pickle.dumps(outcome))

        argv = ["conebench run", *search_path(folders), *overrides, *flags]
        with (
            own_hydra(),
            one_line_errors(folders),
            patch.object(sys, "argv", argv),
            patch.dict(os.environ, HYDRA_FULL_ERROR="1"),
            patch.object(argparse.ArgumentParser, "error", _refuse),
            # From Python 3.14 on, this check rejects the lazy help object in Hydra 1.3's parser.
            patch.object(argparse.ArgumentParser, "_check_help", lambda *_: None, create=True),
            patch.object(Plugins, "instantiate_sweeper", _sweeper),
        ):
            hydra.main(str(folders.clean or BUILT_IN), "config", version_base="1.3")(job)()
        ended = [pickle.loads(path.read_bytes()) for path in sorted(Path(outcomes).iterdir())]
    for error in (each for each in ended if isinstance(each, Exception)):
        raise error
    return ended


def _sweeper(plugins: Plugins, *, config: DictConfig, **rest: Any) -> Any:
    """Refuse a sweeper that optimises, before any job runs."""
    target = str(config.hydra.sweeper and config.hydra.sweeper.get("_target_"))
    if found := re.search(r"hydra_(optuna|nevergrad|ax)_sweeper", target):
        raise UsageError(
            f"the sweeper {found[1]} needs one number to minimise, and a study gives a table. "
            "List the values with grid.NAME=[...], or call conebench.run_study in your objective"
        )
    return _instantiate_sweeper(plugins, config=config, **rest)


def _refuse(parser: argparse.ArgumentParser, message: str) -> NoReturn:
    raise UsageError(message)
