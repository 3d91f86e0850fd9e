"""The time limit inside a step, where there is no result to return yet."""

from conesolve.core.run import Run


class TimeUp(Exception):
    """Abandons a step. The method catches it and returns its best point."""


def tick(run: Run) -> None:
    """Raise `TimeUp` if the deadline has passed."""
    if not run.seconds_left:
        raise TimeUp
