import numpy as np
import pytest

import conesolve as cs
from conebench.instances.socp import random_socp


@pytest.mark.parametrize(("n", "m"), [(2, 1), (12, 1), (12, 6), (40, 39)])
def test_closed_form_agrees_with_a_peer(n, m):
    instance = random_socp(np.random.default_rng(n + m), n, m)
    found = cs.solve(instance.problem, "clarabel")
    assert found.objective == pytest.approx(instance.optimum, rel=1e-7)


@pytest.mark.parametrize("matrix", ["paper", "gaussian"])
def test_natural_residual_is_the_one_that_the_method_stops_on(matrix):
    instance = random_socp(np.random.default_rng(0), 100, matrix=matrix)
    result = cs.solve(instance.problem, "smoothing_newton", start=instance.start, max_iter=2)
    measured = instance.measures(result)["natural_residual"]
    assert measured == pytest.approx(result.history[-1]["residual"])


@pytest.mark.parametrize("cones", [1, 4, 12])
def test_many_cones_have_a_solution(cones):
    problem = random_socp(np.random.default_rng(0), 12, matrix="gaussian", cones=cones).problem
    assert list(problem.cones) == [12 // cones] * cones
    assert cs.solve(problem, "clarabel").status == "solved"


@pytest.mark.parametrize(("matrix", "cones"), [("gaussian", 5), ("paper", 2)])
def test_cones_that_do_not_fit_are_refused(matrix, cones):
    with pytest.raises(ValueError, match="cone"):
        random_socp(np.random.default_rng(0), 12, matrix=matrix, cones=cones)
