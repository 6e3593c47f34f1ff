"""Super-thinning (Clements, Schoenberg and Veen 2012; Gordon 2017, section 4.4)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.residuals.outcomes import Outcome, exponential_gaps, poisson_count, uniformity
from omori.support.arrays import Bools, Floats

MAX_POINTS = 10_000


@dataclass(frozen=True)
class SuperThinned:
    """Points in time order that are a homogeneous Poisson process if the intensity was the true one."""

    t: Floats
    x: Floats
    y: Floats
    observed: Bools
    """True for an event that was kept, and False for a simulated point."""
    duration: float
    expected: float
    """The mean number of points under the true intensity."""
    share: float
    """Below 1, the points were thinned once more, each kept with this chance, to bound the work."""

    def window_of(self, windows: int) -> np.ndarray:
        """Each point's number among equal windows of time."""
        return np.clip((self.t / self.duration * windows).astype(np.int64), 0, windows - 1)

    def tests(self) -> dict[str, Outcome]:
        tests = {
            "thinned_count": poisson_count(len(self.t), self.expected),
            "thinned_times": uniformity(self.t / self.duration),
        }
        if np.isnan(self.x).any():
            tests["thinned_gaps"] = exponential_gaps(self.t / self.duration * self.expected)
        return tests


def super_thin(
    rng: np.random.Generator,
    events: Events,
    intensity: Callable[[Floats, Floats, Floats], Floats],
    duration: float,
    region: Region | None,
    expected: float,
    limit: int = MAX_POINTS,
) -> SuperThinned:
    """Keep each event with chance min(1, k / lambda), and add points at the rate max(0, k - lambda).

    k is `expected` over the volume of the window. Without a `region`, only time counts. The last thinning
    to about `limit` points is independent of the rest, so it is done first and saves evaluating lambda.
    """
    share = min(1.0, limit / max(expected, len(events), 1))
    n = rng.poisson(share * expected)
    some = events[rng.random(len(events)) < share]
    added = Events.of(rng.uniform(0, duration, n), *(region.sample(rng, n) if region else ()))
    points = Events.join([some, added])
    order = np.argsort(points.t, kind="stable")
    points, observed = points[order], order < len(some)
    k = expected / duration / (region.area if region else 1.0)
    rate = intensity(points.t, points.x, points.y) if len(points) else np.empty(0)
    chance = rng.random(len(points))
    keep = np.where(observed, chance * rate < k, chance * k >= rate)
    kept = points[keep] if region else Events.of(points.t[keep])
    return SuperThinned(kept.t, kept.x, kept.y, observed[keep], duration, share * expected, share)
