import datetime
import runpy

import pandas as pd
import pytest

from omori import OmoriError
from omori.settings import config, schemas
from omori.support.times import parse_time


def study(**settings):
    return {"studies": {"a": {"catalog": {"source": "a.csv"}, **settings}}}


def test_defaults_are_filled_in():
    settings = config.resolve(study())
    assert settings["run"] == ["a"] and settings["studies"]["a"]["bootstrap"]["replicates"] == 200
    assert settings["studies"]["a"]["models"]["misd"]["edge_correction"] is True


def test_yamls_and_the_command_lines_guesses_at_types_are_undone():
    given = study(models={"misd": {"tolerance": "1e-4", "edge_correction": "False", "neighbours": "30"}})
    given["studies"]["a"]["catalog"]["start"] = datetime.date(2011, 3, 11)
    settings = config.resolve(given)["studies"]["a"]
    model = settings["models"]["misd"]
    assert (model["tolerance"], model["edge_correction"], model["neighbours"]) == (1e-4, False, 30)
    assert settings["catalog"]["start"] == "2011-03-11"


def test_a_catalog_file_becomes_the_only_study_to_run():
    settings = config.resolve({**study(), "catalog": "data/my quakes (2).csv.gz"})
    assert settings["run"] == ["my_quakes_2"]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (study(bootstrap={"replicate": 5}), r"studies\.a\.bootstrap\.replicate: .*Did you mean 'replicates'"),
        (study(models={"m": {"kind": "msid"}}), r"studies\.a\.models\.m\.kind: .*Did you mean 'misd'"),
        (study(models={"misd": {"lag_bins": [0, 2, 1]}}), "lag_bins: the values must increase"),
        (study(models={"misd": {"tolerance": float("nan")}}), "tolerance"),
        (study(models={"../up": {"kind": "misd"}}), "a name of letters"),
        (study(projection="mercator"), "The choices are km, degrees, cosine"),
        ({**study(), "run": ["b"]}, "there is no study 'b'"),
    ],
)
def test_a_wrong_setting_is_named(given, message):
    with pytest.raises(OmoriError, match=message):
        config.resolve(given)


def test_a_kind_from_outside_brings_its_own_schema(monkeypatch):
    monkeypatch.setattr(schemas, "_registered", {})
    borrowed = {"$ref": "models/misd.schema.yaml#/properties/max_iterations", "default": 7}
    schemas.register("models/toy", {"type": "object", "properties": {"rounds": borrowed}})
    assert "toy" in schemas.kinds() and "toy" not in schemas.kinds("truths")
    assert config.model_settings("toy", {}) == {"kind": "toy", "rounds": 7}
    with pytest.raises(OmoriError, match="rounds"):
        config.model_settings("toy", {"rounds": -1})
    with pytest.raises(OmoriError, match="of its own"):
        schemas.register("models/misd", {})


def test_times_are_read_as_pandas_reads_them():
    for text in ("2011", "2011/03/11", "20110311", "2011-03-11 14:46:24.12+09:00", "0869-07-13T05:00Z"):
        assert parse_time(text) == pd.to_datetime(text, utc=True, format="ISO8601")
    assert parse_time(1.5) == parse_time(datetime.datetime(1970, 1, 2, 12))
    assert parse_time(4e6).year == 12921
    for wrong in ("", "11 March", None, float("nan"), 1e300):
        with pytest.raises(OmoriError, match="is not a time"):
            parse_time(wrong)


def test_the_manual_lists_the_settings_as_they_are():
    writer = runpy.run_path(str(schemas.ROOT / "docs/write_configuration.py"))
    assert writer["PAGE"].read_text(encoding="utf-8") == writer["page"](), "run docs/write_configuration.py"
