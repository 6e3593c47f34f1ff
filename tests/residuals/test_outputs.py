import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely

from omori.evaluation.outputs import evaluation_summary, evaluation_tables
from omori.report import verdicts
from omori.report.evaluation import describe
from omori.report.section import Section
from omori.residuals.outcomes import Outcome
from omori.residuals.outputs import write_tables
from omori.settings import config
from omori.settings.evaluation import check_studies, checked_models, is_wanted
from omori.support.errors import OmoriError
from omori.support.files import read_json, write_json


def test_the_files_add_up_across_the_antimeridian(toy, tmp_path):
    forecasts = {
        "a": toy.forecast(0, west=179),
        "b": replace(toy.forecast(1, west=179), mask=np.arange(30) > 3),
    }
    catalog = toy.draw(forecasts["a"])
    result = toy.evaluate(catalog, forecasts, min_magnitude=[4.0, 4.5], simulations=0)
    write_tables(tmp_path, evaluation_tables(result))
    write_json(tmp_path / "summary.json", evaluation_summary(result))
    summary = read_json(tmp_path / "summary.json")

    def features(name):
        found = json.loads((tmp_path / f"{name}.geojson").read_text())["features"]
        shapes = [shapely.geometry.shape(one["geometry"]) for one in found]
        return pd.DataFrame([one["properties"] for one in found]).assign(area=shapely.area(shapes))

    high = "min_magnitude == 4.5 and forecast == 'a'"
    expected, observed = forecasts["a"].counts[:, 5:].sum(), (catalog["magnitude"] >= 4.5).sum()
    for table in (
        pd.read_csv(tmp_path / "pixels.csv"),
        pd.read_csv(tmp_path / "windows.csv"),
        features("voronoi"),
    ):
        assert table.query(high)[["observed", "expected"]].sum().tolist() == pytest.approx(
            [observed, expected]
        )
    assert features("voronoi").query(high)["area"].sum() == pytest.approx(3 * 2.5, rel=1e-4)
    assert pd.DataFrame(summary["scores"]).query(high)["n_events"].item() == observed
    pair = "min_magnitude == 4 and second == 'b'"
    deviance = pd.DataFrame(summary["comparisons"]).query(pair)["deviance"].item()
    for table in (pd.read_csv(tmp_path / "pixel_deviances.csv"), features("voronoi_deviances")):
        assert table.query(pair)["deviance"].sum() == pytest.approx(deviance)
    assert pd.read_csv(tmp_path / "super_thinned.csv")["longitude"].abs().between(178, 180).all()


def test_a_window_without_events_is_reported(toy, tmp_path):
    result = toy.evaluate(toy.catalog([], []), {"quiet": toy.forecast(west=179, total=0.01)})
    with Section("Evaluation", tmp_path / "section") as section:
        write_tables(section.folder, evaluation_tables(result))
        describe(section, result)
    content = read_json(tmp_path / "section" / "section.json")
    assert "expected 0.0100 events at M ≥ 4, and 0 came. None of the" in content["findings"][0]
    assert "too few events to tell them apart" in json.dumps(content)


def test_sentences_say_which_way_a_test_failed():
    tests = {
        "N": Outcome(3, 0.01),
        "thinned_count": Outcome(9, 0.01),
        "l_function": Outcome(-4, 0.05),
        "S": Outcome(None, 0.0),
        "L": Outcome(-10, 0.051),
        "M": Outcome(),
    }
    table = verdicts.table(tests, expected=20, thinned=2)
    assert table["At 5%"].tolist() == ["rejected"] * 4 + ["passed", "not made"]
    for sentence, words in zip(table["What it says"], ["fewer", "more", "evenly", "zero"], strict=False):
        assert words in sentence
    assert verdicts.overall(tests, "it").startswith("4 of the 5 tests reject it")


def test_the_switches_choose_what_is_checked():
    def study(**settings):
        models = {"misd": {}, "fault": {"kind": "misd", "distance": "fault"}}
        given = {"catalog": {"source": "quakes.csv"}, "models": models, **settings}
        return config.resolve({"studies": {"s": given}})["studies"]["s"]

    theirs = {"forecasts": {"a": {"source": "a.dat"}}}
    assert checked_models(study()) == ["misd"] and not checked_models(study(residuals={"enabled": False}))
    assert is_wanted(study(evaluation=theirs)) and not is_wanted(study())
    assert not is_wanted(study(evaluation=theirs | {"enabled": False}))
    studies = {"s": study(evaluation=theirs | {"start": 0, "end": 1})}
    check_studies({"run": [], "studies": studies})
    with pytest.raises(OmoriError, match=r"studies\.s\.evaluation\.forecasts\.a\.source: a\.dat is neither"):
        check_studies({"run": ["s"], "studies": studies})
