"""The share of events that a busy network records."""

import math

import numpy as np

from omori.kernels.fastmath import exp, log
from omori.kernels.jit import kernel
from omori.support.arrays import Floats

_SATURATED = 38.0  # exp(-z) is then lost in rounding
_RUN = 128  # values that share a count of terms, so that their sums vectorise


@kernel
def mean_survival(x: Floats, s: float, out: Floats) -> None:
    """The mean of exp(-u^s) over u from 0 to each x.

    With z = x^s and a = 1 / s, it is exp(-z) times the sum over k of z^k / ((1 + a) ... (k + a)), which is
    equation 8.7.1 of NIST's DLMF. That is many times as quick as scipy's incomplete gamma function.
    """
    whole, z = math.gamma(1.0 + 1.0 / s), np.empty(_RUN)
    for first in range(0, len(x), _RUN):
        some, total = x[first : first + _RUN], out[first : first + _RUN]
        for i in range(len(some)):
            z[i], total[i] = exp(min(s * log(max(some[i], 1e-300)), 50.0)), 1.0
        largest, terms, last = 0.0, 0, 1.0
        for i in range(len(some)):
            largest = max(largest, z[i] if z[i] <= _SATURATED else 0.0)
        while last > 1e-16 or terms < largest:
            terms += 1
            last *= largest / (terms + 1.0 / s)
        for k in range(terms, 0, -1):
            factor = 1.0 / (k + 1.0 / s)
            for i in range(len(some)):
                total[i] = 1.0 + total[i] * min(z[i], _SATURATED) * factor
        for i in range(len(some)):
            total[i] = total[i] * exp(-z[i]) if z[i] <= _SATURATED else whole / some[i]
