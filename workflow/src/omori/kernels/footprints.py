"""The widths and sums of the kernels that make up a footprint. See `process.triggering.footprints`."""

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
