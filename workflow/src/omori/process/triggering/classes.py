"""Classes of parent, each with its own h: by magnitude, latitude, region, and nearness to a known fault."""

import itertools
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from omori.catalog.events import Events
from omori.catalog.projection import KM_PER_DEGREE, Projection
from omori.catalog.region import Region, make_region, read_shapes
from omori.catalog.window import Window
from omori.support.arrays import Floats, Ints
from omori.support.errors import OmoriError
from omori.support.records import record

_FAULT_KM = 27.0  # Gordon (2017), section 2.3.2
_MOST = 64


@record("misd_classes")
class Classes:
    """Every combination of the levels of the factors that are set. The last factor varies fastest."""

    projection: Projection
    magnitudes: Floats | None = None
    latitudes: Floats | None = None
    """Where to split. A value on a split belongs below it."""
    regions: tuple[Region, ...] = ()
    region_names: tuple[str, ...] = ()
    """One more than `regions` if they leave some of the window uncovered."""
    faults: Floats | None = None
    """One row (x0, y0, x1, y1) for each straight piece."""
    fault_zone: Region | None = None

    @cached_property
    def factors(self) -> dict[str, list[str]]:
        """The names of each factor's levels."""
        factors = {
            "magnitude": _intervals("M", self.magnitudes),
            "latitude": _intervals("y" if self.projection.planar else "latitude", self.latitudes),
            "region": list(self.region_names),
            "fault": [] if self.fault_zone is None else ["near a fault", "away from faults"],
        }
        return {name: levels for name, levels in factors.items() if levels}

    @cached_property
    def names(self) -> list[str]:
        return [", ".join(levels) for levels in itertools.product(*self.factors.values())]

    def of(self, events: Events) -> Ints:
        """Each event's class."""
        index = np.zeros(len(events), int)
        for name, levels in self.factors.items():
            index = index * len(levels) + self._level(name, events)
        return index

    def _level(self, factor: str, events: Events) -> Any:
        x, y = events.x, events.y
        if factor == "magnitude" and self.magnitudes is not None:
            return np.searchsorted(self.magnitudes + 1e-9, events.m)
        if factor == "latitude" and self.latitudes is not None:
            return np.searchsorted(self.latitudes + 1e-7, self.projection.inverse(x, y)[1])
        if factor == "fault" and self.fault_zone is not None:
            return ~self.fault_zone.contains(x, y)
        level = np.full(len(x), len(self.regions))
        for index, region in reversed(list(enumerate(self.regions))):
            level[region.contains(x, y)] = index
        if (stray := level == len(self.region_names)).any():
            points = shapely.points(x[stray], y[stray])
            level[stray] = np.argmin([shapely.distance(r.shape, points) for r in self.regions], axis=0)
        return level


def _intervals(name: str, splits: Floats | None) -> list[str]:
    if splits is None:
        return []
    inner = [f"{low:g} < {name} ≤ {high:g}" for low, high in itertools.pairwise(splits)]
    return [f"{name} ≤ {splits[0]:g}", *inner, f"{name} > {splits[-1]:g}"]


def make_classes(events: Events, window: Window, settings: Mapping[str, Any]) -> Classes | None:
    """The classes that the `classes` settings of a model describe."""
    if "magnitude" in settings and not events.has_magnitudes:
        raise OmoriError("classes.magnitude is set, but the catalog has no magnitudes.")
    if "fault_distance" in settings and "faults" not in settings:
        raise OmoriError("classes.fault_distance is set, but classes.faults names no file.")
    if not settings:
        return None
    magnitudes, latitudes = (
        np.array(settings[key], float, ndmin=1) if key in settings else None
        for key in ("magnitude", "latitude")
    )
    regions, names = _regions(settings.get("regions", {}), window)
    faults, zone = _faults(settings, window) if "faults" in settings else (None, None)
    classes = Classes(window.projection, magnitudes, latitudes, regions, names, faults, zone)
    if len(classes.names) > _MOST:
        raise OmoriError(
            f"classes: these settings make {len(classes.names)} classes, and the most is {_MOST}."
        )
    return classes


def _regions(settings: Mapping[str, Any], window: Window) -> tuple[tuple[Region, ...], tuple[str, ...]]:
    regions, left = [], window.plane.shape
    for name, setting in settings.items():
        try:
            region = window.projection.region(make_region(setting, window.projection.planar))
        except OmoriError as error:
            raise OmoriError(f"classes.regions.{name}: {error}") from None
        if not region.shape.intersection(window.plane.shape).area:
            raise OmoriError(f"classes.regions.{name} lies outside the study's region.")
        regions.append(region)
        left = left.difference(region.shape)
    # Projected outlines are followed to 1e-4 of their size, which leaves slivers between neighbours.
    uncovered = regions and left.area > 1e-3 * window.plane.area
    return tuple(regions), (*settings, *(["elsewhere"] if uncovered else []))


def _faults(settings: Mapping[str, Any], window: Window) -> tuple[Floats, Region]:
    """The pieces of the fault lines around the region, and the zone within `fault_distance` of them."""
    path, projection = Path(settings["faults"]), window.projection
    if projection.planar and "fault_distance" not in settings:
        raise OmoriError("classes.fault_distance must be set for a planar catalog, in its units.")
    distance = settings.get("fault_distance", _FAULT_KM / KM_PER_DEGREE * projection.per_degree)
    pieces = fault_pieces("classes.faults", path, window, distance)
    traces = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(pieces)))
    zone = shapely.union_all(shapely.buffer(traces, distance, quad_segs=32))
    vertices, line = shapely.get_coordinates(traces, return_index=True)
    return np.hstack([vertices[:-1], vertices[1:]])[np.diff(line) == 0], Region.from_shape(zone)


def fault_pieces(key: str, path: Path, window: Window, distance: float) -> Any:
    """The lines of the file that a setting names, around the region, projected and cut at their vertices."""
    assert window.region is not None
    projection = window.projection
    lines = [shape for shape in read_shapes(path, projection.planar) if shape.geom_type == "LineString"]
    if not lines:
        raise OmoriError(f"{key}: {path} holds no lines.")
    vertices, line = shapely.get_coordinates(lines, return_index=True)
    joined = np.diff(line) == 0
    if not projection.planar:
        vertices[:, 0] = window.region.unwrap(vertices[:, 0])
        joined &= np.abs(np.diff(vertices[:, 0])) < 180
    pieces = shapely.linestrings(np.stack([vertices[:-1], vertices[1:]], axis=1)[joined])
    around = window.region.shape.buffer(max(window.region.sides) / 4 + 3 * distance / projection.per_degree)
    pieces = pieces[shapely.intersects(around, pieces)]
    if not projection.planar:
        pieces = shapely.segmentize(pieces, 0.1)
    pieces = shapely.transform(pieces, projection.forward, interleaved=False)
    if not shapely.dwithin(window.plane.shape, pieces, distance).any():
        raise OmoriError(f"{key}: no line of {path} comes within {distance:g} of the study's region.")
    return pieces
