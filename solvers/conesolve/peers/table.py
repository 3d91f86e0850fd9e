"""The peers, with what each needs and its default limit on iterations."""

from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple


class Peer(NamedTuple):
    """A solver that the module `<adapter>_adapter` calls.

    Attributes
    ----------
    requires
        Its Python module. None for an external program, which the adapter looks for.
    fallbacks
        Its own settings that are changed, one group per retry, when an answer fails the check.
    """

    adapter: str
    requires: str | None
    max_iter: int
    fallbacks: tuple[Mapping[str, Any], ...] = ()


_CLARABEL_FALLBACKS = (
    {
        "chordal_decomposition_enable": False,
        "iterative_refinement_enable": True,
        "iterative_refinement_abstol": 1e-16,
        "iterative_refinement_reltol": 1e-16,
    },
    {"static_regularization_constant": 1e-12},
)

PEERS = {
    "clarabel": Peer("clarabel", "clarabel", 200, _CLARABEL_FALLBACKS),
    "ecos": Peer("ecos", "ecos", 200),
    "scs": Peer("scs", "scs", 100_000),
    "cvxopt": Peer("cvxopt", "cvxopt", 200, ({"kktsolver": None},)),
    "piqp": Peer("piqp", "piqp", 250, ({"iterative_refinement_always_enabled": True},)),
    "daqp": Peer("qpsolvers", "daqp", 100_000),
    "osqp": Peer("qpsolvers", "osqp", 100_000),
    "highs": Peer("qpsolvers", "highspy", 1_000_000, ({"qp_regularization_value": 1e-10},)),
    "scip": Peer("scip", "pyscipopt", 10_000_000),
    "csdp": Peer("csdp", None, 200),
    "siconos_nsgs": Peer("siconos", None, 100_000),
    "siconos_nsn_ac": Peer("siconos", None, 200),
    "siconos_admm": Peer("siconos", None, 100_000),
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
    return {name: Peer("qpsolvers", m, 100_000) for name, m in modules.items() if find_spec(m)}


PEERS |= _others_of_qpsolvers()
