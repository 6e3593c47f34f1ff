"""Without `start`, the window starts where the catalog is complete."""

import numpy as np
import pandas as pd
import pytest

import omori
from omori.catalog.complete_period import first_complete
from omori.catalog.prepare import select_frame

HISTORICAL = ["1700-01-26", "1812-12-08", "1857-01-09", "1906-04-18", "1920-06-22"]


def independent(rng, n=600):
    times = pd.Timestamp("1990-01-01") + pd.to_timedelta(np.sort(rng.uniform(0, 10957, n)), "D")
    places = {"longitude": rng.uniform(10, 14, n), "latitude": rng.uniform(40, 44, n)}
    magnitudes = (3.95 + rng.exponential(0.434, n)).round(1)
    return pd.DataFrame({"time": times.strftime("%Y-%m-%dT%H:%M:%S"), **places, "magnitude": magnitudes})


@pytest.mark.parametrize("magnitudes", [[7.5, 6.8, 7.9, 7.1, 6.4], [4.2, 4.0, 4.6, 4.1, 4.3], None])
def test_a_few_historical_events_become_history(magnitudes):
    modern = independent(np.random.default_rng(0))
    old = pd.DataFrame({"time": [f"{day}T01:02:03" for day in HISTORICAL], "magnitude": magnitudes})
    catalog = pd.concat(
        [old.assign(longitude=np.arange(5) / 2 + 11, latitude=42.0), modern], ignore_index=True
    )
    if not magnitudes:
        catalog = catalog.drop(columns="magnitude")
    said = "the window starts on 1990-.*earlier events, from 1700-01-26"
    with pytest.warns(UserWarning, match=said):
        fit = omori.fit(catalog)
    with pytest.warns(UserWarning, match=said):
        assert len(select_frame(catalog, {}, "km")[0].history) == 5
    with pytest.warns(UserWarning, match="no clear sign of triggering"):
        alone = omori.fit(modern if magnitudes else modern.drop(columns="magnitude"))
    assert fit.n_background == pytest.approx(alone.n_background, rel=0.01) and alone.n_background > 480


@pytest.mark.parametrize("kind", ["misd", "etas"])
def test_the_default_history_is_left_out_where_nothing_is_triggered(kind):
    days, x, y, size = np.random.default_rng(1).random((4, 1200))
    catalog = pd.DataFrame({"days": 1000 * days, "x": 100 * x, "y": 100 * y, "magnitude": -np.log10(size)})
    limits = {"start": 500, "end": 1000, "region": [20, 80, 20, 80], "min_magnitude": 0}
    with pytest.warns(UserWarning):
        default, none, asked = (
            omori.fit(catalog, kind, history=history, **limits)
            for history in (None, {"days": 0}, {"days": 100})
        )
    assert default.n_background == pytest.approx(none.n_background)
    assert default.model.events.is_target.all() and not asked.model.events.is_target.all()


def test_a_start_that_is_set_is_kept():
    catalog = independent(np.random.default_rng(0))
    catalog.loc[0, ["time", "magnitude"]] = "1700-01-26T01:02:03", 8.0
    assert omori.fit(catalog, "temporal_etas", start="1700-01-01", min_magnitude=4).n_events == 600


def test_a_network_that_improves_is_found():
    rng = np.random.default_rng(1)
    t, m = np.sort(rng.uniform(0, 20_000, 4000)), rng.exponential(0.434, 4000)
    seen = (t > 8000) | (m > 0.6)
    assert t[seen][first_complete(t[seen], m[seen])[0]] == pytest.approx(8000, abs=400)


def test_complete_catalogs_and_the_quiet_before_a_sequence_are_left_whole():
    rng = np.random.default_rng(2)
    for _ in range(100):
        assert not first_complete(np.sort(rng.uniform(0, 1e4, 300)), rng.exponential(0.434, 300).round(1))[0]
    for days in (2, 200, 3000):
        lag = np.sort(np.exp(rng.uniform(np.log(1e-3), np.log(days), 3000)))
        m = rng.exponential(0.434, 3000) + np.maximum(
            -0.75 * np.log10(lag), 0
        )  # small events are missed at first
        t = np.concatenate([np.sort(rng.uniform(0, 4000, 20)), [4000], 4000 + lag])
        assert not first_complete(t, np.concatenate([rng.exponential(0.434, 20), [4.6], m]))[0]
