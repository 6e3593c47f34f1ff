"""The cells of a histogram triggering function, and how much of each the window shows."""

import dataclasses
from functools import cached_property

import numpy as np

from omori.catalog.events import HISTORY, Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.kernels.rings import ring_fractions
from omori.kernels.threads import map_chunks, map_threads
from omori.process.depths import Depths
from omori.process.triggering.classes import Classes
from omori.process.triggering.footprints import Footprints
from omori.process.triggering.strikes import StrikeField
from omori.support.arrays import Bools, Floats, Ints
from omori.support.bins import bin_of
from omori.support.records import record

_CHUNK = 4096
_LEEWAY = 0.25


@record("misd_layout", retired=("ruptures",))
class Layout:
    """Cells are indexed by (lag bin, the parent's magnitude bin, its class, distance bin, direction bin)."""

    lag_edges: Floats
    magnitude_edges: Floats
    distance_edges: Floats | None
    """None for a model of time alone."""
    min_distance: float = 0.0
    directions: int = 1
    to_fault: bool = False
    """Whether distances are measured from the parent's line of strike."""
    classes: Classes | None = None
    strikes: StrikeField | None = None
    centres: Floats | None = None
    slopes: Floats | None = None
    """If set, a parent has exp(slope (m - centre)) times the productivity of its magnitude bin."""
    footprints: Footprints | None = None
    """If set, the parents of the `large` bins have them."""
    depths: Depths | None = None
    """If set, it weights each pair."""

    @cached_property
    def shape(self) -> tuple[int, int, int, int, int]:
        distances = 1 if self.distance_edges is None else len(self.distance_edges) - 1
        classes = len(self.class_names)
        return len(self.lag_edges) - 1, len(self.magnitude_edges) - 1, classes, distances, self.directions

    @cached_property
    def full_shape(self) -> tuple[int, int, int, int, int]:
        """With any footprints as one more distance bin, after the rings."""
        lags, magnitudes, classes, rings, directions = self.shape
        return lags, magnitudes, classes, rings + (self.footprints is not None), directions

    @property
    def large(self) -> Bools:
        """Which magnitude bins have footprints."""
        return self.magnitude_edges[1:] > (np.inf if self.footprints is None else self.footprints.magnitude)

    def with_footprints(self, rule: Footprints | None, parents: Events) -> "Layout":
        """The rule then starts at the edge of the first bin whose parents are all about large enough."""
        if rule is None:
            return self
        bins = self.magnitude_bin(parents)
        first = bins[parents.m < rule.magnitude - _LEEWAY].max(initial=0) + 1
        if not (bins >= first).any():
            return self
        return dataclasses.replace(
            self, footprints=dataclasses.replace(rule, magnitude=float(self.magnitude_edges[first]) + 1e-6)
        )

    @property
    def rings(self) -> Floats:
        """`distance_edges`, of a layout that has them."""
        assert self.distance_edges is not None
        return self.distance_edges

    @cached_property
    def lag_widths(self) -> Floats:
        return np.diff(self.lag_edges)

    @cached_property
    def ring_widths(self) -> Floats:
        """In time alone there is one, of 1."""
        return np.ones(1) if self.distance_edges is None else np.diff(self.distance_edges)

    @cached_property
    def per_width(self) -> Floats:
        """A column that turns the probabilities of the distance bins, and of a footprint, into densities."""
        return self.directions / np.append(self.ring_widths, 1.0)[:, None]

    @property
    def class_names(self) -> list[str]:
        return ["all"] if self.classes is None else self.classes.names

    @property
    def direction_edges(self) -> Floats:
        """Radians from the parent's strike, folded into a quarter circle."""
        return np.linspace(0, np.pi / 2, self.directions + 1)

    @property
    def is_conditional(self) -> bool:
        """Whether h depends on more than distance."""
        return self.shape[2] * self.directions > 1

    def annotate(self, parents: Events) -> Events:
        """The events with strikes, if their cells depend on them."""
        needed = self.directions > 1 or self.to_fault
        return self.strikes.annotate(parents) if needed and self.strikes else parents

    @property
    def middles(self) -> Floats:
        """The magnitude that stands for each bin."""
        edges = self.magnitude_edges
        return (edges[:-1] + edges[1:]) / 2 if self.centres is None else self.centres

    def in_reach(self, events: Events) -> Events:
        """Those whose aftershocks can come late enough for the window."""
        return events[events.t >= -self.lag_edges[-1]]

    def magnitude_bin(self, parents: Events) -> Ints:
        """Magnitudes beyond the edges count in the end bins."""
        return bin_of(parents.m, self.magnitude_edges)

    def weights(self, parents: Events) -> Floats:
        """Each parent's productivity over that of its magnitude bin."""
        if self.centres is None or self.slopes is None:
            return np.ones(len(parents))
        bins = self.magnitude_bin(parents)
        return np.exp(self.slopes[bins] * np.nan_to_num(parents.m - self.centres[bins]))

    def class_of(self, parents: Events) -> Ints:
        return np.zeros(len(parents), int) if self.classes is None else self.classes.of(parents)

    def type_of(self, parents: Events) -> Ints:
        """Magnitude bin and class in one index."""
        return self.magnitude_bin(parents) * self.shape[2] + self.class_of(parents)

    def lag_shares(self, parents: Events, window: Window) -> Floats:
        """For each parent, the share of each lag bin that the window shows."""
        if window.recording is None:  # in lags, which keep their precision late in a long window
            shown = np.clip(self.lag_edges, -parents.t[:, None], window.duration - parents.t[:, None])
        else:
            shown = window.exposed(parents.t[:, None] + self.lag_edges)
        return np.diff(shown) / self.lag_widths

    def ring_shares(self, parents: Events, region: Region | None) -> Floats:
        """For each parent, the share of each (distance, direction) bin that falls in the region."""
        if self.distance_edges is None or region is None or self.to_fault:
            return np.ones((len(parents), *self.shape[3:]))
        x, y, radii, edges = parents.x, parents.y, self.distance_edges, region.edges
        strike = np.zeros(len(x)) if parents.strike is None else parents.strike
        shares = np.empty((len(x), *self.shape[3:]))
        map_chunks(
            lambda a, b: ring_fractions(x[a:b], y[a:b], strike[a:b], radii, edges, shares[a:b]), len(x), 512
        )
        return shares

    def exposure(self, parents: Events, window: Window, corrected: bool = True) -> Floats:
        """For each cell of `full_shape`, the parents, each counted by the share of it that the window shows.

        Uncorrected, every parent but those of the history counts in full (Schoenberg's 2013 approximation).
        """
        lags, magnitudes, classes, *space = self.shape
        exposure = np.zeros((lags, magnitudes * classes, *space))
        partly = np.ones(len(parents), bool) if corrected else parents.role == HISTORY
        types = self.type_of(parents)
        exposure += np.bincount(types, self.weights(parents) * ~partly, magnitudes * classes)[:, None, None]
        region = None if self.distance_edges is None else window.plane

        def shown(rows: Ints) -> Floats:
            some = parents[rows]
            in_time = self.lag_shares(some, window) * self.weights(some)[:, None]
            return np.tensordot(in_time, self.ring_shares(some, region), (0, 0))

        alike = (np.flatnonzero(partly & (types == kind)) for kind in np.unique(types[partly]))
        chunks = [rows[first : first + _CHUNK] for rows in alike for first in range(0, len(rows), _CHUNK)]
        for rows, cells in zip(chunks, map_threads(shown, chunks), strict=True):
            exposure[:, types[rows[0]]] += cells
        exposure = exposure.reshape(self.shape)
        if self.footprints is None:
            return exposure
        shocks, traced = parents[self.footprints.holds(parents)], np.zeros((magnitudes, lags))
        weights = self.weights(shocks) * self.footprints.shares(shocks, window.plane)
        np.add.at(traced, self.magnitude_bin(shocks), self.lag_shares(shocks, window) * weights[:, None])
        return np.concatenate([exposure, traced.T[..., None, None, None]], axis=3)
