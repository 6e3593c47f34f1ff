"""Space-time ETAS, summed at each point over a run of the columns of a table. See `process.pairs`.

A column of `parents` is w, x, y, a, b, e, t, m. It adds exp(w) (lag + c)^-p (1 + z)^-q at a point, where
z = (a dx + b dy)^2 + (e dy)^2. A row of `points` is x, y and t, and `law` is c, p, q and
`baseline.Shocks`.
"""

import numpy as np

from omori.kernels.baseline import Shocks, slopes
from omori.kernels.fastmath import exp, log
from omori.kernels.jit import kernel
from omori.support.arrays import Floats, Ints

Law = tuple[float, float, float, Shocks]

_RUN = 256  # several short loops let the processor overlap pairs, which one long chain of steps does not


@kernel
def sums(parents: Floats, first: Ints, stop: Ints, points: Floats, law: Law, out: Floats) -> None:
    """Columns: the sum, and the sums weighted by m, 1 / (lag + c), log(lag + c), v, m v and -log(v);
    the two `baseline.slopes`; and the sum over the large shocks alone. v is 1 / (1 + z).
    """
    w, x, y, a, b, e = parents[0], parents[1], parents[2], parents[3], parents[4], parents[5]
    t, m, (c, p, q, shocks) = parents[6], parents[7], law
    work, large = np.empty((5, _RUN)), shocks[0]
    shifted, spread, log_shifted, log_spread, terms = work[0], work[1], work[2], work[3], work[4]
    for i in range(len(points)):
        px, py, pt = points[i, 0], points[i, 1], points[i, 2]
        s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = 0.0
        for start in range(first[i], stop[i], _RUN):
            base, count = np.uint64(start), np.uint64(min(stop[i] - start, _RUN))
            for k in range(count):
                shifted[k] = max(pt - t[base + k], 0.0) + c
                log_shifted[k] = log(shifted[k])
            for k in range(count):
                j = base + k
                dx, dy = px - x[j], py - y[j]
                spread[k] = 1.0 + (a[j] * dx + b[j] * dy) ** 2 + (e[j] * dy) ** 2
                log_spread[k] = log(spread[k])
            for k in range(count):
                terms[k] = exp(w[base + k] - p * log_shifted[k] - q * log_spread[k])
            for k in range(count):
                term, mark = terms[k], m[base + k]
                both = term / (shifted[k] * spread[k])
                s0 += term
                s1 += term * mark
                s2 += both * spread[k]
                s3 += term * log_shifted[k]
                s4 += both * shifted[k]
                s5 += both * shifted[k] * mark
                s6 += term * log_spread[k]
                s9 += term if mark >= large else 0.0
            plain, weighted = slopes(terms, m[base : base + count], shocks)
            s7, s8 = s7 + plain, s8 + weighted
        out[i, 0], out[i, 1], out[i, 2], out[i, 3], out[i, 4] = s0, s1, s2, s3, s4
        out[i, 5], out[i, 6], out[i, 7], out[i, 8], out[i, 9] = s5, s6, s7, s8, s9


@kernel
def strongest(parents: Floats, first: Ints, stop: Ints, points: Floats, law: Law, out: Floats) -> None:
    """Columns: the parent that adds most at each point (-1 if there is none), and the log of what it adds.

    The table has two more rows: w again, free of any weight, and the number that stands for the parent.
    """
    x, y, a, b, e, t, w = parents[1], parents[2], parents[3], parents[4], parents[5], parents[6], parents[8]
    terms, (c, p, q, _) = np.empty(len(t)), law
    for i in range(len(points)):
        px, py, pt = points[i, 0], points[i, 1], points[i, 2]
        for j in range(np.uint64(first[i]), np.uint64(stop[i])):
            dx, dy = px - x[j], py - y[j]
            spread = 1.0 + (a[j] * dx + b[j] * dy) ** 2 + (e[j] * dy) ** 2
            terms[j] = w[j] - p * log(max(pt - t[j], 0.0) + c) - q * log(spread)
        best, top = -1.0, -np.inf
        for k in range(first[i], stop[i]):
            if terms[k] >= top:
                best, top = parents[9, k], terms[k]
        out[i, 0], out[i, 1] = best, top
