"""The exact log-likelihood of RETAS and its gradient: equation 11 of Stindl and Chen (2022), with -Phi(T)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.kernels.omori_gaussian import BLOCK
from omori.models.retas.chain import Chain
from omori.process.backgrounds.gaussian_sums import spatial_order
from omori.process.pairs import ListedPairs
from omori.process.renewal import Renewal
from omori.process.triggering.gaussian import GaussianTriggering, depth_inside
from omori.support.arrays import Floats, Ints

NAMES = ("kappa", "beta", "p", "c", "sigma1_sq", "sigma2_sq", "A", "alpha")


def components(
    values: Mapping[str, float], weibull: bool, m0: float, pair_tolerance: float = 0.0
) -> tuple[Renewal, GaussianTriggering]:
    renewal = Renewal(float(values["kappa"]), float(values["beta"]), weibull)
    return renewal, GaussianTriggering(
        **{name: float(values[name]) for name in NAMES[2:]}, m0=m0, pair_tolerance=pair_tolerance
    )


def _least_hazard(renewal: Renewal) -> float:
    """A low rate of mainshocks, against which errors in the triggered rate count."""
    return 1 / max(renewal.mean, renewal.beta)


@dataclass(frozen=True)
class Evaluation:
    log_likelihood: float
    gradient: Floats
    """In the order of `NAMES`."""
    smoothed: Floats
    """Each target's probability of being a mainshock."""


class Likelihood:
    """Of one catalog. What depends on the triggering alone is kept from one call to the next."""

    def __init__(self, events: Events, window: Window, weibull: bool, m0: float):
        self.events, self.targets, self.window = events, events.targets, window
        self.weibull, self.m0 = weibull, m0
        self._pairs: ListedPairs | Ints = spatial_order(self.targets.x, self.targets.y, BLOCK)
        self._depth = depth_inside(events, window.plane)
        self._kept: tuple[list[float], Floats, Floats, float, Floats] | None = None

    def __call__(self, values: Mapping[str, float], nu: Floats) -> Evaluation:
        """`nu` is the density of mainshock places at each target."""
        renewal, triggering = components(values, self.weibull, self.m0)
        phi, log_slopes, expected, expected_slopes = self._triggered(triggering)
        chain = Chain(renewal, self.targets.t, nu, phi, grouped=isinstance(self._pairs, ListedPairs))
        height, slopes, smoothed = chain.smooth(self.window.duration)
        gradient = np.append(slopes, log_slopes @ (1 - smoothed) - expected_slopes)
        return Evaluation(height - expected, gradient, smoothed)

    def list_pairs(self, values: Mapping[str, float], nu: Floats, tolerance: float) -> ListedPairs:
        """Sum over lists that suit these values from now on."""
        renewal, triggering = components(values, self.weibull, self.m0)
        self._kept = None
        self._pairs = triggering.listed(self.events, self.targets, tolerance, nu * _least_hazard(renewal))
        return self._pairs

    def scores(self, values: Mapping[str, float], nu: Floats, exact_at: Ints | None) -> Floats:
        """As `OverPairs` asks, with mainshocks at a steady rate in place of kappa and beta."""
        renewal, triggering = components(values, self.weibull, self.m0)
        if exact_at is None:
            phi, slopes = self._triggered(triggering)[:2]
        else:
            few, nu = self.targets[exact_at], nu[exact_at]
            phi, slopes = self._rates(triggering, few, spatial_order(few.x, few.y, BLOCK))
        rate = np.maximum(nu * _least_hazard(renewal) + phi, 1e-300)
        return np.vstack([np.log(rate), 1 - phi / rate, slopes * phi / rate])

    def _triggered(self, triggering: GaussianTriggering) -> tuple[Floats, Floats, float, Floats]:
        """`_rates` at the targets, and `_expected`."""
        key = [getattr(triggering, name) for name in NAMES[2:]]
        if self._kept is None or self._kept[0] != key:
            self._kept = key, *self._rates(triggering, self.targets, self._pairs), *self._expected(triggering)
        return self._kept[1:]

    def _rates(
        self, triggering: GaussianTriggering, points: Events, pairs: ListedPairs | Ints
    ) -> tuple[Floats, Floats]:
        """phi at each point, and the gradient of its log in (p, c, sigma1_sq, sigma2_sq, A, alpha)."""
        sums = triggering.sums(self.events, points, pairs).T
        decay, nearness, dx2, dy2, magnitude = sums[1:] / np.maximum(sums[0], 1e-300)
        p, c = triggering.p, triggering.c
        slopes = [
            1 / (p - 1) - decay,
            (p * (1 - nearness) - 1) / c,
            (dx2 - 1) / (2 * triggering.sigma1_sq),
            (dy2 - 1) / (2 * triggering.sigma2_sq),
            np.full(len(decay), 1 / triggering.A if triggering.A else 0.0),
            magnitude,
        ]
        return sums[0], np.array(slopes)

    def _expected(self, triggering: GaussianTriggering) -> tuple[float, Floats]:
        """Phi, the aftershocks expected in the window, and its gradient in the same."""
        events, plane, p, c = self.events, self.window.plane, triggering.p, triggering.c
        lags = np.maximum(np.array([[0.0], [self.window.duration]]) - events.t, 0.0)
        decay = np.log1p(lags / c)
        unborn = np.exp((1 - p) * decay)
        born, in_p, in_c = (
            ends[1] - ends[0]
            for ends in (triggering.lag_cdf(lags), decay * unborn, (1 - p) * unborn * lags / (c * (c + lags)))
        )
        excess = triggering.excess(events.m)
        boost = np.exp(triggering.alpha * excess)
        inside = boost * triggering.shares(events, plane, self._depth)
        in_sigma = (boost * born) @ triggering.mass_slopes(events, plane, self._depth) / triggering.sigma**2
        slopes = triggering.A * np.array(
            [inside @ in_p, inside @ in_c, *in_sigma, 0.0, inside * excess @ born]
        )
        slopes[4] = inside @ born
        return float(triggering.A * slopes[4]), slopes
