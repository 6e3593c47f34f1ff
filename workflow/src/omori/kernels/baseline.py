"""The sums that the slopes of a productivity with a baseline need. See `EtasTriggering.strength`."""

from omori.kernels.fastmath import exp
from omori.kernels.jit import helper
from omori.support.arrays import Floats

Shocks = tuple[float, float, float, float]
"""The least m of a large shock; and the m of the cutoff, alpha and the baseline, which is -1 for none."""


@helper
def slopes(terms: Floats, m: Floats, shocks: Shocks) -> tuple[float, float]:
    """The derivative in the baseline of the first len(m) terms, summed; and that weighted by m - cutoff."""
    _, cutoff, alpha, baseline = shocks
    plain = weighted = 0.0
    if baseline >= 0.0:
        for k in range(len(m)):
            part = terms[k] / (exp(alpha * (m[k] - cutoff)) + baseline)
            plain += part
            weighted += part * (m[k] - cutoff)
    return plain, weighted
