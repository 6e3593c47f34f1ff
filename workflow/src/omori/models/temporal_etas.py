"""Temporal ETAS (Ogata 1988), fitted by maximum likelihood in time linear in the number of events."""

from collections.abc import Mapping
from typing import Any, ClassVar, Self

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.estimation import omori_fit
from omori.estimation.abilities import TransformsTime
from omori.estimation.missed_events import allowing_for_missed_events, observed_again, of_seen_causes
from omori.estimation.model import require
from omori.estimation.omori_fit import EpidemicModel
from omori.estimation.optimiser import maximise
from omori.estimation.prior import choose_prior, with_prior
from omori.process.backgrounds.in_time import TimeBackground
from omori.process.triggering.omori import OmoriLaw
from omori.support.arrays import Floats, Ints
from omori.support.errors import OmoriError
from omori.support.records import record


@record("temporal_etas", kw_only=True)
class TemporalEtas(EpidemicModel, TransformsTime):
    """lambda(t) = mu + sum over earlier events of K exp(alpha (m - m0)) (lag + c)^-p, in events per day."""

    kind: ClassVar[str] = "temporal_etas"
    in_space: ClassVar[bool] = False

    @classmethod
    @allowing_for_missed_events
    def fit(cls, events: Events, window: Window, settings: Mapping[str, Any]) -> Self:
        require(events, cls.kind)
        settings = omori_fit.choose_magnitudes(events, window, settings, ["alpha"])
        return cls._fit(events, window, settings | {"prior": choose_prior(events, settings)}, None)

    def refit(self, events: Events) -> Self:
        """Starts from this fit, and finds no standard errors."""
        require(events, self.kind)
        return self._fit(events, observed_again(events, self.window), self.settings, self)

    @classmethod
    def _fit(cls, events: Events, window: Window, settings: dict[str, Any], first: Self | None) -> Self:
        omori_fit.require_first_cause(events, settings)
        m0, targets = settings["reference_magnitude"], events.is_target
        searched = omori_fit.hold(omori_fit.omori_parameters(events, window), settings["fixed"])
        estimate = maximise(
            omori_fit.likelihood_in_time(events, window, m0),
            with_prior(searched, settings),
            omori_fit.omori_start(events, window, settings) if first is None else first.estimate.values,
            errors=first is None,
        )
        mu, k, c, alpha, p = estimate.values.values()
        law = omori_fit.with_horizon(OmoriLaw(k, c, alpha, p, m0), window, first)
        intensity, p_background = np.zeros((2, len(events)))
        intensity[targets] = mu + law.rates(events, events.t[targets])[0]
        p_background[targets] = mu / intensity[targets]
        model = cls(
            settings=settings,
            events=events,
            window=window,
            p_background=of_seen_causes(p_background, events, window),
            converged=estimate.converged,
            estimate=estimate,
            triggering=law,
            event_intensity=intensity,
        )
        return model.with_warnings(model.cautions())

    @property
    def background(self) -> TimeBackground:
        return TimeBackground.constant(self.estimate.values["mu"], self.window.duration)

    def transform(self, t: Floats) -> Floats:
        """The integral of the intensity from day 0 to each time (Adelfio and Ogata 2010, equation 4)."""
        at, rows = np.unique(np.append(t, 0.0), return_inverse=True)
        tau = np.append(0.0, np.cumsum(self.integrate(at)))[rows]
        return tau[:-1] - tau[-1]

    def inverse_transform(self, tau: Floats) -> Floats:
        """The days at which `transform` reaches `tau`, from 0 to its value at the window's end.

        Between events the transform is concave, so Newton's method from the last event never overshoots.
        """
        changes = np.empty(0) if self.window.recording is None else self.window.recording.days
        tau, knots = np.atleast_1d(tau), np.unique([0.0, *self.events.t, *changes, self.window.duration])
        knots = knots[(knots >= 0) & (knots <= self.window.duration)]
        levels = self.transform(knots)
        if not np.all((tau >= 0) & (tau <= levels[-1] * (1 + 1e-5))):
            raise OmoriError(f"transformed times run from 0 to {levels[-1]:.6g}, and some given lie outside.")
        piece = np.minimum(np.searchsorted(levels, tau, side="right"), len(knots) - 1)
        t = np.nextafter(knots[piece - 1], np.inf)
        for _ in range(100):
            step = np.maximum(tau - self.transform(t), 0.0) / self._slope(t)
            t, before = np.minimum(t + step, knots[piece]), t
            if np.all(t - before <= 1e-12 * self.window.duration):
                break
        return t

    def _slope(self, t: Floats) -> Floats:
        """Of `transform`, which takes the recorded share to be constant in short intervals."""
        rates = self.background.in_time(t) + self.triggering.in_time(self.events, t)
        return rates if self.window.recording is None else rates * self.window.recording.at(t)

    def likeliest_parents(self) -> tuple[Ints, Floats]:
        parent, rate = self.triggering.strongest(self.events)
        targets, share = self.events.is_target, np.zeros(len(parent))
        share[targets] = rate[targets] / self.event_intensity[targets]
        return np.where(targets, parent, -1), np.minimum(share, 1 - self.p_background)


MODEL = TemporalEtas
