"""What the general form accepts, and how it names what it does not."""

import numpy as np
import pytest

import conesolve as cs

T = (0, 1)
FINE = cs.ForAll(lambda x, t: t - x[0], T)


def line(t):
    return np.column_stack([1 + 0 * t, t])


def cone(t):
    return np.ones((t.size, 3, 2))


@pytest.mark.parametrize(
    ("constraint", "words"),
    [
        (cs.ForAll(lambda x, t: np.sqrt(t - 0.5), T), r"\(ForAll\): g returned NaN at t = 0.0"),
        (cs.ForAll(lambda x, t: np.where(abs(t - 0.5003) < 2e-4, np.nan, -1), T), "NaN at t = 0.5"),
        (cs.ForAll(lambda x, t: x[0], T, name="stress"), r"'stress'\): g must return shape"),
        (cs.ForAll(lambda x, t: 1j * t, T), "g must return real numbers"),
        (cs.ForAll(FINE.g, T, jacobian=lambda x, t: t), "jacobian must return shape"),
        (cs.ForAll(FINE.g, []), "index_set is empty"),
        (cs.ForAll(FINE.g, (1, 1)), "is empty"),
        (cs.ForAll(FINE.g, T, samples=10**9), "lower samples"),
        (cs.ForAll(None, T), "g must be callable"),
        (cs.LinearForAll(line, lambda t: np.log(t - 1), T), r"\(LinearForAll\): b returned NaN"),
        (cs.LinearForAll(lambda t: line(t).T, np.sin, T), r"a must return shape \(\d+, 2\)"),
        (cs.LinearForAll(line, np.sin, (1, 0)), "reversed"),
        (cs.ConeForAll(line, np.sin, T), r"\(ConeForAll\): a must return shape \(\d+, r, 2\)"),
        (cs.ConeForAll(cone, line, T), r"b must return shape \(\d+, 3\)"),
        (cs.ConeForAll(lambda t: np.nan * cone(t), line, T), "a returned NaN"),
        (cs.ConeForAll(cone, line, []), "index_set is empty"),
        (np.sin, "must be a ForAll"),
    ],
)
def test_a_fault_names_its_constraint(constraint, words):
    with pytest.raises(cs.InvalidProblem, match=r"^constraints\[1\] .*" + words):
        cs.solve(cs.NonlinearSIP(lambda x: x @ x, [FINE, constraint], [0, 0]))


def test_nan_that_blocks_the_way_names_its_constraint():
    blocked = cs.ForAll(lambda x, t: np.where(x[0] > 2, np.nan, t * x[0] - 5), T)
    with pytest.raises(cs.InvalidProblem, match=r"constraints\[0\] .* NaN"):
        cs.solve(cs.NonlinearSIP(lambda x: -x[0], [blocked], [1]))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"f": lambda x: np.nan}, "f returned NaN"),
        ({"f": lambda x: x}, "f must return one number"),
        ({"f": cs.Quadratic(None, [1])}, "f takes 1 variables"),
        ({"gradient": lambda x: x[0]}, "gradient must return 2 numbers"),
        ({"constraints": []}, "constraints is empty"),
        ({"x0": []}, "at least one entry"),
        ({"lb": 1, "ub": [2, 0]}, "lb is above ub at entry 1"),
        ({"A": [[1, 1]]}, "given together"),
    ],
)
def test_other_faults(change, words):
    with pytest.raises(cs.InvalidProblem, match=words):
        cs.NonlinearSIP(**{"f": np.sum, "constraints": [FINE], "x0": [0, 0]} | change)


@pytest.mark.parametrize("scale", [1, 1e-9])
def test_given_derivatives_are_used_and_checked(scale):
    calls = []

    def problem(slip):
        def jacobian(x, t):
            calls.append(x)
            return -scale * np.exp(x[0] + x[1]) * np.tile([1, slip], (t.size, 1))

        return cs.NonlinearSIP(
            lambda x: 1.21 * np.exp(x[0]) + np.exp(x[1]),
            cs.ForAll(lambda x, t: scale * (t - np.exp(x[0] + x[1])), T, jacobian=jacobian),
            [0, 0],
            gradient=lambda x: [1.21, 1] * np.exp(x),
        )

    assert cs.check_derivatives(problem(1))
    errors = cs.check_derivatives(problem(1.01), at=[1, 2]).residuals
    assert errors == pytest.approx({"gradient": 0, "constraints[0].jacobian": 0.01}, abs=2e-4)
    calls.clear()
    assert cs.solve(problem(1)).objective == pytest.approx(2.2)
    assert len(calls) > 10
