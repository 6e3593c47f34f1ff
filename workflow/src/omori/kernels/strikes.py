"""Weighted second moments of the epicentres around a point."""

import numpy as np

from omori.kernels.jit import kernel
from omori.support.arrays import Floats, Ints


@kernel
def local_moments(
    x: Floats,
    y: Floats,
    before: Floats,
    sources: Floats,
    starts: Ints,
    grid: tuple[float, float, float, int, int],
    radius: float,
    needed: int,
    square: bool,
    error: float,
    out: Floats,
) -> None:
    """out[:, i]: the sums of dx^2 / r, dx dy / r and dy^2 / r, the number of neighbours, and the radius used.

    Neighbours are the sources earlier than before[i], in a disc or square around point i but not on it.
    The radius doubles until there are `needed`, or no more to find. The rows of `sources` are x, y and t,
    sorted by the cells of `grid` (west, south, side, columns, rows); cell c begins at starts[c].

    With a location `error` above 0, the weight is 1 / ((r^2 + 4 error^2) (r + radius)) in place of 1 / r. A
    neighbour then counts by its direction alone, and little if it is far, or too near to have a direction.
    """
    west, south, side, columns, rows = grid
    for i in range(len(x)):
        px, py, limit, reach = x[i], y[i], before[i], radius
        cx, cy = (px - west) / side, (py - south) / side
        everything = side * (abs(cx) + abs(cy) + columns + rows)
        while True:
            xx, xy, yy, count = 0.0, 0.0, 0.0, 0
            span, bound = reach / side * (1.0 + 1e-8), reach * reach * (1.0 + 1e-9)
            left, right = int(min(max(cx - span, 0.0), columns)), int(min(max(cx + span + 1.0, 0.0), columns))
            for row in range(int(min(max(cy - span, 0.0), rows)), int(min(max(cy + span + 1.0, 0.0), rows))):
                first = np.uint64(starts[row * columns + left])
                stop = np.uint64(starts[row * columns + right])
                for j in range(first, stop):
                    dx, dy = sources[0, j] - px, sources[1, j] - py
                    r2 = dx * dx + dy * dy
                    far = dx * dx if dx * dx > dy * dy else dy * dy
                    near = ((far if square else r2) <= bound) & (r2 > 1e-18 * bound) & (sources[2, j] < limit)
                    divisor = np.sqrt(np.float32(r2))
                    if error > 0.0:
                        divisor = np.float32((r2 + 4.0 * error * error) * (divisor + radius))
                    weight = np.float32(1.0) / divisor if near else np.float32(0.0)
                    xx += weight * dx * dx
                    xy += weight * dx * dy
                    yy += weight * dy * dy
                    count += near
            if count >= needed or not reach < everything:
                break
            reach *= 2.0
        out[0, i], out[1, i], out[2, i], out[3, i], out[4, i] = xx, xy, yy, count, reach
