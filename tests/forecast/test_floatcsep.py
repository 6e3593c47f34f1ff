"""The command that floatCSEP calls, on files laid out as floatCSEP writes them."""

import json

import numpy as np
import pandas as pd
import pytest

from omori.cli import floatcsep

WINDOW = {"start_date": "2004-02-09T00:00:00", "end_date": "2004-02-10T00:00:00"}
FIT = {"kind": "misd", "background": "uniform", "start": "2003-01-01", "region": [179, -179, -41, -39]}


@pytest.fixture
def folder(quakes, tmp_path):
    past = quakes[quakes["time"] < "2004-02-09"]
    columns = {"lon": past["longitude"], "lat": past["latitude"], "mag": past["magnitude"]}
    times = past["time"].dt.strftime("%Y-%m-%dT%H:%M:%S.%f")
    (tmp_path / "input").mkdir()
    table = pd.DataFrame(columns).assign(time_string=times, depth=10.0, catalog_id=-1, event_id=past["id"])
    table.to_csv(tmp_path / "input" / "catalog.csv", index=False)
    return tmp_path


def write_arguments(folder, **given):
    (folder / "input" / "args.txt").write_text("".join(f"{key} = {value}\n" for key, value in given.items()))


def test_it_finds_its_folder_and_writes_every_catalog(folder, monkeypatch):
    import csep

    given = WINDOW | {"fit": FIT, "n_sims": 60, "force": False}
    write_arguments(folder, **given)
    monkeypatch.setenv("VIRTUAL_ENV", str(folder / "venv"))
    floatcsep.main([])
    written = folder / "forecasts" / "omori_2004-02-09_2004-02-10.csv"
    counts = np.array([catalog.event_count for catalog in csep.load_catalog_forecast(str(written))])
    assert len(counts) == 60 and (counts == 0).any() and 0.2 < counts.mean() < 3
    assert pd.read_csv(written)["time_string"].dropna().str.startswith("2004-02-09T").all()

    (folder / "input" / "other.json").write_text(json.dumps(given | {"prefix": "again"}))
    floatcsep.main([str(folder / "input" / "other.json")])
    assert written.with_name("again_2004-02-09_2004-02-10.csv").read_bytes() == written.read_bytes()


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (None, "there is no input/args.txt"),
        ({"start_date": WINDOW["start_date"]}, "end_date"),
        (WINDOW | {"n_sim": 5}, "n_sim"),
        (WINDOW | {"prefix": "../up"}, "prefix"),
        (WINDOW | {"fit": "{kind"}, "cannot be read"),
        (WINDOW | {"fit": {"kind": "temporal_etas"}}, "needs places"),
    ],
)
def test_what_is_wrong_is_named(folder, given, message):
    if given:
        write_arguments(folder, **given)
    with pytest.raises(SystemExit, match=message):
        floatcsep.main([str(folder)])
