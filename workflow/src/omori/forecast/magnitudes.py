"""The law of a forecast's magnitudes, and its shares of the magnitude bins.

Every model draws magnitudes independently of time and place. So the expected count in a bin is the expected
count of all events times the bin's probability, with no noise from the simulations.
"""

import dataclasses
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from omori.catalog.completeness import MIN_EVENTS, BValue, b_value, bin_width
from omori.estimation.model import Model
from omori.forecast.gridded import ON_EDGE, magnitude_bin
from omori.support.arrays import Floats
from omori.support.errors import OmoriError
from omori.support.records import record

BIN = 0.1
_FINE = 0.001  # the step of magnitudes that are not rounded
_LEAST_SHARE = 1e-30
_LEAST_RISE = 0.2  # in magnitude from one event to the next, for b-positive
_NOTABLE_BIAS = 0.1  # in b


def b_positive(magnitudes: Floats, step: float) -> BValue | None:
    """The b-value of the rises between successive magnitudes, rounded to `step` (van der Elst 2021).

    Under a Gutenberg-Richter law they have the slope of the magnitudes themselves. An event that is larger
    than the last one recorded is seldom missed, so they keep it when completeness changes with time.
    """
    return b_value(np.diff(magnitudes), _LEAST_RISE, step)


@record("magnitude_law")
class MagnitudeLaw:
    """Magnitudes that take `values`, which increase. For data without magnitudes, the one value is NaN."""

    values: Floats
    probabilities: Floats

    @classmethod
    def of(cls, magnitudes: Floats) -> "MagnitudeLaw":
        values, counts = np.unique(magnitudes, return_counts=True)
        return cls(values, counts / counts.sum())

    @cached_property
    def _cumulative(self) -> Floats:
        return np.cumsum(self.probabilities)[:-1]

    def sample(self, rng: np.random.Generator, n: int) -> Floats:
        return self.values[np.searchsorted(self._cumulative, rng.random(n), side="right")]

    def shares(self, edges: Floats) -> Floats:
        """The probability of each bin. The last has no upper limit."""
        return np.bincount(magnitude_bin(self.values, edges) + 1, self.probabilities, len(edges))[1:] * 1.0

    def above(self, thresholds: Floats) -> Floats:
        """The probability of each of `thresholds` or more."""
        return np.cumsum(self.shares(np.append(thresholds, np.nan))[::-1])[::-1]


@record("forecast_magnitudes")
class ForecastMagnitudes:
    """What a fitted catalog says of the magnitudes to come."""

    observed: Floats
    lowest: float
    """The least magnitude before rounding."""
    step: float
    """That to which magnitudes are rounded, or 0."""
    b_value: float
    corner: float
    empirical: bool
    biased_b: float | None = None
    """The maximum-likelihood b-value, if b-positive took its place."""
    b_events: float | None = None
    """If the b-value is uncertain, the events that it rests on: its law is gamma, with that shape."""

    @classmethod
    def estimate(cls, model: Model, settings: Mapping[str, Any]) -> "ForecastMagnitudes":
        """`settings` have a `corner_magnitude`, unless the catalog has no magnitudes."""
        observed = model.events.targets.m
        if np.isnan(observed).all():
            return cls(observed[:0], np.nan, 0.0, np.nan, np.nan, False)
        cutoff = float(observed.min()) if model.window.min_magnitude is None else model.window.min_magnitude
        step, fit = bin_width(observed), b_value(observed, cutoff)
        if fit is None and "b_value" not in settings and settings["magnitudes"] != "empirical":
            raise OmoriError(
                "forecast.magnitudes: the fitted events all have one magnitude, which gives no b-value. "
                "Use `empirical`, or set b_value."
            )
        least = fit.cutoff if fit else float(observed.min())
        corner = settings["corner_magnitude"]
        if corner <= least:
            raise OmoriError(
                f"forecast.corner_magnitude: {corner:g} is not above the catalog's least, {least:g}."
            )
        slope, biased = settings.get("b_value", fit.b if fit else 1.0), None
        basis = None if "b_value" in settings else fit
        if model.detected is not None:
            slope = settings.get("b_value", model.detected.detection.b_value)
            observed = np.append(observed, model.detected.missed_magnitudes)
        elif fit and "b_value" not in settings and (robust := b_positive(observed, step)):
            noise = robust.standard_error * slope / robust.b
            if robust.n_events >= MIN_EVENTS and robust.b - slope > max(_NOTABLE_BIAS, 2.33 * noise):
                slope, biased, basis = robust.b, slope, robust
        empirical = settings["magnitudes"] == "empirical"
        count = basis.n_events if basis and settings.get("uncertainty") and not empirical else None
        return cls(observed, least - step / 2, step, slope, corner, empirical, biased, count)

    @property
    def warnings(self) -> list[str]:
        if self.biased_b is None:
            return []
        outcome = (
            "Magnitudes drawn from those observed will make large events too likely."
            if self.empirical
            else "The forecast uses the second."
        )
        return [
            "Small events seem to be missing at times, as they are after a large one: the b-value is "
            f"{self.biased_b:.2f} from all the magnitudes, but {self.b_value:.2f} from their rises between "
            f"successive events (b-positive), which such gaps hardly affect. {outcome}"
        ]

    @cached_property
    def law(self) -> MagnitudeLaw:
        """The law of a simulated magnitude, over all the draws of the b-value."""
        return self.as_observed if self.empirical or not len(self.observed) else self._gutenberg_richter

    @cached_property
    def as_observed(self) -> MagnitudeLaw:
        return MagnitudeLaw.of(self.observed if len(self.observed) else np.array([np.nan]))

    def drawn(self, deviate: float) -> MagnitudeLaw:
        """The law at the b-value whose quantile is that of a standard normal `deviate`."""
        from scipy.special import gammaincinv, ndtr

        if self.b_events is None:
            return self.law
        slope = self.b_value * gammaincinv(self.b_events, ndtr(deviate)) / self.b_events
        return dataclasses.replace(self, b_value=slope, b_events=None).law

    @cached_property
    def _gutenberg_richter(self) -> MagnitudeLaw:
        """P(>= m) = 10^(-b (m - m0)) exp((M0 - M) / Mc), with moments M = 10^(1.5 m), then rounded.

        The mean of the first factor over an uncertain b is (1 + ln(10) b (m - m0) / n)^-n, for n `b_events`.
        """
        step = self.step or _FINE
        edges = self.lowest + step * np.arange(np.ceil((self.corner + 1.25 - self.lowest) / step))
        moment = 10 ** (1.5 * (edges - self.corner))
        fall, n = self.b_value * (edges - self.lowest), self.b_events
        survival = (10**-fall if n is None else (1 + np.log(10) * fall / n) ** -n) * np.exp(
            moment[0] - moment
        )
        return MagnitudeLaw(np.round(edges + step / 2, 6), -np.diff(survival, append=0))

    def edges(self, least: float | None, last: float | None = None) -> Floats:
        """Bins from `least`, up to an open one at `last` or at the corner. Coarse magnitudes lie mid-bin."""
        if not len(self.observed):
            if least is not None:
                raise OmoriError("forecast.min_magnitude is set, but the catalog has no magnitudes.")
            return np.array([0.0, 10.0])
        first = self.lowest + self.step / 2
        if least is None:
            least = first - BIN / 2 if self.step >= BIN else first
        elif least < first - max(self.step - 1e-6, ON_EDGE):
            raise OmoriError(
                f"forecast.min_magnitude: {least:g} is below the catalog's least magnitude, {first:g}, and "
                "the model knows nothing of smaller events."
            )
        if self.law.above(np.array([least]))[0] < 1e-15:
            cause = "no fitted event is that large" if self.empirical else "it is far above corner_magnitude"
            raise OmoriError(f"forecast.min_magnitude: no event of magnitude {least:g} is expected: {cause}.")
        count = max(int(((self.corner if last is None else last) - least) / BIN + 1e-6), 0) + 1
        lower = np.round(least + BIN * np.arange(count), 6)
        return np.append(lower, max(10.0, np.ceil(lower[-1] + 1)))

    def thresholds(self, edges: Floats) -> Floats:
        """The first edge, and the last edge at or below each half unit of magnitude up to the corner."""
        if not len(self.observed):
            return np.array([np.nan])
        highest = self.observed.max() if self.empirical else self.corner
        halves = np.arange(np.ceil(2 * edges[0]), 2 * highest + 1e-6) / 2
        return edges[np.unique(np.append(0, magnitude_bin(halves, edges)))]

    def bin_shares(self, edges: Floats, bandwidth: float) -> Floats:
        """Each bin's share of the events from the first edge up. None is zero.

        Observed magnitudes are smoothed, and joined by one event's worth of the Gutenberg-Richter law.
        """
        if not len(self.observed):
            return np.ones(1)
        shares = self._gutenberg_richter.shares(edges)
        if self.empirical:
            shares += len(self.observed) * (self._smoothed(bandwidth) if bandwidth else self.law).shares(
                edges
            )
        return np.maximum(shares / shares.sum(), _LEAST_SHARE)

    def _smoothed(self, bandwidth: float) -> MagnitudeLaw:
        """Equation 2.3 of Gordon (2017), over what it would do to a Gutenberg-Richter law cut at `lowest`.

        That is a factor in proportion to Phi((m - lowest) / h - beta h), which empties the first bins.
        """
        from scipy.special import ndtr

        step = 0.005
        edges = self.lowest + step * np.arange((self.observed.max() + 8 * bandwidth - self.lowest) / step + 2)
        values, which = np.unique(np.round(self.law.values, 3), return_inverse=True)
        beyond = (
            ndtr((values - edges[:, None]) / bandwidth) * np.bincount(which, self.law.probabilities)
        ).sum(1)
        middles = edges[1:] - step / 2
        kept = ndtr((middles - self.lowest) / bandwidth - self.b_value * np.log(10) * bandwidth)
        mass = np.maximum(-np.diff(beyond), 0) / np.maximum(kept, 1e-3)
        return MagnitudeLaw(middles, mass / mass.sum())
