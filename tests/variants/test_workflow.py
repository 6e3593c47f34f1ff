"""The variants through Snakemake, and their sections of the report."""

import json

import numpy as np
import pandas as pd
import pytest

import omori
from omori.report.model import describe
from omori.report.section import Section
from omori.uncertainty.bootstrap import replicate
from variants.test_conditional import write_lines
from workflow.conftest import Project


def test_the_workflow_reads_small_events_and_watches_the_fault_file(events, window, tmp_path):
    project, faults = Project(tmp_path), tmp_path / "faults.geojson"
    table = pd.DataFrame({"time": events.t, "x": events.x, "y": events.y, "magnitude": events.m})
    table.to_csv(tmp_path / "events.csv", index=False)
    selection = {"start": 0, "end": 1000, "region": [0, 4, 0, 4], "min_magnitude": 0.2}
    classes = {"faults": write_lines(faults, [[0, 0], [4, 4]]), "fault_distance": 1}
    settings = {"background": "uniform", "direction_bins": 2, "classes": classes}
    models = {"misd": settings, "line": {"kind": "misd", "distance": "fault"}}
    config = {"studies": {"s": {"catalog": {"source": "events.csv", **selection}, "models": models}}}
    project.run("results/s/misd/fit.json", config=config)

    assert len(omori.load(project.results / "s/misd/model.npz").layout.strikes.sources) == len(events)
    written = pd.read_csv(project.results / "s/misd/events.csv")
    lines = omori.fit(omori.read_catalog(tmp_path / "events.csv"), **selection, **settings).events.strike
    np.testing.assert_allclose(np.tan(np.radians(written["strike"])), 1 / np.tan(lines), rtol=1e-3)
    summary = json.loads((project.results / "s/misd/fit.json").read_text())
    assert list(summary["comparisons"]) == ["direction", "fault"]

    write_lines(faults, [[0, 4], [4, 0]])
    plan = project.run("--dry-run", config=config)
    assert f"Updated input files: {faults}" in plan
    assert "misd/bootstrap.json" in plan and "line/bootstrap" not in plan


@pytest.mark.parametrize(
    ("settings", "replicates", "figures"),
    [
        (
            {"direction_bins": 3, "classes": {"magnitude": [0.7, 8], "regions": {"_$x^": [0, 2, 0, 4]}}},
            19,
            {"strikes", "polar", "directions", "class_map", "classes"},
        ),
        ({"distance": "fault"}, 0, {"strikes", "fault_distances"}),
        ({"kind": "temporal_misd", "background": "histogram"}, 2, {"triggering", "rate"}),
        ({"kind": "analytic"}, 2, {"triggering"}),
    ],
)
def test_each_variant_has_its_figures(fit, settings, replicates, figures, tmp_path, monkeypatch):
    drawn = set()

    def draw(made, stem):
        """Figures that every model has are tested elsewhere."""
        if stem.name in figures:
            made.set_layout_engine(None)
            made.draw_without_rendering()
            drawn.add(stem.name)

    monkeypatch.setattr("omori.plots.saving.save", draw)
    model = fit(**settings)
    bootstrap = replicate(model, 1, "study", range(replicates)) if replicates else None
    with Section("Model", tmp_path / "figures") as section:
        describe(section, model, bootstrap, None)
    assert drawn == figures
    text = (tmp_path / "figures" / "section.json").read_text()
    assert ("bootstrap p-value is" in text) == ("classes" in settings)
