"""`omori.aftershocks` and `omori aftershocks`, as a user calls them."""

import doctest
import importlib
import json

import numpy as np
import pandas as pd
import pytest

from aftershocks.sequences import ORIGIN, frame, sequence
from omori import OmoriError
from omori.aftershock_forecast import words
from omori.aftershock_forecast.rate_map import RateMap
from omori.api.aftershocks import aftershocks
from omori.cli.aftershocks import main

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
DAY = pd.Timedelta(days=1)


@pytest.fixture(scope="module")
def quakes():
    rng = np.random.default_rng(3)
    t, m, seen = sequence(rng, 6.3, blind=1e-3)
    return frame(t[seen], m[seen].round(2), rng=rng)


def quick(catalog, **settings):
    return aftershocks(catalog, simulations=1000, **settings)


def week(forecast, magnitude=3):
    return forecast.table.set_index(["window", "magnitude"]).loc["1 Week", magnitude]


def test_the_docstring_runs():
    result = doctest.testmod(importlib.import_module("omori.api.aftershocks"))
    assert result.attempted and not result.failed


@pytest.mark.parametrize(("magnitude", "days"), [(6.5, 0), (6.5, 30), (2.1, 1), (9.5, 1 / 24), (7.0, 5000)])
def test_the_mainshock_alone_gives_a_coherent_table(magnitude, days):
    forecast = quick(frame([0], [magnitude]), issued=ORIGIN + days * DAY)
    for table in (forecast.table, forecast.reasenberg_jones):
        assert " ".join(table) == "window start end magnitude expected low median high probability"
        assert (table["start"] == ORIGIN + days * DAY).all()
        assert list((table["end"] - table["start"]).unique() / DAY) == [1, 7, 30, 365]
        assert ((table["low"] <= table["median"]) & (table["median"] <= table["high"])).all()
        assert table["probability"].between(0, table["expected"].clip(upper=1) + 1e-12).all()
        for name in ("expected", "low", "high", "probability"):
            values = table[name].to_numpy().reshape(4, -1)
            assert (np.diff(values, axis=0) >= 0).all() and (np.diff(values, axis=1) <= 0).all()
        assert (table["probability"] > 0).all()


def test_no_later_event_is_read(quakes):
    issued = ORIGIN + DAY / 4
    later = frame([0.2501, 0.3], [8.5, 1.0], longitude=20.1).assign(id=quakes["id"].iloc[0])
    known = quick(quakes[quakes["time"] <= issued], issued=issued)
    whole = quick(pd.concat([quakes, later]), issued=issued.tz_convert("Asia/Tokyo").isoformat())
    pd.testing.assert_frame_equal(known.table, whole.table, check_exact=True)
    pd.testing.assert_frame_equal(known.reasenberg_jones, whole.reasenberg_jones, check_exact=True)


def test_the_mainshock_is_found_or_named():
    here, far = frame([0, 50, 80], [7.0, 5.5, 4.0]), frame([10, 79], [7.4, 5.0], longitude=30)
    both = pd.concat([here, far])

    def found(**settings):
        return quick(both, **settings)._outlook.sequence.magnitude

    assert found() == 7.0
    assert found(issued="2020-01-20") == 7.4
    assert found(region=[29, 31, 39, 41]) == 7.4
    assert found(mainshock="2020-02-20") == 5.5
    assert found(mainshock=ORIGIN + 79 * DAY + pd.Timedelta(seconds=20)) == 5.0
    assert found(mainshock=here["id"][1]) == 5.5


def test_the_zone_crosses_the_antimeridian(quakes):
    moved = quakes.assign(longitude=(quakes["longitude"] + 340) % 360 - 180)
    assert moved["longitude"].min() < -179 and moved["longitude"].max() > 179
    here, there = quick(quakes), quick(moved)
    pd.testing.assert_frame_equal(here.table, there.table)
    assert len(quick(moved, region=[179, -179, 39, 41])._outlook.sequence.recorded) == len(quakes) - 1
    maps = [RateMap.of(each._outlook, 7).table(1.0) for each in (here, there)]
    assert maps[0]["expected"].to_numpy() == pytest.approx(maps[1]["expected"].to_numpy())
    assert np.average(maps[0]["longitude"], weights=maps[0]["expected"]) == pytest.approx(20, abs=0.02)


def test_the_regime_and_the_regions_past_set_the_start():
    rng, alone = np.random.default_rng(0), frame([0], [6.5])
    past = [sequence(rng, 6.0, 30, a_main=-1.7)[:2] for _ in range(5)]
    past = pd.concat([frame(t - 400 * k, m, longitude=20.5) for k, (t, m) in enumerate(past, 1)])
    usual = week(quick(alone, completeness=2.5))["median"]
    assert week(quick(alone, completeness=2.5, regime="SOR-GENERIC"))["median"] < usual / 2
    assert week(quick(pd.concat([past, alone])))["median"] > 2 * usual
    assert week(quick(pd.concat([past.assign(longitude=40.0), alone]), completeness=2.5))["median"] == usual


def test_a_larger_earthquake_can_follow_unless_it_is_ruled_out(quakes):
    assert 0 < week(quick(quakes), 7)["probability"] < 0.01
    assert week(quick(quakes, max_magnitude=6.8), 7)["probability"] == 0


def test_doubts_are_warnings(quakes):
    with pytest.warns(UserWarning, match="lists nothing in the last 5. days"):
        quick(quakes, issued=ORIGIN + 60 * DAY)
    with pytest.warns(UserWarning, match="A larger earthquake, of magnitude 7"):
        quick(frame([0, 1], [6, 7]), mainshock=ORIGIN)
    with pytest.warns(UserWarning, match=r"duplicates \(1\)"):
        quick(frame([0, 0], [6, 6]))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"mainshock": "2019-12-31T21:00:00"}, "Did you mean the M6.3 at 2020-01-01T00:00:00"),
        ({"mainshock": "2020-01-03", "issued": "2020-01-02"}, "must not come after issued"),
        ({"mainshock": "the big one"}, "no event up to `issued` has that id"),
        ({"issued": "2019-01-01"}, "before the catalog's first event"),
        ({"issued": "soon"}, "issued: 'soon' is not a time"),
        ({"regime": "SZ-GENERC"}, "Did you mean 'SZ-GENERIC'"),
        ({"region": [0, 1, 0, 1]}, "there is no mainshock"),
        ({"region": [0, 1, 0, 1], "mainshock": ORIGIN}, "outside the region"),
        ({"max_magnitude": 2}, "max_magnitude"),
        ({"min_magnitude": float("nan")}, "min_magnitude"),
        ({"seed": "one"}, "seed"),
    ],
)
def test_bad_settings_are_explained(quakes, settings, message):
    with pytest.raises(OmoriError, match=message):
        quick(quakes, **settings)


def test_a_catalog_needs_magnitudes_but_no_places(quakes, tmp_path):
    with pytest.raises(OmoriError, match="no magnitudes"):
        quick(quakes.assign(magnitude=np.nan))
    forecast = quick(quakes.assign(longitude=np.nan, latitude=np.nan))
    assert week(forecast)["median"] == pytest.approx(week(quick(quakes))["median"], rel=0.2)
    (tmp_path / "mine.txt").write_text("kept")
    forecast.save(tmp_path)
    assert {"mine.txt", "forecast.html"} <= {path.name for path in tmp_path.iterdir()}
    assert not (tmp_path / "map.csv").exists()


def test_the_command_writes_files_that_agree(quakes, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    quakes.to_csv("my <b>.csv", index=False)
    main(["my <b>.csv", "--issued", "2020-01-02", "--region", "19.8", "20.2", "39.8", "40.2"])
    folder, printed = tmp_path / "results/my_b/aftershocks", capsys.readouterr().out
    assert printed.splitlines()[-1] == f"Page: {folder / 'forecast.html'}"
    row = pd.read_csv(folder / "forecast.csv").set_index(["window", "magnitude"]).loc["1 Week", 3]
    entry = json.loads((folder / "forecast.json").read_text())["forecast"][1]["bins"][0]
    assert [entry[key] for key in ("p95minimum", "median", "p95maximum")] == list(
        row[["low", "median", "high"]]
    )
    assert pd.read_csv(folder / "map.csv")["expected"].sum() == pytest.approx(row["expected"])
    page = (folder / "forecast.html").read_text()
    assert f"expect {words.count_range(row)} earthquakes" in page and words.count_range(row) in printed
    assert (
        page.count("data:image/png") == 3
        and "my <b>" not in page
        and "http" not in page.replace("http-equiv", "")
    )
    with pytest.raises(SystemExit, match="omori: there is no file"):
        main(["absent.csv"])


def test_chances_and_counts_in_words():
    assert [words.chance(p) for p in (1, 0.994, 0.0096, 0.0031, 0)] == [
        "over 99%",
        "99%",
        "1%",
        "1 in 300",
        "under 1 in 10,000",
    ]
    assert [words.roughly(n) for n in (0, 7, 94, 161, 10_922)] == ["0", "7", "94", "160", "11,000"]
