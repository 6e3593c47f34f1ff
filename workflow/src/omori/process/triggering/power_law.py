"""The power-law triggering of Ogata (1998), as in equations 4 to 6 of Fox et al. (2016)."""

import numpy as np

from omori.catalog.events import Events
from omori.process.triggering.omori import NormalisedOmori
from omori.support.arrays import Floats
from omori.support.records import record


@record("power_law_triggering")
class PowerLawTriggering(NormalisedOmori):
    """kappa(m) = A exp(alpha (m - m0)); g(t) = (p - 1) c^(p - 1) (t + c)^-p; and
    f(r) = (q - 1) d^(q - 1) (r^2 + d)^-q / pi.

    `c` is in days and `d` in squared units of distance. Both `p` and `q` exceed 1.
    """

    A: float
    alpha: float
    p: float
    c: float
    d: float
    q: float
    m0: float = 0.0

    def distance_density(self, distance: Floats) -> Floats:
        """h(r) = 2 pi r f(r)."""
        return 2 * distance * (self.q - 1) / self.d * (1 + distance**2 / self.d) ** -self.q

    def distance_cdf(self, distance: Floats) -> Floats:
        return -np.expm1((1 - self.q) * np.log1p(distance**2 / self.d))

    def offsets(self, rng: np.random.Generator, parents: Events) -> tuple[Floats, Floats]:
        return scattered(rng, self.d, self.q, len(parents))


def scattered(rng: np.random.Generator, scale: Floats | float, q: float, n: int) -> tuple[Floats, Floats]:
    """`n` offsets from the density (1 + r^2 / scale)^-q."""
    distance = np.sqrt(scale * np.expm1(np.minimum(rng.exponential(size=n) / (q - 1), 600)))
    angle = rng.uniform(0, 2 * np.pi, n)
    return distance * np.cos(angle), distance * np.sin(angle)
