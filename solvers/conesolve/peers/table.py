"""The peers. A new one is a line here and a module `<adapter>_adapter` with a function `solve`."""

from collections.abc import Mapping
from enum import Flag, auto
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple


class Form(Flag):
    """What an adapter's `solve` takes. That decides which problems have the peer as a method."""

    SOCP = auto()
    """A `ConicForm` with second-order cones and a linear objective."""
    CONIC_QP = auto()
    """A `ConicForm` with a quadratic objective."""
    SDP = auto()
    """A `ConicForm` with semidefinite cones."""
    QP = auto()
    """A `QuadraticForm`."""
    CONTACT = auto()
    """A `ContactForm`."""
    GLOBAL = auto()
    """A `GlobalForm`."""


class Peer(NamedTuple):
    """A solver that the module `<adapter>_adapter` calls.

    Attributes
    ----------
    requires
        Its Python module. None for an external program, which the adapter looks for.
    max_iter
        Its default limit on iterations.
    precautions
        Its own settings that are changed, one group per retry, when an answer fails the check.
    fallbacks
        The same for settings that are so slow that they wait until it stalls or breaks down.
    """

    adapter: str
    requires: str | None
    takes: Form
    max_iter: int
    precautions: tuple[Mapping[str, Any], ...] = ()
    fallbacks: tuple[Mapping[str, Any], ...] = ()


_CLARABEL = (
    {
        "chordal_decomposition_enable": False,
        "iterative_refinement_enable": True,
        "iterative_refinement_abstol": 1e-16,
        "iterative_refinement_reltol": 1e-16,
    },
    {"static_regularization_constant": 1e-12},
)
_CVXOPT_LDL = ({"kktsolver": "ldl"}, {"kktsolver": "ldl", "kktreg": 1e-9, "refinement": 2})
_CONIC = Form.SOCP | Form.CONIC_QP

PEERS = {
    "piqp": Peer("piqp", "piqp", Form.QP, 250, ({"iterative_refinement_always_enabled": True},)),
    "clarabel": Peer("clarabel", "clarabel", _CONIC | Form.SDP, 200, _CLARABEL),
    "ecos": Peer("ecos", "ecos", Form.SOCP, 200),
    "scs": Peer("scs", "scs", _CONIC | Form.SDP, 100_000),
    "cvxopt": Peer("cvxopt", "cvxopt", _CONIC, 200, ({"kktsolver": None},), _CVXOPT_LDL),
    "daqp": Peer("daqp", "daqp", Form.QP, 100_000),
    "osqp": Peer("osqp", "osqp", Form.QP, 100_000),
    "highs": Peer("highs", "highspy", Form.QP, 1_000_000, ({"qp_regularization_value": 1e-10},)),
    "scip": Peer("scip", "pyscipopt", Form.GLOBAL, 10_000_000),
    "csdp": Peer("csdp", None, Form.SDP, 200),
    "siconos_nsgs": Peer("siconos", None, Form.CONTACT, 100_000),
    "siconos_nsn_ac": Peer("siconos", None, Form.CONTACT, 200),
    "siconos_admm": Peer("siconos", None, Form.CONTACT, 100_000),
}

# The modules of qpsolvers's solvers, where the two names differ.
_MODULES = {
    "copt": "coptpy",
    "gurobi": "gurobipy",
    "hpipm": "hpipm_python",
    "jaxopt_osqp": "jaxopt",
    "proxqp": "proxsuite",
    "qpswift": "qpSWIFT",
    "sip": "sip_qp_python",
}


def _others_of_qpsolvers() -> dict[str, Peer]:
    """Find qpsolvers's other installed solvers by its files, since importing it loads them all."""
    spec = find_spec("qpsolvers")
    if spec is None or spec.origin is None:
        return {}
    names = (path.stem[:-1] for path in Path(spec.origin).parent.glob("solvers/[a-z]*_.py"))
    modules = {name: _MODULES.get(name, name) for name in sorted(names) if name not in PEERS}
    return {n: Peer("qpsolvers", m, Form.QP, 100_000) for n, m in modules.items() if find_spec(m)}


PEERS |= _others_of_qpsolvers()
