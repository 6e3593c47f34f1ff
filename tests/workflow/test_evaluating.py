"""Someone else's CSEP file, and a forecast in time alone, through Snakemake."""

import json

import pandas as pd
import pytest

import omori
from omori.settings import config

START, END = "2019-07-10", "2019-07-12"
STUDY = {
    "catalog": {"source": "ridgecrest", "min_magnitude": 3.5, "region": [-118, -117, 35, 36]},
    "models": {"etas": {"kind": "temporal_etas"}},
    "bootstrap": {"replicates": 0},
    "forecast": {"start": START, "end": END, "step": 1, "simulations": 100, "jobs": 1},
    "evaluation": {"simulations": 20, "forecasts": {"theirs": {"source": "theirs.dat", "days": 4}}},
}


def test_our_forecast_and_a_file_are_scored_on_the_same_events(project):
    rows = ["-118 -117.5 35 36 0 30 3.5 10 30 1", "-117.5 -117 35 36 0 30 3.5 10 10 1"]
    (project.folder / "theirs.dat").write_text("\n".join(rows))
    project.run(
        "results/s/evaluation.json", "results/s/etas/residuals.json", config={"studies": {"s": STUDY}}
    )

    quakes = omori.read_catalog(config.ridgecrest_sample()).query("magnitude >= 3.5 and 35 <= latitude < 36")
    came = quakes["time"].between(START, END).sum()
    scores = json.loads((project.results / "s" / "evaluation.json").read_text())["scores"]
    assert [(score["forecast"], score["n_events"]) for score in scores] == [("etas", came), ("theirs", came)]
    assert scores[1]["expected"] == pytest.approx(20)
    assert scores[0]["tests"]["N_simulated"]["p_value"] > 0 and "l_function" not in scores[0]["tests"]
    times = pd.read_csv(project.results / "s" / "etas" / "residuals" / "transformed_times.csv")
    assert len(times) == (quakes["time"] < START).sum()
    assert times["transformed_time"].iloc[-1] == pytest.approx(len(times), rel=0.05)
