"""`conebench convert`: a problem file in another format."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import conesolve
from conebench.errors import UsageError


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("source", metavar="IN", help="any file that `conebench solve` reads")
    parser.add_argument(
        "target", metavar="OUT", help="a name that ends in .mps, .qps, .cbf, .dat-s or .hdf5"
    )


def main(arguments: Namespace) -> int:
    """Write the problem in one file to another, with its sense and its variables' names."""
    if Path(arguments.target).exists() and Path(arguments.target).samefile(arguments.source):
        raise UsageError(f"{arguments.target} is the file to be read: name another")
    conesolve.write(conesolve.read_file(arguments.source), arguments.target)
    return 0
