"""The commands. Each is a module with ``add_arguments(parser)`` and ``main(arguments)``.

`main` returns the exit code. Only the module of the command that runs is imported.
"""

from argparse import ArgumentParser

COMMANDS = {
    "reproduce": "run every paper's studies",
    "run": "run one study",
    "report": "rebuild tables and figures from stored trials",
    "verify": "check stored answers again, and run no solver",
    "archive": "pack a run for a referee",
    "compare": "fail if NEW is worse than OLD",
    "continuous": "fail if the working tree is worse than the git revision BASE",
    "history": "plot trends over result folders, oldest first",
    "quote": "write the quotes in Markdown pages from stored trials",
    "solve": "solve the problem in a file",
    "convert": "write the problem in a file in another format",
    "fetch": "bring a public set of problems into the cache",
    "list": "list studies, instances, solvers and public sets, or the details of one",
}


def add_config_dir(parser: ArgumentParser) -> None:
    """Let a command read a user's configs."""
    parser.add_argument("--config-dir", "-cd", metavar="DIR", help="a folder of your configs")
