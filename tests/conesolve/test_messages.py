"""What a solve says when it fails or is interrupted, in every family."""

import re
import signal
from dataclasses import replace

import numpy as np
import planted
import pytest

import conesolve as cs
from conesolve.core.advice import advised
from conesolve.core.run import MESSAGES
from conesolve.peers.table import PEERS
from conesolve.support import kind_of

each_family = pytest.mark.parametrize("family", planted.FAMILIES, ids=lambda f: f.__name__)


def ours(problem):
    return [name for name in kind_of(problem).methods if name not in PEERS]


@each_family
def test_no_message_advises_the_method_that_ran(family):
    problem = planted.draw(family, 0, decades=0)[0]
    for name in ours(problem):
        result = cs.solve(problem, name, tol=1e-30, max_iter=30)
        assert name not in re.findall(r"'(\w+)'", result.message)
        if result.status in ("inaccurate", "numerical_error"):
            assert "max_iter" not in result.message
            assert ("'auto'" in result.message) == (name != "auto")


def test_auto_does_not_pass_on_the_advice_or_the_limit_of_a_stage():
    result = cs.solve(cs.LinearComplementarity([[0, 1], [-1, 0]], [-1, -1], [1, 1]))
    assert result.status == "numerical_error"
    assert not re.search("auto|max_iter", result.message)


@pytest.mark.parametrize("status", [cs.Status.ITERATION_LIMIT, cs.Status.TIME_LIMIT])
@pytest.mark.parametrize("measure", ["residual", "phi", "gap", "violation"])
def test_more_iterations_are_advised_only_while_they_help(status, measure):
    def message(errors):
        history = tuple({measure: error} for error in errors)
        result = cs.Result(status=status, x=np.zeros(1), message=MESSAGES[status], history=history)
        return advised(result, "auto").message

    assert "Raise" in message(0.9 ** np.arange(40))
    assert "Raise" not in message(np.maximum(0.1 ** np.arange(40), 1e-5))


@pytest.fixture
def in_foreground():
    """Let Ctrl-C through, which a background job ignores."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@each_family
def test_ctrl_c_interrupts_each_of_our_methods(family, in_foreground):
    problem = planted.draw(family, 0, decades=0)[0]
    for name in ours(problem):
        options = {"backend": "proximal_newton"} if name in ("one_cone", "many_cones") else {}
        with pytest.raises(KeyboardInterrupt):
            cs.solve(
                problem, name, callback=lambda _: signal.raise_signal(signal.SIGINT), **options
            )


@pytest.mark.parametrize("unfit", [None, np.zeros(17)])
@pytest.mark.parametrize(
    ("family", "field"),
    [
        (planted.quadratic, "y"),
        (planted.quadratic, "z_box"),
        (planted.cone_program, "z"),
        (planted.linear_complementarity, "z"),
        (planted.friction, "x"),
        (planted.semidefinite, "Z"),
        (planted.semi_infinite, "multipliers"),
        (planted.concave, "x"),
    ],
)
def test_an_unfit_field_is_named(family, field, unfit):
    problem = planted.draw(family, 0, decades=0)[0]
    result = replace(cs.solve(problem), **{field: unfit})
    check = cs.verify(problem, result)
    assert check.residuals == {"shape": np.inf, f"shape_of_{field}": np.inf}
    message = cs.certify(result, check).message
    assert f"its {field} is missing" in message
    assert "tol" not in message
