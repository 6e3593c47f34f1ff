"""The exact log-likelihood of RETAS and its gradient: equation 11 of Stindl and Chen (2022), with -Phi(T)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.models.retas.chain import Chain
from omori.models.retas.forms import FORMS, Form, Gaussian, Law, law_of
from omori.models.retas.pieces import smooth_in_pieces
from omori.process.pairs import ListedPairs
from omori.process.renewal import Renewal
from omori.support.arrays import Floats, Ints

NAMES = ("kappa", "beta", *Gaussian.names)
"""The paper's parameters."""
_SHAPE_INFORMATION = 0.645  # of one exponential wait, on the log of a gamma law's shape: trigamma(1) - 1


def components(values: Mapping[str, float], weibull: bool, m0: float) -> tuple[Renewal, Law]:
    return Renewal(float(values["kappa"]), float(values["beta"]), weibull), law_of(values, m0)


def _least_hazard(renewal: Renewal) -> float:
    """A low rate of mainshocks, against which errors in the triggered rate count."""
    return 1 / max(renewal.mean, renewal.beta)


@dataclass(frozen=True)
class Evaluation:
    log_likelihood: float
    gradient: Floats
    """In the order of the likelihood's `names`."""
    smoothed: Floats
    """Each target's probability of being a mainshock."""


class Likelihood:
    """Of one catalog. What depends on the triggering alone is kept from one call to the next.

    A call with the last one's values and the very same array of densities gets the last answer. If `poisson`,
    kappa is held at 1, and has no slope.
    """

    def __init__(
        self,
        events: Events,
        window: Window,
        weibull: bool,
        m0: float,
        kernel: str = "gaussian",
        poisson: bool = False,
    ):
        self.events, self.targets, self.window = events, events.targets, window
        self.weibull, self.m0, self._poisson = weibull, m0, poisson
        self.form: Form = FORMS[kernel](events, window, m0)
        self.names = ("kappa", "beta", *self.form.names)
        self._pairs: ListedPairs | None = None
        self._divisible = False
        self._kept: tuple[list[float], Floats, Floats, float, Floats] | None = None
        self._last: tuple[dict[str, float], Floats, Evaluation] | None = None

    def __call__(self, values: Mapping[str, float], nu: Floats) -> Evaluation:
        """`nu` is the density of mainshock places at each target."""
        if self._last is None or self._last[0] != values or self._last[1] is not nu:
            self._last = dict(values), nu, self.evaluate(values, nu, self._poisson)
        return self._last[2]

    def evaluate(self, values: Mapping[str, float], nu: Floats, poisson: bool) -> Evaluation:
        """`poisson` spares the chain, for values whose kappa is 1. That then has no slope."""
        renewal, triggering = components(values, self.weibull, self.m0)
        phi, log_slopes, expected, expected_slopes = self._triggered(triggering)
        height, slopes, smoothed = (self._smooth_poisson if poisson else self._smooth)(renewal, nu, phi)
        gradient = np.append(slopes, log_slopes @ (1 - smoothed) - expected_slopes)
        return Evaluation(height - expected, gradient, smoothed)

    def _smooth_poisson(self, renewal: Renewal, nu: Floats, phi: Floats) -> tuple[float, Floats, Floats]:
        """At a kappa of 1 the hazard is 1 / beta, whichever event was the latest mainshock."""
        own, waits = np.maximum(nu, 1e-300) / renewal.beta, self.window.duration / renewal.beta
        smoothed = own / (own + phi)
        in_beta = (waits - smoothed.sum()) / renewal.beta
        return float(np.log(own + phi).sum()) - waits, np.array([0.0, in_beta]), smoothed

    def _smooth(self, renewal: Renewal, nu: Floats, phi: Floats) -> tuple[float, Floats, Floats]:
        """Over lists it is tried in pieces, until that fails."""
        t, end = self.targets.t, self.window.duration
        if self._divisible and (found := smooth_in_pieces(renewal, t, nu, phi, end)):
            return found
        self._divisible = False
        return Chain(renewal, t, nu, phi, grouped=self._pairs is not None).smooth(end)

    def list_pairs(self, values: Mapping[str, float], nu: Floats, tolerance: float) -> ListedPairs:
        """Sum over lists that suit these values from now on."""
        renewal, triggering = components(values, self.weibull, self.m0)
        self._last = self._kept = self._pairs = None  # frees the old lists first
        self._pairs = self.form.listed(triggering, tolerance, nu * _least_hazard(renewal))
        self._divisible = True
        return self._pairs

    def scores(self, values: Mapping[str, float], nu: Floats, exact_at: Ints | None) -> Floats:
        """As `OverPairs` asks, with mainshocks at a steady rate in place of their hazard.

        That rate says nothing of the shape of the waits. So kappa's slopes have a part of alternating sign,
        which stands for what the waits say, and is unrelated to all else.
        """
        renewal, triggering = components(values, self.weibull, self.m0)
        if exact_at is None:
            phi, slopes = self._triggered(triggering)[:2]
        else:
            nu = nu[exact_at]
            phi, slopes = self.form.rates(triggering, self.targets[exact_at], None)
        rate = np.maximum(nu * _least_hazard(renewal) + phi, 1e-300)
        rows = np.arange(len(rate)) if exact_at is None else exact_at
        main, in_mean = 1 - phi / rate, 0 if self.weibull else 1  # a gamma law's mean is kappa beta
        by_kappa = main * (_SHAPE_INFORMATION**0.5 * (1 - 2 * (rows % 2)) - in_mean) / renewal.kappa
        return np.vstack([np.log(rate), by_kappa, -main / renewal.beta, slopes * phi / rate])

    def _triggered(self, law: Law) -> tuple[Floats, Floats, float, Floats]:
        """The form's `rates` at the targets, and its `expected`."""
        key = [getattr(law, name) for name in self.form.names]
        if self._kept is None or self._kept[0] != key:
            self._kept = key, *self.form.rates(law, self.targets, self._pairs), *self.form.expected(law)
        return self._kept[1:]
