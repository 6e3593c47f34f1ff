"""The map that plays a rolling series, in a real browser."""

import base64
import io

import numpy as np
import pytest
from matplotlib.image import imread

from browser import drive
from omori.forecast.direct import make_forecast
from omori.plots.player import Stage
from omori.report import player
from omori.report.page import write_page
from omori.report.section import Section
from omori.support.files import read_json

DRIVER = """
const [slider, button] = [page.querySelector("input"), page.querySelector("button")], seen = [];
const look = () => seen.push({
  text: page.querySelector("output").textContent, circles: page.querySelectorAll("circle").length,
  image: page.querySelector(".rates").getAttribute("href"), button: button.textContent});
look();
slider.value = 1;
slider.dispatchEvent(new Event("input"));
look();
button.click();
look();
await pause(5000);
look();
return seen;"""


@pytest.fixture(scope="module")
def series(fitted, quakes):
    settings = {"simulations": 40, "cell_size": 0.25, "smoothing": {"bandwidth": 5}}
    return make_forecast(fitted, quakes, start="2004-02-09", end="2004-03-10", step=10, **settings)


def played(folder, series, catalog):
    with Section("Forecast", folder) as section:
        player.describe_player(section, series, series.table(), catalog, lambda index: f"<edge '{index}'>")
    return read_json(folder / "section.json")["blocks"][0]


def test_the_slider_and_the_button_step_through_the_windows(series, quakes, tmp_path):
    played(tmp_path / "part", series, quakes)
    write_page(tmp_path / "report.html", "Study", [tmp_path / "part"], {}, {})
    seen = drive(tmp_path, DRIVER)

    came = np.histogram(series.window.days(quakes["time"]), series.times)[0]
    for state, window in zip(seen, (0, 1, 1, 2), strict=True):
        assert state["circles"] == came[window]
        assert state["text"].startswith(f"<edge '{window}'>") and f" {came[window]} came" in state["text"]
    assert [state["button"] for state in seen] == ["Play", "Play", "Pause", "Play"]
    assert len({state["image"] for state in seen}) == 3


def test_an_event_is_drawn_on_its_own_cell_across_the_antimeridian(series):
    stage, counts = Stage(series, series.rates, "window"), np.zeros(len(series.mask))
    x, y = np.array([-179.4]), np.array([-39.3])
    counts[series.grid.cell_of(x, y)] = series.rates.max()
    image = imread(io.BytesIO(base64.b64decode(stage.image(counts))))
    left, top, width, height = stage.layout()["box"]
    column, row = ((stage.place(x, y)[0] - [left, top]) / [width, height] * 8).astype(int)
    assert (column, row) == (6, 1) and image[..., 1].argmin() == 8 * row + column


def test_a_long_series_is_merged_and_the_end_of_the_catalog_is_told(series, quakes, tmp_path, monkeypatch):
    monkeypatch.setattr(player, "MOST_STEPS", 2)
    block = played(tmp_path / "part", series, quakes[quakes["time"] < "2004-02-08"])
    assert len(block["steps"]) == 2 and "adds up 2 windows" in block["caption"]
    assert all("The catalog ends before" in step["text"] for step in block["steps"])
