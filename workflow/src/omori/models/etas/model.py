"""The fitted space-time ETAS model."""

import dataclasses
from collections.abc import Mapping
from typing import Any, ClassVar, Self

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.estimation import omori_fit
from omori.estimation.depth_fit import fit_depths
from omori.estimation.missed_events import (
    ROUGH,
    ROUGHLY,
    allowing_for_missed_events,
    observed_again,
    of_seen_causes,
)
from omori.estimation.model import UNREAD, require
from omori.estimation.omori_fit import EpidemicModel
from omori.estimation.pair_control import SMALL_IF_SCALED, PairControl, PairError, pair_details
from omori.estimation.prior import ENOUGH, choose_prior
from omori.estimation.spread_bounds import least_scale
from omori.models.etas import fitting
from omori.models.etas.extensions import EXTENSIONS, ExtendedLikelihood
from omori.process.backgrounds.base import Map
from omori.process.backgrounds.choice import choose_background
from omori.process.depths import Depths
from omori.process.magnitudes import Magnitudes
from omori.process.resolution import choose_min_distance
from omori.process.simulator import Cascade
from omori.process.triggering.context import Context
from omori.process.triggering.ellipses import MIN_AFTERSHOCKS, find_ellipses
from omori.process.triggering.extended import SLOPES, ExtendedTriggering
from omori.process.triggering.footprints import LIKELY_EPICENTRAL, Footprints
from omori.process.triggering.scaled import EtasTriggering
from omori.settings.config import asks_for_published
from omori.support.arrays import Floats, Ints
from omori.support.records import record

_ROUGH_TOLERANCE = 0.02
_ENOUGH_WITH_MORE = 10_000  # events, for no prior with a context's slopes, or with a baseline's alpha


def _wants_footprints(settings: Mapping[str, Any]) -> bool:
    """Not if any setting asks for a published form, or says what the kernel in space is."""
    given = settings["spatial_kernel"] != "scaled" or settings["fixed"].keys() & {"d", "q", "gamma"}
    return settings.get("ruptures") == "auto" and not given and not asks_for_published(settings)


def _wants_baseline(settings: Mapping[str, Any], footprints: Footprints | None) -> bool:
    """Only large shocks can tell it from a low alpha. Nor if the settings say what the productivity is."""
    return footprints is not None and not settings["fixed"].keys() & {"K", "alpha"}


@record("etas", kw_only=True)
class Etas(EpidemicModel):
    """lambda = mu u(x, y) + sum over earlier events of K exp(alpha (m - m0)) (lag + c)^-p f(dx, dy | m).

    u integrates to 1 over the region, so mu is in events per day. `background` is their product. An event of
    the fit keeps its ellipse in any history. Simulated events have round kernels.
    """

    kind: ClassVar[str] = "etas"

    triggering: EtasTriggering
    background: Map
    iterations: int
    pair_error: PairError | None = None

    @classmethod
    @allowing_for_missed_events
    def fit(cls, events: Events, window: Window, settings: Mapping[str, Any]) -> Self:
        kernel = settings["spatial_kernel"]
        require(events, cls.kind, places=True, magnitudes=kernel == "elliptical")
        exponents = ["alpha", "gamma"] if kernel == "scaled" else ["alpha"]
        settings = omori_fit.choose_magnitudes(events, window, settings, exponents)
        settings |= choose_background(events, window, settings)
        if "min_distance" not in settings:
            settings["min_distance"] = choose_min_distance(events, window)
        if kernel == "elliptical":
            settings.setdefault("ellipse_magnitude", round(float(events.targets.m.min()) + 1.5, 6))
        wanted = _wants_footprints(settings)
        footprints = Footprints.choose(events, window, settings["min_distance"]) if wanted else None
        baseline = _wants_baseline(settings, footprints)
        enough = _ENOUGH_WITH_MORE if baseline or settings.get("context") else ENOUGH
        settings["prior"] = choose_prior(events, settings, enough)
        if not any(settings.get(key) for key in EXTENSIONS):
            return cls._fit(events, window, settings, footprints, None)
        fixed = {
            name: value for name, value in settings["fixed"].items() if name != "tau" or not settings["taper"]
        }
        events = dataclasses.replace(events, context=None)
        plain = cls._fit(events, window, settings | {"fixed": fixed} | ROUGHLY, footprints, None)
        return plain if ROUGH in settings else plain._extended(settings)

    def _extended(self, settings: dict[str, Any]) -> Self:
        """This plain fit gives the contexts and the factor in depth, and is where the search starts."""
        events, law = self.events, self.triggering
        like = ExtendedTriggering(**vars(law))
        if settings["depth"]:
            depths = fit_depths(
                self, lambda one, at: dataclasses.replace(like, depths=one).rate(self.events, at)
            )
            like = dataclasses.replace(like, depths=depths)
        if settings["context"]:
            floor = self.n_background / self.window.exposure / self.window.plane.area
            parent = self.likeliest_parents()[0]
            context, events = Context.learn(events, self.p_background, parent, law, floor)
            like = dataclasses.replace(like, context=context, least=least_scale(self.window, settings))
        start = self.estimate.values | {"tau": self.window.duration} | dict.fromkeys(SLOPES, 0.0)
        return self._fit(events, self.window, settings, law.footprints, None, like, start)

    def refit(self, events: Events) -> Self:
        """Starts from this fit, and finds no standard errors. The background and ellipses are found anew."""
        require(events, self.kind)
        like = self.triggering if isinstance(self.triggering, ExtendedTriggering) else None
        window = observed_again(events, self.window)
        footprints = self.triggering.footprints
        return self._fit(self.parents(events), window, self.settings, footprints, self, like)

    @classmethod
    def _fit(
        cls,
        events: Events,
        window: Window,
        settings: dict[str, Any],
        footprints: Footprints | None,
        first: Self | None,
        like: ExtendedTriggering | None = None,
        start: Mapping[str, float] | None = None,
    ) -> Self:
        """`first` is the fit of a like catalog, and `like` a law with the extensions to fit."""
        omori_fit.require_first_cause(events, settings)
        if ROUGH in settings:
            settings = settings | {"tolerance": max(settings["tolerance"], _ROUGH_TOLERANCE)}
        ellipses = None
        if settings["spatial_kernel"] == "elliptical":
            rule = (
                settings["ellipse_magnitude"],
                settings["ellipse_days"],
                least_scale(window, settings),
            )
            ellipses = find_ellipses(events, window, *rule)
        baseline = _wants_baseline(settings, footprints) if first is None else "baseline" in first.parameters
        if like is None:
            likelihood = fitting.Likelihood(events, window, settings, ellipses, footprints, baseline)
        else:
            likelihood = ExtendedLikelihood(
                events, window, settings, dataclasses.replace(like, ellipses=ellipses)
            )
        if first is None:
            start, curvature = start or fitting.starting_values(events, window, settings, baseline), None
        else:
            start = first.estimate.values
            curvature = first.estimate.curvature * (events.is_target.sum() / first.n_events)
        pairs = PairControl(
            likelihood, settings, len(events), first.pair_error if first else None, SMALL_IF_SCALED
        )
        errors = first is None and ROUGH not in settings
        estimate, background, rounds = fitting.decluster_and_fit(likelihood, pairs, start, curvature, errors)
        values = np.array(list(estimate.values.values()))
        law = dataclasses.replace(
            likelihood.law(values), observed=events.targets.m, pair_tolerance=pairs.tolerance
        )
        intensity, p_background = np.zeros((2, len(events)))
        intensity[likelihood.rows] = likelihood.intensity(values) * likelihood.points.is_target
        p_background[likelihood.rows] = likelihood.p_background(values) * likelihood.points.is_target
        model = cls(
            settings=settings,
            events=events,
            window=window,
            p_background=of_seen_causes(p_background, events, window),
            converged=estimate.converged,
            estimate=estimate,
            triggering=omori_fit.with_horizon(law, window, first, events.context is not None),
            event_intensity=intensity,
            background=background,
            iterations=rounds,
            pair_error=pairs.error,
        )
        return model if UNREAD in settings else model.with_warnings(model.cautions() + pairs.warnings)

    @property
    def depths(self) -> Depths | None:
        return self.triggering.depths if isinstance(self.triggering, ExtendedTriggering) else None

    @property
    def footprints(self) -> tuple[Footprints, float] | None:
        law = self.triggering
        return None if law.footprints is None else (law.footprints, 1 - law.epicentral)

    def with_later_footprints(self) -> Self:
        if self.footprints or not _wants_footprints(self.settings):
            return self
        least = float(self.events.m.max()) + 1e-6
        if (rule := Footprints.above(least, self.events, self.window, self.settings["min_distance"])) is None:
            return self
        law = dataclasses.replace(self.triggering, footprints=rule, epicentral=LIKELY_EPICENTRAL)
        return dataclasses.replace(self, triggering=law)

    def signed(self) -> list[str]:
        return [name for name in self.parameters if name in SLOPES]

    @property
    def _context(self) -> Context | None:
        return self.triggering.context if isinstance(self.triggering, ExtendedTriggering) else None

    def parents(self, events: Events | None) -> Events:
        return (
            super().parents(events)
            if self._context is None or events is None
            else self._context.recall(events)
        )

    def cascade(self, start: float, history: Events | None, magnitudes: Magnitudes) -> Cascade:
        cascade = super().cascade(start, history, magnitudes)
        if self._context is None:
            return cascade
        marks = (self._context, *cascade.marks)
        return dataclasses.replace(cascade, marks=marks, lags=lambda law, parents: law.of(parents))

    def late_contexts(self, magnitudes: Floats, chances: Floats, days: float) -> list[tuple[Floats, Floats]]:
        """The children of large parents have other contexts than those of small ones. Either may prevail."""
        if self._context is None:
            return []
        weights = chances * self.triggering.strength(magnitudes), chances
        return [self._context.settled(self.triggering, magnitudes, one / one.sum(), days) for one in weights]

    def cautions(self) -> list[str]:
        cautions, law = super().cautions(), self.triggering
        if law.ellipses is not None and not len(law.ellipses.events):
            cautions.append(
                f"Every kernel is round: no event of magnitude {self.settings['ellipse_magnitude']:g} or "
                f"more has {MIN_AFTERSHOCKS} early aftershocks that call for an ellipse or a centroid."
            )
        return cautions

    @property
    def parameters(self) -> dict[str, Any]:
        """`A` is the number of direct aftershocks of an event at the reference magnitude."""
        return super().parameters | {"A": self.triggering.at_reference}

    @property
    def n_parameters(self) -> int:
        """A centroid or an ellipse counts two. The background's shape is not counted."""
        ellipses = self.triggering.ellipses
        if ellipses is None:
            return super().n_parameters
        moved = ellipses.centre[:, 0] != ellipses.events.x
        return super().n_parameters + 2 * int(moved.sum() + np.sum(ellipses.axes[0] > 1 + 1e-9))

    def details(self) -> dict[str, Any]:
        details: dict[str, Any] = (
            super().details() | {"iterations": self.iterations} | pair_details(self.pair_error)
        )
        used = {"K", "c", "p", "tau", *("alpha", "baseline") * bool(self.triggering.baseline)}
        free = [name for name in self.estimate.values if name in used - self.settings["fixed"].keys()]
        details["standard_errors"]["A"] = self.estimate.error_of(
            self.triggering, lambda law: law.at_reference, free
        )
        if (ellipses := self.triggering.ellipses) is not None:
            table = self.window.frame(ellipses.events)[["id", "magnitude"]]
            x, y = self.window.projection.inverse(*ellipses.centre.T)
            ratio, azimuth = ellipses.axes
            table = table.assign(centroid=np.column_stack([x, y]).tolist(), axis_ratio=ratio)
            table = table.assign(
                azimuth=np.where(ratio > 1 + 1e-9, azimuth, np.nan), aftershocks=ellipses.aftershocks
            )
            details["ellipses"] = table.to_dict("records")
        return details

    def intensity_grid(self, times: Floats, x: Floats, y: Floats) -> Floats:
        """`intensity` at each time (rows) and place (columns). Each term is a product, so this is quick."""
        level = self.background.in_time(times) / (self.background.total or 1.0)
        law, total = self.triggering, np.outer(level, self.background.rate(x, y))
        for first in range(0, int(np.searchsorted(self.events.t, np.max(times))), 256):
            parents = self.events[first : first + 256]
            lag = times[:, None] - parents.t
            own = law.of(parents)
            total += np.where(lag > 0, own.strength(parents.m) * own.decay(np.abs(lag)), 0.0) @ own.densities(
                parents, x, y
            )
        if law.footprints is not None:
            total += (1 - law.epicentral) * law.footprints.on_grid(law, self.events, times, x, y)
        return total * self.recorded(times)[:, None]

    def likeliest_parents(self) -> tuple[Ints, Floats]:
        rows = np.flatnonzero(self.events.is_target & (self.p_background < 0.5))
        parent, share = np.full(len(self.events), -1), np.zeros(len(self.events))
        parent[rows], rate = self.triggering.strongest_at(self.events, self.events[rows])
        share[rows] = rate / self.event_intensity[rows]
        return parent, np.minimum(share, 1 - self.p_background)
