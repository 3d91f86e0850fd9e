"""The family's problem classes, each with its check and its methods."""

from conesolve.complementarity import check, problems
from conesolve.complementarity.box.conditions import box_jacobian_errors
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
_PEERS = retrying(PEERS, check.verify_cone_program)
_CONTACT_PEERS = retrying(CONTACT_PEERS, check.verify_friction)

NONLINEAR = Kind(
    problems.Complementarity, check.verify_complementarity, _OURS, check.jacobian_errors
)
LINEAR = Kind(problems.LinearComplementarity, check.verify_complementarity, _OURS)
CONE_PROGRAM = Kind(
    problems.ConeProgram, check.verify_cone_program, (*_OURS, QUASI_NEWTON, *_PEERS)
)
FRICTION = Kind(
    problems.FrictionalContact,
    check.verify_friction,
    (AUTO, PROXIMAL_NEWTON, SEMISMOOTH_NEWTON, *_CONTACT_PEERS),
)
BOX = Kind(
    problems.BoxComplementarity, check.verify_box, (AUTO, INTERIOR_POINT), box_jacobian_errors
)
