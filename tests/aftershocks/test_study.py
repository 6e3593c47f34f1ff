"""The forecast as a study, from a download too small to fit."""

import json
import subprocess
import sys

import pandas as pd
import pytest
import yaml

from aftershocks.sequences import ORIGIN, frame
from catalog.agencies import ComCat, random_events, serving
from omori import OmoriError
from omori.aftershock_forecast.study import study_outlook
from omori.catalog.reading.read import read_frame
from omori.settings.schemas import ROOT


def test_one_downloaded_event_gives_a_page(tmp_path):
    table = random_events(1).assign(time="2020-01-01T00:00:00.000Z", mag="6.5")
    with serving(ComCat(table, 100)) as usgs:
        catalog = {"source": "usgs", "url": usgs.url, "start": "2019-01-01", "end": "2020-01-01T01:00:00"}
        study = {"catalog": catalog, "aftershocks": {"simulations": 500}}
        (tmp_path / "my.yaml").write_text(yaml.safe_dump({"studies": {"s": study}}))
        command = [sys.executable, "-m", "snakemake", "results/s/aftershocks/forecast.html", "--cores", "1"]
        command += ["--snakefile", str(ROOT / "Snakefile"), "--configfile", "my.yaml"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    folder = tmp_path / "results/s/aftershocks"
    assert "1 hour after the earthquake" in (folder / "forecast.html").read_text()
    assert json.loads((folder / "forecast.json").read_text())["model"]["parameters"]["magMain"] == 6.5
    assert not (tmp_path / "results/s/catalog.csv").exists()


def test_the_catalogs_settings_bound_the_search():
    far, deep = frame([1], [7.0], longitude=40), frame([2], [7.5]).assign(depth=300.0)
    reading = read_frame(pd.concat([frame([0, 9], [6.0, 8.0]), far, deep]))
    settings = {"min_magnitude": 3, "simulations": 100}
    catalog = {"end": "2020-01-05", "region": [19, 21, 39, 41], "max_depth": 50}
    outlook = study_outlook(reading, {"catalog": catalog, "aftershocks": settings}, 1)
    assert (outlook.origin, outlook.issued.day, len(outlook.sequence.recorded)) == (ORIGIN, 5, 0)
    late = {"catalog": catalog, "aftershocks": settings | {"issued": "2020-01-06"}}
    with pytest.raises(OmoriError, match="comes after the download"):
        study_outlook(reading, late, 1, until="2020-01-05T00:00:00Z")
