"""`conebench run`: one study, or a Hydra sweep of them."""

import sys
from argparse import ArgumentError, ArgumentParser, Namespace, RawDescriptionHelpFormatter
from contextlib import suppress
from dataclasses import asdict, replace

from omegaconf import OmegaConf

from conebench.commands import add_config_dir
from conebench.config.compose import Study, composed, study_of
from conebench.config.folders import config_folders
from conebench.config.overrides import checked_overrides, is_multirun, key_of
from conebench.errors import UsageError
from conebench.studies.application import launch, name_of, needs_application
from conebench.studies.listing import suggesting_axes
from conebench.studies.pipeline import run_and_publish

_KEYS = """\
what runs:
  study=NAME                    a study; `conebench list NAME` shows its parameters
  instance=NAME                 a generator, in place of the study's or with no study
  grid.NAME=[A,B]               values of a parameter, of tol or max_iter, or of an option
  grid.NAME=range(A,B,STEP)     the same from A up to B, which is left out
  grid.solver.NAME=[A,B]        an option whose name is also a parameter's or a column's
  params.NAME=VALUE             a parameter that stays fixed
  solvers=[A,B]                 the solvers; solver=A does the same, as Hydra's config group
  solver.NAME.options.KEY=VALUE an option of one solver
  seeds=N  tol=T  max_iter=N    seeds per case, and the tolerance and limit of every solver
  criterion=relative|absolute   verify by the standard measures alone, not by the strict check
  first_seed=N                  the first of the seeds (0)
  quick=true                    the study's small size
  data_dir=DIR                  the folder of problem files, for study=files
  dataset=NAME                  a public set in its place, fetched if need be (`conebench list`)

where and how:
  out=DIR                       the result folder (results/latest); stored trials do not run again
  rerun=true  retry=true        run all of the command's trials again, or only the faults
  solutions=all                 whose answers are stored: failed (default), all or none
  workers=N  threads=N          trials at once (all cores), and BLAS threads in each (1)
  repeats=N  warm_up=false      keep the least time of N calls (1); make no untimed first call
  timeout=S  memory_gb=G        limits on each trial
  executor=dask                 run on a local Dask cluster, or the one at executor.address=URL

Hydra's flags:
  -m, --multirun                a job for each value, as in tol=1e-6,1e-8, and one report over all
  --cfg job                     print the config that will run, and run nothing
  hydra/sweeper=optuna -m       minimise the study's `objective` over intervals and choices
  --hydra-help                  Hydra's other flags

example:
  conebench run study=msoccp_size grid.n=[100,200] grid.target_rate=[0.1,0.01] seeds=5
"""


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments. Those that it does not know go to Hydra."""
    add_config_dir(parser)
    parser.set_defaults(takes_rest=True)
    parser.usage = "conebench run study=NAME [KEY=VALUE ...] [--config-dir DIR] [-m]"
    parser.epilog, parser.formatter_class = _KEYS, RawDescriptionHelpFormatter


def main(arguments: Namespace) -> int:
    """Run one study or print its config. Hand anything else to the Hydra application."""
    with config_folders(arguments.config_dir) as folders:
        with suggesting_axes(arguments.rest, arguments.config_dir):
            words = checked_overrides(arguments.rest, folders)
        if {"study", "instance", "--hydra-help"}.isdisjoint(map(key_of, words)):
            raise UsageError(f"name a study, as in study=NAME: {', '.join(folders.files('study'))}")
        overrides = [word for word in words if ("=" in word and word[0] != "-") or word[:1] == "~"]
        flags = [word for word in words if word not in overrides]
        package = _package_to_show(flags)
        if is_multirun(words) or (flags and package is None):
            return launch(overrides, flags, folders, arguments.words)
        job = composed(overrides, folders)
        if not flags and needs_application(job.hydra):
            return launch(overrides, flags, folders, arguments.words)
        study = study_of(name_of(job.hydra), job, overrides, folders)
    if package is not None:
        sys.stdout.write(_as_yaml(study, package))
        return 0
    return int(not run_and_publish(study, arguments.words).healthy)


def _package_to_show(flags: list[str]) -> str | None:
    """Return the part of the config that ``--cfg job`` asks for, or None for any other flags."""
    parser = ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
    parser.add_argument("--cfg", "-c")
    parser.add_argument("--package", "-p", default="_global_")
    parser.add_argument("--resolve", action="store_true")
    with suppress(ArgumentError):
        shown, others = parser.parse_known_args(flags)
        if shown.cfg == "job" and not others:
            return shown.package
    return None


def _as_yaml(study: Study, package: str) -> str:
    """Write the config that will run: at its size, and with the definition of each solver."""
    plain = asdict(replace(study.config, solver=study.solvers))
    del plain["stated"]
    part = OmegaConf.select(OmegaConf.create(plain), package.removeprefix("_global_"))
    if part is None:
        raise UsageError(f"the config has no package {package!r}")
    return OmegaConf.to_yaml(part) if OmegaConf.is_config(part) else f"{part}\n"
