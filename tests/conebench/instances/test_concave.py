from dataclasses import replace

import numpy as np
import pytest

import conesolve as cs
from conebench.instances.concave import crowded_corners, ellipsoids, flat_ball, redundant_cuts


@pytest.mark.parametrize(
    ("generator", "params"),
    [
        (ellipsoids, {"n": 1, "count": 1}),
        (ellipsoids, {"n": 3, "count": 1}),
        (flat_ball, {"n": 2, "power": 8, "cost": "softplus"}),
        (flat_ball, {"n": 3, "power": 1, "cost": "norm"}),
        (crowded_corners, {"n": 3, "meeting": 6}),
    ],
)
def test_the_stated_optimum_lies_between_the_bounds(generator, params):
    instance = generator(np.random.default_rng(0), **params)
    result = cs.solve(instance.problem)
    assert result.status == "solved"
    assert instance.confirm(result)
    assert instance.measures(result)["objective_error"] <= 1e-6
    assert not instance.confirm(replace(result, lower_bound=instance.optimum + 1e-6))
    assert not instance.confirm(replace(result, objective=instance.optimum - 1e-6))


def test_redundant_cuts_are_counted():
    box = [[1, 0, 2], [-1, 0, 2], [0, 1, 2], [0, -1, 2]]
    touching, essential = [[1, 1, 2]], [[1, 0, 1], [0, 1, 1], [-1, -1, 3]]
    planes = np.array(box + touching + essential, float)
    result = cs.ConcaveResult(status="solved", x=np.zeros(2), planes=planes, iterations=4)
    assert redundant_cuts(result) == 1


def test_only_an_arbitrary_choice_makes_redundant_cuts():
    problems = [crowded_corners(np.random.default_rng(seed), 2, 12).problem for seed in range(3)]

    def count(choice):
        results = (cs.solve(p, "supporting_hyperplane", choice=choice) for p in problems)
        return sum(map(redundant_cuts, results))

    assert count("extreme") == 0 < count("arbitrary")


def test_the_picture_shows_the_boundary_and_one_segment_per_cut():
    instance = ellipsoids(np.random.default_rng(0), 2)
    result = cs.solve(instance.problem)
    tables = instance.series(result)
    outline = np.column_stack([tables["region"]["x1"], tables["region"]["x2"]])
    worst = np.max([g(outline) for g in instance.problem.constraints], axis=0)
    np.testing.assert_allclose(worst, 0, atol=1e-3)
    assert np.isfinite(tables["cuts"]["x1"]).sum() == 2 * result.iterations


@pytest.mark.parametrize("n", [1, 2, 4])
def test_the_multistart_reference_finds_the_optimum_and_exposes_a_false_bound(n):
    instance = ellipsoids(np.random.default_rng(n), n)
    result = cs.solve(instance.problem)
    measures = instance.measures(result)
    assert measures["bound_excess"] <= 1e-9
    assert -1e-9 <= measures["objective_excess"] <= 1e-6
    local = replace(result, objective=result.objective + 0.1, lower_bound=result.objective + 0.1)
    assert instance.measures(local)["bound_excess"] > 0.09
