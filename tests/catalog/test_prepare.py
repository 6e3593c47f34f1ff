import json
import warnings
from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from catalog.agencies import random_events
from omori.catalog.cleaned import read_cleaned, write_cleaned
from omori.catalog.download.query import Query
from omori.catalog.download.study import query_for
from omori.catalog.prepare import prepare, select_frame
from omori.catalog.reading.options import CHOICES, KEYS, ROLES
from omori.catalog.reading.read import read_frame
from omori.catalog.select import Selection
from omori.settings import schemas
from omori.support.errors import OmoriError


@pytest.fixture(scope="module")
def thinned():
    """In ComCat's columns. Complete from magnitude 3.5 in 2002, and from 3.0 before and after."""
    events = random_events(12_000)
    detected = np.random.default_rng(1).random(len(events)) < 10 ** (3 * (events["mag"] - 3.5))
    return events[(detected | ~events["time"].str.startswith("2002")) & (events["mag"] > 3)]


YEAR = {"start": "2002-01-01", "end": "2003-01-01"}


def test_the_default_cutoff_is_the_completeness_of_the_window(thinned):
    prepared = prepare(thinned, YEAR, "km")
    cutoff = prepared.selection.window.min_magnitude
    assert 3.5 <= cutoff <= 3.8 and cutoff == prepared.magnitudes["completeness"]
    assert f"completeness magnitude, {cutoff:g}, is used" in prepared.notes[0]
    assert prepared.selection.catalog["magnitude"].min() == cutoff
    fit = prepared.magnitudes["above_cutoff"]
    assert fit["n_events"] == len(prepared.selection.catalog)
    assert fit["b"] == pytest.approx(np.log10(np.e) / 0.45, abs=3 * fit["standard_error"])
    assert prepare(thinned, {"end": "2002-01-01"}, "km").selection.window.min_magnitude == 3.1


def test_a_cutoff_below_completeness_is_kept_with_a_warning(thinned):
    low = prepare(thinned, YEAR | {"min_magnitude": 3.2}, "km")
    assert low.selection.window.min_magnitude == 3.2
    assert "3.2, below the estimated completeness" in low.notes[0]
    for enough in (4.0, low.magnitudes["completeness"] - 0.05):
        assert not prepare(thinned, YEAR | {"min_magnitude": enough}, "km").notes


def test_a_simulation_is_not_cut(thinned):
    prepared = prepare(thinned, YEAR | {"source": "simulation"}, "km")
    assert prepared.selection.window.min_magnitude == 3.1 and not prepared.notes


def test_the_steps_account_for_every_row(thinned, tmp_path):
    rows = pd.concat([thinned, thinned.head(7)], ignore_index=True)
    rows.loc[10:14, "type"] = "quarry blast"
    rows.loc[20:22, "mag"] = np.nan
    settings = YEAR | {"min_magnitude": 4, "region": [175, 185, -45, -35], "history": {"days": 30}}
    prepared = prepare(rows, settings, "km")
    removed = prepared.steps.set_index("step")["removed"]
    assert removed[["duplicates", "not earthquakes", "missing values"]].tolist() == [7, 5, 3]
    assert removed["kept as history"] == len(prepared.selection.history) > 0
    assert prepared.steps["remaining"].iloc[[0, -1]].tolist() == [len(rows), len(prepared.selection.catalog)]

    write_cleaned(tmp_path / "cleaned.parquet", prepared.cleaned.events)
    pd.testing.assert_frame_equal(read_cleaned(tmp_path / "cleaned.parquet"), prepared.cleaned.events)
    assert len(prepared.cleaned.events) == len(rows) - 15
    prepared.save_account(tmp_path / "intake.json", {"name": "rows"})
    assert json.loads((tmp_path / "intake.json").read_text())["magnitudes"] == prepared.magnitudes

    with pytest.warns(UserWarning, match=r"removed 15 rows: duplicates \(7\), not earthquakes \(5\)"):
        selection, _ = select_frame(rows, settings, "km")
    pd.testing.assert_frame_equal(selection.catalog, prepared.selection.catalog)


def test_a_window_that_the_source_does_not_cover(thinned):
    (note,) = prepare(thinned, {"start": "1999-01-01", "min_magnitude": 4}, "km").notes
    assert "no events in the first 45% of the window" in note


@pytest.mark.parametrize("columns", [["t_days"], ["t_days", "x", "y"]])
def test_data_without_magnitudes(columns):
    frame = pd.DataFrame(np.random.default_rng(0).random((80, len(columns))), columns=columns)
    with warnings.catch_warnings(action="error"):
        assert len(select_frame(frame, {}, "km")[0].catalog) == 80
    assert prepare(frame, {}, "km").magnitudes is None


def test_too_few_events_are_all_kept(thinned):
    prepared = prepare(thinned.head(20), {}, "km")
    assert len(prepared.selection.catalog) == 20 and "All magnitudes are kept" in prepared.notes[0]


def test_frames_of_other_shapes_give_the_same_events(thinned):
    events = prepare(thinned[3:33], {}, "km").cleaned.events
    for other in (
        events[::-1],
        events.assign(time=events["time"].dt.tz_convert("Asia/Tokyo").dt.as_unit("ns"), note="?"),
        events.assign(time=events["time"].dt.tz_localize(None)),
        events.set_index("time").rename(columns={"magnitude": "Mw"}),
        events.astype({"magnitude": "float32"}),
        events.assign(time=events["time"].dt.as_unit("ns")).rename(columns={"magnitude": "Mw"}),
    ):
        pd.testing.assert_frame_equal(prepare(other, {}, "km").cleaned.events, events)
    events.loc[3, "longitude"] = np.inf
    assert prepare(events, {}, "km").cleaned.rejected["reason"].tolist() == ["invalid longitude: 'inf'"]


@pytest.mark.parametrize(
    "odd",
    [{}, {"depth": 5.0}, {"depth": -999.0}, {"longitude": 242.3}, {"magnitude": 9.99}, {"latitude": 91.0}],
)
def test_a_frame_of_plain_numbers_is_read_as_its_text_is(odd):
    rng = np.random.default_rng(0)
    time = pd.to_datetime(rng.integers(-(10**17), 10**17, 40) * 10 + 1, utc=True).tz_convert("Asia/Tokyo")
    frame = pd.DataFrame(rng.uniform(1, 7, (40, 4)), columns=["longitude", "latitude", "magnitude", "depth"])
    frame = frame.assign(time=time).drop(columns=[] if "depth" in odd else "depth")
    frame = pd.concat([frame, frame[:1]])
    for name, value in odd.items():
        frame.iloc[7, frame.columns.get_loc(name)] = value
    plain, text = (prepare(each, {}, "km") for each in (frame, frame.astype(str)))
    pd.testing.assert_frame_equal(plain.cleaned.events, text.cleaned.events)
    pd.testing.assert_frame_equal(plain.steps, text.steps)
    assert plain.notes == text.notes


def test_what_is_no_catalog_is_refused(thinned):
    for wrong, message in (("a.csv", "not str"), (thinned[:0], "no events"), (thinned[["mag"]], "as a time")):
        with pytest.raises(OmoriError, match=message):
            read_frame(wrong)
    with pytest.raises(OmoriError, match=r"none of the 9 rows: not earthquakes \(9\)"):
        prepare(thinned.head(9).assign(type="qb"), {}, "km")


def test_a_download_covers_the_history_and_the_forecast():
    settings = YEAR | {"region": [170, -175, -45, -35], "min_magnitude": 4, "download_magnitude": 3}
    study = {"catalog": settings | {"history": {"days": 31, "margin": 0.5}}}
    query = query_for(study | {"forecast": {"end": "2004-01-01T09:00+09:00"}})
    assert query == Query(datetime(2001, 12, 1), datetime(2004, 1, 1), (169.5, 185.5, -45.5, -34.5), 3)
    assert query_for(study | {"evaluation": {"min_magnitude": [2.5, 5]}}).min_magnitude == 2.5
    assert query_for(study | {"evaluation": {"start": "1999-01-01"}}).start == datetime(1999, 1, 1)
    assert query_for({"catalog": {"start": "2002-01-01"}}) == Query(datetime(2002, 1, 1))
    with pytest.raises(OmoriError, match="needs a date"):
        query_for({"catalog": {"start": 2002}})


def test_the_schema_has_the_settings_of_the_reader():
    rules = schemas.schema("catalog")
    assert set(KEYS) - {"seed"} <= rules["properties"].keys()
    assert all(tuple(rules["properties"][key]["enum"]) == choices for key, choices in CHOICES.items())
    assert tuple(rules["properties"]["columns"]["propertyNames"]["enum"]) == ROLES
    given = {"source": "a.csv", "columns": {"time": "3", "event_type": "false", "magnitude": "ML"}}
    assert schemas.check(given, rules)["columns"] == {"time": 3, "event_type": False, "magnitude": "ML"}
    with pytest.raises(OmoriError, match="a `start`, which a download needs"):
        schemas.check({"source": "usgs"}, rules)


def test_a_selection_with_event_types_is_stored_exactly(thinned, tmp_path):
    typed = thinned.assign(event_type=np.resize(["earthquake", "", "=odd"], len(thinned)))
    selection = prepare(typed, {}, "km").selection
    selection.save(*(paths := [tmp_path / name for name in ("catalog.csv", "history.csv", "window.json")]))
    pd.testing.assert_frame_equal(
        Selection.load(*paths).catalog.fillna({"event_type": ""}), selection.catalog
    )
