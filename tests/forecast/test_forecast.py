"""Whole forecasts: their files, and what may and may not reach them."""

import dataclasses
import tracemalloc

import numpy as np
import pandas as pd
import pytest

import omori
from omori.forecast import tally
from omori.forecast.batches import run_batch
from omori.forecast.direct import make_forecast
from omori.forecast.export import write_windows
from omori.forecast.gather import gather, write_results
from omori.forecast.magnitudes import ForecastMagnitudes
from omori.forecast.plan import make_plan
from omori.forecast.series import load_forecast
from omori.settings import schemas
from omori.support.errors import OmoriError

START = "2004-02-09"
ROLLING = {
    "start": START,
    "end": "2004-03-05",
    "step": 10,
    "simulations": 1200,
    "catalogs": 1100,
    "cell_size": 0.1,
}


def files(folder, model, catalog, jobs=1):
    """Every file of a rolling forecast, by name."""
    plan = make_plan(model, catalog, schemas.check(ROLLING, schemas.schema("forecast")), (1, "s"))
    batches = [folder / f"batch{job}" for job in range(jobs)]
    for job, batch in enumerate(batches):
        run_batch(model, plan, job, jobs, batch)
    forecast = gather(model, plan, batches)
    write_windows(forecast, batches, out := folder / "out")
    write_results(forecast, folder / "forecast.npz", out / "forecast.json", out / "forecast.csv")
    return {path.name: path.read_bytes() for path in out.iterdir()}


def changed_from(catalog, time):
    """The catalog with its events from `time` on larger, elsewhere and more, the first at that instant."""
    later = catalog[catalog["time"] >= time]
    later = later.assign(magnitude=later["magnitude"] + 1.234, latitude=later["latitude"] + 0.4)
    great = later[:1].assign(id="great", time=pd.Timestamp(time, tz="UTC"), magnitude=8.0, latitude=-40.0)
    return pd.concat([catalog[catalog["time"] < time], great, later], ignore_index=True)


@pytest.fixture(scope="module")
def written(fitted, quakes, tmp_path_factory):
    folder = tmp_path_factory.mktemp("rolling")
    return folder, files(folder, fitted, quakes)


def test_a_rolling_window_sees_the_events_before_it_and_no_others(fitted, quakes, written, tmp_path):
    changed = files(tmp_path, fitted, changed_from(quakes, "2004-02-19"))
    same = {name for name, content in written[1].items() if changed[name] == content}
    assert same == {"0001.dat", "0001.csv", "0002.dat", "0002.csv"}


def test_batching_changes_nothing(fitted, quakes, written, tmp_path):
    assert files(tmp_path, fitted, quakes, jobs=7) == written[1]


def test_pycsep_loads_both_formats_and_they_agree_with_the_table(written):
    import csep

    folder = written[0] / "out"
    table = pd.read_csv(folder / "forecast.csv").query("window == 3")
    assert table["start"].iloc[0].startswith("2004-02-29") and table["end"].iloc[0].startswith("2004-03-05")
    gridded = csep.load_gridded_forecast(str(folder / "0003.dat"))
    assert gridded.data.shape[0] == 400 and gridded.data.min() > 0
    for row in table.itertuples():
        assert gridded.data[:, gridded.magnitudes >= row.magnitude].sum() == pytest.approx(
            row.expected, rel=1e-5
        )

    catalogs = list(csep.load_catalog_forecast(str(folder / "0003.csv"), region=gridded.region))
    counts = np.array([catalog.event_count for catalog in catalogs])
    assert len(counts) == 1100 and (counts == 0).any()
    first = table.iloc[0]
    assert counts.mean() == pytest.approx(first["expected"], rel=0.05)
    assert (counts > 0).mean() == pytest.approx(first["probability"], abs=0.015)
    assert np.quantile(counts, [0.025, 0.975]) == pytest.approx([first["low"], first["high"]], abs=1)
    events = np.concatenate([catalog.catalog for catalog in catalogs])
    cells = gridded.region.get_index_of(events["longitude"], events["latitude"])
    west = gridded.region.midpoints()[:, 0] > 0
    assert west[cells].mean() == pytest.approx(gridded.data[west].sum() / gridded.data.sum(), abs=0.03)


def test_the_stored_forecast_adds_its_windows_up(written):
    forecast = load_forecast(written[0] / "forecast.npz")
    np.testing.assert_allclose(forecast.gridded().counts, sum(forecast.gridded(k).counts for k in range(3)))
    assert forecast.gridded().days == 25
    assert forecast.distribution(1)[1].sum() == 1200


def test_the_bandwidth_is_the_best_on_time_before_the_window(written):
    forecast = load_forecast(written[0] / "forecast.npz")
    trial = forecast.details["held_out"]
    assert trial["end"].startswith(START) and trial["events"] >= 100
    best = max(trial["scores"], key=lambda score: score["gain"])
    assert forecast.settings["smoothing"]["bandwidth"] == best["bandwidth"] and best["gain"] > 0.2


def test_scaling_to_the_past_rate_in_a_smaller_grid(fitted, quakes):
    settings = {
        "grid": [179, 180, -41, -40],
        "min_magnitude": 3.45,
        "scale_to_history": True,
        "simulations": 50,
    }
    forecast = make_forecast(
        fitted, quakes, start=START, end="2004-03-10", smoothing={"bandwidth": 5, "ratio": 0.5}, **settings
    )
    past = quakes[quakes["time"] < START].query("longitude > 0 and latitude < -40 and magnitude > 3.45")
    assert forecast.gridded().total == pytest.approx(len(past) / 1500 * 30)


def test_memory_does_not_grow_with_the_simulations(fitted, quakes, monkeypatch):
    monkeypatch.setattr(tally, "PART", 100)

    def peak(simulations):
        tracemalloc.start()
        settings = {"simulations": simulations, "cell_size": 0.5, "smoothing": {"bandwidth": 5}}
        make_forecast(fitted, quakes, start=START, end="2005-01-01", **settings)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    peak(200)  # loads the kernels
    assert peak(6000) < 1.3 * peak(2000)  # with fewer, the map's pixels are still filling up


def test_a_forecast_of_time_that_the_fit_saw_is_refused(fitted, quakes):
    with pytest.raises(OmoriError, match="1 days before the end of the fit"):
        make_forecast(fitted, quakes, start="2004-02-08", end="2005-01-01")


def test_a_forecast_may_start_at_the_last_event_of_a_fit_without_an_end(quakes):
    model, last = omori.fit(quakes, "temporal_etas", min_magnitude=3).model, quakes["time"].max()
    at, after = (
        make_forecast(model, quakes, start=start.isoformat(), end="2005-01-01", simulations=50).table()
        for start in (last, last + pd.Timedelta(microseconds=1))
    )
    pd.testing.assert_frame_equal(at, after)


def test_runaway_simulations_are_reported_or_refused(fitted, quakes):
    settings = {"start": START, "end": "2004-03-10", "simulations": 500, "smoothing": {"bandwidth": 5}}
    high = int(make_forecast(fitted, quakes, **settings).table()["high"][0])
    assert "were cut short" in make_forecast(fitted, quakes, max_events=high, **settings).warnings[0]
    with pytest.raises(OmoriError, match=r"ran past max_events.*Raise `forecast\.max_events`"):
        make_forecast(fitted, quakes, max_events=high // 3, **settings)


def test_the_corner_follows_the_region_and_every_earlier_event(fitted, quakes):
    """The region is 222 km long, which a magnitude 8.1 would rupture."""
    settings = ROLLING | {"simulations": 20, "smoothing": {"bandwidth": 5}}
    made = make_forecast(fitted, changed_from(quakes, "2004-02-15"), **settings)
    assert made.details["corner_magnitudes"] == [8.0, 8.5, 8.5]
    great = [made.gridded(k).counts[:, -1].sum() / made.gridded(k).counts.sum() for k in range(3)]
    assert great[1] == pytest.approx(great[2]) and great[1] > 1.5 * great[0]
    small = omori.fit(quakes, "temporal_etas", end=START, region=[179, 179.5, -41, -40.5], min_magnitude=3)
    assert make_forecast(small.model, quakes, **settings).settings["corner_magnitude"] == 7.1


def test_a_catalog_that_stops_before_the_window_is_pointed_out(fitted, quakes):
    settings = {"start": "2004-05-01", "end": "2004-05-02", "simulations": 10, "smoothing": {"bandwidth": 5}}
    assert not make_forecast(fitted, quakes, **settings).warnings
    assert "have been quiet" in make_forecast(fitted, quakes[quakes["time"] < START], **settings).warnings[0]


def test_the_b_value_withstands_a_time_when_small_events_were_missed(fitted):
    rng, n = np.random.default_rng(1), len(fitted.events)

    def estimate(completeness, **settings):
        events = dataclasses.replace(fitted.events, m=(completeness + rng.exponential(0.4343, n)).round(2))
        model = dataclasses.replace(fitted, events=events)
        return ForecastMagnitudes.estimate(
            model, {"magnitudes": "gutenberg_richter", "corner_magnitude": 8} | settings
        )

    recovering = np.maximum(np.linspace(4.5, 1.5, n), 3)
    complete, gappy = estimate(3), estimate(recovering)
    assert complete.b_value == pytest.approx(1, abs=0.1) and not complete.warnings
    assert gappy.biased_b < 0.6 and gappy.b_value == pytest.approx(1, abs=0.17) and gappy.warnings
    assert estimate(recovering, b_value=0.5).b_value == 0.5
