"""Sums over parents of an Omori decay times a round unit Gaussian, and what their gradient needs."""

import math

import numpy as np

from omori.kernels.fastmath import exp, log
from omori.kernels.jit import kernel
from omori.support.arrays import Floats

REACH = 8.0
"""Standard deviations beyond which a pair is left out: the Gaussian is then 1.3e-14 of its peak."""
BLOCK = 32
"""Neighbouring children that share one list of parents."""


@kernel
def rate_sums(children: Floats, parents: Floats, alpha: float, c: float, p: float, out: Floats) -> None:
    """For each child, the sum of w = exp(alpha m - (dx^2 + dy^2) / 2) (1 + lag / c)^-p over earlier parents.

    The rows of `children` are t, x and y, and those of `parents`, which are in time order, t, x, y and m.
    The columns of `out` are the sums of w times 1, log(1 + lag / c), c / (c + lag), dx^2, dy^2 and m.
    """
    near = np.empty((6, parents.shape[1]))
    nt, nx, ny, nm, decay, weight = near[0], near[1], near[2], near[3], near[4], near[5]
    for base in range(0, children.shape[1], BLOCK):
        stop = min(base + BLOCK, children.shape[1])
        latest, west, east, south, north = -math.inf, math.inf, -math.inf, math.inf, -math.inf
        for i in range(base, stop):
            t, x, y = children[0, i], children[1, i], children[2, i]
            latest, west, east = max(latest, t), min(west, x), max(east, x)
            south, north = min(south, y), max(north, y)
        count = 0
        for j in range(parents.shape[1]):
            t, x, y = parents[0, j], parents[1, j], parents[2, j]
            if t >= latest:
                break
            nt[count], nx[count], ny[count], nm[count] = t, x, y, parents[3, j]
            count += max(west - x, x - east, 0.0) ** 2 + max(south - y, y - north, 0.0) ** 2 <= REACH**2
        for i in range(base, stop):
            t, x, y = children[0, i], children[1, i], children[2, i]
            earlier, high = 0, count
            while earlier < high:
                middle = (earlier + high) >> 1
                earlier, high = (middle + 1, high) if nt[middle] < t else (earlier, middle)
            # Short loops let the processor overlap successive pairs, which one long chain of steps does not.
            for k in range(earlier):
                decay[k] = log(1.0 + (t - nt[k]) / c)
            for k in range(earlier):
                squared = (x - nx[k]) ** 2 + (y - ny[k]) ** 2
                power = max(alpha * nm[k] - p * decay[k] - 0.5 * squared, -600.0)  # subnormals are slow
                weight[k] = power if squared <= REACH**2 else -1000.0
            for k in range(earlier):
                weight[k] = exp(weight[k])
            plain, by_log, by_near, by_x, by_y, by_m = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
            for k in range(earlier):
                w = weight[k]
                plain += w
                by_log += w * decay[k]
                by_near += w * c / (c + (t - nt[k]))
                by_x += w * (x - nx[k]) ** 2
                by_y += w * (y - ny[k]) ** 2
                by_m += w * nm[k]
            out[i, 0], out[i, 1], out[i, 2] = plain, by_log, by_near
            out[i, 3], out[i, 4], out[i, 5] = by_x, by_y, by_m


@kernel
def mass_slopes(x: Floats, y: Floats, edges: Floats, out: Floats) -> None:
    """How the mass of a unit Gaussian inside a polygon changes with its log variance in x, and in y.

    By the heat equation, each is half the flux of one component of the Gaussian's gradient through the edges.
    """
    out[:] = 0.0
    for e in range(len(edges)):
        length = math.sqrt((edges[e, 2] - edges[e, 0]) ** 2 + (edges[e, 3] - edges[e, 1]) ** 2)
        if length == 0.0:
            continue
        ux, uy = (edges[e, 2] - edges[e, 0]) / length, (edges[e, 3] - edges[e, 1]) / length
        for j in range(len(x)):
            ax, ay = edges[e, 0] - x[j], edges[e, 1] - y[j]
            h, s0 = ax * uy - ay * ux, ax * ux + ay * uy
            s1 = s0 + length
            if h * h + max(s0, -s1, 0.0) ** 2 < REACH**2:
                across = math.exp(-0.5 * h * h) / (4.0 * math.pi)
                whole = math.sqrt(0.5 * math.pi) * (math.erf(s1 * 0.5**0.5) - math.erf(s0 * 0.5**0.5))
                ends = (math.exp(-0.5 * s0 * s0) - math.exp(-0.5 * s1 * s1)) * ux * uy
                out[j, 0] -= across * (h * uy * uy * whole + ends)
                out[j, 1] -= across * (h * ux * ux * whole - ends)
