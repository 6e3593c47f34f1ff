"""Sums of separable kernels in transformed time and space, kept as logarithms so that none underflows."""

import numpy as np

from omori.kernels.fastmath import exp, log, log1p
from omori.kernels.jit import kernel
from omori.support.arrays import Floats, Ints

GAUSSIAN, EXPONENTIAL, POWER = 0, 1, 2


@kernel
def log_sums(
    sources: Floats,
    points: Floats,
    own: Ints,
    families: Ints,
    values: Floats,
    out: Floats,
    slopes: Floats,
    shares: Floats,
) -> None:
    """out[i] = log of the sum over sources j, other than own[i], of exp(w_j - A - B).

    A column of `sources` is tau, x, y, w, and one of `points` is tau, x, y. `values` are sigma, beta, rho and
    gamma. With u = |dtau| / sigma, A is u^2 / 2, u or beta log(1 + u). B is r^2 / (2 rho^2) or
    gamma log(1 + r^2 / rho). Added to `slopes` are the derivatives of the sum of `out` in log(sigma), beta,
    log(rho) and gamma; and to `shares`, those in each w.
    """
    tau, x, y, w = sources[0], sources[1], sources[2], sources[3]
    n, sigma, beta, rho, gamma = len(w), values[0], values[1], values[2], values[3]
    power, by_sigma, by_beta, by_rho, by_gamma = (
        np.empty(n),
        np.empty(n),
        np.zeros(n),
        np.empty(n),
        np.zeros(n),
    )
    for i in range(len(out)):
        pt, px, py = points[0, i], points[1, i], points[2, i]
        if families[0] == POWER:
            for j in range(n):
                u = abs(pt - tau[j]) / sigma
                by_sigma[j], by_beta[j] = beta * u / (1.0 + u), -log1p(u)
                power[j] = w[j] + beta * by_beta[j]
        else:
            squared = families[0] == GAUSSIAN
            for j in range(n):
                u = abs(pt - tau[j]) / sigma
                by_sigma[j] = u * u if squared else u
                power[j] = w[j] - (0.5 * u * u if squared else u)
        if families[1] == POWER:
            for j in range(n):
                z = ((px - x[j]) ** 2 + (py - y[j]) ** 2) / rho
                by_rho[j], by_gamma[j] = gamma * z / (1.0 + z), -log1p(z)
                power[j] += gamma * by_gamma[j]
        else:
            for j in range(n):
                by_rho[j] = ((px - x[j]) ** 2 + (py - y[j]) ** 2) / (rho * rho)
                power[j] -= 0.5 * by_rho[j]
        if own[i] >= 0:
            power[own[i]] = -np.inf
        top = -np.inf
        for j in range(n):
            top = power[j] if power[j] > top else top
        total = s0 = s1 = s2 = s3 = 0.0
        for j in range(n):
            term = exp(max(power[j] - top, -100.0))
            power[j] = term
            total += term
            s0 += term * by_sigma[j]
            s1 += term * by_beta[j]
            s2 += term * by_rho[j]
            s3 += term * by_gamma[j]
        for j in range(n):
            shares[j] += power[j] / total
        out[i] = top + log(total)
        slopes[0] += s0 / total
        slopes[1] += s1 / total
        slopes[2] += s2 / total
        slopes[3] += s3 / total
