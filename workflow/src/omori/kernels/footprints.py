"""The widths, sums and masses of the kernels of a footprint. See `process.triggering.footprints`."""

import math

import numpy as np

from omori.kernels.jit import kernel
from omori.support.arrays import Floats, Ints


@kernel
def sums(marks: Floats, stop: Ints, x: Floats, y: Floats, out: Floats) -> None:
    """At point i, the sum of height / (scale + r^2)^2 over the first stop[i] columns of `marks`.

    A column is x, y, scale and height.
    """
    mx, my, scale, height = marks[0], marks[1], marks[2], marks[3]
    for i in range(len(x)):
        total = 0.0
        for k in range(np.uint64(stop[i])):
            spread = scale[k] + (x[i] - mx[k]) ** 2 + (y[i] - my[k]) ** 2
            total += height[k] / (spread * spread)
        out[i] = total


@kernel
def gaps(x: Floats, y: Floats, out: Floats) -> None:
    """The squared distance from each point to the second nearest of those before it, or infinity."""
    for i in range(len(x)):
        nearest = second = np.inf
        for k in range(np.uint64(i)):
            squared = (x[i] - x[k]) ** 2 + (y[i] - y[k]) ** 2
            if squared < second:
                nearest, second = min(nearest, squared), max(nearest, squared)
        out[i] = second


@kernel
def masses(x: Floats, y: Floats, scale: Floats, edges: Floats, out: Floats) -> None:
    """The mass of each kernel inside a polygon, whose inside is to the left of its `edges`.

    An edge at the signed distance h adds the integral along it of h / (scale + h^2 + u^2) / (2 pi).
    """
    for i in range(len(x)):
        total = 0.0
        for edge in range(len(edges)):
            ax, ay, bx, by = (
                edges[edge, 0] - x[i],
                edges[edge, 1] - y[i],
                edges[edge, 2] - x[i],
                edges[edge, 3] - y[i],
            )
            cross = ax * by - ay * bx
            root = math.sqrt(cross**2 + scale[i] * ((bx - ax) ** 2 + (by - ay) ** 2)) + 1e-300
            total += cross / root * math.atan2(root, scale[i] + ax * bx + ay * by)
        out[i] = max(total / (2 * math.pi), 0.0)
