"""MISD on the cases of Fox et al. (2016): one warm fit, Tohoku, and 200 simulations of section 4.1."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
import yaml
from timing import shared, timed

import omori
from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.experiments.truths import Truth
from omori.models.misd import MODEL
from omori.settings import config, schemas
from omori.support.seeds import generator

TABLE_1 = [0.00137, 0.00597, 0.00597, 0.00138]
"""The mean estimate in each cell, from the paper."""


def gordons_case() -> None:
    rows = pd.read_csv(shared("reference/tohoku_jma_1926_1995.csv"), nrows=4333)
    events = Events.of(rows["t_days"], rows["lon"], rows["lat"], rows["mag"])
    window = Window.planar(events.t[-1], Region.box(141, 145, 36, 42))
    given = {"lag_bins": 25, "distance_bins": 25, "magnitude_bins": 8, "edge_correction": False}
    settings = config.model_settings("misd", {**given, "background": "kernel", "min_bandwidth": 0.02})
    print(timed("4,333 JMA events, 25 x 25 x 8 bins", lambda: MODEL.fit(events, window, settings), repeats=5))


def tohoku() -> None:
    """The paper does not give its bins, so this shows how much they matter."""
    catalog = omori.read_catalog(shared("data/tohoku.csv.gz"))
    paper: dict[str, Any] = {
        "start": "2005-01-05",
        "end": "2015-01-01",
        "region": [141, 145, 36, 42],
        "min_magnitude": 4,
    }
    paper |= {"projection": "degrees", "edge_correction": False}
    print("Tohoku, automatic bins:", omori.fit(catalog, "misd", **paper))
    for n in range(15, 26):
        fit = omori.fit(catalog, "misd", lag_bins=n, distance_bins=n, magnitude_bins=8, **paper)
        print(f"Tohoku, {n} x {n} x 8 bins:", fit)


def section_4_1(replicates: int = 200) -> None:
    examples = config.resolve(yaml.safe_load((schemas.ROOT / "config.yaml").read_text(encoding="utf-8")))
    truth = Truth.of(examples["studies"]["synthetic"]["catalog"]["truth"])
    grid = {"background": "grid", "grid": [2, 2]}
    bins = {"lag_bins": np.geomspace(5.2e-5, 25000, 15), "distance_bins": np.geomspace(0.0043, 7.2, 12)}
    estimators = {
        "uncorrected, the paper's bins": {"edge_correction": False, **bins, "magnitude_bins": 7},
        "corrected, the paper's bins": {**bins, "magnitude_bins": 7},
        "corrected, automatic bins": {},
    }
    catalogs = [truth.simulate(generator(1, "section 4.1", i)).events for i in range(replicates)]
    print("truth", [0.001, 0.005, 0.005, 0.001], "Table 1", TABLE_1)
    for name, given in estimators.items():
        settings = config.model_settings("misd", grid | given)
        rates = np.array([MODEL.fit(events, truth.window, settings).parameters["mu"] for events in catalogs])
        cells = rates[:, :, ::-1].transpose(0, 2, 1).reshape(-1, 4)
        print(name, "mean", cells.mean(axis=0).round(6), "SD", cells.std(axis=0).round(6))


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    gordons_case()
    tohoku()
    section_4_1()
