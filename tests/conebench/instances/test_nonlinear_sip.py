import numpy as np
import pytest

import conesolve as cs
from conebench.instances.complex_filter import complex_filter
from conebench.instances.nonlinear_sip import STANDARD, standard_sip


@pytest.mark.parametrize("name", STANDARD)
def test_known_values_to_their_last_digit(name):
    instance = standard_sip(name)
    result = cs.solve(instance.problem)
    measures = instance.measures(result)
    assert result.status == "solved"
    assert measures["off_print"] <= 0.5
    assert measures["grid_violation"] <= 1e-8
    assert measures["proven_global"] == instance.problem.is_convex


@pytest.mark.parametrize("name", ["watson-5", "watson-8", "pole-4"])
def test_the_fine_grid_sees_a_violation(name):
    instance = standard_sip(name)
    x = cs.solve(instance.problem).x - 1e-6 * np.eye(instance.problem.size)[0]
    measures = instance.measures(cs.Result(status=cs.Status.SOLVED, x=x))
    assert measures["grid_violation"] == pytest.approx(1e-6, rel=0.5)


def test_the_complex_filter_lies_between_a_grids_bound_and_its_ripple():
    instance = complex_filter(np.random.default_rng(0), 30)
    result, grid = (
        cs.solve(instance.problem),
        cs.solve(instance.problem, "uniform_grid", points=200),
    )
    assert (result.status, grid.status) == ("solved", "inaccurate")
    assert grid.objective < result.objective < instance.measures(grid)["ripple"]
    assert instance.measures(result)["ripple"] == pytest.approx(result.objective, abs=1e-8)
    assert instance.series(result)["active"]["error"] == pytest.approx(1)
