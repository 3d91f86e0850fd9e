"""How any step of an outer approximation ends the solve."""

from conesolve.core.arrays import Array
from conesolve.core.result import Status


class Halt(Exception):
    """The solve ends with this status and message. The bounds found so far stand."""

    def __init__(self, status: Status, message: str = "", certificate: Array | None = None) -> None:
        super().__init__(message)
        self.status, self.message, self.certificate = status, message, certificate


class BrokenAssumption(Halt):
    """The problem is not one that the method covers, so no lower bound stands."""

    def __init__(self, message: str) -> None:
        super().__init__(Status.NUMERICAL_ERROR, f"{message} Nothing is certified.")


VERTEX_LIMIT = "The vertex limit"
"""How the message starts when the polytope has outgrown `max_vertices`."""
