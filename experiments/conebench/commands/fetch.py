"""`conebench fetch`: bring public sets into the cache."""

import sys
from argparse import ArgumentParser, Namespace

from conebench.datasets.cache import fetch, folder_of
from conebench.datasets.catalog import DATASETS, dataset


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("names", nargs="+", metavar="NAME", help=", ".join(DATASETS))
    parser.epilog = (
        "CONEBENCH_CACHE names the cache's folder. CONEBENCH_MIRROR names a URL or a folder, laid "
        "out as OWNER/REPO/COMMIT/PATH, that takes the place of GitHub."
    )


def main(arguments: Namespace) -> int:
    """Fetch what the cache lacks of each set, and print the set's folder."""
    for chosen in [dataset(name) for name in arguments.names]:
        fetch(chosen, chosen.files)
        sys.stdout.write(f"{folder_of(chosen)}\n")
    return 0
