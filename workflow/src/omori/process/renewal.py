"""The law of the waits between mainshocks."""

import math

import numpy as np
from scipy import special

from omori.kernels.renewal import Law
from omori.support.arrays import Floats, Ints
from omori.support.records import record


@record("renewal")
class Renewal:
    """Gamma or Weibull waits with shape `kappa` and scale `beta` days. With `kappa` = 1, both are Poisson."""

    kappa: float
    beta: float
    weibull: bool = False

    @property
    def mean(self) -> float:
        return self.beta * (math.gamma(1 + 1 / self.kappa) if self.weibull else self.kappa)

    @property
    def standard_deviation(self) -> float:
        if self.weibull:
            return math.sqrt(self.beta**2 * math.gamma(1 + 2 / self.kappa) - self.mean**2)
        return self.beta * math.sqrt(self.kappa)

    @property
    def log_mean_slopes(self) -> Floats:
        """The gradient of log `mean` in (kappa, beta)."""
        in_kappa = -special.digamma(1 + 1 / self.kappa) / self.kappa**2 if self.weibull else 1 / self.kappa
        return np.array([in_kappa, 1 / self.beta])

    @property
    def _log_constant(self) -> float:
        return (math.log(self.kappa) if self.weibull else -math.lgamma(self.kappa)) - math.log(self.beta)

    def law(self, shortest: float) -> Law:
        """What the kernels need."""
        own = (self.kappa, self.beta, self.weibull, self._log_constant, shortest, -math.log(self.mean))
        return tuple(map(float, own))  # type: ignore[return-value]

    def log_density(self, wait: Floats) -> Floats:
        z = wait / self.beta
        return self._log_constant + special.xlogy(self.kappa - 1, z) - (z**self.kappa if self.weibull else z)

    def log_survival(self, wait: Floats) -> Floats:
        z, a = wait / self.beta, self.kappa
        if self.weibull or a == 1:
            return -np.minimum(z**a, 1e300)
        survival, short = np.empty(np.shape(z)), z < 1  # where scipy's complement can be 50 times as slow
        survival[short], survival[~short] = 1 - special.gammainc(a, z[short]), special.gammaincc(a, z[~short])
        result, far = np.log(np.maximum(survival, 1e-290)), survival < 1e-290
        if not far.any():
            return result
        z = z[far]  # Legendre's continued fraction, which needs few terms so far out
        tail = np.zeros(len(z))
        for k in range(8, 0, -1):
            tail = k * (a - k) / (z + 2 * k + 1 - a + tail)
        result[far] = a * np.log(z) - z - math.lgamma(a) - np.log(z + 1 - a + tail)
        return result

    def survival_slopes(self, wait: Floats) -> Floats:
        """The gradient of `log_survival` in (kappa, beta), a row for each.

        The incomplete gamma function has no closed derivative in its shape: that one is a central difference.
        """
        z, positive = wait / self.beta, np.where(wait > 0, wait, self.beta)
        in_beta = z * self.hazard(positive)
        if self.weibull:
            return np.array([-special.xlogy(z**self.kappa, z), in_beta])
        step = 1e-5 * self.kappa
        ahead, behind = (Renewal(self.kappa + s, self.beta).log_survival(wait) for s in (step, -step))
        return np.array([(ahead - behind) / (2 * step), in_beta])

    def density_slopes(self, count: float, logs: float, powers: float, products: float) -> Floats:
        """The gradient of the log densities of `count` waits, from the sums that `backward` returns."""
        if self.weibull:
            return np.array([count / self.kappa + logs - products, self.kappa * (powers - count) / self.beta])
        return np.array(
            [logs - count * special.digamma(self.kappa), (powers - count * self.kappa) / self.beta]
        )

    def hazard(self, wait: Floats) -> Floats:
        """Mainshocks per day, `wait` days after the latest: equation 6 of Stindl and Chen (2022)."""
        return np.exp(self.log_density(wait) - self.log_survival(wait))

    def remaining(self, rng: np.random.Generator, waited: Floats) -> Floats:
        """The rest of each wait that has lasted `waited` days."""
        further = rng.exponential(size=len(waited))
        level = self.log_survival(waited) - further
        if self.weibull:
            return np.maximum(self.beta * (-level) ** (1 / self.kappa) - waited, 0.0)
        rest, far = self.beta * special.gammainccinv(self.kappa, np.exp(level)) - waited, level < -600
        rest[far] = further[far] / self.hazard(waited[far])  # the hazard is as good as constant there
        return np.maximum(rest, 0.0)

    def arrivals(
        self, rng: np.random.Generator, latest: Floats, start: float, end: float
    ) -> tuple[Floats, Ints]:
        """Mainshock times from `start` to `end` in several catalogs, and the catalog of each.

        In catalog k, the last mainshock before `start` was at latest[k].
        """
        now, running = start + self.remaining(rng, start - latest), np.arange(len(latest))
        times, catalogs = [now], [running]
        while (short := now < end).any():
            now, running = now[short], running[short]
            shape = len(now), int((end - now.mean()) / self.mean) + 5
            waits = rng.weibull(self.kappa, shape) if self.weibull else rng.standard_gamma(self.kappa, shape)
            block = now[:, None] + self.beta * np.cumsum(waits, axis=1)
            times.append(block.ravel())
            catalogs.append(np.repeat(running, shape[1]))
            now = block[:, -1]
        t, catalog = np.concatenate(times), np.concatenate(catalogs)
        return t[t < end], catalog[t < end]
