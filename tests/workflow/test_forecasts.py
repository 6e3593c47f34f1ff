"""Forecasts through Snakemake, from a file to CSEP's formats and the report's section."""

import json

import numpy as np
import pandas as pd

import omori
from omori.settings import config

STUDY = {
    "catalog": {"source": "quakes.csv"},
    "models": {"misd": {"direction_bins": 2}},
    "forecast": {
        "start": "2019-07-10",
        "end": "2019-07-11",
        "simulations": 200,
        "jobs": 1,
        "cell_size": 0.1,
        "magnitudes": "empirical",
    },
}
FILES = ["forecast.dat", "forecast_catalogs.csv", "forecast.csv", "forecast.json", "forecast.npz"]


def test_events_in_or_after_the_window_change_no_byte_of_the_forecast(new_project):
    """The start, region, least magnitude, bins, strikes and bandwidths are all left to the data."""
    quakes = omori.read_catalog(config.ridgecrest_sample())
    later = quakes["time"] >= STUDY["forecast"]["start"]
    changed = pd.concat([quakes[~later], quakes[later][::2]], ignore_index=True)
    moved = changed.index[(~later).sum() :]
    changed.loc[moved, ["magnitude", "latitude"]] += [1.234, 2.0]
    changed.loc[moved[0], "time"] = pd.Timestamp(STUDY["forecast"]["start"], tz="UTC")

    def forecast(catalog, *more):
        project = new_project()
        catalog.to_csv(project.folder / "quakes.csv", index=False)
        project.run(*(f"results/s/misd/{name}" for name in (*FILES, *more)), config={"studies": {"s": STUDY}})
        return project.results / "s" / "misd"

    first, second = forecast(quakes, "forecast_figures"), forecast(changed)
    for name in FILES:
        assert (first / name).read_bytes() == (second / name).read_bytes(), name

    summary = json.loads((first / "forecast.json").read_text())
    assert summary["held_out"]["end"].startswith("2019-07-10") and summary["held_out"]["scores"]
    rows = np.loadtxt(first / "forecast.dat")
    np.testing.assert_allclose(rows[rows[:, 9] == 1, 8].sum(), summary["expected"], rtol=1e-5)
    section = json.loads((first / "forecast_figures" / "section.json").read_text())
    assert f"{summary['expected']:.3g} events" in section["findings"][0]
    assert (first / "forecast_figures" / "rate_map.png").is_file()


def test_a_forecast_that_cannot_be_made_leaves_the_report_which_says_why(project):
    study = {
        "catalog": {"source": "ridgecrest", "min_magnitude": 3.5},
        "models": {"misd": {"background": "uniform"}},
        "bootstrap": {"replicates": 0},
        "residuals": {"enabled": False},
        "forecast": STUDY["forecast"] | {"max_events": 3, "smoothing": {"bandwidth": 1}},
    }
    targets = "results/s/report.html", "results/s/misd/forecast.dat"
    assert "No forecast could be made" in project.run(*targets, config={"studies": {"s": study}})
    page, folder = (project.results / "s" / "report.html").read_text(), project.results / "s" / "misd"
    assert "max_events" in page.split("<h2>Verdict</h2>")[1].split("</section>")[0]
    assert "The model misd made no forecast to score." in page
    assert "max_events" in json.loads((folder / "forecast.json").read_text())["refused"]
    [line] = (folder / "forecast.dat").read_text().splitlines()
    assert line.startswith("# No forecast could be made") and pd.read_csv(folder / "forecast.csv").empty
