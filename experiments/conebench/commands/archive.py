"""`conebench archive`: a run packed for a referee."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from conebench.errors import UsageError
from conebench.evidence.archive import write_archive
from conebench.evidence.stored import Places
from conebench.reporting.terminal import new_console


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("folder", metavar="DIR")
    parser.add_argument("--out", metavar="FILE", help="the archive (default: DIR.tar.gz)")
    parser.add_argument("--data-dir", metavar="DIR", help="the folder of the problem files")
    parser.add_argument(
        "--with-data", action="store_true", help="pack those files, and not only their digests"
    )


def main(arguments: Namespace) -> int:
    """Write the archive, and print its path."""
    folder = Path(arguments.folder)
    named = folder.resolve() if folder.name in ("", "..") else folder
    target = Path(arguments.out or f"{named}.tar.gz")
    if not target.name.endswith((".tar.gz", ".tgz")):
        raise UsageError(f"the archive's name must end in .tar.gz, and {target} does not")
    places = Places(data_dir=arguments.data_dir)
    write_archive(folder, target, places, with_data=arguments.with_data)
    size = target.stat().st_size / 1e6
    new_console().print(f"Archive: {target} ({size:.1f} MB)", soft_wrap=True)
    return 0
