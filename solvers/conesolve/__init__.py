"""Solvers for five families of conic and global optimisation problems.

Build a problem, pass it to `solve`, and read the `Result`. The names in `__all__`, here and in
`conesolve.support`, are the public interface. The modules behind them are not.
"""

from conesolve._version import __version__
from conesolve.compiled import KERNELS
from conesolve.complementarity.problems import (
    BoxComplementarity,
    Complementarity,
    ComplementarityResult,
    ConeProgram,
    FrictionalContact,
    LinearComplementarity,
)
from conesolve.concave.problems import ConcaveProgram, ConcaveResult
from conesolve.core.checking import certify
from conesolve.core.errors import ConesolveError, InvalidProblem, MissingPeer
from conesolve.core.functions import Quadratic
from conesolve.core.result import Check, Problem, Result, Status
from conesolve.formats.cvxpy_model import from_cvxpy
from conesolve.formats.problem_file import ProblemFile
from conesolve.formats.reading import read, read_file
from conesolve.formats.writing import write
from conesolve.quadratic.forms.cone_forms import ConeForm, to_many_cones, to_one_cone
from conesolve.quadratic.problems import ConeFormResult, QuadraticProgram, QuadraticResult
from conesolve.semi_infinite.general.constraints import ConeForAll, ForAll, LinearForAll
from conesolve.semi_infinite.general.program import NonlinearSIP, NonlinearSIPResult
from conesolve.semi_infinite.indices.index_set import Box
from conesolve.semi_infinite.problems import SemiInfiniteProgram, SemiInfiniteResult
from conesolve.semidefinite.matrices.affine import AffineMatrix
from conesolve.semidefinite.problems import NonlinearSDP, SemidefiniteResult
from conesolve.solving import attempt, check_derivatives, measures, solve, verify

__all__ = [
    "KERNELS",
    "AffineMatrix",
    "Box",
    "BoxComplementarity",
    "Check",
    "Complementarity",
    "ComplementarityResult",
    "ConcaveProgram",
    "ConcaveResult",
    "ConeForAll",
    "ConeForm",
    "ConeFormResult",
    "ConeProgram",
    "ConesolveError",
    "ForAll",
    "FrictionalContact",
    "InvalidProblem",
    "LinearComplementarity",
    "LinearForAll",
    "MissingPeer",
    "NonlinearSDP",
    "NonlinearSIP",
    "NonlinearSIPResult",
    "Problem",
    "ProblemFile",
    "Quadratic",
    "QuadraticProgram",
    "QuadraticResult",
    "Result",
    "SemiInfiniteProgram",
    "SemiInfiniteResult",
    "SemidefiniteResult",
    "Status",
    "__version__",
    "attempt",
    "certify",
    "check_derivatives",
    "from_cvxpy",
    "measures",
    "read",
    "read_file",
    "solve",
    "to_many_cones",
    "to_one_cone",
    "verify",
    "write",
]
