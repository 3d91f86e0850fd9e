"""A solver's definition, checked: its options, what it needs, and the code that it runs."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any

from conebench.config.axes import axes_of
from conebench.config.compose import Study
from conebench.errors import UsageError
from conebench.running.functions import defaults_of, locate, parameters
from conebench.running.program import program_of
from conebench.running.requirements import installed, module_version, program_digest
from conesolve import InvalidProblem
from conesolve.support import Method, kinds, method_of, unknown_name

OFFERED = ("tol", "max_iter", "time_limit", "start")
"""The arguments that the harness gives to a solver that names them."""


@dataclass(frozen=True)
class Solver:
    """One of a study's solvers.

    Attributes
    ----------
    methods, function
        The library's methods that it may stand for, or else its `Program`, or its function if that
        can be imported.
    options
        The options that its definition sets.
    versions
        The version of each thing that it requires.
    absent
        Why it cannot run here, if it cannot.
    axes
        The values of each option that varies for this solver alone.
    """

    name: str
    methods: list[Method]
    function: Callable[..., Any] | None
    options: dict[str, Any]
    versions: dict[str, str | None]
    absent: str
    axes: dict[str, list[Any]]

    @property
    def defaults(self) -> dict[str, Any]:
        """Every option that it names, with the value that it would run with, or MISSING."""
        if self.function is not None:
            named = list(defaults_of(self.function).items())[1:]
            return {k: v for k, v in named if k not in OFFERED} | self.options
        found = {k: v for method in self.methods for k, v in options_of(method).items()}
        return found | self.options

    @property
    def takes_any(self) -> bool:
        """Whether it takes options that it does not name."""
        return self.function is not None and parameters(self.function)[1]

    def takes(self, setting: str) -> bool:
        """Say whether `tol`, `max_iter` or an option can change its trials."""
        if setting == "max_iter" and self.function is not None:
            return self.takes_any or setting in parameters(self.function)[0]
        own = setting in self.defaults or (self.takes_any and setting not in OFFERED)
        return own or setting in ("tol", "max_iter")

    def resolved(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """Return its checked options with `changes`, and the defaults if one method fits."""
        options = self.options | dict(changes)
        if self.function is not None:
            return options
        methods = _fitting(self.name, self.methods, options)
        return asdict(methods[0].configure(options)) if len(methods) == 1 else options


def options_of(method: Method) -> dict[str, Any]:
    """Return a library method's options with their defaults."""
    return asdict(method.configure({}))


def solver_of(study: Study, name: str) -> Solver:
    """Check the definition of one of a study's solvers."""
    definition, methods = study.solvers[name], []
    options = definition.options
    if [definition.method, definition.function, definition.command].count(None) != 2:
        raise UsageError(f"solver {name} needs either a method or a function or a command")
    versions = {need: installed(need, study.folder) for need in definition.requires}
    function: Callable[..., Any] | None = None
    if definition.command is not None:
        function = program = program_of(name, definition, study.folder)
        if program.executable:
            versions[program.executable] = program_digest(program.executable, study.folder)
    missing = [need for need, found in versions.items() if found is None]
    absent = f"{', '.join(missing)} is not installed" if missing else ""
    if definition.method is not None:
        methods = _fitting(name, _named(name, definition.method, study), options)
    elif definition.function is not None and not absent:
        function = study.functions.get(name) or locate(definition.function)
        known, takes_any = parameters(function)
        for option in () if takes_any else options.keys() - known.keys():
            raise UsageError(unknown_name(f"option of {name}", option, known))
    return Solver(name, methods, function, options, versions, absent, axes_of(definition.grid))


def peers_of(solver: Solver, options: Mapping[str, Any]) -> tuple[set[str], dict[str, str | None]]:
    """Return the modules that a library method requires, and the version of all that it may run.

    Raise `MissingPeer` if something that it needs is absent.
    An option such as `backend` may name another method, which has needs of its own.
    """
    named = [value for value in options.values() if isinstance(value, str) and solver.methods]
    others = (kind.methods[name] for kind in kinds() for name in named if name in kind.methods)
    methods = [*solver.methods, *others]
    required = {method.requires for method in methods if method.requires}
    versions: dict[str, str | None] = {}
    for method in methods:
        method.require_installed()
        modules = filter(None, [method.requires, *method.uses])
        versions |= {name: module_version(name) for name in modules} | method.programs()
    return required, versions


def _named(name: str, method: str, study: Study) -> list[Method]:
    """Return the library's methods of that name for the study's problems."""
    by_name, problem = {k.problem.__name__: k for k in kinds()}, study.config.instance.problem
    if problem is not None and problem not in by_name:
        raise UsageError(unknown_name("problem", problem, by_name))
    methods, reasons = [], []
    for kind in by_name.values() if problem is None else [by_name[problem]]:
        try:
            methods.append(method_of(kind, method))
        except InvalidProblem as error:
            reasons.append(error)
    if not methods:
        raise UsageError(f"solver {name}: {reasons[0]}")
    return methods


def _fitting(name: str, methods: list[Method], options: Mapping[str, Any]) -> list[Method]:
    """Return those of `methods` that accept the options, or say why none does."""
    fitting, reasons = [], []
    for method in methods:
        try:
            method.configure(options)
            fitting.append(method)
        except InvalidProblem as error:
            has_all = options.keys() <= {field.name for field in fields(method.settings)}
            reasons.append((has_all, len(fields(method.settings)), str(error)))
    if not fitting:
        raise UsageError(f"solver {name}: {max(reasons)[2]}")
    return fitting
