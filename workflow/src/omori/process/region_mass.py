"""How much of a kernel around each event lies inside a region. See `kernels.radial` for `shapes`."""

import numpy as np

from omori.catalog.region import Region
from omori.kernels import radial
from omori.kernels.threads import map_chunks
from omori.support.arrays import Floats


def circles(x: Floats, y: Floats, scale: float = 1.0) -> Floats:
    """Shapes in which squared distances are divided by `scale`."""
    unit = np.full(len(x), scale**-0.5)
    return np.array([x, y, unit, np.zeros(len(x)), unit])


class RegionMass:
    """For fixed centres, and a kernel that changes during a fit. The error is about 1e-6 of a whole kernel.

    The masses are ``weights @ F(levels)``, for F the kernel's share within a squared distance.
    """

    def __init__(self, shapes: Floats, region: Region):
        shapes, (west, east, south, north) = np.ascontiguousarray(shapes), region.bounds
        farthest = (
            np.ptp(np.append(shapes[0], [west, east])) ** 2
            + np.ptp(np.append(shapes[1], [south, north])) ** 2
        )
        top = np.log(farthest * np.sum(shapes[2:] ** 2, axis=0).max())
        lowest = top - radial.LEVEL_STEP * (radial.LEVELS - 4)
        self.levels = np.exp(lowest + radial.LEVEL_STEP * np.arange(radial.LEVELS))
        self.weights = np.zeros((shapes.shape[1], radial.LEVELS))
        self._used, edges = np.empty((len(self.weights), 2), np.int64), region.edges

        def some(a: int, b: int) -> None:
            radial.level_weights(shapes, edges, lowest, a, b, self.weights)
            used = (self.weights[a:b] != 0).view(np.uint32) != 0  # in fours, for vectors
            self._used[a:b, 0] = 4 * used.argmax(axis=1)
            self._used[a:b, 1] = radial.LEVELS - 4 * used[:, ::-1].argmax(axis=1)

        map_chunks(some, len(self.weights), 1024)

    def power_law(self, scale: Floats, q: float) -> Floats:
        """Rows: the masses of (1 + r^2 / scale)^-q, and their derivatives in log(scale) and q."""
        out = np.empty((len(scale), 3))

        def some(a: int, b: int) -> None:
            radial.power_law_levels(self.weights[a:b], self._used[a:b], self.levels, scale[a:b], q, out[a:b])

        map_chunks(some, len(scale), 4096)
        return out.T


def power_law_mass(shapes: Floats, q: float, region: Region) -> Floats:
    """The share of each kernel (1 + r^2)^-q inside a region, to about 1e-4 of that share however small."""
    out = np.zeros(shapes.shape[1])
    if region.rings:
        edges, rule = region.edges, _cubature(region.edges)
        map_chunks(
            lambda a, b: radial.power_law_masses(shapes[:, a:b].copy(), q, edges, *rule, out[a:b]),
            len(out),
            4096,
        )
    return out


def _cubature(edges: Floats) -> tuple[Floats, float]:
    """Four points with the centroid and covariance of a polygon, and its area."""
    origin = edges[0, :2]
    a, b = edges[:, :2] - origin, edges[:, 2:] - origin
    areas = (a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) / 2
    area = float(areas.sum()) or 1e-300
    centre = areas @ (a + b) / 3 / area
    second = sum((v.T * areas) @ v for v in (a, b, a + b)) / 12 / area
    sizes, axes = np.linalg.eigh(second - np.outer(centre, centre))
    arms = (axes * np.sqrt(2 * np.maximum(sizes, 0.0))).T
    return np.ascontiguousarray(origin + centre + np.vstack([arms, -arms])), area
