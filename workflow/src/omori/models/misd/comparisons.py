"""Chi-squared comparisons of h between directions and between classes: Gordon (2017), section 2.3.

The counts are sums of probabilities, which the test treats as independent. They are not, and strikes are
fitted to the same aftershocks that they are tested on, so its own p-value is too small. The bootstrap
mends that by simulating the model of `null`.
"""

from typing import NamedTuple

import numpy as np

from omori.process.triggering.layout import Layout
from omori.support.arrays import Floats

_LEAST_EXPECTED = 5.0


class Comparison(NamedTuple):
    chi_squared: float
    degrees_of_freedom: int

    @property
    def p_value(self) -> float:
        """NaN if the pairs are too few for any comparison."""
        from scipy.special import chdtrc

        return float(chdtrc(self.degrees_of_freedom, self.chi_squared)) if self.degrees_of_freedom else np.nan

    @property
    def score(self) -> float:
        """Wilson and Hilferty's normal deviate, which ranks tests of different degrees of freedom."""
        if not self.degrees_of_freedom:
            return np.nan
        variance = 2 / 9 / self.degrees_of_freedom
        return float((np.cbrt(self.chi_squared / self.degrees_of_freedom) - 1 + variance) / np.sqrt(variance))


def compare(layout: Layout, pairs: Floats, exposure: Floats) -> dict[str, Comparison]:
    """`pairs` and their `exposure` are by (class, distance bin, direction bin).

    ``direction`` asks whether each class's h is the same in all directions. A factor's name asks whether
    h(r) is the same at all its levels, with the other factors held fixed; ``classes``, in all classes.
    """
    found = {}
    if layout.directions > 1:
        found["direction"] = _total(pairs.swapaxes(1, 2), exposure.swapaxes(1, 2), free_totals=False)
    factors = {} if layout.classes is None else layout.classes.factors
    shape, rings = [len(levels) for levels in factors.values()], layout.shape[3]
    radial = pairs.sum(axis=2), exposure.sum(axis=2)
    for axis, name in enumerate(factors):
        if shape[axis] > 1:
            tables = (np.moveaxis(values.reshape(*shape, rings), axis, -2) for values in radial)
            found[name] = _total(*(table.reshape(-1, shape[axis], rings) for table in tables))
    if sum(levels > 1 for levels in shape) > 1:
        found["classes"] = _total(radial[0][None], radial[1][None])
    return found


def _total(pairs: Floats, exposure: Floats, free_totals: bool = True) -> Comparison:
    parts = [pearson(*table, free_totals) for table in zip(pairs, exposure, strict=True)]
    return Comparison(sum(part[0] for part in parts), sum(part[1] for part in parts))


def pearson(pairs: Floats, exposure: Floats, free_totals: bool = True) -> Comparison:
    """Whether the rows of a table share one set of rates per unit of exposure, up to a factor each if free.

    Rows with under 10 pairs are left out if their totals are free. Successive columns are joined until
    each cell expects 5. With even exposure, this is the usual test of a contingency table.
    """
    if free_totals:
        rows = pairs.sum(axis=1) >= 2 * _LEAST_EXPECTED
        pairs, exposure = pairs[rows], exposure[rows]
    if len(pairs) < 2:
        return Comparison(0.0, 0)
    expected = exposure
    for _ in range(50 if free_totals else 1):
        if free_totals:
            expected = _scaled(expected, pairs, axis=1)
        expected = _scaled(expected, pairs, axis=0)
    starts = [0]
    for stop in range(1, pairs.shape[1] + 1):
        if expected[:, starts[-1] : stop].sum(axis=1).min() >= _LEAST_EXPECTED:
            starts.append(stop)
    freedom = (len(pairs) - 1) * (len(starts) - 1 - free_totals)
    if freedom < 1:
        return Comparison(0.0, 0)
    pairs, expected = (np.add.reduceat(table, starts[:-1], axis=1) for table in (pairs, expected))
    return Comparison(float(np.sum((pairs - expected) ** 2 / expected)), freedom)


def _scaled(table: Floats, like: Floats, axis: int) -> Floats:
    return table / np.maximum(table.sum(axis, keepdims=True), 1e-200) * like.sum(axis, keepdims=True)
