"""As `etas_pairs`, where each parent has its own decay, and there may be a taper and depths.

After the rows of `etas_pairs`, the table has c, p, perhaps the columns of `Depths.of_parents`, and any
features of a context. With depths, points have the columns of `Depths.of_children`. `law` is q, 1 / tau, the
floor on the scale and `baseline.Shocks`.
"""

import numpy as np

from omori.kernels.baseline import Shocks, slopes
from omori.kernels.fastmath import exp, log
from omori.kernels.jit import kernel
from omori.support.arrays import Floats, Ints

Law = tuple[float, float, float, Shocks]

COLUMNS = 11
"""Those of `sums` without a context."""
_RUN = 256


@kernel
def _terms(parents: Floats, w: Floats, first: int, stop: int, point: Floats, law: Law, work: Floats) -> None:
    """Rows: each term; the derivatives of its log in those of d, c and p; log(1 + z); and the lag."""
    x, y, a, b, e, t = parents[1], parents[2], parents[3], parents[4], parents[5], parents[6]
    c, p, (q, pace, least, _), px, py, pt = parents[8], parents[9], law, point[0], point[1], point[2]
    terms, by_d, by_c, by_p, log_spread, lag = work[0], work[1], work[2], work[3], work[4], work[5]
    base, count = np.uint64(first), np.uint64(stop - first)
    for k in range(count):
        lag[k] = max(pt - t[base + k], 0.0)
    for k in range(count):
        by_p[k] = -p[base + k] * log(lag[k] + c[base + k])
    for k in range(count):
        by_c[k] = -p[base + k] * c[base + k] / (lag[k] + c[base + k])
    for k in range(count):
        j = base + k
        dx, dy = px - x[j], py - y[j]
        by_d[k] = 1.0 + (a[j] * dx + b[j] * dy) ** 2 + (e[j] * dy) ** 2
    for k in range(count):
        log_spread[k], by_d[k] = log(by_d[k]), q - 1.0 - q / by_d[k]
    for k in range(count):
        terms[k] = exp(w[base + k] + by_p[k] - q * log_spread[k] - pace * lag[k])
    for k in range(count):  # the floor's part of the scale follows q, and not d
        held = by_d[k] * (least * a[base + k] * e[base + k]) ** 2
        log_spread[k], by_d[k] = log_spread[k] - held / (q - 1.0), by_d[k] - held
    if len(point) > 3 and point[4] > 0.0:
        z, narrow, flat, peak = parents[10], parents[11], parents[12], parents[13]
        pz, rarity = point[3], point[4]
        for k in range(count):
            j = base + k
            terms[k] *= flat[j] + peak[j] * rarity / (1.0 + ((pz - z[j]) * narrow[j]) ** 2)


@kernel
def _weighted(work: Floats, weight: Floats, count: int, out: Floats) -> None:
    """Add the weighted sums of the terms, and of their derivatives in the logs of d, c and p."""
    terms, by_d, by_c, by_p = work[0], work[1], work[2], work[3]
    s0 = s1 = s2 = s3 = 0.0
    for k in range(count):
        term = terms[k] * weight[k]
        s0 += term
        s1 += term * by_d[k]
        s2 += term * by_c[k]
        s3 += term * by_p[k]
    out[0], out[1], out[2], out[3] = out[0] + s0, out[1] + s1, out[2] + s2, out[3] + s3


@kernel
def sums(parents: Floats, first: Ints, stop: Ints, points: Floats, law: Law, out: Floats) -> None:
    """Columns: the sum and its derivatives in the logs of d, c and p; the sums weighted by m, by m times the
    derivative in log d, by log(1 + z) and by the lag; the first four weighted by each feature; the two
    `baseline.slopes`; and the sum over the large shocks alone.
    """
    work, ones = np.empty((6, _RUN)), np.ones(_RUN)
    terms, by_d, log_spread, lag = work[0], work[1], work[4], work[5]
    features = (out.shape[1] - COLUMNS) // 4
    for i in range(len(points)):
        row = out[i]
        row[:] = 0.0
        s0 = s1 = s2 = s3 = s4 = 0.0
        for start in range(first[i], stop[i], _RUN):
            end = min(start + _RUN, stop[i])
            _terms(parents, parents[0], start, end, points[i], law, work)
            _weighted(work, ones, end - start, row)
            for f in range(features):
                _weighted(
                    work, parents[len(parents) - features + f, start:end], end - start, row[8 + 4 * f :]
                )
            m = parents[7, start:end]
            for k in range(end - start):
                s0 += terms[k] * m[k]
                s1 += terms[k] * m[k] * by_d[k]
                s2 += terms[k] * log_spread[k]
                s3 += terms[k] * lag[k]
                s4 += terms[k] if m[k] >= law[3][0] else 0.0
            plain, weighted = slopes(terms, m, law[3])
            row[-3], row[-2] = row[-3] + plain, row[-2] + weighted
        row[4], row[5], row[6], row[7], row[-1] = s0, s1, s2, s3, s4


@kernel
def strongest(parents: Floats, first: Ints, stop: Ints, points: Floats, law: Law, out: Floats) -> None:
    """As `etas_pairs.strongest`, with the same two last rows."""
    work, last = np.empty((6, _RUN)), len(parents) - 1
    for i in range(len(points)):
        best, top = -1.0, 0.0
        for start in range(first[i], stop[i], _RUN):
            end = min(start + _RUN, stop[i])
            _terms(parents, parents[last - 1], start, end, points[i], law, work)
            for k in range(end - start):
                if work[0, k] >= top:
                    best, top = parents[last, start + k], work[0, k]
        out[i, 0], out[i, 1] = best, np.log(top)
