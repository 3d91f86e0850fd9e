"""What the writers share: lines of numbers, and the refusals. A cause follows "cannot hold"."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from conesolve.core.arrays import Array
from conesolve.core.functions import Quadratic
from conesolve.core.inputs import NO_BOUND
from conesolve.formats.faults import BadFile

_FORMATS_OF = {
    "QuadraticProgram": ".qps",
    "ConcaveProgram": ".qps",
    "ConeProgram": ".cbf",
    "NonlinearSDP": ".cbf or .dat-s",
    "FrictionalContact": ".hdf5",
}


def rows(*columns: Any) -> list[str]:
    """Return a line for each entry of the columns. A float gets the digits that restore it."""
    lists = (np.asarray(column).tolist() for column in columns)
    return [" ".join(map(str, row)) for row in zip(*lists, strict=True)]


def text(lines: Iterable[object]) -> bytes:
    """Join lines into a file's content."""
    return "".join(f"{line}\n" for line in lines).encode()


def other_class(problem: Any) -> BadFile:
    """Return the refusal of a problem's whole class."""
    name = type(problem).__name__
    advice = f"write it as {_FORMATS_OF[name]}" if name in _FORMATS_OF else "no format can"
    return BadFile(f"a {name}; {advice}")


def quadratic(function: Any, name: str) -> Quadratic:
    """Return a function whose terms are known, or refuse it."""
    if not isinstance(function, Quadratic):
        raise BadFile(f"a callable, and {name} is no Quadratic")
    return function


def require_finite(sides: Array, name: str) -> None:
    """Refuse sides that a reader would take for infinite."""
    if (np.abs(sides) >= NO_BOUND).any():
        raise BadFile(f"a side of {NO_BOUND:g} or more in {name}, which would stand for infinity")
