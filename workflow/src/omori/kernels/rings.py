"""How much of each ring, or sector of a ring, around a point lies inside a polygon."""

import math

import numpy as np

from omori.kernels.jit import inline, kernel
from omori.support.arrays import Floats


@inline
def _add_wedge(radii: Floats, h: float, s0: float, s1: float, sign: float, out: Floats) -> None:
    """Add the integral over angle of min(R, distance to the edge), for each radius R.

    The edge lies at distance h, from s0 to s1 along its line. Where it is nearer than R the integrand is
    h / cos(angle), whose integral is h asinh(s / h).
    """
    angle = math.atan2(h * (s1 - s0), h * h + s0 * s1)
    nearest = h * h + max(s0, -s1, 0.0) ** 2
    farthest = h * h + max(s0 * s0, s1 * s1)
    whole = -1.0
    for k in range(len(radii)):
        radius = radii[k]
        if radius * radius <= nearest:
            out[k] += sign * radius * angle
        elif radius * radius >= farthest:
            if whole < 0.0:
                whole = h * (math.asinh(s1 / h) - math.asinh(s0 / h))
            out[k] += sign * whole
        else:
            chord = math.sqrt(radius * radius - h * h)
            a, b = max(s0, -chord), min(s1, chord)
            near = h * (math.asinh(b / h) - math.asinh(a / h))
            out[k] += sign * (near + radius * (angle - math.atan2(h * (b - a), h * h + a * b)))


@kernel
def ring_fractions(x: Floats, y: Floats, strike: Floats, radii: Floats, edges: Floats, out: Floats) -> None:
    """out[j, k, d]: the chance that a child of point j lands inside the polygon.

    Its distance is uniform from radii[k] to radii[k + 1]. Its angle to strike[j], folded into a quarter
    circle, is uniform over direction bin d. Each edge is cut where it passes from one sector to the next.
    """
    directions = out.shape[2]
    step = 0.5 * math.pi / directions
    total = np.empty((directions, len(radii)))
    for j in range(len(x)):
        total[:] = 0.0
        for e in range(len(edges)):
            ax, ay, bx, by = edges[e, 0] - x[j], edges[e, 1] - y[j], edges[e, 2] - x[j], edges[e, 3] - y[j]
            sign = 1.0
            if ax * by < ay * bx:
                ax, ay, bx, by, sign = bx, by, ax, ay, -1.0
            length = math.sqrt((bx - ax) ** 2 + (by - ay) ** 2)
            if ax * by - ay * bx <= 1e-14 * length * length:
                continue
            h = (ax * by - ay * bx) / length
            s0 = (ax * (bx - ax) + ay * (by - ay)) / length
            s1 = s0 + length
            foot = math.atan2(ax - bx, by - ay) - strike[j] if directions > 1 else 0.0
            sector = math.floor((foot + math.atan2(s0, h)) / step) if directions > 1 else 0
            while s0 < s1:
                cut = (sector + 1) * step - foot
                end = s1 if directions == 1 or cut >= 0.5 * math.pi else min(s1, max(s0, h * math.tan(cut)))
                folded = sector % (2 * directions)
                _add_wedge(radii, h, s0, end, sign, total[min(folded, 2 * directions - 1 - folded)])
                s0, sector = end, sector + 1
        for k in range(len(radii) - 1):
            for d in range(directions):
                share = (total[d, k + 1] - total[d, k]) / (radii[k + 1] - radii[k]) / (4.0 * step)
                out[j, k, d] = 0.0 if share < 1e-12 else min(share, 1.0)
