"""The simulations in time alone of section 3.4."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.models import model_class
from omori.models.analytic import published
from omori.models.analytic.system import System
from omori.process.magnitudes import GutenbergRichter
from omori.process.simulator import Cascade, fixed_mainshocks
from omori.settings import config
from omori.support.arrays import Floats

DENSITIES = {
    "exponential": stats.expon(scale=300),
    "truncated normal": stats.truncnorm(-0.5, np.inf, 50, 100),
    "uniform": stats.uniform(0, 200),
    "Pareto": stats.lomax(1.5, scale=2),
}
MU, K = 0.01, 0.3  # the thesis gives no rate; this one gives about its 1,378 events in 100,000 days


@dataclass
class Triggering:
    """K exp(alpha m) aftershocks, at lags from a frozen distribution of scipy's."""

    density: Any
    K: float = K
    alpha: float = 0.0

    def productivity(self, parents: Events) -> Floats:
        return self.K * np.exp(self.alpha * parents.m)

    def lag_cdf(self, lag: Floats) -> Floats:
        return self.density.cdf(lag)

    def lag_quantile(self, share: Floats) -> Floats:
        return self.density.ppf(share)


def simulate(rng: np.random.Generator, triggering: Any, days: float) -> tuple[Events, Window]:
    mainshocks = Events.of(rng.uniform(0, days, rng.poisson(MU * days)))
    simulation = Cascade(fixed_mainshocks(mainshocks), triggering, GutenbergRichter(0, 1, 5), None).simulate(
        rng, 0, days
    )
    return simulation.events, Window.planar(days, None, 0.0)


def fit(kind: str, events: Events, window: Window, **settings: Any) -> Any:
    return model_class(kind).fit(events, window, config.model_settings(kind, settings))


def by_equation(events: Events, window: Window, **settings: Any) -> tuple[Floats, Floats, float]:
    """The edges, g and K of equation 3.6. NaN if it gives no curve."""
    system = System.of(events, window.duration)
    curve = published.solve(system, config.model_settings("analytic", settings)).curve
    return (system.edges, curve.g, curve.K) if curve else (system.edges, np.nan * system.widths, np.nan)


def by_iteration(events: Events, window: Window, **settings: Any) -> tuple[Floats, Floats, float]:
    """The same by the method of Marsan and Lengliné (2008)."""
    model = fit("temporal_misd", events, window, magnitude_bins=1, **settings)
    return model.layout.lag_edges, model.triggering.g, model.branching_ratio
