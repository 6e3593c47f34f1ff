"""The fitted MISD model."""

import dataclasses
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.estimation.depth_fit import fit_depths
from omori.estimation.histogram.model import HistogramModel
from omori.estimation.histogram.summaries import binomial_error, fit_power_law
from omori.estimation.missed_events import allowing_for_missed_events, observed_again
from omori.estimation.model import Standing, require
from omori.models.misd import comparisons as chi
from omori.models.misd.choices import choose_layout
from omori.models.misd.null import simulated_field, without_differences
from omori.models.misd.start import first_guess, guess_from
from omori.process.backgrounds.base import Map
from omori.process.backgrounds.grid import GridBackground
from omori.process.depths import Depths
from omori.process.magnitudes import Magnitudes
from omori.process.simulator import MAX_EVENTS, Cascade
from omori.process.triggering.footprints import Footprints
from omori.process.triggering.histogram import HistogramTriggering
from omori.process.triggering.histogram_pairs import likeliest_parents
from omori.process.triggering.strikes import surroundings
from omori.settings.config import uses_strikes
from omori.support.arrays import Floats, Ints
from omori.support.errors import OmoriError
from omori.support.records import record


@record("misd", kw_only=True)
class Misd(HistogramModel):
    """lambda = mu(x, y) + sum over earlier events of kappa(m) g(t) h(r) / (2 pi r), with histogram parts."""

    kind: ClassVar[str] = "misd"

    background: Map

    @classmethod
    @allowing_for_missed_events
    def fit(
        cls, events: Events, window: Window, settings: Mapping[str, Any], nearby: Events | None = None
    ) -> Self:
        """Strikes come from `nearby`, or else from `events` themselves."""
        require(events, cls.kind, places=True)
        layout, settings = choose_layout(events, window, settings, nearby)
        traced = settings["ruptures"] == "auto"
        start = first_guess(layout, events, window, traced) if settings["growth"] == "fitted" else None
        model = cls._fit(start.layout if start else layout, layout.annotate(events), window, settings, start)
        return model._with_depths() if settings.get("depth") else model

    def _with_depths(self) -> Self:
        def law(depths: Depths) -> HistogramTriggering:
            return dataclasses.replace(
                self.triggering, layout=dataclasses.replace(self.layout, depths=depths)
            )

        found = fit_depths(self, lambda depths, points: law(depths).rate(self.events, points))
        return dataclasses.replace(self, triggering=law(found)).refit(self.events)

    @property
    def depths(self) -> Depths | None:
        return self.layout.depths

    @property
    def footprints(self) -> tuple[Footprints, float] | None:
        rule = self.layout.footprints
        return None if rule is None else (rule, 1 - self.triggering.epicentral)

    def with_later_footprints(self) -> Self:
        law = self.triggering
        if self.footprints or self.settings.get("ruptures") != "auto" or not (law.zones and law.trend):
            return self
        rule = Footprints.above(self.events.m.max(), self.events, self.window, self.layout.min_distance)
        return self if rule is None else dataclasses.replace(self, triggering=law.with_footprints(rule))

    @classmethod
    def _fit_within(
        cls, catalog: pd.DataFrame, events: Events, window: Window, settings: Mapping[str, Any]
    ) -> Self:
        """Strikes that `events` carry from another fit are dropped, as later events may have shaped them."""
        require(events := dataclasses.replace(events, strike=None), cls.kind, places=True)
        return cls.fit(
            events, window, settings, surroundings(catalog, window) if uses_strikes(settings) else None
        )

    def _restart(self) -> HistogramTriggering | None:
        return guess_from(self.triggering) if self.settings.get("growth") == "fitted" else None

    def annotate(self, events: Events) -> Events:
        """The events with the strikes that this model needs. Annotate a history once, to use it often."""
        return self.layout.annotate(events)

    @property
    def has_strikes(self) -> bool:
        return self.layout.strikes is not None

    def strike_at(self, x: Floats, y: Floats) -> Floats:
        if self.layout.strikes is None:
            raise OmoriError("this model has no strikes. Fit it with direction_bins above 1, or set strikes.")
        return self.layout.strikes.lines(x, y).strike

    def _cautions(self) -> list[str]:
        cautions = super()._cautions()
        if self.layout.to_fault:
            cautions.append(
                "Distance to a fault line, over 2 pi r, is not a density in the plane. It inflates the "
                "triggering, so the background count and likelihood cannot be compared with other fits."
            )
        cautions += [
            f"The class '{name}' holds {count} events, too few to estimate its h."
            for name, count in zip(self.layout.class_names, self.parents_per_class, strict=True)
            if self.layout.classes and count < 20
        ]
        return cautions

    @cached_property
    def parents_per_class(self) -> Ints:
        return np.bincount(self.layout.class_of(self.events), minlength=self.layout.shape[2])

    @property
    def class_shares(self) -> Floats:
        """The share of all aftershocks that each class of parent is expected to have."""
        weight = self.triggering.productivity(self.events) + 1e-300
        return np.bincount(self.layout.class_of(self.events), weight, self.layout.shape[2]) / weight.sum()

    @property
    def parameters(self) -> dict[str, Any]:
        """`h` is over all magnitudes, classes and directions, and leaves out any footprints.

        `h_r_theta`, by (class, distance bin, direction bin), is per unit of distance and per radian of the
        quarter circle. It is NaN for a class that holds no event.
        """
        h = self.triggering.h.sum(axis=2)
        parameters = super().parameters | {"h": self.class_shares @ h}
        if self.layout.is_conditional:
            density = self.triggering.h / np.diff(self.layout.direction_edges)
            parameters["h_r_theta"] = np.where(self.parents_per_class[:, None, None] > 0, density, np.nan)
        if self.triggering.trend is not None:
            zones = self.triggering.zones
            parameters["range_growth"] = zones.rate if zones else 0.0
            parameters["productivity_growth"] = self.triggering.trend.alpha
        if self.layout.footprints is not None:
            parameters["epicentral"] = self.triggering.epicentral
        if type(self.background) is GridBackground:
            parameters["mu"] = self.background.rates
        return parameters

    def per_count(self) -> dict[str, Floats]:
        units, grid = super().per_count(), self.background
        if isinstance(grid, GridBackground):
            areas = np.where(grid.areas > 0, grid.areas, np.nan).reshape(grid.rates.shape)
            units["mu"] = 1 / areas / self.window.exposure
        return units

    @cached_property
    def comparisons(self) -> dict[str, chi.Comparison]:
        """Whether h differs between directions, and between classes."""
        if not self.layout.is_conditional:
            return {}
        exposure = self.layout.exposure(self.events, self.window, self.settings["edge_correction"])
        seen = np.einsum("kacrd,k,a->crd", exposure, self.triggering.lag_mass, self.triggering.kappa)
        return chi.compare(self.layout, self.pair_mass.sum(axis=(0, 1)), seen)

    def tests(self) -> dict[str, float]:
        return {name: comparison.score for name, comparison in self.comparisons.items()}

    def refit_null(self, rng: np.random.Generator, max_events: int = MAX_EVENTS) -> Self:
        """The catalog has one h for all classes and directions. Its strikes are estimated from it afresh."""
        pooled = without_differences(self.triggering, self.class_shares)
        null = dataclasses.replace(self, triggering=pooled).replicate(rng, max_events)
        require(null, self.kind)
        null, layout = dataclasses.replace(null, strike=None), self.layout
        if layout.strikes is not None and layout.directions > 1:
            field = simulated_field(
                rng, layout.strikes, null, self.background, pooled, self.window, self.n_events
            )
            layout = dataclasses.replace(layout, strikes=field)
        return self._fit(
            layout,
            layout.annotate(null),
            observed_again(null, self.window),
            self.settings,
        )

    @cached_property
    def _power_law(self) -> dict[str, float] | None:
        h = super().details()["bins"]["h"]
        return fit_power_law(h["edges"], self.parameters["h"], h["pairs"])

    def details(self) -> dict[str, Any]:
        details, layout = super().details(), self.layout
        details["power_law"] = self._power_law
        if self.triggering.decay is not None:
            details["decay"] = self.triggering.decay
        if layout.is_conditional:
            pairs = self.pair_mass.sum(axis=(0, 1))
            details["h_r_theta"] = {
                "classes": layout.class_names,
                "parents": self.parents_per_class,
                "direction_edges": layout.direction_edges,
                "pairs": pairs,
                "binomial_error": np.array(list(map(binomial_error, self.parameters["h_r_theta"], pairs))),
            }
            details["comparisons"] = {
                name: {**test._asdict(), "p_value": test.p_value} for name, test in self.comparisons.items()
            }
        return details

    def event_columns(self) -> dict[str, Any]:
        """With strikes, each event's line. `strike` is in degrees clockwise from the y axis."""
        if self.layout.strikes is None:
            return {}
        targets, given = self.events.targets, self.layout.strikes.given
        lines = self.layout.strikes.lines(targets.x, targets.y, targets.t)
        return {
            "strike": (90 - np.degrees(lines.strike)) % 180,
            "strike_r_squared": lines.r_squared,
            "strike_neighbours": lines.neighbours,
            "strike_radius": lines.radius,
        } | ({"strike_given": given.reaches(targets.x, targets.y)} if given else {})

    def integrate(
        self, times: Floats, cells: Sequence[Region] | None = None, events: Events | None = None
    ) -> Floats:
        if cells is not None and self.layout.to_fault:
            raise OmoriError(
                "a fit with distance: fault has no density in the plane, so no counts for cells."
            )
        return super().integrate(times, cells, None if events is None else self.annotate(events))

    def standing(self) -> Standing | str:
        if self.layout.to_fault:
            return "distance to a fault line does not give a density in the plane"
        if self.layout.directions > 1:
            return "its strikes are fitted to the events that they then explain"
        return super().standing()

    def likeliest_parents(self) -> tuple[Ints, Floats]:
        rows = np.flatnonzero((self.event_intensity > 0) & (self.p_background < 0.5))
        intensity = self.event_intensity[rows]
        triggered = intensity * (1 - self.p_background[rows])
        parent, probability = np.full(len(self.events), -1), np.zeros(len(self.events))
        parent[rows], rate = likeliest_parents(
            self.layout, self.events, self.events[rows], self.triggering.table, triggered
        )
        probability[rows] = np.minimum(rate, triggered) / intensity
        return parent, probability

    def cascade(self, start: float, history: Events | None, magnitudes: Magnitudes) -> Cascade:
        if self.layout.to_fault:
            raise OmoriError(
                "a fit with distance: fault does not say where along the fault aftershocks fall, so it "
                "cannot be simulated. Use direction_bins instead."
            )
        cascade = super().cascade(start, history, magnitudes)
        return dataclasses.replace(cascade, annotate=self.annotate) if self.has_strikes else cascade
