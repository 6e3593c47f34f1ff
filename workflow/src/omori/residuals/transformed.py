"""Transformed times (Ogata 1988): under the true intensity they are a Poisson process of rate 1."""

from dataclasses import dataclass

import numpy as np

from omori.catalog.events import Events
from omori.estimation.abilities import HasIntensity
from omori.residuals.outcomes import Outcome, exponential_gaps, uniformity
from omori.support.arrays import Floats


@dataclass(frozen=True)
class TransformedTimes:
    ids: np.ndarray | None
    t: Floats
    tau: Floats
    """The number of events expected in the region from day 0 to each of `t`."""
    total: float
    """The same, to the end of the window."""
    share: float
    """The chance that a target was used. Those used are a Poisson process of this rate in `tau`."""

    @property
    def ties(self) -> int:
        """Events at the same recorded time as the one before. No intensity can explain a gap of zero."""
        return int(np.sum(np.diff(self.t) == 0))

    def tests(self) -> dict[str, Outcome]:
        return {
            "transformed_times": uniformity(self.tau / self.total),
            "transformed_gaps": exponential_gaps(self.tau * self.share),
        }


def transform_times(
    rng: np.random.Generator, model: HasIntensity, events: Events, limit: int
) -> TransformedTimes:
    """tau_i = the integral of lambda up to t_i, for every target or for about `limit` of them at random."""
    targets = events.targets
    share = min(1.0, limit / max(len(targets), 1))
    used = targets[rng.random(len(targets)) < share]
    times, index = np.unique(np.concatenate([[0.0], used.t, [model.window.duration]]), return_inverse=True)
    tau = np.append(0.0, np.cumsum(np.maximum(model.integrate(times, None, events)[:, 0], 0.0)))[index]
    return TransformedTimes(used.id, used.t, tau[1:-1], float(tau[-1]), share)
