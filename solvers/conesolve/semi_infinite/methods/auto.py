"""`auto` for semi-infinite programs."""

from dataclasses import replace

from conesolve.core.method import Method, NoSettings
from conesolve.core.result import Result
from conesolve.core.run import Run
from conesolve.semi_infinite.methods.newton_exchange import NewtonExchangeSettings, newton_exchange
from conesolve.semi_infinite.subproblem.parts import Program


def auto(problem: Program, settings: NoSettings, run: Run) -> Result:
    """Run `newton_exchange`."""
    result = newton_exchange(problem, NewtonExchangeSettings(), run)
    return replace(result, method="newton_exchange")


AUTO = Method("auto", auto, max_iter=200)
