"""Sums of isotropic Gaussians of unequal widths, and their mass inside a polygon."""

import math

import numpy as np

from omori.kernels.fastmath import exp
from omori.kernels.jit import helper, inline, kernel
from omori.kernels.rings import IN_LINE, turn_inside
from omori.support.arrays import Floats, Ints

REACH = 6.0
"""Bandwidths beyond which a Gaussian is left out: it is then 1.5e-8 of its peak."""
BLOCK = 64
"""Neighbouring points that share one list of sources."""

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)  # one turn of a vectorised loop
_F = np.float32


@kernel
def sources_in_reach(px: Floats, py: Floats, x: Floats, y: Floats, width: Floats, found: Ints) -> int:
    """Put in `found` the sources that reach the bounding box of the points, and return how many."""
    west, east, south, north = px[0], px[0], py[0], py[0]
    for i in range(len(px)):
        west, east, south, north = min(west, px[i]), max(east, px[i]), min(south, py[i]), max(north, py[i])
    count = 0
    for j in range(len(x)):
        dx = max(west - x[j], x[j] - east, 0.0)
        dy = max(south - y[j], y[j] - north, 0.0)
        found[count] = j
        count += dx * dx + dy * dy <= (REACH * width[j]) ** 2
    return count


@inline
def half_to_the(power: np.float32) -> np.float32:
    """2 ** -power for power >= 0, to 2e-7, by a polynomial that vectorises where `exp` does not."""
    power = power if power < _F(60.0) else _F(60.0)
    whole = np.rint(power)
    f = whole - power
    p = _F(1.5353362e-4) * f + _F(1.3398874e-3)
    p = (p * f + _F(9.6184374e-3)) * f + _F(5.5503325e-2)
    p = ((p * f + _F(0.24022648)) * f + _F(0.69314720)) * f + _F(1.0)
    return p * np.int32(np.int32(_F(127.0) - whole) << 23).view(np.float32)


@kernel
def block_sums(
    px: Floats, py: Floats, own: Ints, starts: Ints, sources: Ints, table: Floats, height: Floats, out: Floats
) -> None:
    """out[i] = sum over j of height[j] exp(-r_ij^2 / (2 width[j]^2)), without j = own[i].

    Block b of the points has the sources from starts[b] to starts[b + 1]. A row of `table` is a source's
    x, y and log2(e) / (2 width^2). Terms are in single precision, with places measured from a point of the
    block, and short runs of them are added up in double precision.
    """
    bx, by = np.zeros(BLOCK, np.float32), np.zeros(BLOCK, np.float32)
    skip = np.zeros(BLOCK, np.uint32)
    part = np.zeros(BLOCK, np.float32)
    for block in range(len(starts) - 1):
        base = block * BLOCK
        size = min(BLOCK, len(px) - base)
        x0, y0 = px[base], py[base]
        for i in range(size):
            bx[i], by[i], skip[i], out[base + i] = px[base + i] - x0, py[base + i] - y0, own[base + i], 0.0
        for run in range(starts[block], starts[block + 1], 64):
            for entry in range(run, min(run + 64, starts[block + 1])):
                j = sources[entry]
                sx, sy = _F(table[j, 0] - x0), _F(table[j, 1] - y0)
                scale, top = _F(table[j, 2]), _F(height[j])
                if top < 1e-18:
                    continue
                for i in range(size):
                    dx, dy = bx[i] - sx, by[i] - sy
                    term = top * half_to_the((dx * dx + dy * dy) * scale)
                    part[i] += term if skip[i] != j else _F(0.0)
            for i in range(size):
                out[base + i] += part[i]
                part[i] = 0.0


@helper
def _owens_t(h: float, a: float) -> float:
    """Owen's T(h, a) for |a| <= 1, by Gauss-Legendre quadrature."""
    total = 0.0
    for k in range(len(_NODES)):
        u = 1.0 + (0.5 * a * (_NODES[k] + 1.0)) ** 2
        total += _WEIGHTS[k] * exp(-0.5 * h * h * u) / u
    return a * total / (4.0 * math.pi)


@helper
def _beyond(h: float, s: float) -> float:
    """T(h, s / h): the mass behind a line at distance h, in the wedge from its foot to s along it."""
    if abs(s) <= h:
        return _owens_t(h, s / h)
    qh, qs = 0.5 * math.erfc(h / math.sqrt(2.0)), 0.5 * math.erfc(abs(s) / math.sqrt(2.0))
    rest = _owens_t(abs(s), h / abs(s)) if abs(s) < 8.0 else 0.0
    return math.copysign(0.5 * (qh + qs) - qh * qs - rest, s)


@kernel
def boundary_distances(x: Floats, y: Floats, edges: Floats, out: Floats) -> None:
    """Each point's squared distance from the nearest edge of a polygon, negative if the point is outside."""
    sign = np.full(len(x), -1.0)
    out[:] = np.inf
    for e in range(len(edges)):
        ax, ay, ex, ey = edges[e, 0], edges[e, 1], edges[e, 2] - edges[e, 0], edges[e, 3] - edges[e, 1]
        scale, by = 1.0 / max(ex * ex + ey * ey, 1e-300), edges[e, 3]
        for j in range(len(x)):
            dx, dy = x[j] - ax, y[j] - ay
            along = (dx * ex + dy * ey) * scale
            along = 0.0 if along < 0.0 else along
            along = 1.0 if along > 1.0 else along
            squared = (dx - along * ex) ** 2 + (dy - along * ey) ** 2
            out[j] = squared if squared < out[j] else out[j]
            crosses = ((ay > y[j]) != (by > y[j])) & ((dx * ey < dy * ex) == (ey > 0.0))
            sign[j] = -sign[j] if crosses else sign[j]
    for j in range(len(x)):
        out[j] *= sign[j]


@kernel
def polygon_mass(x: Floats, y: Floats, width: Floats, edges: Floats, out: Floats) -> None:
    """Each unit Gaussian's mass inside a polygon: a sum over the triangles from its centre to each edge."""
    for j in range(len(x)):
        mass = turn_inside(x[j], y[j], edges) / (2.0 * math.pi)
        for e in range(len(edges)):
            ax, ay, bx, by = edges[e, 0] - x[j], edges[e, 1] - y[j], edges[e, 2] - x[j], edges[e, 3] - y[j]
            cross, squared = ax * by - ay * bx, (bx - ax) ** 2 + (by - ay) ** 2
            if ax * ax + ay * ay > 2.0 * (64.0 * width[j] ** 2 + squared) or abs(cross) <= IN_LINE * squared:
                continue
            scale = 1.0 / (math.sqrt(squared) * width[j])
            h, length, s0 = abs(cross) * scale, squared * scale, (ax * (bx - ax) + ay * (by - ay)) * scale
            if h * h + max(s0, -s0 - length, 0.0) ** 2 < 64.0:
                mass -= math.copysign(1.0, cross) * (_beyond(h, s0 + length) - _beyond(h, s0))
        out[j] = min(max(mass, 0.0), 1.0)
