"""The outcome of a statistical test, and the elementary tests that the residuals share."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from omori.support.arrays import Floats

LEVEL = 0.05


@dataclass(frozen=True)
class Outcome:
    """`p_value` is None for a test that the data were too few to make."""

    statistic: float | None = None
    p_value: float | None = None

    @property
    def rejected(self) -> bool:
        return self.p_value is not None and self.p_value <= LEVEL

    def summary(self) -> dict[str, Any]:
        return {"statistic": self.statistic, "p_value": self.p_value, "rejected": self.rejected}


def uniformity(values: Floats) -> Outcome:
    """The Kolmogorov-Smirnov test of values that should be uniform from 0 to 1."""
    from scipy.stats import kstest

    if len(values) == 0:
        return Outcome()
    result = kstest(values, "uniform")
    return Outcome(float(result.statistic), float(result.pvalue))


def exponential_gaps(times: Floats) -> Outcome:
    """The Kolmogorov-Smirnov test of the gaps between times that should be Poisson with rate 1."""
    return uniformity(-np.expm1(-np.diff(times, prepend=0.0)))


def two_sided(count: int, at_least: float, at_most: float) -> Outcome:
    """From the chances of at least, and of at most, the observed count."""
    return Outcome(float(count), float(min(1.0, 2 * at_least, 2 * at_most)))


def poisson_count(count: int, expected: float) -> Outcome:
    from scipy.stats import poisson

    return two_sided(count, poisson.sf(count - 1, expected), poisson.cdf(count, expected))
