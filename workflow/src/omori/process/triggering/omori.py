"""Triggering in time, K exp(alpha (m - m0)) (lag + c)^-p: equation 3 of Adelfio and Ogata (2010)."""

import math
from typing import Any, ClassVar

import numpy as np
from scipy.special import digamma, exprel, gammaln

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Recording, Window
from omori.kernels import omori_sums
from omori.kernels.lanes import WIDTH
from omori.support.arrays import Floats, Ints
from omori.support.errors import OmoriError
from omori.support.records import record

_DENSE = 40
"""For up to this many times, a table of every parent at every time is quicker than a sweep."""


class Omori:
    """`c` is in days. Any positive `p` will do, though at 1 or below an event's aftershocks never end."""

    K: float
    c: float
    alpha: float
    p: float
    m0: float
    horizon: float
    """`kappa` counts the aftershocks within this many days, and `lag_cdf` reaches 1 there."""
    tau: float = math.inf
    """The days over which a taper, exp(-lag / tau), ends a sequence. See `tapered`."""
    step: ClassVar[float] = 0.35
    """That of the rule in `exponentials`."""
    faint: ClassVar[float] = 1e-17
    """The rule needs no term that is this small a share of the law at every lag."""

    def of(self, parents: Events) -> Any:
        """The law that these parents follow. Where it differs between them, its parameters are arrays."""
        return self

    def decay(self, lag: Floats) -> Floats:
        return (lag + self.c) ** -self.p * np.exp(-lag / self.tau)

    def excess(self, magnitude: Floats) -> Floats:
        """m - m0. It is 0 in a catalog without magnitudes."""
        return np.where(np.isnan(magnitude), 0.0, np.subtract(magnitude, self.m0))

    def strength(self, magnitude: Floats) -> Floats:
        return self.K * np.exp(self.alpha * self.excess(magnitude))

    def area(self, first: Floats | float, last: Floats | float) -> Floats:
        """The integral of (lag + c)^-p between two finite lags."""
        spread = np.log1p((last - first) / (first + self.c))
        return (first + self.c) ** (1 - self.p) * spread * exprel((1 - self.p) * spread)

    def area_slopes(self, first: Floats, last: Floats) -> tuple[Floats, Floats, Floats]:
        """`area`, and its derivatives in c and p. They pass smoothly through p = 1."""
        log_first, spread = np.log(first + self.c), np.log1p((last - first) / (first + self.c))
        x, scale = (1 - self.p) * spread, np.exp((1 - self.p) * log_first)
        small, grown = np.abs(x) < 1e-3, np.expm1(x)
        safe = np.where(small, 1.0, x)
        area = scale * spread * np.where(small, 1 + x / 2 + x * x / 6 * (1 + x / 4), grown / safe)
        bend = np.where(small, 1 / 2 + x / 3 + x * x / 8, (grown * (x - 1) + x) / safe**2)
        by_c = scale / (first + self.c) * np.expm1(-self.p * spread)
        return area, by_c, -log_first * area - scale * spread**2 * bend

    def exposures(self, parents: Events, window: Window) -> tuple[Floats, Floats, Floats]:
        """`area_slopes` over the lags that the window shows, each counted by the share that is recorded."""
        if window.recording is None and self.tau == math.inf:
            return self.area_slopes(np.maximum(-parents.t, 0.0), np.maximum(window.duration - parents.t, 0.0))
        recording = window.recording or Recording(np.array([0.0, window.duration]), np.ones(1))
        t, out = np.array(parents.t, float), np.empty((3, len(parents)))
        decay, heights = self.exponentials(window.duration - t[0])
        omori_sums.exposures(t, recording.days, recording.shares, decay, heights, out)
        return out[0], out[1], out[2]

    def total(self, horizon: float) -> float:
        """The integral of (lag + c)^-p from 0 to `horizon`, which may be infinite."""
        if horizon < math.inf:
            return float(self.area(0.0, horizon))
        return self.c ** (1 - self.p) / (self.p - 1) if self.p > 1 else math.inf

    def kappa(self, magnitude: Floats) -> Floats:
        return self.strength(magnitude) * self.total(self.horizon)

    @property
    def at_reference(self) -> float:
        """A, the direct aftershocks of an event of magnitude `m0`."""
        return float(self.kappa(np.array(self.m0)))

    def productivity(self, parents: Events) -> Floats:
        return self.kappa(parents.m)

    def lag_density(self, lag: Floats) -> Floats:
        return self.decay(lag) / self.total(self.horizon)

    def lag_cdf(self, lag: Floats) -> Floats:
        spread, z = np.log1p(np.minimum(lag, 1e290) / self.c), 1 - self.p
        return (np.expm1(z * spread) / z if z else spread) * (self.c**z / self.total(self.horizon))

    def lag_quantile(self, share: Floats) -> Floats:
        area, z = share * self.total(self.horizon) * self.c ** (self.p - 1), 1 - self.p
        spread = np.log1p(np.maximum(z * area, -1 + 1e-16)) / z if z else area
        return self.c * np.expm1(np.minimum(spread, 600))

    def offsets(self, rng: np.random.Generator, parents: Events) -> tuple[Floats, Floats]:
        raise OmoriError("a model of time alone cannot place aftershocks. Use a space-time model.")

    def exponentials(self, longest: float) -> tuple[Floats, Floats]:
        """Decay rates and heights of exponentials that add up to (lag + c)^-p, for lags up to `longest`.

        The law is the Laplace transform of s^(p - 1) exp(-s c) / Gamma(p). This is the trapezoid rule for it
        in v, where log s = v - exp(-v) + constant. Its relative error is below 1e-8 for p from 0.2 to 3,
        and 1e-7 up to 5. The second and third rows of heights give the derivatives in c and p.
        """
        span, step = longest + self.c, self.step * min(1.0, math.sqrt(5 / self.p))
        lowest = max(-5.0, -math.log(-math.log(self.faint) / self.p))
        highest = math.log((3 * self.p - math.log(self.faint)) * span / self.c) + 1
        first = math.ceil((lowest + 5) / step)
        v = step * (first + np.arange(WIDTH * math.ceil(((highest + 5) / step - first) / WIDTH))) - 5
        log_decay = v - np.exp(-v) - math.log(span) - 1
        decay = np.exp(log_decay)
        power = np.maximum(self.p * log_decay - decay * self.c - gammaln(self.p), -400)
        height = step * (1 + np.exp(-v)) * np.exp(power)
        return decay + 1 / self.tau, np.array(
            [height, -decay * height, (log_decay - digamma(self.p)) * height]
        )

    def rates(self, parents: Events, at: Floats, shares: Floats | float = 1.0) -> Floats:
        """Rows: triggered events per day at the ordered times `at`, and its derivatives in c, p and alpha."""
        if not (len(parents) and len(at) and at[-1] > parents.t[0]):
            return np.zeros((4, len(at)))
        t, at = np.array(parents.t, float), np.array(at, float)
        decay, heights = self.exponentials(at[-1] - t[0])
        weight, mark = self.strength(parents.m) * shares, self.excess(parents.m)
        return omori_sums.rates_and_slopes(t, weight, mark, at, decay, heights)

    def in_time(self, parents: Events, t: Floats, shares: Floats | float = 1.0) -> Floats:
        at, rows = np.unique(t, return_inverse=True)
        return self.rates(parents, at, shares)[0][rows]

    def rate(self, parents: Events, points: Events) -> Floats:
        return self.in_time(parents, points.t)

    def shares(self, parents: Events, region: Region | None) -> Floats:
        return np.ones(len(parents))

    def expected(self, parents: Events, times: Floats, shares: Floats) -> Floats:
        times, weights = np.array(times, float), self.strength(parents.m)[:, None] * shares
        if (len(times) <= _DENSE and self.tau == math.inf) or not len(parents):
            lags = np.maximum(times[:, None] - parents.t, 0.0)
            return self.area(lags[:-1], lags[1:]) @ weights
        t, out = np.array(parents.t, float), np.empty((shares.shape[1], len(times)))
        decay, heights = self.exponentials(max(times[-1] - t[0], 0.0))
        for weight, row in zip(np.ascontiguousarray(weights.T), out, strict=True):
            omori_sums.integrals(t, weight, times, decay, heights[0], row)
        return out.T[1:]

    def strongest(self, events: Events) -> tuple[Ints, Floats]:
        """For each event, the row of the one that adds most to its rate (-1 if none), and how much."""
        parent, term = np.empty(len(events), np.int64), np.empty(len(events))
        log_weight = self.alpha * self.excess(events.m)
        omori_sums.strongest(np.array(events.t, float), log_weight, self.c, self.p, parent, term)
        return parent, self.K * np.exp(term)


@record("omori_law")
class OmoriLaw(Omori):
    """As ETAS writes it, with K per day."""

    K: float
    c: float
    alpha: float
    p: float
    m0: float
    horizon: float = math.inf


class NormalisedOmori(Omori):
    """With A, the direct aftershocks of an event at m0 over all lags, in place of K. `p` exceeds 1."""

    A: float
    horizon = math.inf

    @property
    def K(self) -> float:  # type: ignore[override]
        return self.A / self.total(self.horizon)
