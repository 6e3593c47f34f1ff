"""Every catalog, forecast and case list here is a simulated stand-in. None is the thesis's data."""

import hashlib
import io
import json
import zipfile

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from scipy import stats

from catalog.agencies import serving
from omori.catalog.cleaned import write_cleaned
from omori.catalog.download.client import Patience
from omori.catalog.events import Events
from omori.catalog.region import read_shapes
from omori.experiments.truths import Truth
from omori.forecast.gridded import Grid, GriddedForecast, write_ascii
from omori.papers.gordon2017 import lags
from omori.papers.gordon2017.downloads import fetch_faults, fetch_forecast
from omori.papers.scorecard import score
from omori.papers.sheet import build
from omori.plots import saving
from omori.settings.config import truth_settings
from omori.settings.papers import FOLDER, papers, read_yaml
from omori.support.errors import OmoriError
from omori.uncertainty.bootstrap import replicate

PAPER = papers()["gordon2017"]
BRIEF = Patience(attempts=2, first_wait=0)
REGION = [-127, -112, 29, 44]


@pytest.fixture
def ours(tmp_path, monkeypatch):
    """Builds a group without rendering its figures, and gives our side of its published numbers."""
    monkeypatch.setattr(saving, "save", lambda *_: None)

    def run(group, inputs):
        build(PAPER["groups"][group] | {"missing": ""}, inputs, tmp_path, tmp_path / "record.json")
        items = json.loads((tmp_path / "record.json").read_text())
        blocks = [one for one in read_yaml(FOLDER / "gordon2017" / "published.yaml") if one["item"] in items]
        return score("gordon2017", blocks, items, None).set_index("quantity")["ours"]

    return run


def truth_of(name, **changes):
    return Truth.of(truth_settings(PAPER["experiments"][f"gordon2017-{name}"]["truth"] | changes))


def test_the_normal_law_has_the_masses_of_its_own_draws():
    triggering, edges, n = truth_of("direction").triggering, np.array([0, 0.05, 0.1, 0.2, 2]), 200_000
    dx, dy = triggering.offsets(np.random.default_rng(0), Events.of(np.zeros(n)))
    angle = np.arccos(np.abs(np.cos(np.arctan2(dy, dx) - 5 * np.pi / 12)))
    drawn = np.histogram2d(np.hypot(dx, dy), angle, [edges, np.linspace(0, np.pi / 2, 4)])[0] / n
    assert triggering.laws[0].masses(edges, 3) == pytest.approx(drawn, abs=0.004)


@pytest.mark.parametrize(("name", "wide"), [("magnitude", lambda e: e.m > 1), ("region", lambda e: e.y <= 2)])
def test_each_class_of_parent_has_its_own_law(name, wide):
    simulation = truth_of(name, days=50_000).simulate(np.random.default_rng(0), "keep")
    born = simulation.parent >= 0
    children, parents = simulation.events[born], simulation.events[simulation.parent[born]]
    squared = (children.x - parents.x) ** 2 + (children.y - parents.y) ** 2
    for rows, d, q in ((wide(parents), 0.0501, 2.721), (~wide(parents), 0.00171, 1.96)):
        assert stats.kstest(squared[rows], stats.lomax(q - 1, scale=d).cdf).pvalue > 1e-3


def test_a_shaped_truth_is_checked():
    with pytest.raises(OmoriError, match="split goes with two"):
        truth_of("direction", split={"y": 1})
    with pytest.raises(OmoriError, match=r"offsets\.0: expected"):
        truth_of("direction", offsets=[{"d": 1, "along": 1}])


@pytest.mark.parametrize(("group", "b_value"), [("model_b", 0.95), ("model_c", 0.975)])
def test_chapter_4_on_a_stand_in_forecast(ours, tmp_path, group, b_value):
    x, y = np.indices((10, 10)).reshape(2, -1) / 10 + [[-118], [34]]
    grid, edges = Grid(np.column_stack([x, x + 0.1, y, y + 0.1]).round(6)), 4.95 + np.arange(42) / 10
    counts = np.tile(-0.02 * np.diff(10 ** (-b_value * (edges - 4.95))), (100, 1))
    write_ascii(tmp_path / "stand-in.dat", GriddedForecast(grid, np.arange(100) < 90, edges, counts))
    # Nine events share a cell, and one is alone. The others are masked out, too deep, too small or too late.
    rows = [("2010", -117.55 + i / 1000, 5, 4.0) for i in range(9)] + [("2007", -117.95, 5, 5.0)]
    rows += [
        ("2010", -117.05, 5, 4),
        ("2010", -117.5, 31, 4),
        ("2010", -117.5, 5, 3.9),
        ("2015", -117.5, 5, 4),
    ]
    catalog = pd.DataFrame(rows, columns=["time", "longitude", "depth", "magnitude"]).assign(latitude=34.55)
    catalog = catalog.assign(id=catalog.index.astype(str), time=pd.to_datetime(catalog["time"], utc=True))
    write_cleaned(tmp_path / "stand-in.parquet", catalog)
    found = ours(group, {"catalog": tmp_path / "stand-in.parquet", "forecast": tmp_path / "stand-in.dat"})
    expected = 0.02 * 10**b_value * 3167 / 1826
    assert found["Events"] == 10
    assert found["Largest Pearson residual"] == pytest.approx((9 - expected) / np.sqrt(expected), rel=0.005)


def test_the_plague_figure_on_stand_in_cases(ours, tmp_path):
    events, window = lags.simulate(np.random.default_rng(0), lags.Triggering(stats.expon(scale=3)), 20_000)
    models = {
        name: lags.fit(settings["kind"], events, window, **{k: v for k, v in settings.items() if k != "kind"})
        for name, settings in PAPER["studies"]["plague"]["models"].items()
    }
    models["bootstrap"] = replicate(models["analytic"], 1, "stand-in", range(3))
    for name, one in models.items():
        one.save(tmp_path / f"{name}.npz")
    found = ours("plague", {name: tmp_path / f"{name}.npz" for name in models})
    curve, edges = models["analytic"].published.curve, models["analytic"].layout.lag_edges
    assert (found["Cases"], found["K"]) == (len(events), pytest.approx(curve.K))
    assert curve.g @ np.diff(edges.clip(max=found["Days to 80% of g"])) == pytest.approx(0.8)


def test_faults_are_downloaded_and_cut_to_the_region(tmp_path):
    lines = shapely.linestrings([[(-120, 35), (-119, 36)], [(-90, 36), (-89, 37)]])
    table = geopandas.GeoDataFrame(geometry=[*lines, None], crs=4326).to_crs(3857)
    table.to_file(tmp_path / "Qfaults_US_Database.shp")
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for part in tmp_path.iterdir():
            archive.write(part, f"SHP/{part.name}")
    path = tmp_path / "faults.geojson"
    with serving(lambda *_: (200, content.getvalue()), ["cut"]) as server:
        fetch_faults(server.url, REGION, path, BRIEF)
        with pytest.raises(OmoriError, match="no fault line"):
            fetch_faults(server.url, [0, 1, 0, 1], path, BRIEF)
    (kept,) = read_shapes(path, planar=False)
    assert kept.equals_exact(lines[0], 1e-6) and not server.faults
    with serving(lambda *_: (200, b"<html></html>")) as server, pytest.raises(OmoriError, match="unpacked"):
        fetch_faults(server.url, REGION, path, BRIEF)


def test_a_forecast_is_kept_only_with_the_checksum_of_its_record(tmp_path):
    body = b"a stand-in\n" * 50
    checksum = f"md5:{hashlib.md5(body).hexdigest()}"

    def zenodo(path, _):
        files = [
            {"key": name, "checksum": checksum, "links": {"self": f"{server.url}/{name}"}}
            for name in ("good.dat", "altered.dat", "gone.dat")
        ]
        pages = {
            "/record": json.dumps({"files": files}).encode(),
            "/good.dat": body,
            "/altered.dat": body[1:],
        }
        return (200, pages[path]) if path in pages else (404, b"")

    with serving(zenodo) as server:
        fetch_forecast(f"{server.url}/record", tmp_path / "good.dat", BRIEF)
        for name, cause in {"altered.dat": "checksum", "gone.dat": "404", "other.dat": "It has good"}.items():
            with pytest.raises(OmoriError, match=cause):
                fetch_forecast(f"{server.url}/record", tmp_path / name, BRIEF)
        with pytest.raises(OmoriError, match="not a Zenodo record"):
            fetch_forecast(f"{server.url}/good.dat", tmp_path / "other.dat", BRIEF)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"good.dat": body}
