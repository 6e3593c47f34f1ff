"""The centred weighted L-function of super-thinned points (Gordon 2017, sections 4.4 and 4.4.1).

Super-thinned points have one rate everywhere, so the weights 1 / (lambda_i lambda_j) are equal, and the
function depends on the number of pairs within each distance alone. Its null distribution comes from as many
points placed uniformly in the same region, which accounts for the edges and holds for few points.
"""

from dataclasses import dataclass

import numpy as np

from omori.catalog.region import Region
from omori.kernels.close_pairs import count_close_pairs
from omori.residuals.outcomes import LEVEL, Outcome
from omori.residuals.thinning import SuperThinned
from omori.support.arrays import Floats, Ints

SIMULATIONS = 199
_STEPS = 25


@dataclass(frozen=True)
class LFunction:
    """Row 0 is the whole period, and the others are its equal windows of time. Columns are distances."""

    r: Floats
    points: Ints
    centred: Floats
    """L(r) - r: positive for clustering, and negative for inhibition. 0 for fewer than two points."""
    lower: Floats
    upper: Floats
    """The 95% band at each distance."""
    z: Floats
    """L(r) in standard deviations from its null mean."""
    p_values: Floats
    """Of each row's largest absolute Z."""
    critical: Floats
    """The largest absolute Z that each row stays within 95% of the time."""
    p_any_window: float

    @property
    def extreme(self) -> Ints:
        """For each row, the column of its largest absolute Z."""
        return np.abs(self.z).argmax(axis=1)

    @property
    def extreme_z(self) -> Floats:
        return self.z[np.arange(len(self.z)), self.extreme]

    def tests(self) -> dict[str, Outcome]:
        z = self.extreme_z
        whole = Outcome(float(z[0]), float(self.p_values[0]))
        windows = Outcome(float(max(z[1:], key=abs)), self.p_any_window)
        return {
            "l_function": whole if self.points[0] > 1 else Outcome(),
            "l_function_windows": windows if self.points[1:].max() > 1 else Outcome(),
        }


def default_reach(area: float, expected: float) -> float:
    """A round distance of 1/20 to 1/4 of the region's size: the farther, the fewer the points."""
    reach = np.sqrt(area) * np.clip(8 / max(expected, 1), 0.05, 0.25)
    rounded = 10 ** np.floor(np.log10(reach)) * np.array([1, 2.5, 5, 10])
    return float(rounded[np.abs(np.log(rounded / reach)).argmin()])


def l_function(
    rng: np.random.Generator, points: SuperThinned, region: Region, windows: int, reach: float | None = None
) -> LFunction:
    """L(r) = r sqrt(pairs within r / those expected of uniform points), up to the distance `reach`."""
    step = (reach or default_reach(region.area, points.expected)) / _STEPS
    r, group = step * np.arange(1, _STEPS + 1), points.window_of(windows)
    pairs = np.zeros((1 + SIMULATIONS, 1 + windows, _STEPS), np.int64)
    for index, counts in enumerate(pairs):
        x, y = region.sample(rng, len(group)) if index else (points.x, points.y)
        count_close_pairs(x, y, group, step, counts)
    pairs = pairs.cumsum(axis=2)

    n = np.append(len(group), np.bincount(group, minlength=windows))
    unbounded = np.outer(n * (n - 1) / 2, np.pi * r**2 / region.area)
    inside = (pairs[1:, 0].sum(axis=0) + 1) / (SIMULATIONS * unbounded[0] + 1)
    root = np.sqrt(pairs)
    centred = np.where(n[:, None] > 1, r * (root / np.sqrt(np.maximum(unbounded * inside, 1e-300)) - 1), 0.0)
    lower, upper = np.quantile(centred[1:], [LEVEL / 2, 1 - LEVEL / 2], axis=0, method="weibull")

    # Each pattern is compared with all the others, so that the observed one has no special place.
    mean = (root.sum(axis=0) - root) / SIMULATIONS
    variance = (pairs.sum(axis=0) - pairs) / SIMULATIONS - mean**2
    z = (root - mean) / np.sqrt(np.maximum(variance, 0.25))  # the root of a Poisson count has variance 1/4
    largest = np.abs(z).max(axis=2).round(9)
    in_any = largest[:, 1:].max(axis=1)
    return LFunction(
        r,
        n,
        centred[0],
        lower,
        upper,
        z[0],
        np.mean(largest >= largest[0], axis=0),
        np.quantile(largest[1:], 1 - LEVEL, axis=0, method="weibull"),
        float(np.mean(in_any >= in_any[0])),
    )
