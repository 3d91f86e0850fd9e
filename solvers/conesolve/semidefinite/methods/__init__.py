"""The family's problem class with its check and its methods."""

from conesolve.checks.semidefinite import verify
from conesolve.core.method import Kind
from conesolve.peers.retry import retrying
from conesolve.semidefinite.derivatives import derivative_errors
from conesolve.semidefinite.iteration.keeping import keeping_start
from conesolve.semidefinite.methods.auto import AUTO
from conesolve.semidefinite.methods.by_peer import PEERS
from conesolve.semidefinite.methods.interior_point import INTERIOR_POINT
from conesolve.semidefinite.methods.plain_sqsdp import PLAIN_SQSDP
from conesolve.semidefinite.methods.stabilized_sqsdp import STABILIZED_SQSDP
from conesolve.semidefinite.problems import NonlinearSDP

_METHODS = (
    AUTO,
    INTERIOR_POINT,
    STABILIZED_SQSDP,
    PLAIN_SQSDP,
    *retrying(PEERS, verify),
)

SEMIDEFINITE = Kind(NonlinearSDP, verify, tuple(map(keeping_start, _METHODS)), derivative_errors)
