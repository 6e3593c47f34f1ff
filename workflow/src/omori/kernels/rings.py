"""How much of each ring, or sector of a ring, around a point lies inside a polygon."""

import math

import numpy as np

from omori.kernels.jit import helper, kernel
from omori.support.arrays import Floats

IN_LINE = 1e-14
"""A point is in line with an edge, which then counts for nothing, within this many of its lengths."""


@helper
def turn_inside(x: float, y: float, edges: Floats) -> float:
    """The angle that a polygon fills around a point: 2 pi within it, 0 outside, and between on an edge."""
    winding, touches = 0, False
    for e in range(len(edges)):
        ax, ay, bx, by = edges[e, 0] - x, edges[e, 1] - y, edges[e, 2] - x, edges[e, 3] - y
        cross, squared = ax * by - ay * bx, (bx - ax) ** 2 + (by - ay) ** 2
        winding += (ay <= 0.0) & (by > 0.0) & (cross > 0.0)
        winding -= (by <= 0.0) & (ay > 0.0) & (cross < 0.0)
        touches |= (abs(cross) <= IN_LINE * squared) & (ax * bx + ay * by <= 1e-6 * squared)
    if not touches:
        return 2.0 * math.pi * winding
    angle = 0.0
    for e in range(len(edges)):
        ax, ay, bx, by = edges[e, 0] - x, edges[e, 1] - y, edges[e, 2] - x, edges[e, 3] - y
        if abs(ax * by - ay * bx) > IN_LINE * ((bx - ax) ** 2 + (by - ay) ** 2):
            angle += math.atan2(ax * by - ay * bx, ax * bx + ay * by)
    return angle


@helper
def _cut_off(radii: Floats, h: float, s0: float, s1: float, sign: float, out: Floats, row: int) -> None:
    """For each radius R, subtract the integral over angle of how far R reaches beyond an edge.

    The edge lies at distance h, from s0 to s1 along its line. Its distance is h / cos(angle), whose integral
    is h asinh(s / h).
    """
    nearest, angle, length, whole = h * h + max(s0, -s1, 0.0) ** 2, 0.0, 0.0, False
    for k in range(len(radii)):
        if radii[k] ** 2 > nearest:
            if not whole:
                chord = math.sqrt(radii[k] ** 2 - h * h)
                a, b, whole = max(s0, -chord), min(s1, chord), chord >= max(-s0, s1)
                to_a, to_b = math.sqrt(h * h + a * a), math.sqrt(h * h + b * b)
                # Each of these is s + sqrt(h^2 + s^2), in a form that does not cancel.
                first = a + to_a if a > 0.0 else h * h / (to_a - a)
                last = b + to_b if b > 0.0 else h * h / (to_b - b)
                angle, length = math.atan2(h * (b - a), h * h + a * b), h * math.log(last / first)
            out[row, k] -= sign * (radii[k] * angle - length)


@kernel
def ring_fractions(x: Floats, y: Floats, strike: Floats, radii: Floats, edges: Floats, out: Floats) -> None:
    """out[j, k, d]: the chance that a child of point j lands inside the polygon.

    Its distance is uniform from radii[k] to radii[k + 1]. Its angle to strike[j], folded into a quarter
    circle, is uniform over direction bin d. Each edge is cut where it passes from one sector to the next.
    """
    directions = out.shape[2]
    step = 0.5 * math.pi / directions
    total, angles = np.empty((directions, len(radii))), np.empty(directions)
    for j in range(len(x)):
        for d in range(directions):
            angles[d] = turn_inside(x[j], y[j], edges) if directions == 1 else 0.0
            for k in range(len(radii)):
                total[d, k] = 0.0
        for e in range(len(edges)):
            ax, ay, bx, by = edges[e, 0] - x[j], edges[e, 1] - y[j], edges[e, 2] - x[j], edges[e, 3] - y[j]
            sign = 1.0
            if ax * by < ay * bx:
                ax, ay, bx, by, sign = bx, by, ax, ay, -1.0
            squared = (bx - ax) ** 2 + (by - ay) ** 2
            far = directions == 1 and ax * ax + ay * ay > 2.0 * (radii[-1] ** 2 + squared)
            if far or ax * by - ay * bx <= IN_LINE * squared:
                continue
            length = math.sqrt(squared)
            h = (ax * by - ay * bx) / length
            s0 = (ax * (bx - ax) + ay * (by - ay)) / length
            s1 = s0 + length
            foot = math.atan2(ax - bx, by - ay) - strike[j] if directions > 1 else 0.0
            sector = math.floor((foot + math.atan2(s0, h)) / step) if directions > 1 else 0
            while s0 < s1:
                cut = (sector + 1) * step - foot
                end = s1 if directions == 1 or cut >= 0.5 * math.pi else min(s1, max(s0, h * math.tan(cut)))
                folded = sector % (2 * directions)
                d = min(folded, 2 * directions - 1 - folded)
                if directions > 1:
                    angles[d] += sign * math.atan2(h * (end - s0), h * h + s0 * end)
                _cut_off(radii, h, s0, end, sign, total, d)
                s0, sector = end, sector + 1
        for k in range(len(radii) - 1):
            for d in range(directions):
                share = (angles[d] + (total[d, k + 1] - total[d, k]) / (radii[k + 1] - radii[k])) / (
                    4.0 * step
                )
                out[j, k, d] = 0.0 if share < 1e-12 else min(share, 1.0)
