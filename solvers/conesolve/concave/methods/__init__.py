"""The family's problem class with its check and its methods."""

from conesolve.checks.concave import verify
from conesolve.concave.derivatives import gradient_errors
from conesolve.concave.methods.auto import AUTO
from conesolve.concave.methods.by_peer import PEERS
from conesolve.concave.methods.outer_approximation import CUTTING_PLANE, SUPPORTING_HYPERPLANE
from conesolve.concave.problems import ConcaveProgram
from conesolve.core.method import Kind
from conesolve.peers.retry import retrying

_METHODS = (AUTO, CUTTING_PLANE, SUPPORTING_HYPERPLANE)

CONCAVE = Kind(ConcaveProgram, verify, (*_METHODS, *retrying(PEERS, verify)), gradient_errors)
