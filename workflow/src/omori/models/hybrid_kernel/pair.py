"""A kernel in transformed time and one in space: equations 6 to 10 of Adelfio and Ogata (2010)."""

import math

import numpy as np
from scipy.special import erfc

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.kernels import hybrid
from omori.process.backgrounds.gaussian_sums import mass_inside
from omori.process.pairs import AllPairs, Guide, ListedPairs, Pairs, earlier
from omori.process.region_mass import circles, power_law_mass
from omori.support.arrays import Floats
from omori.support.records import record

_FAMILIES = {"G": hybrid.GAUSSIAN, "E": hybrid.EXPONENTIAL, "P": hybrid.POWER}
_WIDER = 1.3


@record("kernel_pair")
class KernelPair:
    """`name` is the time kernel (G, E or P), a hyphen, and the space kernel (G or P).

    `sigma` is in expected events. `rho` is a distance for G and a squared distance for P. Only the power laws
    use their exponents `beta` and `gamma`. In the events given to the methods, `t` is transformed time.
    """

    name: str
    sigma: float
    rho: float
    beta: float = 2.0
    gamma: float = 2.0

    @property
    def values(self) -> dict[str, float]:
        unused = {"beta": self.name[0] != "P", "gamma": self.name[2] != "P"}
        return {key: getattr(self, key) for key in ("sigma", "beta", "rho", "gamma") if not unused.get(key)}

    @property
    def peaks(self) -> tuple[float, float]:
        """The two densities at zero."""
        in_time = {"G": 1 / math.sqrt(2 * math.pi), "E": 0.5, "P": (self.beta - 1) / 2}[self.name[0]]
        in_space = 1 / (2 * self.rho**2) if self.name[2] == "G" else (self.gamma - 1) / self.rho
        return in_time / self.sigma, in_space / math.pi

    @property
    def peak_slopes(self) -> Floats:
        """Of the log of their product, in log(sigma), beta, log(rho) and gamma."""
        return np.array([-1, 1 / (self.beta - 1), -2 if self.name[2] == "G" else -1, 1 / (self.gamma - 1)])

    def time_density(self, lag: Floats) -> Floats:
        u = np.abs(lag) / self.sigma
        if self.name[0] == "P":
            return self.peaks[0] * (1 + u) ** -self.beta
        return self.peaks[0] * np.exp(-u * u / 2 if self.name[0] == "G" else -u)

    def time_tail(self, lag: Floats) -> Floats:
        """The mass beyond |lag|, on one side."""
        u = np.abs(lag) / self.sigma
        if self.name[0] == "P":
            return (1 + u) ** (1 - self.beta) / 2
        return (erfc(u / math.sqrt(2)) if self.name[0] == "G" else np.exp(-u)) / 2

    def time_masses(self, lags: Floats) -> Floats:
        """The mass between successive rows of `lags`, which keeps its precision far out in either tail."""
        tail, after = self.time_tail(lags), lags > 0
        return np.diff(np.where(after, -tail, tail), axis=0) + (after[1:] & ~after[:-1])

    def space_density(self, squared: Floats) -> Floats:
        """Per unit area, at squared distances."""
        if self.name[2] == "G":
            return self.peaks[1] * np.exp(-squared / (2 * self.rho**2))
        return self.peaks[1] * (1 + squared / self.rho) ** -self.gamma

    def space_cdf(self, squared: Floats) -> Floats:
        if self.name[2] == "G":
            return -np.expm1(-squared / (2 * self.rho**2))
        return -np.expm1((1 - self.gamma) * np.log1p(squared / self.rho))

    def space_masses(self, sources: Events, region: Region) -> Floats:
        """The share of each source's kernel inside a region."""
        if self.name[2] == "G":
            return mass_inside(sources.x, sources.y, np.full(len(sources), self.rho), region)
        return power_law_mass(circles(sources.x, sources.y, self.rho), self.gamma, region)

    def listed(
        self, sources: Events, weights: Floats, points: Events, tolerance: float, leave_out: bool = False
    ) -> ListedPairs:
        """Guided by the pair itself, but wider where its tails are short, since those leave no margin."""
        c, p = (self.sigma, self.beta) if self.name[0] == "P" else (_WIDER * self.sigma, math.inf)
        scale, q = (self.rho, self.gamma) if self.name[2] == "P" else (_WIDER * 2 * self.rho**2, math.inf)
        squared = self.name[0] == "G"
        c = self.sigma * math.sqrt(2 * _WIDER) if squared else c
        guide = Guide(sources, np.log(weights), scale, c, p, q, squared)
        before = np.arange(len(sources)) if leave_out else earlier(sources, points)
        return ListedPairs(guide, points, tolerance, before, before + leave_out)

    def log_rates(
        self,
        sources: Events,
        weights: Floats,
        points: Events,
        pairs: Pairs | None = None,
        leave_out: bool = False,
        weight_slopes: Floats | None = None,
    ) -> Floats:
        """Rows: the log of the weighted sum of kernels at each point, and its derivatives in log(sigma),
        beta, log(rho) and gamma. `weight_slopes` are those of the log weights.

        With `leave_out` the points are the sources, and each is left out of its own sum. Without `pairs`,
        sums are exact.
        """
        log_weights, numbers = np.log(weights * math.prod(self.peaks)), np.arange(len(sources))
        further = () if weight_slopes is None else weight_slopes
        table = np.array([log_weights, sources.t, sources.x, sources.y, numbers, *further])
        own = numbers if leave_out else np.full(len(points), -1)
        at = np.column_stack([points.t, points.x, points.y, own])
        families = np.array([_FAMILIES[letter] for letter in self.name[::2]])
        values = np.array([self.sigma, self.beta, self.rho, self.gamma], float)
        pairs = pairs or AllPairs(np.full(len(points), len(sources)))
        out = pairs.sums(hybrid.log_sums, table, at, 5, families, values)
        return (out + np.append(0.0, self.peak_slopes)).T
