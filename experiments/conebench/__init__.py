"""A reproducible benchmark harness for the methods of `conesolve`.

The names in `__all__` are the public interface. They load on first use, which keeps the command
line and the worker processes quick to start.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from conebench.errors import Skip, UsageError, UsageWarning
    from conebench.evidence.stored import load_answer
    from conebench.evidence.verification import verify_results
    from conebench.instances.instance import Instance
    from conebench.reporting.results import load_trials
    from conebench.studies.api import run_study

__all__ = [
    "Instance",
    "Skip",
    "UsageError",
    "UsageWarning",
    "load_answer",
    "load_trials",
    "run_study",
    "verify_results",
]

_HOMES = {
    "Instance": "instances.instance",
    "Skip": "errors",
    "UsageError": "errors",
    "UsageWarning": "errors",
    "load_answer": "evidence.stored",
    "load_trials": "reporting.results",
    "run_study": "studies.api",
    "verify_results": "evidence.verification",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'conebench' has no attribute {name!r}")
    return getattr(import_module(f"conebench.{_HOMES[name]}"), name)
