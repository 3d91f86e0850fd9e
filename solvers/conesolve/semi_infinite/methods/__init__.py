"""The family's problem class with its check and its methods."""

from conesolve.core.method import Kind
from conesolve.semi_infinite.check import verify
from conesolve.semi_infinite.methods.auto import AUTO
from conesolve.semi_infinite.methods.exchange import EXPLICIT_EXCHANGE, IMPLICIT_EXCHANGE
from conesolve.semi_infinite.methods.newton_exchange import NEWTON_EXCHANGE
from conesolve.semi_infinite.methods.uniform_grid import UNIFORM_GRID
from conesolve.semi_infinite.problems import SemiInfiniteProgram

_METHODS = (AUTO, NEWTON_EXCHANGE, EXPLICIT_EXCHANGE, IMPLICIT_EXCHANGE, UNIFORM_GRID)

SEMI_INFINITE = Kind(SemiInfiniteProgram, verify, _METHODS)
