import numpy as np
import pytest
from scipy.optimize import brentq

import conesolve as cs
from conebench.errors import Skip
from conebench.instances.fir_filter import fir_filter
from conebench.instances.semi_infinite import named_sip, on_coarsest_grid, true_violation

NAMES = ["4.1-c1", "4.1-c2", "4.1-c3", "4.2", "4.3", "TFI2", "OET1", "OET3"]


def named(name, seed=0, **options):
    return named_sip(np.random.default_rng(seed), name, **options)


@pytest.mark.parametrize("method", ["auto", "explicit_exchange"])
@pytest.mark.parametrize("name", NAMES)
def test_known_optimum_and_printed_digits(name, method):
    instance = named(name)
    result = cs.solve(instance.problem, method, start=instance.start)
    measures = instance.measures(result)
    assert result.status == "solved"
    assert result.objective == pytest.approx(instance.optimum, abs=1e-6)
    assert measures["true_violation"] <= 1e-8
    assert ("off_print" in measures) == name.startswith("4")
    assert measures.get("off_print", 0) <= 1e-3
    assert instance.series(result)["active"]["slack"] == pytest.approx(0, abs=1e-7)


def test_problem_4_2_against_its_dual_on_the_end_point():
    c = 1 / np.arange(1, 8)
    multiplier = brentq(lambda nu: c[0] - nu - np.linalg.norm(c[1:] - nu), 0, 1, xtol=1e-15)
    assert cs.solve(named(4.2).problem).objective == pytest.approx(5 * multiplier, abs=1e-10)


def test_the_start_is_n_plus_1_points_that_follow_the_seed():
    first, again, other = (named("4.3", seed).start for seed in (0, 0, 1))
    assert first.shape == (9,)
    assert first.tolist() == again.tolist() != other.tolist()


def test_the_coarsest_grid_is_the_first_that_is_feasible():
    problem = named("TFI2", find_grid=True).problem
    result = on_coarsest_grid(problem, 1e-8, 60)
    coarser = cs.solve(problem, "uniform_grid", points=result.largest_subproblem // 2 + 1)
    assert true_violation(problem, result) <= 1e-8 < true_violation(problem, coarser)
    with pytest.raises(Skip, match="find_grid"):
        on_coarsest_grid(named("TFI2").problem, 1e-8, 60)


@pytest.mark.parametrize("taps", [11, 101])
def test_the_filter_matches_remez(taps):
    instance = fir_filter(taps)
    result = cs.solve(instance.problem)
    measures = instance.measures(result)
    assert result.status == "solved"
    assert 0.99 <= measures["over_remez"] <= 1
    assert measures["ripple"] == pytest.approx(result.objective, rel=1e-6)
    assert result.active_indices.size == taps // 2 + 2  # the alternation theorem


def test_a_norm_bound_costs_ripple_only_if_it_binds():
    free, loose, tight = (
        instance.measures(cs.solve(instance.problem))
        for instance in (fir_filter(21, bound) for bound in (None, 1, 0.6))
    )
    assert loose["ripple"] == pytest.approx(free["ripple"], abs=1e-8)
    assert tight["taps_norm"] == pytest.approx(0.6, abs=1e-8)
    assert tight["ripple"] > 1.5 * free["ripple"]


@pytest.mark.parametrize(
    ("options", "message"), [({"taps": 20}, "odd"), ({"taps": 21, "stop_edge": 0.1}, "stop_edge")]
)
def test_bad_filter(options, message):
    with pytest.raises(ValueError, match=message):
        fir_filter(**options)


def test_newton_steps_continue_the_series_of_violations():
    instance = named("4.1-c3")
    series = instance.series(cs.solve(instance.problem))
    rounds, steps = series["exchange"], series["newton"]
    assert all(steps[name][0] == rounds[name][-1] for name in ("iteration", "violation"))
    assert steps["violation"][0] > 1e-6 > 1e-8 > steps["violation"][-1] > 0
    assert "newton" not in instance.series(cs.solve(instance.problem, "explicit_exchange"))
