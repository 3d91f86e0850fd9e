"""The family's problem classes, each with its check and its methods."""

from conesolve.checks.complementarity import verify_natural
from conesolve.checks.cone_programs import verify_cone_program
from conesolve.complementarity import problems
from conesolve.complementarity.derivatives import box_jacobian_errors, jacobian_errors
from conesolve.complementarity.methods.auto import AUTO
from conesolve.complementarity.methods.by_peer import CONTACT_PEERS, PEERS
from conesolve.complementarity.methods.interior_point import INTERIOR_POINT
from conesolve.complementarity.methods.proximal_newton import PROXIMAL_NEWTON
from conesolve.complementarity.methods.quasi_newton import QUASI_NEWTON
from conesolve.complementarity.methods.semismooth_newton import SEMISMOOTH_NEWTON
from conesolve.complementarity.methods.smoothing_newton import SMOOTHING_NEWTON
from conesolve.core.method import Kind
from conesolve.peers.retry import retrying

_OURS = (AUTO, PROXIMAL_NEWTON, SMOOTHING_NEWTON)
_PEERS = retrying(PEERS, verify_cone_program)
_CONTACT_PEERS = retrying(CONTACT_PEERS, verify_natural)

NONLINEAR = Kind(problems.Complementarity, verify_natural, _OURS, jacobian_errors)
LINEAR = Kind(problems.LinearComplementarity, verify_natural, _OURS)
CONE_PROGRAM = Kind(problems.ConeProgram, verify_cone_program, (*_OURS, QUASI_NEWTON, *_PEERS))
FRICTION = Kind(
    problems.FrictionalContact,
    verify_natural,
    (AUTO, PROXIMAL_NEWTON, SEMISMOOTH_NEWTON, *_CONTACT_PEERS),
)
BOX = Kind(problems.BoxComplementarity, verify_natural, (AUTO, INTERIOR_POINT), box_jacobian_errors)
