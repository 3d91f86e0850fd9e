"""The family's problem classes with their checks and their methods."""

from conesolve.checks.semi_infinite import verify_general, verify_linear
from conesolve.core.method import Kind
from conesolve.semi_infinite.general.derivatives import derivative_errors
from conesolve.semi_infinite.general.program import NonlinearSIP
from conesolve.semi_infinite.methods.auto import AUTO
from conesolve.semi_infinite.methods.exchange import (
    EXPLICIT_EXCHANGE,
    GENERAL_EXCHANGE,
    IMPLICIT_EXCHANGE,
)
from conesolve.semi_infinite.methods.newton_exchange import GENERAL_NEWTON_EXCHANGE, NEWTON_EXCHANGE
from conesolve.semi_infinite.methods.uniform_grid import GENERAL_GRID, UNIFORM_GRID
from conesolve.semi_infinite.problems import SemiInfiniteProgram

_METHODS = (AUTO, NEWTON_EXCHANGE, EXPLICIT_EXCHANGE, IMPLICIT_EXCHANGE, UNIFORM_GRID)

SEMI_INFINITE = Kind(SemiInfiniteProgram, verify_linear, _METHODS)

_GENERAL = (AUTO, GENERAL_NEWTON_EXCHANGE, GENERAL_EXCHANGE, GENERAL_GRID)

GENERAL = Kind(NonlinearSIP, verify_general, _GENERAL, derivative_errors)
