"""A background and a kind of model from outside the package, with no edit to any file in it."""

import dataclasses
import json
import os
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import omori
from omori import models
from omori.estimation.hawkes import Hawkes
from omori.evaluation.ranking import rank
from omori.process.backgrounds import choice
from omori.process.backgrounds.base import Map
from omori.process.triggering.scaled import EtasTriggering
from omori.report import comparison
from omori.report.model import describe
from omori.report.page import write_page
from omori.report.section import Section
from omori.support.records import record
from omori.uncertainty.bootstrap import replicate


def define():
    @record("halves")
    class Halves(Map):
        """One rate west of x = 0, and another east of it."""

        region: object
        rates: np.ndarray
        n_parameters = 2

        def integrate(self, cell):
            boxes = [type(cell).box(*side, -1e5, 1e5).shape for side in ((-1e5, 0), (0, 1e5))]
            return self.rates @ [(box & cell.shape & self.region.shape).area for box in boxes]

        total = property(lambda self: self.integrate(self.region))

        def rate(self, x, y):
            return self.rates[(x > 0).astype(int)]

        def sample(self, rng, n):
            x, y = self.region.sample(rng, 20 * n + 1)
            rows = rng.choice(len(x), n, p=self.rate(x, y) / self.rate(x, y).sum())
            return x[rows], y[rows]

        def scaled(self, factor):
            return dataclasses.replace(self, rates=self.rates * factor)

    class HalvesEstimator:
        def __init__(self, targets, window, settings, corrected):
            self.targets, self.window = targets, window

        def build(self, probability):
            counts = np.bincount(self.targets.x > 0, probability, 2)
            return Halves(self.window.plane, counts / self.window.duration / (self.window.plane.area / 2))

        def at_events(self, probability):
            return self.build(probability).at(self.targets)

    @record("poisson", kw_only=True)
    class Poisson(Hawkes):
        """Nothing triggers anything."""

        kind = "poisson"
        background: Map
        triggering = EtasTriggering(0.0, 1.0, 0.0, 2.0, 0.0)
        branching_ratio, n_parameters = 0.0, 1
        parameters = property(lambda self: {"mu": self.background.total})

        @classmethod
        def fit(cls, events, window, settings):
            estimator = choice.background_estimator(events.targets, window, settings)
            background = estimator.build(np.ones(len(events.targets)))
            common = {"settings": dict(settings), "events": events, "window": window, "converged": True}
            return cls(**common, p_background=events.is_target.astype(float), background=background)

        @property
        def log_likelihood(self):
            return np.log(self.background.at(self.events.targets)).sum() - self.n_events

        def likeliest_parents(self):
            return np.full(len(self.events), -1), np.zeros(len(self.events))

    properties = {"kind": {"const": "poisson"}, "background": {"enum": ["uniform"], "default": "uniform"}}
    models.register(Poisson, {"x-can": ["simulate", "space"], "type": "object", "properties": properties})
    choice.register("halves", HalvesEstimator)


def use(folder):
    catalog, found, fits = pd.read_parquet(folder / "catalog.parquet"), {}, {}
    selection = {"end": "2003-01-01", "region": [141, 144, 37, 40], "min_magnitude": 4}
    for kind in ("poisson", "misd", "etas", "retas"):
        omori.fit(catalog, kind, background="halves", **selection).save(folder / "model.npz")
        fit = omori.load(folder / "model.npz")
        fits[kind], intervals = fit.model, fit.bootstrap(4).set_index("statistic")
        forecast = fit.forecast("2003-01-01", "2004-01-01", simulations=50, smoothing={"bandwidth": 9})
        found[kind] = {
            "contrast": fit.model.background.rates[1] / fit.model.background.rates[0],
            "width": float(intervals.loc["n_background", "high"] - intervals.loc["n_background", "low"]),
            "expected": forecast.table["expected"][0],
        }
    with Section("Toy", folder / "toy") as section:
        describe(section, fits["poisson"], replicate(fits["poisson"], 1, "", range(3)), None)
    with Section("Compared", folder / "compared") as section:
        comparison.describe(section, fits, {})
    write_page(folder / "report.html", "toy", [folder / "toy", folder / "compared"], {}, {})
    [ranked] = rank(fits)[0].values()
    return {"found": found, "ranked": {name: standing.parameters for name, standing in ranked.items()}}


def test_they_fit_bootstrap_forecast_rank_and_report(catalog, tmp_path):
    """In a process of its own, so that the other tests never see the additions."""
    catalog.to_parquet(tmp_path / "catalog.parquet")
    environment = os.environ | {"PYTHONPATH": str(Path(omori.__file__).parents[1])}
    done = subprocess.run(
        [sys.executable, __file__, tmp_path], capture_output=True, text=True, env=environment
    )
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout)
    for found in result["found"].values():
        assert found["contrast"] == pytest.approx(3, rel=0.35) and found["width"] > 0
        assert found["expected"] == pytest.approx(len(catalog) / 4, rel=0.35)
    assert list(result["ranked"].items())[-1] == ("poisson", 2) and len(result["ranked"]) == 4
    assert "100.0% of the events are background" in (tmp_path / "report.html").read_text()


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    define()
    print(json.dumps(use(Path(sys.argv[1]))))
