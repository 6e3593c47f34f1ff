"""Great shocks as lines: a known rupture, and the agreement of rates, counts and simulations."""

import dataclasses

import numpy as np
import pandas as pd
import pytest

import omori
from omori.catalog.region import Region
from omori.process.magnitudes import GutenbergRichter

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
START, END, CHILDREN = pd.Timestamp("2000-01-01", tz="UTC"), 1000, 400


def sequence(rng, day, longitude, width):
    """An M 7 at the western end of a zone 0.5 degrees long, on the equator."""
    lags = np.append(0, np.exp(rng.uniform(np.log(1e-3), np.log(100), CHILDREN)))
    x, y = np.append(0, rng.uniform(0, 0.5, CHILDREN)), np.append(0, rng.normal(0, width, CHILDREN))
    return np.column_stack([day + lags, longitude + x, y, np.append(7, 3 + rng.exponential(0.4, CHILDREN))])


def fitted(width=0.01, **settings):
    rng = np.random.default_rng(0)
    quiet = np.column_stack([rng.uniform(0, 1200, 300), *rng.uniform(-2, 2, (2, 300)), np.full(300, 3.2)])
    t, x, y, m = np.vstack([quiet, sequence(rng, 300, -1, width), sequence(rng, END + 10, 1, width)]).T
    columns = {"time": START + pd.to_timedelta(t, "D"), "longitude": x, "latitude": y, "magnitude": m}
    catalog = pd.DataFrame(columns).sort_values("time", ignore_index=True).assign(id=range(len(t)), depth=5.0)
    window = {"start": START, "end": START + pd.Timedelta(days=END), "region": [-2, 2, -2, 2]}
    model = omori.fit(catalog, "misd", min_magnitude=3, **window, **settings).model
    return model, model.window.events(catalog, catalog[:0])


@pytest.fixture(scope="module")
def lined():
    return fitted()


def test_a_line_gets_back_the_aftershocks_that_a_point_loses(lined):
    model = lined[0]
    (line,) = model.summary()["ruptures"]
    assert sorted([line["longitude_0"], line["longitude_1"]]) == pytest.approx([-1, -0.5], abs=0.03)
    assert line["aftershocks"] == pytest.approx(CHILDREN, rel=0.2)
    assert fitted(ruptures="points")[0].triggering.kappa[-1] < 0.6 * CHILDREN
    parent, probability = model.likeliest_parents()
    assert np.sum((parent == np.argmax(model.events.m)) & (probability > 0.5)) > 0.8 * CHILDREN


def test_a_round_zone_is_no_line():
    assert fitted(width=0.15)[0].layout.ruptures is None


def test_a_rate_never_looks_ahead(lined):
    model, events = lined
    for day in END + 10 + np.array([0.03, 0.1, 1, 3]):
        point = np.array([day]), np.array([150.0]), np.array([0.5])
        assert model.intensity(*point, events) == pytest.approx(
            model.intensity(*point, events[events.t < day])
        )


@pytest.mark.parametrize(("day", "east"), [(302.5, -60), (END + 12.5, 160)], ids=["fitted", "later"])
def test_rates_counts_and_simulations_agree_at_the_far_end_of_a_line(lined, day, east):
    model, events = lined
    history, rng, n = events[events.t < day], np.random.default_rng(1), 20_000
    box, times = Region.box(east - 10, east + 10, -2, 4), np.array([day, day + 5])
    expected = model.integrate(times, [box], history).item()
    assert expected > 5
    rates = model.intensity(rng.uniform(*times, n), *box.sample(rng, n), history)
    assert rates.mean() * box.area * 5 == pytest.approx(expected, rel=0.05)
    cascade = model.cascade(day, history, GutenbergRichter(3, 1, 4))
    drawn = dataclasses.replace(cascade, triggering=model.triggering).sampler(*times, history)(rng, 300)
    direct = drawn.events[drawn.parent < len(history)]
    assert box.contains(direct.x, direct.y).sum() / 300 == pytest.approx(expected, rel=0.06)
