"""A function that only double precision makes zero solves nothing, in every family of callables."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import erf

import conesolve as cs

NEGATIVE = {
    "exponential": (lambda x: -np.exp(-x), 1e3),
    "math": (lambda x: -math.exp(-x), 1e3),
    "far_out": (lambda x: -np.exp(-x), 1e100),
    "gaussian": (lambda x: -np.exp(-x * x), 40.0),
    "zero_at_0": (lambda x: -x * np.exp(-x), 1e3),
    "logistic": (lambda x: -1 / (1 + np.exp(x)), 1e3),
    "tanh": (lambda x: np.tanh(x) - 1, 30.0),
    "erf": (lambda x: erf(x) - 1, 30.0),
    "saturation": (lambda x: x / (1 + x) - 1, 1e20),
    "hyperbola": (lambda x: x - np.sqrt(x * x + 1), 1e10),
}
ZERO_FROM_1 = {
    "kink": lambda x: np.minimum(x - 1, 0),
    "sixth_power": lambda x: -(np.maximum(1 - x, 0) ** 6),
    "root": lambda x: -np.sqrt(np.maximum(1 - x, 0)),
    "jump": lambda x: -1.0 * (x < 1),
    "faint_slope": lambda x: np.minimum(np.exp(-30) - np.exp(-30 * x), 0),
    "everywhere": lambda x: 0 * x,
}
NOTHING = cs.Quadratic(None, [0])


def in_cone(f, x):
    return cs.Complementarity(lambda w: [f(w[0])], [1]), cs.Result, {"x": [x]}


def equation(f, x):
    fields = {"x": [], "y": [], "z": [x]}
    return cs.Complementarity(lambda w: [f(w[0])], [], free=1), cs.ComplementarityResult, fields


def box(f, x):
    return cs.BoxComplementarity(lambda w: [f(w[0])], [0], None), cs.Result, {"x": [x]}


def matrix(f, x):
    problem = cs.NonlinearSDP(NOTHING, lambda w: [[f(w[0])]], [0])
    return problem, cs.SemidefiniteResult, {"x": [x], "y": [], "Z": np.zeros((1, 1))}


def matrix_equation(f, x):
    problem = cs.NonlinearSDP(NOTHING, lambda w: [[1]], [0], g=lambda w: f(w[0]))
    return problem, cs.SemidefiniteResult, {"x": [x], "y": [0], "Z": np.zeros((1, 1))}


def for_all(f, x):
    problem = cs.NonlinearSIP(NOTHING, [cs.ForAll(lambda w, t: -f(w[0]) * t, (0, 1))], [0], lb=0)
    none = {"active_indices": ([],), "multipliers": ([],), "y": [], "bound_multipliers": [0]}
    return problem, cs.NonlinearSIPResult, {"x": [x], **none}


each_form = pytest.mark.parametrize(
    "form", [in_cone, equation, box, matrix, matrix_equation, for_all], ids=lambda f: f.__name__
)
factors = st.integers(-8, 20).map(lambda k: 10.0**k)


def passes(form, f, x):
    problem, kind, fields = form(f, x)
    return cs.verify(problem, kind(status=cs.Status.SOLVED, **fields)).passed


@each_form
@given(st.sampled_from(sorted(NEGATIVE)), factors, st.floats(1, 100))
def test_a_false_zero_is_refused(form, name, factor, further):
    f, far = NEGATIVE[name]
    assert not passes(form, lambda x: factor * f(x), further * far)


@each_form
@given(factors, st.floats(20, 750))
def test_a_value_on_its_way_to_underflow_is_refused(form, factor, x):
    assert not passes(form, lambda x: -factor * np.exp(-x), x)


@each_form
@given(st.sampled_from(sorted(ZERO_FROM_1)), factors, st.floats(2, 1e6))
def test_a_true_flat_zero_passes(form, name, factor, x):
    assert passes(form, lambda x: factor * ZERO_FROM_1[name](x), x)


@pytest.mark.parametrize(
    "kind",
    [lambda F: cs.Complementarity(F, [1, 1]), lambda F: cs.BoxComplementarity(F, [0, 0], None)],
)
@pytest.mark.parametrize(
    ("F", "x", "right"),
    [
        (lambda w: [w[0] - 1e3, np.exp(-w[0])], [1e3, 0], True),
        (lambda w: [w[0] - 1e3, -np.exp(-w[0])], [1e3, 0], False),
        (lambda w: [min(w[0] - 990, 0), -np.exp(-w[1])], [1e3, 1e3], False),
    ],
)
def test_each_entry_counts_with_the_sign_that_it_lost(kind, F, x, right):
    assert cs.verify(kind(F), cs.Result(status=cs.Status.SOLVED, x=x)).passed == right


@pytest.mark.parametrize("name", ["exponential", "gaussian", "tanh", "saturation"])
@pytest.mark.parametrize("form", [in_cone, equation, box], ids=lambda f: f.__name__)
def test_iterates_that_diverge_are_not_solved(form, name):
    assert cs.solve(form(NEGATIVE[name][0], 0)[0], max_iter=60).status != "solved"
