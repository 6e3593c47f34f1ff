"""What a release stored opens in every later one. Each folder here is one study's outputs: never edit it."""

import dataclasses
import json
from pathlib import Path

import numpy as np
import pytest
import yaml

import omori
from omori.catalog.cleaned import read_cleaned
from omori.catalog.select import Selection
from omori.forecast.series import load_forecast
from omori.settings import config
from omori.support.files import plain
from omori.uncertainty.bootstrap import Bootstrap

HERE = Path(__file__).parent
RELEASES = sorted(path.parent for path in HERE.glob("version-*/config.yaml"))


def assert_holds(now, then):
    """Everything that was stored is still there. More may have been added."""
    if isinstance(then, dict):
        for key in then.keys() - {"format_version"}:
            assert_holds(now[key], then[key])
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_holds(*pair)
    else:
        assert now == (pytest.approx(then, rel=1e-6, abs=1e-12) if isinstance(then, float) else then)


@pytest.mark.parametrize(
    "path", sorted(HERE.glob("version-*/*/model.npz")), ids=lambda path: path.parent.name
)
def test_fits(path):
    model = omori.load(path)
    assert_holds(plain(model.summary()), json.loads(path.with_name("fit.json").read_text()))
    assert len(model.decluster()) == model.n_events


@pytest.mark.parametrize("folder", RELEASES)
def test_configs_catalogs_bootstraps_and_forecasts(folder):
    settings = config.resolve(yaml.safe_load((folder / "config.yaml").read_text()))
    assert set(settings["studies"]["stored"]["models"]) == {path.name for path in folder.glob("*/")}
    selection = Selection.load(*(folder / name for name in ("catalog.csv", "history.csv", "window.json")))
    np.testing.assert_allclose(selection.events.x, omori.load(folder / "misd/model.npz").events.x)
    assert len(read_cleaned(folder / "cleaned.parquet")) == len(omori.read_catalog(folder / "quakes.csv"))
    for name, load in ("bootstrap", Bootstrap.load), ("forecast", load_forecast):
        stored = json.loads((folder / f"misd/{name}.json").read_text())
        assert_holds(plain(load(folder / f"misd/{name}.npz").summary()), stored)


@pytest.mark.parametrize("folder", ["version-1-footprints", "version-1-baseline"])
def test_a_stored_fit_is_refitted_in_its_own_form(folder):
    model = omori.load(HERE / folder / "etas/model.npz").model
    assert ("baseline" in model.parameters) == folder.endswith("baseline")
    again = model.refit(model.events).parameters
    assert again.keys() == model.parameters.keys()
    assert again["alpha"] == pytest.approx(model.parameters["alpha"], rel=0.02)


def test_a_context_of_two_features_is_recalled_simulated_and_refitted():
    model = omori.load(HERE / "version-1-parts/context/model.npz").model
    recalled = model.parents(dataclasses.replace(model.events, context=None))
    assert np.array_equal(recalled.context, model.events.context)
    again = model.refit(model.replicate(np.random.default_rng(0)))
    assert again.parameters.keys() == model.parameters.keys()


def test_a_later_format_is_refused(tmp_path):
    np.savez(tmp_path / "model.npz", header=np.frombuffer(b'{"format_version": 99}', np.uint8))
    with pytest.raises(omori.OmoriError, match="format version 99"):
        omori.load(tmp_path / "model.npz")


def test_a_file_that_is_no_model_is_refused():
    for name in "catalog.csv", "misd/bootstrap.npz":
        with pytest.raises(omori.OmoriError, match=name):
            omori.load(RELEASES[0] / name)
