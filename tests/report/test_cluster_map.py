"""The zoomable map of clusters: its data, and its use in a real browser."""

import base64

import numpy as np
import pandas as pd
import pytest

from browser import drive
from omori.catalog.select import select
from omori.declustering.clusters import Families
from omori.report import cluster_map
from omori.report.page import write_page
from omori.report.section import Section
from omori.support.files import read_json

# One sequence lies across the antimeridian and starts before the window. The other has a foreshock.
ROWS = [
    ("2019-12-31 00:00", 179.9, -38.0, 7.0, 0),
    ("2020-01-02 00:00", -179.9, -38.1, 4.0, 0),
    ("2020-01-03 00:00", 179.8, -38.2, 4.5, 0),
    ("2020-01-10 00:00", 179.9, -38.1, 4.2, 0),
    ("2020-02-01 06:00", 178.0, -40.0, 5.0, 4),
    ("2020-02-03 06:00", 178.1, -40.1, 6.0, 4),
    ("2020-03-01 12:30", -179.0, -39.0, 4.1, 6),
]
DRIVER = """
const find = (selector) => page.querySelector(`.clusters ${selector}`), map = find(".map"), seen = {};
const look = () => ({
  text: find("output").textContent, map: map.toDataURL(), line: find(".timeline").toDataURL()});
const click = (u, v) => {
  const box = map.getBoundingClientRect();
  map.dispatchEvent(new MouseEvent("click", {
    clientX: box.left + u * box.width, clientY: box.top + v * box.height}));
};
seen.first = look();
const [west, east, south, north] = JSON.parse(page.querySelector(".clusters").dataset.map).view;
click((181 - west) / (east - west), (north + 39) / (north - south));
seen.lone = look();
find("select").selectedIndex = 1;
find("select").dispatchEvent(new Event("change"));
seen.second = look();
find("[type=range]").value = 250;
find("[type=range]").dispatchEvent(new Event("input"));
seen.halfway = look();
return seen;"""


@pytest.fixture
def mapped(tmp_path):
    def mapped():
        catalog = pd.DataFrame(ROWS, columns=["time", "longitude", "latitude", "magnitude", "root"])
        catalog = catalog.assign(
            time=pd.to_datetime(catalog["time"], utc=True), id=list("abcdefg"), depth=5.0
        )
        settings = {"start": "2020-01-01", "region": [177, -178, -41, -37], "history": {"days": 5}}
        selection, root = select(catalog, settings, "km")[0], catalog["root"].to_numpy()
        child = root != np.arange(len(root))
        families = Families(np.where(child, root, -1), 1.0 * child, root, 1 * child)
        with Section("<b>Model</b>", tmp_path / "part") as section:
            cluster_map.describe_map(section, selection.events, selection.window, families)
        return read_json(tmp_path / "part/section.json")["blocks"][0]

    return mapped


def test_a_cluster_is_picked_on_the_map_or_from_the_list_and_shown_through_time(mapped, tmp_path):
    mapped()
    write_page(tmp_path / "report.html", "Study", [tmp_path / "part"], {}, {})
    assert "<b>Model" not in (tmp_path / "report.html").read_text()
    seen = drive(tmp_path, DRIVER)
    second = "Cluster 2 has 2 events in the 2 days from 2020-02-01 06:00 UTC. The largest, of M 6.0, came at "
    assert {name: state["text"] for name, state in seen.items()} == {
        "first": "Cluster 1 has 3 events in the 10 days from 2019-12-31 00:00 UTC. The largest, of M 7.0, "
        "came first.",
        "lone": "Cluster 3 has 1 event, at 2020-03-01 12:30 UTC. It is of M 4.1.",
        "second": f"{second}2020-02-03 06:00.",
        "halfway": f"{second}2020-02-03 06:00. It is shown up to 2020-02-02 06:00.",
    }
    assert all(len({state[pane] for state in seen.values()}) == 4 for pane in ("map", "line"))


def test_a_large_catalog_keeps_its_largest_events_and_its_true_counts(mapped, monkeypatch):
    monkeypatch.setattr(cluster_map, "MOST_EVENTS", 2)
    block = mapped()
    magnitudes = np.frombuffer(base64.b64decode(block["data"]["events"]["magnitude"]), "<i2")
    sizes = np.frombuffer(base64.b64decode(block["data"]["clusters"]["size"]), "<u4")
    assert magnitudes.tolist() == [700, 600, 500] and sizes.tolist() == [3, 2]
    assert "the 3 largest of the 7 events" in block["caption"]
