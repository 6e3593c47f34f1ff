"""Location errors: reading them, and perturbing catalogs by them."""

import numpy as np
import pandas as pd
import pyproj
import pytest

import omori
from omori.support.errors import OmoriError
from omori.uncertainty.location import LocationErrors

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def catalog(tmp_path_factory):
    """Pairs of events at 60 N. Those in the west have errors of 1 km, and those in the east of 5 km."""
    rng, n = np.random.default_rng(1), 300
    days = np.repeat(rng.uniform(0, 3000, n), 2) + rng.exponential(0.1, 2 * n)
    east, north = np.repeat(rng.uniform([[10], [59]], [[16], [61]], (2, n)), 2, 1) + rng.normal(
        0, 0.02, (2, 2 * n)
    )
    table = {
        "time": pd.Timestamp("2000-01-01") + pd.to_timedelta(days, "D"),
        "latitude": north,
        "longitude": east,
        "depth": 5,
        "mag": 3 + rng.exponential(0.4, 2 * n),
        "horizontalError": np.where(east < 13, 1.0, 5.0) * (rng.random(2 * n) > 0.2),
        "time_error": 2.0,
    }
    pd.DataFrame(table).to_csv(path := tmp_path_factory.mktemp("errors") / "quakes.csv", index=False)
    return omori.read_catalog(path)


@pytest.mark.parametrize("projection", ["km", "degrees"])
def test_events_move_by_their_stated_errors_on_the_ground(catalog, projection):
    model = omori.fit(catalog, min_magnitude=3, projection=projection, background="uniform").model
    before, errors = model.events, LocationErrors.of(model, "catalog", catalog)
    after = errors.perturb(np.random.default_rng(2), before)
    after, before = after[np.argsort(after.m)], before[np.argsort(before.m)]
    old, new = (model.window.projection.inverse(events.x, events.y) for events in (before, after))
    km = pyproj.Geod(ellps="WGS84").inv(*old, *new)[2] / 1000
    for rows, sigma in ((old[0] < 12.5, 1), (old[0] > 13.5, 5)):
        assert np.sqrt(np.mean(km[rows] ** 2) / 2) == pytest.approx(sigma, rel=0.12)
    assert np.std(after.t - before.t) * 86_400 == pytest.approx(2, rel=0.12)
    assert model.window.plane.contains(after.x, after.y).all()


def test_errors_open_the_interval_towards_a_sharper_h_and_are_marked(catalog):
    fit = omori.fit(catalog, min_magnitude=3, background="uniform", distance_bins=[0, 2, 5, 15, 50])
    exact, blurred = (
        fit.bootstrap(8, location_error=km).query("statistic == 'h'").iloc[0] for km in (None, 2)
    )
    assert blurred["high"] > 1.5 * exact["high"]
    (span,) = (one for one in fit.plot().axes[2].patches if "location error" in one.get_label())
    assert span.get_x() + span.get_width() == pytest.approx(4)


def test_a_catalog_without_errors_is_refused(catalog):
    fit = omori.fit(catalog.drop(columns=["location_error", "time_error"]), "temporal_misd", min_magnitude=3)
    with pytest.raises(OmoriError, match="none of the fitted events states an error"):
        fit.bootstrap(2, location_error="catalog")
    with pytest.raises(OmoriError, match="location_error"):
        fit.bootstrap(2, location_error=-1)


def test_quakeml_states_them_in_metres_and_seconds(tmp_path):
    (tmp_path / "one.xml").write_text(
        '<quakeml><event publicID="a"><origin><time><value>2020-01-01T00:00:00Z</value>'
        "<uncertainty>0.3</uncertainty></time><latitude><value>1</value></latitude>"
        "<longitude><value>2</value></longitude><originUncertainty>"
        "<horizontalUncertainty>1500</horizontalUncertainty></originUncertainty></origin></event></quakeml>"
    )
    row = omori.read_catalog(tmp_path / "one.xml").iloc[0]
    assert (row["location_error"], row["time_error"]) == (1.5, 0.3)
