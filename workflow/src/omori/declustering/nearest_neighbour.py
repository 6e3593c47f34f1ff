"""Declustering by cutting the long links between nearest neighbours (Zaliapin and Ben-Zion 2013)."""

import math
from dataclasses import dataclass

import numpy as np

from omori.declustering import mixture
from omori.declustering.proximity import Neighbours, Search
from omori.declustering.shocks import Shocks, Unsuited
from omori.support.arrays import Floats, Ints
from omori.support.seeds import generator

_FEWEST = 50
_USUAL = -5.0  # log10 of the threshold, for km, years, b = 1 and df = 1.6
_BY_CHANCE = 0.01  # the share of a catalog without clusters that is linked
_TOO_MANY = 0.25  # a mixture that links more than this share by chance is in doubt
_HELD = 0.01  # the share of events, the largest, that keep their times
_FALSE_ALARMS = 0.001  # how often such a catalog may be taken for a clustered one


@dataclass(frozen=True)
class Forest:
    """Each event's link to its nearest neighbour, and where to cut."""

    neighbours: Neighbours
    seen: Floats
    """The targets' log10 proximities."""
    by_chance: Floats
    """The same when they are given random times."""
    log_threshold: float
    basis: str
    """Words that follow "The threshold"."""
    doubtful: bool
    """Whether the user should look at the diagram before trusting the threshold."""

    @classmethod
    def of(
        cls, shocks: Shocks, b_value: float, fractal_dimension: float, threshold: float | None = None
    ) -> "Forest":
        search, targets = Search(shocks, b_value, fractal_dimension), shocks.is_target
        neighbours, random = search.neighbours(shocks.time), _random_times(shocks)
        seen, by_chance = (
            values[targets & ~np.isnan(values)]
            for values in (neighbours.log_proximity, search.neighbours(random).log_proximity)
        )
        if threshold is not None:
            return cls(neighbours, seen, by_chance, math.log10(threshold), "was given", False)
        usual = shocks.on_globe and shocks.has_magnitudes and (b_value, fractal_dimension) == (1, 1.6)
        return cls(neighbours, seen, by_chance, *_threshold(seen, by_chance, usual))

    def clusters(self) -> Ints:
        """For each event, the row of the first in its cluster."""
        parent = self.neighbours.parent
        root = np.where(self.neighbours.log_proximity < self.log_threshold, parent, np.arange(len(parent)))
        while (root != root[root]).any():
            root = root[root]
        return root

    @property
    def account(self) -> str:
        value = f"{self.log_threshold:.2f}".replace("-", "−")
        account = f"The threshold, log10 η = {value}, {self.basis}."
        if min(len(self.seen), len(self.by_chance)) >= _FEWEST:
            real, random = (np.mean(values < self.log_threshold) for values in (self.seen, self.by_chance))
            account += (
                f" It links {real:.0%} of the events, and would link {random:.0%} if their times were random."
            )
        return account


def _random_times(shocks: Shocks) -> Ints:
    """Uniform times, except for earlier history and for the largest events.

    When a great shock falls shifts thousands of proximities at once, which would pass for clustering.
    """
    time = shocks.time.copy()
    start, end = time[shocks.is_target][[0, -1]]
    moved = time >= start
    if shocks.has_magnitudes:
        moved[np.argsort(-shocks.magnitude, kind="stable")[: math.ceil(_HELD * len(time))]] = False
    time[moved] = generator(0, "nearest_neighbour").integers(start, end, moved.sum(), endpoint=True)
    return time


def _threshold(seen: Floats, by_chance: Floats, usual: bool) -> tuple[float, str, bool]:
    """A mixture splits even a catalog of independent events, so it is asked only if there are clusters.

    There are if the proximities are smaller than with random times, by a one-sided Smirnov test.
    """
    if min(len(seen), len(by_chance)) < _FEWEST:
        few = f"fewer than {_FEWEST} events have an earlier one"
        if not usual:
            raise Unsuited(f"{few}, which is too few to estimate its `threshold`")
        return _USUAL, f"is the customary one, because {few}", True
    seen, by_chance = np.sort(seen), np.sort(by_chance)
    real, random = np.arange(1, len(seen) + 1) / len(seen), np.searchsorted(by_chance, seen) / len(by_chance)
    excess = (real - random).max()
    if excess**2 < -math.log(_FALSE_ALARMS) / 2 * (1 / len(seen) + 1 / len(by_chance)):
        basis = "is set low, because the events are not clearly closer than they are with random times"
        return float(np.quantile(by_chance, _BY_CHANCE)), basis, True
    between = mixture.boundary(seen)
    if usual and np.median(seen if between is None else seen[seen >= between]) < _USUAL - 1:
        return (
            _USUAL,
            "is the customary one, because every mode lies far below it, as in a lone sequence",
            True,
        )
    if between is not None:
        in_doubt = bool(np.mean(by_chance < between) > _TOO_MANY)
        return between, "parts the two modes of a Gaussian mixture", in_doubt
    # If a share `excess` is clustered, (1 - excess) x random of the links are false, and the rest are true.
    gain = real - 2 * (1 - excess) * random
    basis = "is where links become as likely false as true, because the proximities have only one mode"
    return float(seen[gain.argmax()]), basis, True
