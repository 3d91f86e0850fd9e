"""The gate's decision rule: a confidence interval for a ratio, held against a threshold."""

from dataclasses import dataclass
from enum import StrEnum
from math import inf, nan
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from conebench.errors import UsageError

LEVEL = 0.95
"""The confidence with which a family of intervals holds."""
MEASURES = ("cpu_s", "wall_s", "peak_memory_mb")


class Decision(StrEnum):
    """What an interval says. The members go from the most urgent to the least."""

    WORSE = "regression"
    UNDECIDED = "undecided"
    BETTER = "improvement"
    WITHIN = "within the threshold"


@dataclass(frozen=True)
class Rule:
    """What the gate judges, and how strictly.

    Attributes
    ----------
    threshold
        The ratio, new over old, past which one of the `measures` is a regression.
    accuracy
        The same for the residual and the error.
    """

    threshold: float = 1.1
    accuracy: float = 10.0
    measures: tuple[str, ...] = ("cpu_s",)

    def __post_init__(self) -> None:
        for name in ("threshold", "accuracy"):
            if not 1 < (value := getattr(self, name)) < inf:
                raise UsageError(f"--{name} is a ratio above 1, such as 1.1 for 10%, not {value:g}")


class Interval(NamedTuple):
    """A ratio, new over old, with its confidence limits."""

    ratio: float
    low: float
    high: float

    def decision(self, threshold: float) -> Decision:
        """Say on which side of the threshold the whole interval lies, if it does on one."""
        if self.low > threshold:
            return Decision.WORSE
        if self.high < 1 / threshold:
            return Decision.BETTER
        return Decision.WITHIN if self.high <= threshold else Decision.UNDECIDED

    def allowing_for(self, drift: float) -> "Interval":
        """Widen the interval to hold whether or not the machine slowed down by this factor."""
        return self._replace(low=self.low / max(drift, 1), high=self.high / min(drift, 1))


def interval(log_ratios: ArrayLike, family: int = 1, trim: float = 0.0) -> Interval:
    """Return the mean of independent log ratios, with its t interval, as ratios.

    Bonferroni's correction covers `family` intervals. The share `trim` is cut from each end, and
    the variance is then the Winsorised one of Tukey and McLaughlin (1963).
    """
    values = np.sort(np.asarray(log_ratios, dtype=float))
    count = len(values)
    if count < 2:
        return Interval(float(np.exp(values[0])) if count else nan, 0.0, inf)
    cut = int(trim * count)
    kept = values[cut : count - cut]
    squares = count * values.clip(kept[0], kept[-1]).var()
    error = np.sqrt(squares / (len(kept) * (len(kept) - 1)))
    margin = error * stdtrit(len(kept) - 1, 1 - (1 - LEVEL) / (2 * family))
    with np.errstate(over="ignore"):
        return Interval(*np.exp(kept.mean() + np.array([0, -margin, margin])).tolist())
