"""The family's problem class with its check and its methods."""

from conesolve.checks.quadratic import verify
from conesolve.core.method import Kind
from conesolve.peers.retry import retrying
from conesolve.quadratic.methods.auto import BY_AUTO
from conesolve.quadratic.methods.by_cones import CONE_PEERS, MANY_CONES, ONE_CONE
from conesolve.quadratic.methods.by_peer import PEERS
from conesolve.quadratic.methods.proximal_newton import BY_PROXIMAL
from conesolve.quadratic.methods.smoothing_newton import BY_SMOOTHING
from conesolve.quadratic.problems import QuadraticProgram

_PEERS = retrying(PEERS | CONE_PEERS, verify)
_METHODS = (BY_AUTO, *_PEERS, BY_SMOOTHING, BY_PROXIMAL, ONE_CONE, MANY_CONES)

QUADRATIC = Kind(QuadraticProgram, verify, _METHODS)
