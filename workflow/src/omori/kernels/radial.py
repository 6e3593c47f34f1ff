"""The mass inside a polygon of a density with circular or elliptical contours.

It is the integral over angle of the density's distribution function at the boundary. Along an edge at
distance h, with R = h cosh(u), the angle grows by du / cosh(u), and the integrand is smooth in u however
near the edge is. A column of `shapes` is x, y, a, b, e: the squared distance of an offset (dx, dy) from
that centre is (a dx + b dy)^2 + (e dy)^2.
"""

import math

import numpy as np

from omori.kernels.fastmath import exp, log, log1p
from omori.kernels.jit import kernel
from omori.support.arrays import Floats, Ints

LEVELS = 128
"""Squared distances at which `level_weights` samples a distribution function."""
LEVEL_STEP = 0.25
"""Between their logarithms."""
MOST_NODES = 6 * 48
"""On one edge."""

_RULES = np.zeros((7, 2, 6))
for _n in (2, 3, 6):
    _RULES[_n, :, :_n] = np.polynomial.legendre.leggauss(_n)
_LAGRANGE = np.array([(-1.0) ** (7 - k) / (math.factorial(k) * math.factorial(7 - k)) for k in range(8)])


@kernel
def _edge_nodes(shapes: Floats, j: int, edges: Floats, edge: int, nodes: Floats) -> int:
    """Put squared distances and signed shares of a turn in the two rows of `nodes`, and return how many."""
    x, y, a, b, e = shapes[0, j], shapes[1, j], shapes[2, j], shapes[3, j], shapes[4, j]
    ax, ay = a * (edges[edge, 0] - x) + b * (edges[edge, 1] - y), e * (edges[edge, 1] - y)
    bx, by = a * (edges[edge, 2] - x) + b * (edges[edge, 3] - y), e * (edges[edge, 3] - y)
    cross, length = ax * by - ay * bx, math.sqrt((bx - ax) ** 2 + (by - ay) ** 2)
    h = abs(cross) / length
    along = (ax * (bx - ax) + ay * (by - ay)) / length
    if not h > 1e-10 * (length + abs(along)):
        return 0
    first = math.asinh(along / h)
    span = math.asinh((along + length) / h) - first
    panels, order = max(1, math.ceil(span)), 2 if span < 0.1 else 3 if span < 0.35 else 6
    count, total = 0, 0.0
    for panel in range(panels):
        for k in range(order):
            grown = exp(first + span / panels * (panel + 0.5 + 0.5 * _RULES[order, 0, k]))
            cosh = 0.5 * (grown + 1.0 / grown)
            nodes[0, count], nodes[1, count] = (h * cosh) ** 2, _RULES[order, 1, k] / cosh
            total += nodes[1, count]
            count += 1
    turn = math.atan2(cross, ax * bx + ay * by) / (2.0 * math.pi)
    for k in range(count):
        nodes[1, k] *= turn / total
    return count


@kernel
def level_weights(shapes: Floats, edges: Floats, lowest: float, first: int, stop: int, out: Floats) -> None:
    """Mass j is the sum over k of out[j, k] F(exp(lowest + k LEVEL_STEP)), for any smooth F.

    Each node of the boundary is spread over eight levels by Lagrange interpolation. Those below the lowest
    levels, where F is next to nothing, are left out.
    """
    nodes, before = np.empty((2, MOST_NODES)), np.empty(8)
    for j in range(first, stop):
        for edge in range(len(edges)):
            for node in range(_edge_nodes(shapes, j, edges, edge, nodes)):
                place = (log(nodes[0, node]) - lowest) / LEVEL_STEP
                base = min(math.floor(place) - 3, LEVELS - 8)
                if base >= 0:
                    product = nodes[1, node]
                    for k in range(8):
                        before[k] = product
                        product *= place - base - k
                    product = 1.0
                    for k in range(7, -1, -1):
                        out[j, base + k] += before[k] * product * _LAGRANGE[k]
                        product *= place - base - k


@kernel
def power_law_levels(
    weights: Floats, used: Ints, levels: Floats, scale: Floats, q: float, out: Floats
) -> None:
    """Columns: the mass for F = 1 - (1 + r^2 / scale)^(1 - q), and its derivatives in log(scale) and q.

    A row of `used` is the first and stop levels outside which a row of `weights` is 0.
    """
    for j in range(len(scale)):
        mass = by_scale = by_q = 0.0
        for k in range(np.uint64(used[j, 0]), np.uint64(used[j, 1])):
            z = levels[k] / scale[j]
            spread = log1p(z)
            tail = weights[j, k] * exp((1.0 - q) * spread)
            mass += weights[j, k] - tail
            by_scale += tail * z / (1.0 + z)
            by_q += tail * spread
        out[j, 0], out[j, 1], out[j, 2] = mass, (1.0 - q) * by_scale, by_q


@kernel
def power_law_masses(
    shapes: Floats, q: float, edges: Floats, points: Floats, area: float, out: Floats
) -> None:
    """The mass of (q - 1) (1 + r^2)^-q / pi inside a polygon, with the scale folded into `shapes`.

    Where the polygon looks small, it is `area` times the mean density at four `points` that share the
    polygon's first and second moments.
    """
    cx, cy, reach = 0.5 * (points[0, 0] + points[2, 0]), 0.5 * (points[0, 1] + points[2, 1]), 0.0
    for edge in range(len(edges)):
        reach = max(reach, (edges[edge, 0] - cx) ** 2 + (edges[edge, 1] - cy) ** 2)
    x, y, a, b, e = shapes[0], shapes[1], shapes[2], shapes[3], shapes[4]
    out[:] = 0.0
    for k in range(4):
        px, py = points[k, 0], points[k, 1]
        for j in range(len(out)):
            z = (a[j] * (px - x[j]) + b[j] * (py - y[j])) ** 2 + (e[j] * (py - y[j])) ** 2
            out[j] += exp(-q * log1p(z)) * a[j] * e[j] * (area * (q - 1.0) / (4.0 * math.pi))
    nodes = np.empty((2, MOST_NODES))
    for j in range(len(out)):
        z = (a[j] * (cx - x[j]) + b[j] * (cy - y[j])) ** 2 + (e[j] * (cy - y[j])) ** 2
        if reach * (a[j] ** 2 + b[j] ** 2 + e[j] ** 2) * q * q > 0.05 * (1.0 + z):
            mass = 0.0
            for edge in range(len(edges)):
                for node in range(_edge_nodes(shapes, j, edges, edge, nodes)):
                    mass += nodes[1, node] * (1.0 - exp((1.0 - q) * log1p(nodes[0, node])))
            out[j] = max(mass, 0.0)
