"""The data behind the report's zoomable map of clusters, which `cluster_map.js` draws."""

import base64
from typing import Any

import numpy as np
import shapely

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.declustering.clusters import Families
from omori.plots import maps, style
from omori.report.section import Section
from omori.support.arrays import Floats, Ints

MOST_EVENTS = 250_000
_LISTED = 50
_STEPS = 65_535  # of a stored coordinate, across the view


def describe_map(section: Section, events: Events, window: Window, families: Families) -> None:
    """Clusters keep their numbers in `events.csv`. A history event is shown only if it starts one."""
    roots, sizes = np.unique(families.root[events.is_target], return_counts=True)
    members = np.flatnonzero(np.isin(families.root, roots))
    cluster = np.searchsorted(roots, families.root[members])
    last = np.full(len(roots), -np.inf)
    np.maximum.at(last, cluster, events.t[members])

    largest = families.largest(events.is_target, _LISTED)
    kept = _by_size(events.m[members], np.isin(members, list(largest.values())))
    rows, (shown, own) = members[kept], np.unique(cluster[kept], return_inverse=True)
    x, y = maps.places(window, events[rows])
    west, east, south, north = view = _view(window, x, y)
    start = events.t[roots[shown]]
    data = {
        "view": view,
        "aspect": maps.aspect(window),
        "planar": window.projection.planar,
        "dated": window.dated,
        "origin": -window.day(0),
        "colours": style.COLOURS,
        "listed": np.searchsorted(shown, np.array(list(largest), int) - 1).tolist(),
        "region": [np.round(ring, 4).tolist() for ring in maps.region_of(window).rings],
        "land": [] if window.projection.planar else _land(view),
        "events": {
            "x": _packed((x - west) / (east - west) * _STEPS, "<u2"),
            "y": _packed((y - south) / (north - south) * _STEPS, "<u2"),
            "magnitude": _packed(100 * events.m[rows], "<i2") if events.has_magnitudes else None,
            "lag": _packed(events.t[rows] - start[own], "<f4"),
            "cluster": _packed(own, "<u4"),
        },
        "clusters": {
            "number": _packed(shown + 1, "<u4"),
            "size": _packed(sizes[shown], "<u4"),
            "start": _packed(start, "<f8"),
            "days": _packed(last[shown] - start, "<f4"),
        },
    }
    caption = (
        "The largest clusters are coloured, other clusters are dark grey, and lone events are light grey. "
        "Clusters are numbered as in events.csv."
    )
    if len(rows) < len(members):
        which = f"the {len(rows):,} largest" if events.has_magnitudes else f"a sample of {len(rows):,}"
        caption += f" The map holds {which} of the {len(members):,} events, but its counts are of them all."
    section.cluster_map(data, caption)


def _by_size(magnitudes: Floats, needed: Any) -> Ints:
    """The rows to keep, with the largest first. Equal ones are shuffled, so that no period is favoured."""
    shuffled = np.random.default_rng(0).permutation(len(magnitudes))
    order = shuffled[np.argsort(-np.nan_to_num(magnitudes[shuffled]), kind="stable")]
    return order[(np.arange(len(order)) < MOST_EVENTS) | needed[order]]


def _view(window: Window, x: Floats, y: Floats) -> list[float]:
    """West, east, south and north of a frame that holds the region and the events, and is not too narrow."""
    west, east, south, north = maps.region_of(window).bounds
    west, east = min(west, x.min()), max(east, x.max())
    south, north = min(south, y.min()), max(north, y.max())
    aspect = maps.aspect(window)
    width = 1.08 * max(east - west, (north - south) * aspect)
    height = max(1.08 * (north - south), 0.6 * width / aspect)
    middle = (west + east) / 2, (south + north) / 2
    return [float(middle[k] + side * size / 2) for k, size in enumerate((width, height)) for side in (-1, 1)]


def _land(view: list[float]) -> list[Any]:
    """Rings of land and of lakes, to be filled by the even-odd rule."""
    west, east, south, north = view
    rings = [shapely.Polygon(ring) for ring, _ in maps.shores(*view) if len(ring) > 3]
    parts = shapely.get_parts(shapely.clip_by_rect(np.array(rings, object), west, south, east, north))
    return [np.round(shapely.get_coordinates(ring), 3).tolist() for ring in shapely.get_rings(parts)]


def _packed(values: Any, dtype: str) -> str:
    rounded = values if "f" in dtype else np.round(values)
    return base64.b64encode(np.asarray(rounded, dtype).tobytes()).decode()
