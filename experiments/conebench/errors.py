"""The harness's exceptions."""


class UsageError(ValueError):
    """A command, a config or a result folder is not acceptable. The message says why."""


class UsageWarning(UserWarning):
    """A command runs, but a part of it will not have the effect that was probably meant."""


class Skip(Exception):
    """Raised by a generator or a solver for a trial that does not apply. The text is the reason."""


class RunStopped(RuntimeError):
    """A run could not go on. What it had stored is intact, and the same command resumes it."""


class DownloadFailed(RuntimeError):
    """A file of a public set could not be had. No part of it is left in the cache."""
