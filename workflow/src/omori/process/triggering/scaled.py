"""The Omori law in time, times a power law in distance whose scale may grow with magnitude."""

import dataclasses
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.kernels import etas_pairs
from omori.process.pairs import AllPairs, Guide, ListedPairs, Pairs, earlier, worth_listing
from omori.process.region_mass import RegionMass, circles, power_law_mass
from omori.process.triggering.ellipses import Ellipses
from omori.process.triggering.omori import OmoriLaw
from omori.process.triggering.power_law import PowerLawTriggering
from omori.support.arrays import Floats, Ints
from omori.support.records import record


@record("etas_triggering")
class EtasTriggering(OmoriLaw):
    """f = (q - 1) / (pi s) (1 + r^2 / s)^-q, with s = d exp(gamma (m - m0)) in squared units of distance."""

    d: float = 1.0
    q: float = 2.0
    gamma: float = 0.0
    ellipses: Ellipses | None = None
    observed: Floats | None = None
    """The catalog's magnitudes, over which `distance_density` averages."""
    pair_tolerance: float = 0.0
    """That of `ListedPairs`, for sums over many pairs. At 0, every sum is exact."""

    def scale(self, magnitude: Floats) -> Floats:
        return self.d * np.exp(self.gamma * self.excess(magnitude))

    def shapes(self, parents: Events) -> Floats:
        """The parents' centres and metrics, before scaling. See `kernels.radial`."""
        return circles(parents.x, parents.y) if self.ellipses is None else self.ellipses.shapes(parents)

    def scaled_shapes(self, parents: Events, shapes: Floats | None = None) -> Floats:
        shapes = self.shapes(parents) if shapes is None else shapes
        return np.vstack([shapes[:2], shapes[2:] / np.sqrt(self.scale(parents.m))])

    def _round(self, scale: Any) -> PowerLawTriggering:
        return PowerLawTriggering(self.K, self.alpha, self.p, self.c, scale, self.q)

    def _pooled(self, function: Callable, distance: Floats, magnitude: float | None) -> Floats:
        given = self.observed if magnitude is None else np.array([magnitude])
        values, counts = np.unique(np.round([self.m0] if given is None else given, 2), return_counts=True)
        weight = counts * self.strength(values)
        return (
            function(self._round(self.scale(values)), np.asarray(distance)[..., None]) @ weight / weight.sum()
        )

    def distance_density(self, distance: Floats, magnitude: float | None = None) -> Floats:
        """h(r) = 2 pi r f(r) for a parent of `magnitude`, or else for all aftershocks together.

        An ellipse counts as the circle of equal area.
        """
        return self._pooled(PowerLawTriggering.distance_density, distance, magnitude)

    def distance_cdf(self, distance: Floats, magnitude: float | None = None) -> Floats:
        return self._pooled(PowerLawTriggering.distance_cdf, distance, magnitude)

    @property
    def median_distance(self) -> float:
        """Of all direct aftershocks together from their parents."""
        from scipy.optimize import brentq  # slow to import

        return float(np.exp(brentq(lambda z: self.distance_cdf(np.exp(z)) - 0.5, -100.0, 150.0)))

    def offsets(self, rng: np.random.Generator, parents: Events) -> tuple[Floats, Floats]:
        u, v = self._round(self.scale(parents.m)).offsets(rng, parents)
        x, y, a, b, e = self.shapes(parents)
        return x - parents.x + (u - b * v / e) / a, y - parents.y + v / e

    def shares(self, parents: Events, region: Any) -> Floats:
        return power_law_mass(self.scaled_shapes(parents), self.q, region)

    def rate(self, parents: Events, points: Events) -> Floats:
        return self.sums(parents, points)[0]

    def densities(self, parents: Events, x: Floats, y: Floats) -> Floats:
        """f of each parent (rows) at each place (columns)."""
        cx, cy, a, b, e = self.scaled_shapes(parents)[:, :, None]
        spread = 1 + (a * (x - cx) + b * (y - cy)) ** 2 + (e * (y - cy)) ** 2
        return (self.q - 1) / np.pi * a * e * spread**-self.q

    def guide(self, parents: Events, shapes: Floats | None = None) -> Guide:
        """The law itself, with each ellipse as a circle."""
        x, y, a, b, e = self.shapes(parents) if shapes is None else shapes
        stretch = np.arccosh(np.maximum((a * a + b * b + e * e) / 2, 1.0))  # the log of the ratio of its axes
        log_peak = self._log_peak(parents) - self.p * np.log(self.c)
        centres = dataclasses.replace(parents, x=x, y=y)
        return Guide(centres, log_peak, self.scale(parents.m), self.c, self.p, self.q, slack=self.q * stretch)

    def sums(
        self, parents: Events, points: Events, shapes: Floats | None = None, pairs: Pairs | None = None
    ) -> Floats:
        """The columns of `etas_pairs.sums`, as rows. The first is triggered events per day and unit area."""
        pairs = pairs or self._pairs(parents, points)
        return self._over(pairs, etas_pairs.sums, self._table(parents, shapes), points, 7)

    def rate_slopes(self, parents: Events, points: Events, shapes: Floats | None, pairs: Pairs) -> Floats:
        """Rows: the rate at each point, and its derivatives in c, alpha, p, d, q and gamma."""
        total, by_m, by_shift, by_log, by_v, by_mv, by_spread = self.sums(parents, points, shapes, pairs)
        q = self.q
        in_space = (
            ((q - 1) * total - q * by_v) / self.d,
            total / (q - 1) - by_spread,
            (q - 1) * by_m - q * by_mv,
        )
        return np.array([total, -self.p * by_shift, by_m, -by_log, *in_space])

    def integral_slopes(self, parents: Events, window: Window, masses: RegionMass) -> Floats:
        """The aftershocks expected in the window, and the same derivatives."""
        m, strength = self.excess(parents.m), self.strength(parents.m)
        area, by_c, by_p = self.exposures(parents, window)
        mass, by_scale, by_q = masses.power_law(self.scale(parents.m), self.q) * strength
        in_time = area @ mass, by_c @ mass, area @ (mass * m), by_p @ mass
        return np.array([*in_time, area @ by_scale / self.d, area @ by_q, area @ (by_scale * m)])

    def strongest_at(self, parents: Events, points: Events) -> tuple[Ints, Floats]:
        """The row of the parent that adds most to each point's rate (-1 if there is none), and how much."""
        table = self._table(parents, None)
        table = np.vstack([table, table[0], np.arange(len(parents))])
        parent, term = self._over(self._pairs(parents, points), self._strongest, table, points, 2)
        return parent.astype(np.int64), np.exp(term)

    @property
    def _strongest(self) -> Any:
        return etas_pairs.strongest

    def pair_rates(self, parents: Events, children: Events) -> Iterator[tuple[Ints, Ints, Floats]]:
        """A few children at a time: their rows, those of the earlier parents, and each pair's rate."""
        for rows in np.array_split(np.arange(len(children)), 1 + len(children) // 32):
            few = children[rows]
            before = parents[near := np.arange(earlier(parents, few).max(initial=0))]
            lag = few.t[:, None] - before.t
            in_time = np.where(lag > 0, self.strength(before.m) * self.decay(np.abs(lag)), 0.0)
            yield rows, near, in_time * self.densities(before, few.x, few.y).T

    def _pairs(self, parents: Events, points: Events) -> Pairs:
        if self.pair_tolerance and worth_listing(parents, points):
            return ListedPairs(self.guide(parents), points, self.pair_tolerance, earlier(parents, points))
        return AllPairs(earlier(parents, points))

    def _log_peak(self, parents: Events) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log(self.strength(parents.m) * (self.q - 1) / (np.pi * self.scale(parents.m)))

    def _table(self, parents: Events, shapes: Floats | None) -> Floats:
        scaled = self.scaled_shapes(parents, shapes)
        return np.vstack([self._log_peak(parents), scaled, parents.t, self.excess(parents.m)])

    def _over(self, pairs: Pairs, kernel: Any, table: Floats, points: Events, columns: int) -> Floats:
        at = np.column_stack([points.x, points.y, points.t])
        return pairs.sums(kernel, table, at, columns, (float(self.c), float(self.p), float(self.q))).T
