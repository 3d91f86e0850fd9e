"""`conebench list`: what there is to run and to set."""

import sys
from argparse import ArgumentParser, Namespace

from conebench.commands import add_config_dir
from conebench.config.folders import config_folders
from conebench.studies.listing import details, overview


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments."""
    add_config_dir(parser)
    parser.add_argument("name", nargs="?", metavar="NAME")


def main(arguments: Namespace) -> int:
    """Print each study, instance and solver on a line, or the parameters of one."""
    with config_folders(arguments.config_dir) as folders:
        lines = overview(folders) if arguments.name is None else details(arguments.name, folders)
        sys.stdout.writelines(f"{line}\n" for line in lines)
    return 0
