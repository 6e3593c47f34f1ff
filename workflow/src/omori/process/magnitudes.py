"""The laws that simulated magnitudes are drawn from."""

from typing import Protocol

import numpy as np

from omori.support.arrays import Floats
from omori.support.records import record


class Magnitudes(Protocol):
    def sample(self, rng: np.random.Generator, n: int) -> Floats: ...


@record("observed_magnitudes")
class ObservedMagnitudes:
    """Drawn with replacement from a catalog."""

    values: Floats

    def sample(self, rng: np.random.Generator, n: int) -> Floats:
        return self.values[rng.integers(len(self.values), size=n)]


@record("gutenberg_richter")
class GutenbergRichter:
    """Density proportional to 10^(-b m), from `lowest` to `highest`."""

    lowest: float
    b_value: float
    highest: float = np.inf

    def sample(self, rng: np.random.Generator, n: int) -> Floats:
        beta = self.b_value * np.log(10)
        return self.lowest - np.log1p(rng.random(n) * np.expm1(-beta * (self.highest - self.lowest))) / beta
