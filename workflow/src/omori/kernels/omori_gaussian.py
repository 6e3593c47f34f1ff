"""Sums over parents of an Omori decay times a round unit Gaussian, and what their gradient needs."""

import math

import numpy as np

from omori.kernels.fastmath import exp, log
from omori.kernels.jit import inline, kernel
from omori.support.arrays import Floats, Ints

Law = tuple[float, float]

REACH = 8.0
"""Standard deviations beyond which a pair is left out: the Gaussian is then 1.3e-14 of its peak."""
BLOCK = 32
"""Neighbouring children that share one list of parents."""


@inline
def _child_sums(
    parents: Floats, first: int, stop: int, children: Floats, i: int, law: Law, work: Floats, out: Floats
) -> None:
    """Row i of `out`, from a run of the columns of `parents`."""
    t, x, y, (c, p) = children[i, 0], children[i, 1], children[i, 2], law
    run = range(np.uint64(first), np.uint64(stop))
    # Short loops let the processor overlap successive pairs, which one long chain of steps does not.
    for k in run:
        work[0, k] = log(1.0 + (t - parents[1, k]) / c)
    for k in run:
        squared = (x - parents[2, k]) ** 2 + (y - parents[3, k]) ** 2
        power = max(parents[0, k] - p * work[0, k] - 0.5 * squared, -600.0)  # subnormals are slow
        work[1, k] = power if squared <= REACH**2 else -1000.0
    for k in run:
        work[1, k] = exp(work[1, k])
    plain, by_log, by_near, by_x, by_y, by_m = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    for k in run:
        w = work[1, k]
        plain += w
        by_log += w * work[0, k]
        by_near += w * c / (c + (t - parents[1, k]))
        by_x += w * (x - parents[2, k]) ** 2
        by_y += w * (y - parents[3, k]) ** 2
        by_m += w * parents[4, k]
    out[i, 0], out[i, 1], out[i, 2] = plain, by_log, by_near
    out[i, 3], out[i, 4], out[i, 5] = by_x, by_y, by_m


@kernel
def listed_sums(parents: Floats, first: Ints, stop: Ints, children: Floats, law: Law, out: Floats) -> None:
    """For each child, the sum of w = exp(v - (dx^2 + dy^2) / 2) (1 + lag / c)^-p over a run of parents.

    A column of `parents` is v, t, x, y and m, a row of `children` is t, x and y, and `law` is c and p.
    The columns of `out` are the sums of w times 1, log(1 + lag / c), c / (c + lag), dx^2, dy^2 and m.
    """
    work = np.empty((2, parents.shape[1]))
    for i in range(len(children)):
        _child_sums(parents, first[i], stop[i], children, i, law, work, out)


@kernel
def rate_sums(parents: Floats, children: Floats, law: Law, out: Floats) -> None:
    """The same over all earlier parents in reach. The parents are in time order."""
    near, work = np.empty((5, parents.shape[1])), np.empty((2, parents.shape[1]))
    for base in range(0, len(children), BLOCK):
        stop = min(base + BLOCK, len(children))
        latest, west, east, south, north = -math.inf, math.inf, -math.inf, math.inf, -math.inf
        for i in range(base, stop):
            t, x, y = children[i, 0], children[i, 1], children[i, 2]
            latest, west, east = max(latest, t), min(west, x), max(east, x)
            south, north = min(south, y), max(north, y)
        count = 0
        for j in range(parents.shape[1]):
            t, x, y = parents[1, j], parents[2, j], parents[3, j]
            if t >= latest:
                break
            near[0, count], near[4, count] = parents[0, j], parents[4, j]
            near[1, count], near[2, count], near[3, count] = t, x, y
            count += max(west - x, x - east, 0.0) ** 2 + max(south - y, y - north, 0.0) ** 2 <= REACH**2
        for i in range(base, stop):
            earlier, high = 0, count
            while earlier < high:
                middle = (earlier + high) >> 1
                earlier, high = (middle + 1, high) if near[1, middle] < children[i, 0] else (earlier, middle)
            _child_sums(near, 0, earlier, children, i, law, work, out)


@kernel
def strongest(parents: Floats, first: Ints, stop: Ints, children: Floats, law: Law, out: Floats) -> None:
    """Each child's greatest term, and whose it is (-1 if none is in reach). The earlier of equals wins.

    Below the rows of `listed_sums`, `parents` has v without any weight, and a number.
    """
    c, p = law
    for i in range(len(children)):
        top, number = -600.0, -1.0
        for k in range(stop[i] - 1, first[i] - 1, -1):
            squared = (children[i, 1] - parents[2, k]) ** 2 + (children[i, 2] - parents[3, k]) ** 2
            power = parents[5, k] - 0.5 * squared
            if (power >= top) & (squared <= REACH**2):
                power -= p * log(1.0 + (children[i, 0] - parents[1, k]) / c)
                if power >= top:
                    top, number = power, parents[6, k]
        out[i, 0], out[i, 1] = number, math.exp(top) if number >= 0 else 0.0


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
