import json

import numpy as np
import pytest

import omori
from epidemic import cases
from omori.plots import saving
from omori.report import intensity
from omori.report.model import describe
from omori.report.section import Section, number
from omori.support.errors import OmoriError
from omori.uncertainty.bootstrap import replicate


@pytest.fixture(params=["etas", "hybrid_kernel"])
def model(request, by_kernel, hybrid):
    return hybrid if request.param == "hybrid_kernel" else by_kernel["elliptical"]


def test_series_maps_and_voxels_are_the_intensity_at_their_points(model):
    for table in (omori.Fit(model).series([1.5, 2.5]).iloc[::20], omori.Fit(model).snapshot(500.5, [6, 5])):
        expected = model.intensity(*table[["days", "x", "y"]].to_numpy().T)
        np.testing.assert_allclose(table["intensity"], expected, rtol=1e-5)
    assert len(table) == 21
    voxels = omori.Fit(model).voxels([6, 5, 4])
    x, y, t = (axis.ravel() for axis in np.meshgrid(voxels["x"], voxels["y"], voxels["days"], indexing="ij"))
    expected = np.where(cases.NOTCHED.contains(x, y), model.intensity(t, x, y), np.nan)
    np.testing.assert_allclose(voxels["intensity"].ravel(), expected, rtol=1e-5)


def test_questions_outside_the_fit_are_refused(model, temporal):
    for question, cause in [
        (lambda: omori.Fit(model).series([5, 4]), "outside the region"),
        (lambda: omori.Fit(model).series([1, 1, 1]), "two numbers"),
        (lambda: omori.Fit(model).snapshot(1001), "outside the window"),
        (lambda: omori.Fit(model).snapshot("soon"), "not a time"),
        (lambda: omori.Fit(model).snapshot(1, [0, 5]), "whole numbers"),
        (lambda: omori.Fit(model).voxels([10, 10]), "whole numbers"),
        (lambda: omori.Fit(model).voxels([1000, 1000, 1000]), "Ask for fewer"),
        (lambda: omori.Fit(temporal).snapshot(1), "time alone"),
    ]:
        with pytest.raises(OmoriError, match=cause):
            question()


def test_a_bad_setting_is_named_and_leaves_no_files(hybrid, tmp_path):
    settings = {"places": [[1, 1]], "times": [2000], "grid": [2, 2]}
    with pytest.raises(OmoriError, match=r"intensity\.times: "), Section("", tmp_path / "out") as section:
        intensity.describe(section, hybrid, settings)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "kind, figures",
    [
        ("temporal_etas", {"triggering", "intensity"}),
        ("etas", {"triggering", "ellipses", "intensity-series", "intensity-map"}),
        ("hybrid_kernel", {"intensity-series", "intensity-map"}),
    ],
)
def test_the_report_shows_every_estimate(kind, figures, temporal, by_kernel, hybrid, tmp_path, monkeypatch):
    model = {"temporal_etas": temporal, "etas": by_kernel["elliptical"], "hybrid_kernel": hybrid}[kind]
    bootstrap, drawn = None if model is hybrid else replicate(model, 1, "study", range(3)), set()
    monkeypatch.setattr(saving, "save", lambda made, stem: drawn.add(stem.name))
    with Section(kind, tmp_path / "figures") as section:
        describe(section, model, bootstrap, None)
    blocks = json.loads((tmp_path / "figures" / "section.json").read_text())["blocks"]
    cells = {cell for block in blocks for row in block.get("rows", []) for cell in row}
    shown = [*model.parameters.values(), *(np.ravel(bootstrap.interval("p")) if bootstrap else [])]
    assert {number(value, 4) for value in shown} <= cells and figures <= drawn
