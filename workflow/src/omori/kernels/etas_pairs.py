"""Space-time ETAS over all pairs, one point at a time, with nothing kept for a pair.

A column of `parents` is x, y, a, b, e, t, w, m. It adds exp(w) (lag + c)^-p (1 + z)^-q at a point, where
z = (a dx + b dy)^2 + (e dy)^2. A column of `points` is x, y and t, and point i has earlier[i] parents.
"""

import numpy as np

from omori.kernels.fastmath import exp, log
from omori.kernels.jit import kernel
from omori.support.arrays import Floats, Ints


@kernel
def sums(
    parents: Floats,
    points: Floats,
    earlier: Ints,
    c: float,
    p: float,
    q: float,
    first: int,
    stop: int,
    out: Floats,
) -> None:
    """Rows: the sum, and the sums weighted by m, 1 / (lag + c), log(lag + c), v, m v and -log(v).

    v is 1 / (1 + z).
    """
    x, y, a, b, e = parents[0], parents[1], parents[2], parents[3], parents[4]
    t, w, m = parents[5], parents[6], parents[7]
    for i in range(first, stop):
        px, py, pt = points[0, i], points[1, i], points[2, i]
        s0 = s1 = s2 = s3 = s4 = s5 = s6 = 0.0
        for j in range(earlier[i]):
            dx, dy, shifted = px - x[j], py - y[j], max(pt - t[j], 0.0) + c
            spread = 1.0 + (a[j] * dx + b[j] * dy) ** 2 + (e[j] * dy) ** 2
            log_shifted, log_spread = log(shifted), log(spread)
            term = exp(w[j] - p * log_shifted - q * log_spread)
            both = term / (shifted * spread)
            s0 += term
            s1 += term * m[j]
            s2 += both * spread
            s3 += term * log_shifted
            s4 += both * shifted
            s5 += both * shifted * m[j]
            s6 += term * log_spread
        out[0, i], out[1, i], out[2, i], out[3, i], out[4, i], out[5, i], out[6, i] = (
            s0,
            s1,
            s2,
            s3,
            s4,
            s5,
            s6,
        )


@kernel
def strongest(
    parents: Floats,
    points: Floats,
    earlier: Ints,
    c: float,
    p: float,
    q: float,
    first: int,
    stop: int,
    out: Floats,
) -> None:
    """Rows: the parent that adds most at each point (-1 if there is none), and the log of what it adds."""
    x, y, a, b, e, t, w = parents[0], parents[1], parents[2], parents[3], parents[4], parents[5], parents[6]
    terms = np.empty(len(t))
    for i in range(first, stop):
        px, py, pt = points[0, i], points[1, i], points[2, i]
        for j in range(earlier[i]):
            dx, dy = px - x[j], py - y[j]
            spread = 1.0 + (a[j] * dx + b[j] * dy) ** 2 + (e[j] * dy) ** 2
            terms[j] = w[j] - p * log(max(pt - t[j], 0.0) + c) - q * log(spread)
        best, top = -1, -np.inf
        for j in range(earlier[i]):
            if terms[j] >= top:
                best, top = j, terms[j]
        out[0, i], out[1, i] = best, top
