"""Where a large shock's direct aftershocks fall: near those that it has had so far.

They crowd on patches of its rupture, which no kernel about the epicentre can follow. A model with only such
kernels credits each patch to the small events in it, and so finds too little growth of productivity with
magnitude (Hainzl, Christophersen and Enescu 2008). A footprint is a density in the plane,

    F(x | t) = M / n times the sum of k_i(x) / M_i,  k_i(x) = s_i / pi / (s_i + |x - x_i|^2)^2,

over the n kernels about the shock and the events in its zone before t. M_i is a kernel's mass in the region,
and M depends only on the shock. So F never looks ahead, and its mass in the region does not change.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from omori.catalog.events import Events
from omori.catalog.projection import KM_PER_DEGREE
from omori.catalog.region import Region
from omori.catalog.window import Recording, Window
from omori.kernels import footprints as kernels
from omori.kernels.threads import map_threads
from omori.process.pairs import GivenPairs
from omori.support.arrays import Bools, Floats, Ints, stable_order
from omori.support.latest import keeps_latest
from omori.support.records import record

LEAST_EPICENTRAL = 0.02
"""At least this share of a large shock's children follow the law about its epicentre, which has no end."""
LIKELY_EPICENTRAL = 0.2
"""Where a fit starts, and what holds for later shocks if it had none."""

_LARGE, _ABOVE_CUTOFF = 5.0, (2.0, 3.0)  # the least magnitude is the first, within these limits
_MOST_SHOCKS, _MOST_EVENTS = 200, 1000  # these keep the cost linear in the size of a catalog
_FEWEST, _SOON = 10, 30.0  # some shock must have this many events in its zone within this many days
_ERROR_KM, _FINEST_KM = 3.0, 0.05
_REACH = 3.0  # in radii of the zone, beyond which F counts as 0
_NARROWER = 25.0  # in scale: see `Footprints.gauge`


def keys(shocks: Events) -> np.ndarray:
    """A shock is known in any catalog by its magnitude + i its time."""
    return shocks.m + 1j * shocks.t


class Course(NamedTuple):
    """A factor on one shock's footprint, from each of `days` on. See `estimation.own_productivity`."""

    days: Floats
    means: Floats
    spreads: Floats
    """The standard deviations of its logarithm."""

    def at(self, t: Floats) -> Floats:
        """The mean, which is 1 before the first day."""
        return np.append(1.0, self.means)[np.searchsorted(self.days, t, "right")]


_STEADY = Course(*np.empty((3, 0)))


class Trace(NamedTuple):
    """One shock's footprint. The arrays are by kernel, in time order, and the first is the shock's own."""

    row: int
    """The shock's, among the parents."""
    magnitude: float
    radius: float
    t: Floats
    x: Floats
    y: Floats
    scale: Floats
    weight: Floats
    """M / M_i."""

    @property
    def key(self) -> complex:
        return complex(self.magnitude, self.t[0])

    def density(self, counts: Ints, x: Floats, y: Floats) -> Floats:
        """F at some places, each from its own number of kernels."""
        marks = np.array([self.x, self.y, self.scale, self.weight * self.scale / np.pi])
        kernels.sums(marks, counts, x, y, out := np.empty(len(x)))
        return out / counts

    def reaches(self, x: Floats, y: Floats) -> Bools:
        return (x - self.x[0]) ** 2 + (y - self.y[0]) ** 2 < (_REACH * self.radius) ** 2


@record("footprints")
class Footprints:
    """The rule by which any catalog's large shocks get their footprints. Lengths are in projected units."""

    magnitude: float
    """The least that has one."""
    cutoff: float
    km: float
    finest: float
    """The least width of a kernel."""
    region: Region

    @classmethod
    def above(cls, least: float, events: Events, window: Window, min_distance: float) -> "Footprints | None":
        """For the large shocks from magnitude `least` up. None without magnitudes, or known units."""
        if window.projection.planar or not events.has_magnitudes:
            return None
        cutoff, km = float(events.targets.m.min()), window.projection.per_degree / KM_PER_DEGREE
        least = max(least, np.clip(_LARGE, *np.add(cutoff, _ABOVE_CUTOFF)))
        if len(large := np.sort(events.m[events.m >= least - 1e-9])) > _MOST_SHOCKS:
            least = large[large > large[-_MOST_SHOCKS - 1]].min(initial=np.inf)
        return cls(float(least), cutoff, km, max(_FINEST_KM * km, min_distance), window.plane)

    @classmethod
    def choose(cls, events: Events, window: Window, min_distance: float) -> "Footprints | None":
        """For a fit. None also if the catalog cannot show any, as it has no large shock with aftershocks."""
        if (rule := cls.above(-np.inf, events, window, min_distance)) is None:
            return None
        targets = events.targets
        for row in np.flatnonzero(rule.holds(events)):
            soon = targets[slice(*np.searchsorted(targets.t, events.t[row] + np.array([0, _SOON]), "right"))]
            apart = np.hypot(soon.x - events.x[row], soon.y - events.y[row])
            if np.sum(apart < rule.radius(events.m[row])) >= _FEWEST:
                return rule
        return None

    def holds(self, events: Events) -> Bools:
        """Which events have a footprint."""
        return events.m >= self.magnitude - 1e-9

    def radius(self, magnitude: Any) -> Any:
        """That of the zone: two rupture lengths (Wells and Coppersmith 1994), and an error of location."""
        return (2 * 10 ** (0.59 * np.minimum(magnitude, 9.5) - 2.44) + _ERROR_KM) * self.km

    def first_scale(self, magnitude: Any) -> Any:
        """That of the shock's own kernel, which is the widest."""
        return np.maximum(self.radius(magnitude) / 5, self.finest) ** 2

    def gauge(self, shocks: Events) -> Floats:
        """The scale of a kernel about each epicentre, whose mass in the region is taken for M.

        It is narrow for a shock inside, since a region is seldom drawn through a rupture.
        """
        return self.first_scale(shocks.m) / np.where(self.region.contains(shocks.x, shocks.y), _NARROWER, 1)

    def shares(self, shocks: Events, cell: Region) -> Floats:
        """The mass of each footprint in a part of the region, before any event has followed its shock."""
        whole = _masses(shocks.x, shocks.y, self.gauge(shocks), self.region)
        if cell is self.region:
            return whole
        part, own = (
            _masses(shocks.x, shocks.y, self.first_scale(shocks.m), one) for one in (cell, self.region)
        )
        return whole * part / np.maximum(own, 1e-300)

    def mixed(self, epicentral: float, parents: Events, region: Region, shares: Floats) -> Floats:
        """The parents' `shares` in a region, of which a large shock keeps the part `epicentral`."""
        large, shares = self.holds(parents), shares.copy()
        shares[large] = epicentral * shares[large] + (1 - epicentral) * self.shares(parents[large], region)
        return shares

    @keeps_latest
    def traces(self, parents: Events) -> list[Trace]:
        """The footprints that these events show."""
        rows = np.flatnonzero(self.holds(parents))
        shocks = zip(rows.tolist(), self.shares(parents[rows], self.region), strict=True)
        return map_threads(lambda one: self._trace(parents, *one), shocks)

    def _trace(self, parents: Events, row: int, whole: float) -> Trace:
        """It takes in about as many events as such a shock has direct aftershocks."""
        m, first = parents.m[row], np.searchsorted(parents.t, parents.t[row], "right")
        radius, widest = self.radius(m), self.first_scale(m)
        apart = (parents.x[first:] - parents.x[row]) ** 2 + (parents.y[first:] - parents.y[row]) ** 2
        near = first + np.flatnonzero(apart < radius**2)
        most = int(min(10 ** min(m - self.cutoff, 9) / 3, _MOST_EVENTS))
        near = np.append(row, near[self.region.contains(parents.x[near], parents.y[near])][:most])
        x, y = parents.x[near], parents.y[near]
        kernels.gaps(x, y, gaps := np.empty(len(x)))
        scale = np.clip(gaps / 2, self.finest**2, widest)
        mass = _masses(x, y, scale, self.region)
        return Trace(row, m, radius, parents.t[near], x, y, scale, whole / np.maximum(mass, 1e-300))

    def pairs(self, parents: Events, points: Events) -> tuple[Ints, Ints, Floats]:
        """The rows of points, in order; the numbers of the large shocks that reach them; and F for each."""
        traces = self.traces(parents)

        def reached(number: int) -> tuple[Ints, Ints, Floats]:
            trace = traces[number]
            rows = np.flatnonzero((points.t > trace.t[0]) & trace.reaches(points.x, points.y))
            counts = np.searchsorted(trace.t, points.t[rows])
            return rows, np.full(len(rows), number), trace.density(counts, points.x[rows], points.y[rows])

        found = [(np.empty(0, int), np.empty(0, int), np.empty(0)), *map_threads(reached, range(len(traces)))]
        columns = map_threads(np.concatenate, zip(*found, strict=True))
        order = stable_order(columns[0])
        rows, shocks, density = map_threads(lambda column: column.take(order), columns)
        return rows, shocks, density

    def listed(self, parents: Events, points: Events) -> GivenPairs:
        """`pairs`, to be summed over a table of the large shocks. They depend on no law's parameters."""
        return GivenPairs(len(points), *self.pairs(parents, points))

    def on_grid(self, law: Any, parents: Events, times: Floats, x: Floats, y: Floats) -> Floats:
        """The rate at each time (rows) and place (columns), if all of the shocks' children followed F."""
        total = np.zeros((len(times), len(x)))
        for trace in self.traces(parents):
            near, counts = np.flatnonzero(trace.reaches(x, y)), np.searchsorted(trace.t, times)
            rates = law.in_time(parents[[trace.row]], times, np.ones(1))
            for count in np.unique(counts[counts > 0]):
                density = trace.density(np.full(len(near), count), x[near], y[near])
                total[np.ix_(counts == count, near)] += np.outer(rates[counts == count], density)
        return total

    def moved(
        self,
        law: Any,
        parents: Events,
        times: Floats,
        cells: Sequence[Region],
        recording: Recording | None,
        courses: Mapping[complex, Course],
    ) -> Floats:
        """The recorded children between successive `times` (rows) in each cell, less those by `shares`."""
        total = np.zeros((len(times) - 1, len(cells)))
        bounds = np.array([cell.bounds if cell.rings else [np.nan] * 4 for cell in cells]).reshape(-1, 4).T
        for trace in self.traces(parents):
            x, y = np.clip(trace.x[0], *bounds[:2]), np.clip(trace.y[0], *bounds[2:])
            shock, course = parents[[trace.row]], courses.get(trace.key, _STEADY)
            children = _by_kernel(law, shock, trace, times, recording, course) * trace.weight
            for column in np.flatnonzero(trace.reaches(x, y)).tolist():
                total[:, column] += children @ _masses(trace.x, trace.y, trace.scale, cells[column])
        return total


def contend(parent: Ints, rate: Floats, rows: Ints, shocks: Ints, rates: Floats) -> None:
    """Make each of `shocks` the likeliest `parent` of its row, if it adds more than that row's `rate`."""
    np.maximum.at(rate, rows, rates)
    won = (rates >= rate[rows]) & (rates > 0)
    parent[rows[won]] = shocks[won]


def _by_kernel(
    law: Any, shock: Events, trace: Trace, times: Floats, recording: Recording | None, course: Course
) -> Floats:
    """A shock's recorded children between successive `times` (rows) by kernel.

    Those that the law alone expects are taken from the first kernel's.
    """
    changes = np.concatenate([trace.t, course.days, [] if recording is None else recording.days])
    edges = np.union1d(times, changes[(changes > times[0]) & (changes < times[-1])])
    children = law.expected(shock, edges, np.ones((1, 1)))[:, 0]
    children *= 1.0 if recording is None else recording.at(edges[1:])
    counts = np.maximum(np.searchsorted(trace.t, edges[1:]), 1)
    table = np.zeros((len(times) - 1, len(trace.t)))
    spans = np.searchsorted(times, edges[1:]) - 1
    np.add.at(table, (spans, counts - 1), children * course.at(edges[:-1]) / counts)
    table = np.cumsum(table[:, ::-1], axis=1)[:, ::-1]
    table[:, 0] -= np.bincount(spans, children, len(table))
    return table


def _masses(x: Floats, y: Floats, scale: Floats, region: Region) -> Floats:
    masses = np.zeros(len(x))
    if region.rings:
        kernels.masses(x, y, scale, region.edges, masses)
    return masses
