import gzip

import pytest

from omori.catalog.reading.peek import lacks_places
from omori.settings import config

TIME = "2011-03-11T05:46:24"


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("n", [3, 5000])
@pytest.mark.parametrize(
    ("header", "row", "settings", "expected"),
    [
        ("time", TIME, {}, True),
        ("time,lon,lat,mag", f"{TIME},,,5", {}, True),
        ("time,lon,lat", f"{TIME},142,38", {}, False),
        ("time,a,b", f"{TIME},142,38", {"columns": {"x": "a", "y": "b"}}, False),
        ("what,ever", "is,this", {}, False),
    ],
)
def test_the_head_of_a_file_tells_whether_it_has_places(tmp_path, pack, n, header, row, settings, expected):
    path = tmp_path / "catalog"
    path.write_bytes(pack("\n".join([header, *[row] * n]).encode()))
    assert lacks_places({"source": str(path), **settings}) is expected


def test_only_a_study_without_models_is_given_one():
    catalog = {"source": "times.csv"}
    studies = {"bare": {"catalog": catalog}, "own": {"catalog": catalog, "models": {"etas": {}}}}
    found = config.resolve({"studies": studies}, default_kind=lambda _: "temporal_misd")["studies"]
    assert [list(study["models"]) for study in found.values()] == [["temporal_misd"], ["etas"]]
