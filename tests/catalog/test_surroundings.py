"""The default history, and the projection of regions too wide for one map."""

import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely

import omori
from omori.catalog.projection import Projection
from omori.catalog.region import Region
from omori.residuals.voronoi import tessellate


def on_sphere(rng, region, n):
    west, east, south, north = region.bounds
    return rng.uniform(west, east, n), np.degrees(
        np.arcsin(rng.uniform(*np.sin(np.radians([south, north])), n))
    )


@pytest.mark.parametrize("box", [(-180, 180, -90, 90), (100, 290, -60, 65), (-30, 60, 20, 88)])
def test_short_distances_and_areas_are_true_anywhere(box):
    rng, region, earth = np.random.default_rng(1), Region.box(*box), pyproj.Geod(ellps="WGS84")
    x, y = on_sphere(rng, region, 3000)
    projection = Projection.around("km", region, (x, y))
    plane, here = projection.region(region), np.array(projection.forward(x, y))
    there = projection.forward(*earth.fwd(x, y, rng.uniform(0, 360, len(x)), np.full(len(x), 1000.0))[:2])
    scale = np.hypot(*(here - there))
    assert np.mean(scale > 100) < 0.003  # across a cut
    assert scale[scale < 100] == pytest.approx(1, abs=0.055)
    assert np.array(projection.inverse(*here)) == pytest.approx(np.array([x, y]), abs=1e-6)
    sphere = 6371.0**2 * np.radians(box[1] - box[0]) * np.diff(np.sin(np.radians(box[2:])))[0]
    assert plane.area == pytest.approx(sphere, rel=0.006)
    assert plane.contains(*here, 10.0).all()
    cells = projection.unprojected(tessellate(rng, *here, plane, 60).shapes, 1e3)
    assert shapely.area(cells).sum() == pytest.approx(region.area, rel=0.02)
    assert Projection.around("uncut_km", region, (x, y)).pieces is None


def test_cuts_keep_clear_of_events():
    rng = np.random.default_rng(2)
    x, y = np.repeat(on_sphere(rng, Region.box(-180, 180, -60, 60), 30), 100, axis=1) + rng.normal(
        0, 0.7, (2, 3000)
    )
    x[:100] += 180 - x[:100].mean()
    projection = Projection.around("km", Region.box(-180, 180, -90, 90), (x, y))
    assert np.ptp(np.reshape(projection.forward(x, y), (2, 30, 100)), axis=2).max() < 800


@pytest.fixture(scope="module")
def catalog():
    rng = np.random.default_rng(3)
    days, (x, y) = np.sort(rng.uniform(0, 4000, 2500)), rng.uniform(0, 4, (2, 2500))
    # Every fifth event is an aftershock, since a fit that finds no triggering goes without its history.
    days[4::5] = days[3::5] + rng.exponential(0.01, 500)
    x[4::5], y[4::5] = rng.normal((x[3::5], y[3::5]), 0.01)
    time = pd.Timestamp("2000-01-01", tz="UTC") + pd.to_timedelta(days, "D").round("s")
    magnitude = np.append(6, np.minimum(3 + rng.exponential(0.43, 2499), 4.9))
    x[0] = y[0] = 2
    return pd.DataFrame({"time": time, "longitude": x, "latitude": y, "magnitude": magnitude})


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_default_history_is_what_lies_before_and_around(catalog):
    limits = {"start": "2007-01-01", "end": "2010-01-01", "region": [1, 3, 1, 3], "min_magnitude": 3}
    away = np.hypot(*(np.maximum(np.abs(catalog[key] - 2) - 1, 0) for key in ("longitude", "latitude")))
    before = (pd.Timestamp("2007-01-01", tz="UTC") - catalog["time"]) / pd.Timedelta(days=1)
    timely = before.between(-1096, 1096 / 20 * 10 ** (0.7 * (catalog["magnitude"] - 3)))
    assert timely[0]
    for kind, reach in ("misd", 0.4), ("temporal_etas", 0):
        taken = len(omori.fit(catalog, kind, **limits).events)
        assert np.sum(timely & (away <= 0.99 * reach)) <= taken <= np.sum(timely & (away <= reach))
    for settings in {"history": {"days": 0}}, {"neighbours": 50}:
        assert not len(omori.fit(catalog, "misd", **limits, **settings).events.history)
