"""Small catalogs, and RETAS written out plainly."""

import itertools

import numpy as np
from scipy import special, stats

from omori.catalog.events import HISTORY, TARGET, Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.models.retas.model import Retas
from omori.models.retas.process import Process
from omori.process.backgrounds.kernel import KernelBackground
from omori.process.magnitudes import GutenbergRichter
from omori.settings import config

BOX = Region.box(-1, 1, -1, 1)
VALUES = {
    "kappa": 0.6,
    "beta": 1.7,
    "p": 1.3,
    "c": 0.02,
    "sigma1_sq": 0.01,
    "sigma2_sq": 0.02,
    "A": 0.45,
    "alpha": 1.0,
}
MAGNITUDES = GutenbergRichter(0.0, 5 / np.log(10))


def blob(region=BOX):
    return KernelBackground(
        region, np.zeros(1), np.zeros(1), np.ones(1), np.ones(1), 0.0, np.diag([0.2, 0.3])
    )


def simulated(seed, days, weibull=False, **changes):
    process = Process.of({**VALUES, **changes}, blob(), BOX, weibull=weibull)
    return process.cascade(MAGNITUDES, np.zeros(1), np.ones(1)).simulate(
        np.random.default_rng(seed), 0.0, days
    )


def fit(events, days, known=None, **settings):
    return Retas.fit(events, Window.planar(days, BOX, 0.0), config.model_settings("retas", settings), known)


def scatter(rng, n, days, history=2):
    """Events near a corner of the box, the first few before the window."""
    t = np.sort(np.append(rng.uniform(-2, 0, history), rng.uniform(0, days, n)))
    x, y = rng.uniform(0.5, 1, (2, len(t)))
    return Events.of(t, x, y, rng.exponential(0.5, len(t)), np.where(t < 0, HISTORY, TARGET))


def waits(values, weibull):
    return (stats.weibull_min if weibull else stats.gamma)(values["kappa"], scale=values["beta"])


def pair_rates(events, values):
    """Rows are targets, and columns parents."""
    child, p, c = events.targets, values["p"], values["c"]
    lag = child.t[:, None] - events.t
    g = np.where(lag > 0, (p - 1) / c * (1 + np.abs(lag) / c) ** -p, 0)
    f = stats.norm.pdf(child.x[:, None], events.x, values["sigma1_sq"] ** 0.5)
    f *= stats.norm.pdf(child.y[:, None], events.y, values["sigma2_sq"] ** 0.5)
    return values["A"] * np.exp(values["alpha"] * events.m) * g * f


def expected_aftershocks(events, values, days):
    share = 1.0
    for place, variance in ((events.x, values["sigma1_sq"]), (events.y, values["sigma2_sq"])):
        share *= stats.norm.cdf(1, place, variance**0.5) - stats.norm.cdf(-1, place, variance**0.5)
    early, late = ((1 + np.maximum(t - events.t, 0) / values["c"]) ** (1 - values["p"]) for t in (0, days))
    return np.sum(values["A"] * np.exp(values["alpha"] * events.m) * share * (early - late))


def labellings(t, nu, phi, law, end):
    """Every choice of mainshocks, and the likelihood of each without the term for expected aftershocks."""
    labels = np.array(list(itertools.product([False, True], repeat=len(t))))
    clock = np.append(0.0, t)
    density, survival = law.pdf(t[:, None] - clock + 1e-300), law.sf(end - clock)
    weights = []
    for main in labels:
        rows = np.append(0, np.flatnonzero(main) + 1)
        weights.append(
            np.where(main, nu, phi).prod() * density[rows[1:] - 1, rows[:-1]].prod() * survival[rows[-1]]
        )
    return labels, np.array(weights)


def untruncated(t, nu, phi, law, end):
    """The same likelihood's log by the recursion over every earlier event."""
    clock, weight = np.append(0.0, t), np.zeros(1)
    with np.errstate(divide="ignore"):
        for i, now in enumerate(t):
            mainshock = np.log(nu[i]) + special.logsumexp(weight + law.logpdf(now - clock[: i + 1]))
            weight = np.append(weight + np.log(phi[i]), mainshock)
    return special.logsumexp(weight + law.logsf(end - clock))
