"""`conebench run`: one study, or a Hydra sweep of them."""

from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from functools import partial
from pathlib import Path

from conebench.commands import add_config_dir
from conebench.config.application import launch
from conebench.config.compose import Study
from conebench.reporting.terminal import new_console
from conebench.studies.listing import suggesting_axes
from conebench.studies.multirun import gather
from conebench.studies.pipeline import publish, rebuild_all, run_studies

_KEYS = """\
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


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments. Those that it does not know go to Hydra."""
    add_config_dir(parser)
    parser.set_defaults(takes_rest=True)
    parser.usage = "conebench run study=NAME [KEY=VALUE ...] [--config-dir DIR] [-m]"
    parser.epilog, parser.formatter_class = _KEYS, RawDescriptionHelpFormatter


def main(arguments: Namespace) -> int:
    """Run one study, or a Hydra sweep of them that ends with one report over all jobs."""
    with suggesting_axes(arguments.rest, arguments.config_dir):
        outcomes = launch(arguments.rest, arguments.config_dir, partial(_job, arguments.words))
    jobs = [outcome.folder for outcome in outcomes if outcome.folder is not None]
    for out in dict.fromkeys(job.parents[1] for job in jobs):
        rebuild_all(out, gather([job for job in jobs if job.parents[1] == out], out))
    return int(not all(outcome.healthy for outcome in outcomes))


def _job(command: list[str], study: Study) -> bool:
    console = new_console()
    reports = run_studies([study], command, console)
    publish(Path(study.config.out), reports, console)
    return reports[0].healthy
