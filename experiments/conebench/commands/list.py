"""`conebench list`: what there is to run and to set."""

import sys
from argparse import ArgumentParser, Namespace
from contextlib import suppress

from conebench.commands import add_config_dir
from conebench.config.folders import config_folders
from conebench.datasets.catalog import DATASETS
from conebench.datasets.listing import description, summary
from conebench.errors import UsageError
from conebench.studies.listing import details, overview


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments."""
    add_config_dir(parser)
    parser.add_argument("name", nargs="?", metavar="NAME")


def main(arguments: Namespace) -> int:
    """Print each study, instance, solver and public set on a line, or the details of one."""
    name = arguments.name
    with config_folders(arguments.config_dir) as folders:
        if name is None:
            lines = [*overview(folders), *map(summary, DATASETS.values())]
        elif name in DATASETS:
            lines = list(description(DATASETS[name]))
            with suppress(UsageError):  # A user's study may have the same name.
                lines += details(name, folders)
        else:
            lines = list(details(name, folders))
        sys.stdout.writelines(f"{line}\n" for line in lines)
    return 0
