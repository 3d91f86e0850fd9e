"""The table of which methods solve which problems."""

from functools import cache
from importlib import import_module
from typing import Any

from conesolve.complementarity.problems import (
    BoxComplementarity,
    Complementarity,
    ConeProgram,
    FrictionalContact,
    LinearComplementarity,
)
from conesolve.concave.problems import ConcaveProgram
from conesolve.core.errors import InvalidProblem, unknown_name
from conesolve.core.method import Kind, Method
from conesolve.quadratic.problems import QuadraticProgram
from conesolve.semi_infinite.general.program import NonlinearSIP
from conesolve.semi_infinite.problems import SemiInfiniteProgram
from conesolve.semidefinite.problems import NonlinearSDP

# Where each class's `Kind` is. Methods load much of SciPy, so they are imported on first use.
_KINDS: dict[type, tuple[str, str]] = {
    Complementarity: ("conesolve.complementarity.methods", "NONLINEAR"),
    LinearComplementarity: ("conesolve.complementarity.methods", "LINEAR"),
    BoxComplementarity: ("conesolve.complementarity.methods", "BOX"),
    ConeProgram: ("conesolve.complementarity.methods", "CONE_PROGRAM"),
    FrictionalContact: ("conesolve.complementarity.methods", "FRICTION"),
    SemiInfiniteProgram: ("conesolve.semi_infinite.methods", "SEMI_INFINITE"),
    NonlinearSIP: ("conesolve.semi_infinite.methods", "GENERAL"),
    QuadraticProgram: ("conesolve.quadratic.methods", "QUADRATIC"),
    ConcaveProgram: ("conesolve.concave.methods", "CONCAVE"),
    NonlinearSDP: ("conesolve.semidefinite.methods", "SEMIDEFINITE"),
}


def kinds() -> tuple[Kind, ...]:
    """Return the kinds of all problem classes."""
    return tuple(getattr(import_module(module), name) for module, name in _KINDS.values())


def kind_of(problem: object) -> Kind:
    """Return the kind of the problem's class, or of its nearest base class that has one."""
    problem_class: type = type(problem)
    return _kind_of_class(problem_class)


@cache
def _kind_of_class(problem_class: type) -> Kind:
    for base in problem_class.__mro__:
        if base in _KINDS:
            module, name = _KINDS[base]
            return getattr(import_module(module), name)
    names = ", ".join(known.__name__ for known in _KINDS)
    raise InvalidProblem(f"problem must be one of {names}, not {problem_class.__name__}")


def method_of(kind: Kind, name: str) -> Method[Any]:
    """Return the kind's method called `name`, or say why there is none."""
    if isinstance(name, str) and name in kind.methods:
        return kind.methods[name]
    if any(name in list(other.methods) for other in kinds()):
        raise InvalidProblem(
            f"method {name!r} does not solve a {kind.problem.__name__}; "
            f"use one of {', '.join(kind.methods)}"
        )
    raise InvalidProblem(unknown_name("method", name, kind.methods))
