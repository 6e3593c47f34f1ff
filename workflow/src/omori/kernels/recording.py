"""The share of events that a busy network records."""

import math

import numpy as np

from omori.kernels.jit import kernel
from omori.support.arrays import Floats

_SATURATED = 38.0  # exp(-z) is then lost in rounding
_TERMS = 128


@kernel
def mean_survival(x: Floats, s: float, out: Floats) -> None:
    """The mean of exp(-u^s) over u from 0 to each x.

    With z = x^s and a = 1 / s, it is exp(-z) times the sum over k of z^k / ((1 + a) ... (k + a)), which is
    equation 8.7.1 of NIST's DLMF. That is several times as quick as scipy's incomplete gamma function.
    """
    whole, factors = math.gamma(1.0 + 1.0 / s), np.empty(_TERMS)
    for k in range(_TERMS):
        factors[k] = 1.0 / (k + 1.0 + 1.0 / s)
    for i in range(len(x)):
        z = math.exp(min(s * math.log(max(x[i], 1e-300)), 50.0))
        if z > _SATURATED:
            out[i] = whole / x[i]
            continue
        term = total = 1.0
        for k in range(_TERMS):
            term *= z * factors[k]
            total += term
            if term < 1e-16 * total:
                break
        out[i] = total * math.exp(-z)
