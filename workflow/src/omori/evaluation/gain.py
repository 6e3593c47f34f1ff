"""The information gain of one forecast over another, with an interval that allows for clustering."""

from dataclasses import dataclass

import numpy as np

from omori.evaluation.csep_tests import paired_t_test
from omori.residuals.outcomes import LEVEL
from omori.support.arrays import Floats, Ints

BLOCKS = 5  # more give narrower intervals, which hold less often when a few sequences are large


@dataclass(frozen=True)
class Gain:
    """Natural-log likelihood ratio per event (Rhoades et al. 2011), with its 95% interval.

    There is no `value` without an event, and no interval without events in two blocks of time.
    """

    value: float | None = None
    lower: float | None = None
    upper: float | None = None
    t_lower: float | None = None
    """The interval of CSEP's paired T test, which takes events to be independent. It needs two of them."""
    t_upper: float | None = None


def information_gain(first: Floats, second: Floats, block: Ints, expected: Floats) -> Gain:
    """From two forecasts' rates at each event, its `block` of time, and what each expects in each block.

    The events of a sequence share their luck. So the standard error is the jackknife's, leaving out one block
    at a time, with Student's t for that few blocks. The interval is never narrower than the T test's.
    """
    from scipy.stats import t

    if not len(first):
        return Gain()
    value, t_lower, t_upper = paired_t_test(first, second, *expected.sum(axis=1))
    counts = np.bincount(block, minlength=BLOCKS)
    if t_lower is None or t_upper is None or counts.max() == len(block):
        return Gain(value, None, None, t_lower, t_upper)
    sums = np.bincount(block, np.log(first) - np.log(second), BLOCKS) - (expected[0] - expected[1])
    without = (sums.sum() - sums) / (len(block) - counts)
    reach = float(t.isf(LEVEL / 2, BLOCKS - 1) * np.sqrt((BLOCKS - 1) * without.var()))
    return Gain(value, min(value - reach, t_lower), max(value + reach, t_upper), t_lower, t_upper)
