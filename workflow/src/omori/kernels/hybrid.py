"""Sums of separable kernels in transformed time and space, kept as logarithms so that none underflows."""

import numpy as np

from omori.kernels.fastmath import exp, log, log1p
from omori.kernels.jit import kernel
from omori.support.arrays import Floats, Ints

GAUSSIAN, EXPONENTIAL, POWER = 0, 1, 2


@kernel
def log_sums(
    sources: Floats, first: Ints, stop: Ints, points: Floats, families: Ints, values: Floats, out: Floats
) -> None:
    """out[i, 0] = log of the sum of exp(w - A - B) over a run of sources, but for the point's own.

    A column of `sources` is w, tau, x, y and a number, and a row of `points` is tau, x, y and the number of
    its own source. `values` are sigma, beta, rho and gamma. With u = |dtau| / sigma, A is u^2 / 2, u or
    beta log(1 + u). B is r^2 / (2 rho^2) or gamma log(1 + r^2 / rho). The other columns of `out` are the
    derivatives in log(sigma), beta, log(rho) and gamma. Four more rows of `sources` may give those of w.
    """
    w, tau, x, y, number = sources[0], sources[1], sources[2], sources[3], sources[4]
    sigma, beta, rho, gamma = values[0], values[1], values[2], values[3]
    longest = 0
    for i in range(len(points)):
        longest = max(longest, stop[i] - first[i])
    work = np.zeros((5, longest))
    power, by_sigma, by_beta, by_rho, by_gamma = work[0], work[1], work[2], work[3], work[4]
    for i in range(len(points)):
        pt, px, py, own = points[i, 0], points[i, 1], points[i, 2], points[i, 3]
        base, n = np.uint64(first[i]), np.uint64(stop[i] - first[i])
        if families[0] == POWER:
            for k in range(n):
                u = abs(pt - tau[base + k]) / sigma
                by_sigma[k], by_beta[k] = beta * u / (1.0 + u), -log1p(u)
                power[k] = beta * by_beta[k]
        else:
            squared = families[0] == GAUSSIAN
            for k in range(n):
                u = abs(pt - tau[base + k]) / sigma
                by_sigma[k] = u * u if squared else u
                power[k] = -0.5 * u * u if squared else -u
        if families[1] == POWER:
            for k in range(n):
                z = ((px - x[base + k]) ** 2 + (py - y[base + k]) ** 2) / rho
                by_rho[k], by_gamma[k] = gamma * z / (1.0 + z), -log1p(z)
                power[k] += gamma * by_gamma[k]
        else:
            for k in range(n):
                by_rho[k] = ((px - x[base + k]) ** 2 + (py - y[base + k]) ** 2) / (rho * rho)
                power[k] -= 0.5 * by_rho[k]
        for k in range(n):
            power[k] += w[base + k] - (np.inf if number[base + k] == own else 0.0)
        top = -np.inf
        for k in range(n):
            top = power[k] if power[k] > top else top
        total = s0 = s1 = s2 = s3 = 0.0
        for k in range(n):
            term = exp(max(power[k] - top, -100.0))
            power[k] = term
            total += term
            s0 += term * by_sigma[k]
            s1 += term * by_beta[k]
            s2 += term * by_rho[k]
            s3 += term * by_gamma[k]
        out[i, 0] = top + log(total)
        out[i, 1], out[i, 2], out[i, 3], out[i, 4] = s0 / total, s1 / total, s2 / total, s3 / total
        for row in range(5, len(sources)):
            slope = 0.0
            for k in range(n):
                slope += power[k] * sources[row, base + k]
            out[i, row - 4] += slope / total
