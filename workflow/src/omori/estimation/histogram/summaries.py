"""Closed-form error bars for a histogram, and a power law through h: Gordon (2017), section 2.3.1."""

import numpy as np

from omori.process.triggering.power_law import PowerLawTriggering
from omori.support.arrays import Floats

_LEAST_PAIRS = 5.0


def binomial_error(values: Floats, pairs: Floats) -> Floats:
    """Each bin's standard error, if each aftershock fell in it independently and its parent were known.

    Of n pairs, a bin with the share s has the variance n s (1 - s). Its height is in proportion to its pairs.
    """
    share = pairs / max(pairs.sum(), 1e-300)
    return values / np.sqrt(np.maximum(pairs, 1e-300)) * np.sqrt(np.maximum(1 - share, 0))


def power_law(d: float, q: float) -> PowerLawTriggering:
    """f(r) = (q - 1) d^(q - 1) (r^2 + d)^-q / pi. Its other parts are placeholders."""
    return PowerLawTriggering(A=1.0, alpha=0.0, p=2.0, c=1.0, d=d, q=q)


def fit_power_law(edges: Floats, h: Floats, pairs: Floats) -> dict[str, float] | None:
    """d and q by least squares on log h, over the bins with 5 pairs or more. None if under four have.

    A bin is compared with the law's mean across it, given that the distance is within the `edges`.
    """
    from scipy.optimize import least_squares

    used = (pairs >= _LEAST_PAIRS) & (h > 0)
    if used.sum() < 4:
        return None
    logs = np.log(h * np.diff(edges), where=used, out=np.zeros(len(h)))

    def misfit(x: Floats) -> Floats:
        tail = -np.exp(x[1]) * np.log1p(edges**2 / np.exp(x[0]))  # the log of the share beyond each edge
        mass = tail[:-1] - tail[0] + np.log(np.expm1(np.diff(tail)) / np.expm1(tail[-1] - tail[0]))
        return (mass - logs)[used]

    lowest, highest = 2 * np.log(edges[1] / 100), 2 * np.log(edges[-1] * 100)
    peak = edges[1:][used][np.argmax(h[used])]
    best = least_squares(misfit, [2 * np.log(peak), np.log(0.5)], bounds=([lowest, -7], [highest, 7])).x
    return {"d": float(np.exp(best[0])), "q": float(1 + np.exp(best[1]))}
