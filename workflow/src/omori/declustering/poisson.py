"""Whether times could be those of a Poisson process of constant rate."""

from typing import NamedTuple

import numpy as np
from scipy import special

from omori.support.arrays import Floats

FEWEST = 20
LEVEL = 0.05
BAND = float(special.kolmogi(LEVEL / 2))
"""How far the count of n times may stray from a steady one, in units of the root of n."""
_PER_INTERVAL = 5


class PoissonTest(NamedTuple):
    p_steady: float
    """Kolmogorov and Smirnov's test that the times are uniform. It sees slow changes of rate."""
    dispersion: float
    """The variance over the mean of the counts in equal intervals, which hold five events on average."""
    p_dispersion: float
    """The two-sided chi-squared test that this is 1. It sees bursts, and gaps that declustering has cut."""

    @property
    def passed(self) -> bool:
        """The two tests share the level."""
        return min(self.p_steady, self.p_dispersion) >= LEVEL / 2


def poisson_test(times: Floats, duration: float) -> PoissonTest | None:
    """Test ascending times from 0 to `duration`, given their number. None if they are too few."""
    if (n := len(times)) < FEWEST:
        return None
    ahead = np.arange(1, n + 1) / n - times / duration
    largest = max(ahead.max(), 1 / n - ahead.min())
    p_steady = special.kolmogorov(largest * (n**0.5 + 0.12 + 0.11 / n**0.5))  # Stephens' form for finite n
    counts = np.histogram(np.clip(times / duration, 0, 1), n // _PER_INTERVAL, (0, 1))[0]
    dispersion, freedom = counts.var(ddof=1) / counts.mean(), len(counts) - 1
    tail = min(special.chdtr(freedom, freedom * dispersion), special.chdtrc(freedom, freedom * dispersion))
    return PoissonTest(float(p_steady), float(dispersion), float(2 * tail))
