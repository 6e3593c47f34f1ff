"""The Omori law in time, times a power law in distance whose scale may grow with magnitude."""

import dataclasses
from collections.abc import Callable, Iterator
from typing import Any, ClassVar

import numpy as np

from omori.catalog.events import Events
from omori.kernels import etas_pairs
from omori.kernels.baseline import Shocks
from omori.process.pairs import AllPairs, Guide, ListedPairs, Pairs, earlier, worth_listing
from omori.process.region_mass import circles, power_law_mass
from omori.process.triggering.ellipses import Ellipses
from omori.process.triggering.footprints import Footprints, contend
from omori.process.triggering.omori import OmoriLaw
from omori.process.triggering.power_law import PowerLawTriggering
from omori.support.arrays import Floats, Ints
from omori.support.records import record


@record("etas_triggering")
class EtasTriggering(OmoriLaw):
    """f = (q - 1) / (pi s) (1 + r^2 / s)^-q, with s = d exp(gamma (m - m0)) in squared units of distance."""

    _kernels: ClassVar[Any] = etas_pairs

    d: float = 1.0
    q: float = 2.0
    gamma: float = 0.0
    ellipses: Ellipses | None = None
    observed: Floats | None = None
    """The catalog's magnitudes, over which `distance_density` averages."""
    pair_tolerance: float = 0.0
    """That of `ListedPairs`, for sums over many pairs. At 0, every sum is exact."""
    footprints: Footprints | None = None
    epicentral: float = 1.0
    """For a shock that has a footprint, the share of its children that follow f. The others follow that."""
    baseline: float | None = None
    """B in `strength`. Only a law with footprints may have one."""

    @property
    def _columns(self) -> int:
        return 10

    def strength(self, magnitude: Floats) -> Floats:
        """K (exp(alpha (m - m0)) + B exp(alpha (the cutoff - m0))).

        An event marks its place as active, whatever its size. Without B, the small events, which are most of
        a catalog, therefore hold alpha down, and the more so the lower the cutoff.
        """
        grown = super().strength(magnitude)
        return grown + self.baseline * self.at_cutoff if self.baseline else grown

    @property
    def at_cutoff(self) -> Floats:
        """The part of `strength` that grows, at the cutoff."""
        return self.K * np.exp(self.alpha * self._shocks[1])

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
        weight = counts * self.strength(values) * self.round_shares(Events.of(0.0, m=values))
        return (
            function(self._round(self.scale(values)), np.asarray(distance)[..., None]) @ weight / weight.sum()
        )

    def distance_density(self, distance: Floats, magnitude: float | None = None) -> Floats:
        """h(r) = 2 pi r f(r) for a parent of `magnitude`, or else for all aftershocks that follow f.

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
        shares = power_law_mass(self.scaled_shapes(parents), self.q, region)
        return (
            shares
            if self.footprints is None
            else self.footprints.mixed(self.epicentral, parents, region, shares)
        )

    def rate(self, parents: Events, points: Events) -> Floats:
        return self.sums(parents, points)[0]

    def densities(self, parents: Events, x: Floats, y: Floats) -> Floats:
        """f of each parent (rows) at each place (columns), times the share of children that follow it."""
        cx, cy, a, b, e = self.scaled_shapes(parents)[:, :, None]
        spread = 1 + (a * (x - cx) + b * (y - cy)) ** 2 + (e * (y - cy)) ** 2
        return (self.q - 1) / np.pi * self.round_shares(parents)[:, None] * a * e * spread**-self.q

    def guide(self, parents: Events, shapes: Floats | None = None) -> Guide:
        """The law itself, with each ellipse as a circle."""
        x, y, a, b, e = self.shapes(parents) if shapes is None else shapes
        stretch = np.arccosh(np.maximum((a * a + b * b + e * e) / 2, 1.0))  # the log of the ratio of its axes
        log_peak = self._log_peak(parents) - self.p * np.log(self.c)
        centres = dataclasses.replace(parents, x=x, y=y)
        return Guide(centres, log_peak, self.scale(parents.m), self.c, self.p, self.q, slack=self.q * stretch)

    def sums(
        self,
        parents: Events,
        points: Events,
        shapes: Floats | None = None,
        pairs: Pairs | None = None,
        traced: Pairs | None = None,
    ) -> Floats:
        """The columns of the kernel's `sums`, as rows. The first is triggered events per day and unit area.

        With footprints, the last is its derivative in `epicentral`.
        """
        pairs = pairs or self._pairs(parents, points)
        sums = self._over(pairs, self._kernels.sums, self._table(parents, shapes), points, self._columns)
        if self.footprints is not None:
            more = self.traced_sums(parents, points, traced or self.footprints.listed(parents, points))
            sums[:-1] += (1 - self.epicentral) * more[:-1]
            sums[-1] = sums[-1] / self.epicentral - more[0]
        return sums

    def traced_sums(self, parents: Events, points: Events, traced: Pairs) -> Floats:
        """`sums` of the large shocks, if all of their children followed their footprints."""
        sums = self._over(traced, self._kernels.sums, self._flat_table(parents), points, self._columns)
        self._without_slopes_in_space(sums)
        return sums

    def _without_slopes_in_space(self, sums: Floats) -> None:
        sums[4:6], sums[6] = sums[:2] * (self.q - 1) / self.q, sums[0] / (self.q - 1)

    def _flat_table(self, parents: Events) -> Floats:
        """The large shocks' table, with a kernel of 1 everywhere."""
        assert self.footprints is not None
        shocks = parents[self.footprints.holds(parents)]
        table = self._table(shocks, np.zeros((5, len(shocks))))
        with np.errstate(divide="ignore"):
            table[0] = np.log(self.of(shocks).strength(shocks.m))
        return table

    def strongest_at(self, parents: Events, points: Events) -> tuple[Ints, Floats]:
        """The row of the parent that adds most to each point's rate (-1 if there is none), and how much."""
        table = self._table(parents, None)
        table = np.vstack([table, table[0], np.arange(len(parents))])
        parent, term = self._over(self._pairs(parents, points), self._kernels.strongest, table, points, 2)
        parent, term = parent.astype(np.int64), np.exp(term)
        if self.footprints is not None:
            rows, which, density = self.footprints.pairs(parents, points)
            large = np.flatnonzero(self.footprints.holds(parents))
            rates = self._shock_rates(parents[large], which, points, rows, density)
            contend(parent, term, rows, large[which], rates)
        return parent, term

    def _shock_rates(self, shocks: Events, which: Ints, points: Events, rows: Ints, traced: Floats) -> Floats:
        """What shocks[which] add at points[rows], where their footprints have the densities `traced`."""
        own = self.of(each := dataclasses.replace(shocks, id=None)[which])
        squared, scale = (points.x[rows] - each.x) ** 2 + (points.y[rows] - each.y) ** 2, own.scale(each.m)
        plain = (self.q - 1) / np.pi / scale * (1 + squared / scale) ** -self.q
        density = traced + self.epicentral * (plain - traced)
        return own.strength(each.m) * own.decay(points.t[rows] - each.t) * density

    @property
    def _shocks(self) -> Shocks:
        if (rule := self.footprints) is None:
            return np.inf, 0.0, 0.0, -1.0
        baseline = -1.0 if self.baseline is None else float(self.baseline)
        return rule.magnitude - 1e-9 - self.m0, rule.cutoff - self.m0, float(self.alpha), baseline

    def round_shares(self, parents: Events) -> Floats:
        """The share of each parent's children that follow f."""
        return np.where(self.excess(parents.m) >= self._shocks[0], self.epicentral, 1.0)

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
            strength = self.strength(parents.m) * self.round_shares(parents)
            return np.log(strength * (self.q - 1) / (np.pi * self.scale(parents.m)))

    def _table(self, parents: Events, shapes: Floats | None) -> Floats:
        scaled = self.scaled_shapes(parents, shapes)
        return np.vstack([self._log_peak(parents), scaled, parents.t, self.excess(parents.m)])

    def _over(self, pairs: Pairs, kernel: Any, table: Floats, points: Events, columns: int) -> Floats:
        at = np.column_stack([points.x, points.y, points.t])
        return pairs.sums(
            kernel, table, at, columns, (float(self.c), float(self.p), float(self.q), self._shocks)
        ).T
