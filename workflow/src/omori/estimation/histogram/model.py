"""What the fits with histogram triggering share, in space and time or in time alone."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.estimation.hawkes import Hawkes
from omori.estimation.histogram import bins
from omori.estimation.histogram.em import iterate
from omori.estimation.histogram.growth import final_decay, freedom, trend
from omori.estimation.histogram.last_bin import long_run_factors
from omori.estimation.histogram.smoothing import LAGS, MAGNITUDES
from omori.estimation.histogram.summaries import binomial_error
from omori.estimation.missed_events import observed_again, of_seen_causes
from omori.estimation.model import UNREAD, require
from omori.estimation.prior import has_prior
from omori.estimation.verdicts import gains_over_background, triggering_cautions
from omori.process.backgrounds.base import Estimator
from omori.process.backgrounds.choice import background_estimator
from omori.process.backgrounds.in_time import TimeEstimator
from omori.process.simulator import Cascade
from omori.process.triggering.growth import log_middles
from omori.process.triggering.histogram import HistogramTriggering
from omori.process.triggering.layout import Layout
from omori.support.arrays import Floats, Ints

SUPPORTED = 0.5
"""The window supports a bin if it shows at least this share of it."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class HistogramModel(Hawkes):
    background: Any
    triggering: HistogramTriggering
    event_intensity: Floats
    """At each event; 0 for history."""
    pair_mass: Floats
    """For each cell of the layout's `full_shape`, its expected number of parent-child pairs."""
    trace: Floats
    """For each iteration: the background count, and the largest change in a background probability."""

    @classmethod
    def _estimator(cls, targets: Events, window: Window, settings: Mapping[str, Any]) -> Estimator:
        if cls.in_space:
            return background_estimator(targets, window, settings, settings["edge_correction"])
        return TimeEstimator(targets, window, settings)

    @classmethod
    def _fit(
        cls,
        layout: Layout,
        events: Events,
        window: Window,
        settings: dict[str, Any],
        start: HistogramTriggering | None = None,
    ) -> Self:
        estimator = cls._estimator(events.targets, window, settings)
        estimate = iterate(layout, estimator, events, window, settings, start)
        triggering = estimate.triggering
        if layout.centres is not None:
            pairs = np.einsum("kacrd->a", estimate.mass)
            line = trend(layout.centres, triggering.kappa, pairs, layout.in_reach(events))
            triggering = dataclasses.replace(triggering, trend=line)
        if has_prior(settings) and bins.reach_every_lag(layout.lag_edges, events, window):
            triggering = dataclasses.replace(triggering, decay=final_decay(triggering))
        model = cls(
            settings=settings,
            events=events,
            window=window,
            p_background=of_seen_causes(estimate.p_background, events, window),
            converged=estimate.converged,
            background=estimator.build(estimate.background_weights),
            triggering=triggering,
            event_intensity=estimate.intensity,
            pair_mass=estimate.mass,
            trace=estimate.trace,
        )
        return model if UNREAD in settings else model.with_warnings(model._cautions())

    def refit(self, events: Events) -> Self:
        """The bins, the classes and the strike at each place stay as they were."""
        require(events, self.kind)
        return self._fit(
            self.layout,
            self.layout.annotate(events),
            observed_again(events, self.window),
            self.settings,
            self._restart(),
        )

    def _restart(self) -> HistogramTriggering | None:
        """Where a refit starts, if not as published."""
        return None

    def _cautions(self) -> list[str]:
        cautions, edges = [], self.layout.magnitude_edges
        if not self.converged:
            cautions.append(
                f"The fit did not converge in {len(self.trace):,} iterations: probabilities were still "
                f"changing by more than {self.settings['tolerance']:g}. Raise max_iterations."
            )
        cautions += triggering_cautions(self)
        m = self.layout.in_reach(self.events).m
        if beyond := int(np.sum((m < edges[0] - 1e-9) | (m > edges[-1] + 1e-9))):
            cautions.append(
                f"{beyond:,} magnitudes lie outside magnitude_bins, and were counted in the end bins."
            )
        if self.n_events < 200:
            leaning = ", and owe their smooth shape to the prior" * has_prior(self.settings)
            cautions.append(
                f"With only {self.n_events} events, most bins rest on a handful of pairs{leaning}."
            )
        return cautions

    @property
    def layout(self) -> Layout:
        return self.triggering.layout

    @property
    def branching_ratio(self) -> float:
        return float(self.triggering.productivity(self.all_events).mean())

    @property
    def branching_ratio_in_window(self) -> float:
        """Bins that reach back to the history can be far longer than the window."""
        if self.layout.lag_edges[-1] <= self.window.duration:
            return self.branching_ratio
        return self.branching_ratio * float(self.triggering.lag_cdf(np.array(self.window.duration)))

    @property
    def shows_triggering(self) -> bool:
        """Only a background that leaves each event out of its own rate can be set against the whole fit."""
        if self.background.n_parameters is None or not self.settings.get("edge_correction", False):
            return True
        rates = (self.p_background * self.event_intensity)[self.events.is_target]
        return gains_over_background(self, rates, self.background.total, self.n_parameters)

    @cached_property
    def n_parameters(self) -> int:
        """A smoothed part counts as its effective number: the trace of its smoother."""
        law, layout, mass, prior = self.triggering, self.layout, self.pair_mass, has_prior(self.settings)
        in_lag: float = law.lag_mass.size - 1
        in_magnitude: float = int(np.count_nonzero(self.parents_per_bin)) - 1
        in_space: float = law.space_mass.size - len(law.space_mass)
        if prior:
            in_lag = LAGS.freedom(log_middles(layout.lag_edges), np.einsum("kacrd->k", mass), law.g)
            in_magnitude = MAGNITUDES.freedom(layout.middles, np.einsum("kacrd->a", mass), law.kappa)
        if law.zones is not None:
            in_space = freedom(law.zones, layout, np.einsum("kacrd->ar", mass)[:, : layout.shape[3]], prior)
        others = (law.trend is not None) + (layout.footprints is not None)
        return 2 + round(in_lag + in_magnitude + in_space) + others

    @property
    def reported_lags(self) -> Floats:
        """The lags between which `parameters` gives g."""
        return self.layout.lag_edges

    @cached_property
    def log_likelihood(self) -> float:
        expected = self.integrate(np.array([0.0, self.window.duration])).sum()
        expected -= self.window.log_recorded
        return float(np.log(np.maximum(self.event_intensity[self.events.is_target], 1e-300)).sum() - expected)

    @cached_property
    def parents_per_bin(self) -> Ints:
        return np.bincount(self.layout.magnitude_bin(self.events), minlength=self.layout.shape[1])

    @property
    def parameters(self) -> dict[str, Any]:
        """kappa is NaN for a bin that holds no event."""
        return {
            "kappa": np.where(self.parents_per_bin > 0, self.triggering.kappa, np.nan),
            "g": self.triggering.g,
        }

    @cached_property
    def bin_exposure(self) -> dict[str, Floats]:
        """The share of each bin that the window shows.

        For g and h, the mean over the targets of the share of the lag bin before the end, or of the ring
        inside the region. For kappa, the share of the bin's direct aftershocks expected in the window.
        """
        layout, targets = self.layout, self.events.targets
        targets = targets[:: 1 + len(targets) // 50_000]
        events, which = self.events, layout.magnitude_bin(self.events)
        if (
            not self.window.margin_asked
        ):  # the default history adds to what a bin shows, and takes nothing away
            events = events[events.is_target | ~np.isin(which, which[events.is_target])]
        exposure = layout.exposure(events, self.window)
        seen = np.einsum("kacrd,k,acrd->a", exposure, self.triggering.lag_mass, self.triggering.full_spreads)
        parents = np.bincount(layout.magnitude_bin(events), layout.weights(events), len(seen))
        shares = {
            "kappa": seen / np.where(parents > 0, parents, 1),
            "g": layout.lag_shares(targets, self.window).mean(axis=0),
        }
        if layout.distance_edges is not None:
            shares["h"] = layout.ring_shares(targets, self.window.plane).mean(axis=(0, 2))
        return shares

    def per_count(self) -> dict[str, Floats]:
        """One pair over a bin's exposure, which is weighted by the other parts of the triggering."""
        layout, law = self.layout, self.triggering
        exposure = layout.exposure(self.events, self.window, self.settings["edge_correction"])
        lags = np.einsum("kacrd,a,acrd->k", exposure, law.kappa, law.full_spreads)
        units = {
            "kappa": 1 / np.einsum("kacrd,k,acrd->a", exposure, law.lag_mass, law.full_spreads).clip(1e-3),
            "g": 1 / lags.clip(1) / layout.lag_widths,
        }
        if layout.distance_edges is not None:
            kappa = law.kappa * law.in_rings
            cells = np.einsum("kacrd,k,a->crd", exposure, law.lag_mass, kappa)[:, : layout.shape[3]]
            widths = layout.ring_widths
            units["h"] = 1 / cells.mean(axis=2).sum(axis=0).clip(1) / widths
            if layout.is_conditional:
                units["h_r_theta"] = 1 / cells.clip(1) / np.outer(widths, np.diff(layout.direction_edges))
        return units

    def long_run_factors(self) -> dict[str, Floats]:
        pairs = np.einsum("kacrd->a", self.pair_mass)
        kappa, ratio = long_run_factors(self.triggering, pairs, self.all_events)
        return {"kappa": kappa} | dict.fromkeys(
            ["branching_ratio", "branching_ratio_in_window"], np.array([ratio])
        )

    def _as_probabilities(self, parent: Ints, rate: Floats) -> tuple[Ints, Floats]:
        """From each event's likeliest parent, and what that adds to its intensity."""
        child = self.event_intensity > 0
        return np.where(child, parent, -1), np.divide(rate, self.event_intensity, out=0 * rate, where=child)

    def details(self) -> dict[str, Any]:
        edges = {
            "kappa": self.layout.magnitude_edges,
            "g": self.layout.lag_edges,
            "h": self.layout.distance_edges,
        }
        axes = {"kappa": "a", "g": "k", "h": "r"}
        pairs = {name: np.einsum(f"kacrd->{axis}", self.pair_mass) for name, axis in axes.items()}
        pairs["h"] = pairs["h"][: self.layout.shape[3]]
        return super().details() | {
            "iterations": len(self.trace),
            "bins": {
                name: {
                    "edges": edges[name],
                    "pairs": pairs[name],
                    "binomial_error": binomial_error(self.parameters[name], pairs[name]),
                    "exposure": exposure,
                    "supported": exposure >= SUPPORTED,
                }
                for name, exposure in self.bin_exposure.items()
            },
        }

    def replicated(self, rng: np.random.Generator) -> Cascade:
        """An uncorrected fit takes every aftershock to be seen, so replicates keep all (Algorithm S2)."""
        cascade, corrected = super().replicated(rng), self.settings.get("edge_correction", True)
        return cascade if corrected else dataclasses.replace(cascade, outside="keep")
