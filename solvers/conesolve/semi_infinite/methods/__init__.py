"""The family's problem classes with their checks and their methods."""

from conesolve.core.method import Kind
from conesolve.semi_infinite.check import verify
from conesolve.semi_infinite.general import conditions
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

SEMI_INFINITE = Kind(SemiInfiniteProgram, verify, _METHODS)

_GENERAL = (AUTO, GENERAL_NEWTON_EXCHANGE, GENERAL_EXCHANGE, GENERAL_GRID)

GENERAL = Kind(NonlinearSIP, conditions.verify, _GENERAL, conditions.derivative_errors)
