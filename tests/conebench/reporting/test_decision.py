import numpy as np
import pytest
from scipy import stats

from conebench.reporting.decision import LEVEL, Decision, Interval, interval


def test_interval_is_students():
    values = np.random.default_rng(0).normal(0.1, 0.05, 7)
    limits = stats.ttest_1samp(values, 0).confidence_interval(1 - (1 - LEVEL) / 4)
    assert np.log(interval(values, family=4)) == pytest.approx([values.mean(), *limits])


@pytest.mark.parametrize(("count", "trim", "outliers"), [(3, 0, 0), (10, 0.2, 0.1), (40, 0.2, 0.1)])
def test_interval_holds_the_true_ratio_as_often_as_it_says(count, trim, outliers):
    rng = np.random.default_rng(count)
    noise = rng.normal(0, 0.05, (2000, count)) * np.where(
        rng.random((2000, count)) < outliers, 9, 1
    )
    found = [interval(np.log(1.2) + row, trim=trim) for row in noise]
    assert np.mean([low < 1.2 < high for _, low, high in found]) == pytest.approx(LEVEL, abs=0.02)


@pytest.mark.parametrize(
    ("low", "high", "decision"),
    [
        (1.11, 1.5, Decision.WORSE),
        (1.05, 1.5, Decision.UNDECIDED),
        (0.5, 1.11, Decision.UNDECIDED),
        (0.5, 1.09, Decision.WITHIN),
        (1.05, 1.09, Decision.WITHIN),
        (0.5, 0.9, Decision.BETTER),
    ],
)
def test_whole_interval_must_be_on_one_side(low, high, decision):
    assert Interval((low * high) ** 0.5, low, high).decision(1.1) is decision


def test_one_sample_decides_nothing():
    assert interval([1.0]).decision(1.1) is Decision.UNDECIDED
