"""The time that residuals take, and how often their tests reject a true model and a wrong one.

python benchmarks/residuals.py                  times them on California (Gordon 2017, chapter 4) and Tohoku
python benchmarks/residuals.py calibration [N]  gives the share of N simulated catalogs that each test rejects
"""

import sys
import tempfile
import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from timing import shared, timed

import omori
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.estimation.hawkes import Hawkes
from omori.evaluation.candidates import Candidate
from omori.evaluation.comparison import compare
from omori.evaluation.outputs import evaluation_tables
from omori.evaluation.scoring import score
from omori.evaluation.study import evaluate
from omori.forecast.direct import make_forecast
from omori.forecast.gridded import Grid, GriddedForecast
from omori.models import model_class
from omori.process.backgrounds.grid import GridBackground
from omori.process.magnitudes import GutenbergRichter
from omori.process.simulator import Cascade, fixed_mainshocks
from omori.process.triggering.power_law import PowerLawTriggering
from omori.report import evaluation as evaluation_report
from omori.report import residuals as residuals_report
from omori.report.section import Section
from omori.residuals.fitted import fit_residuals
from omori.residuals.outcomes import Outcome
from omori.residuals.outputs import fit_tables, write_tables
from omori.settings import config, schemas

SETTINGS = {"windows": 4, "voronoi_cells": 1}
"""For the calibration. Voronoi residuals have no test, so one cell saves their time."""


def reported(tables: dict[str, pd.DataFrame], describe: Callable[[Section], None]) -> None:
    with tempfile.TemporaryDirectory() as scratch, Section("", f"{scratch}/section") as section:
        write_tables(section.folder, tables)
        describe(section)


def california() -> None:
    """Both Helmstetter forecasts, from reading their files on. The thesis's Model A is the first."""
    catalog = omori.read_catalog(shared("data/california.csv.gz"))
    forecasts = {name: {"source": f"helmstetter_{name}"} for name in ("aftershock", "mainshock")}
    settings = {"start": "2006-01-01", "end": "2014-09-03", "min_magnitude": 3.95, "forecasts": forecasts}
    study = schemas.check({"catalog": {"source": ""}, "evaluation": settings}, schemas.schema("study"))
    result = timed("California, tests and residuals", lambda: evaluate(catalog, {}, study), repeats=2)
    timed(
        "California, tables and figures",
        lambda: reported(evaluation_tables(result), lambda part: evaluation_report.describe(part, result)),
        repeats=1,
    )
    first, pair = result.levels[0].scores[0], result.levels[0].comparisons[0]
    assert first.voronoi and pair.voronoi_deviances is not None
    print(f"{len(first.events)} events, {first.expected:.1f} expected")
    print(f"Voronoi integrals less the total: {first.voronoi.expected.sum() - first.expected:.1e}")
    print(f"Voronoi less pixel deviances: {pair.voronoi_deviances.sum() - pair.deviance:.1e}")


def tohoku() -> None:
    selection: dict[str, Any] = {
        "start": "2005-01-05",
        "end": "2015-01-01",
        "region": [141, 145, 36, 42],
        "min_magnitude": 4,
    }
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        model: Any = omori.fit(omori.read_catalog(shared("data/tohoku.csv.gz")), "misd", **selection).model
    settings = schemas.check({}, schemas.schema("residuals"))
    result = timed("Tohoku, residuals", lambda: fit_residuals(np.random.default_rng(1), model, settings))
    timed(
        "Tohoku, tables and figures",
        lambda: reported(fit_tables(result), lambda part: residuals_report.describe(part, result, "misd")),
        repeats=1,
    )


def rejections(label: str, runs: Iterable[dict[str, Outcome]]) -> None:
    rejected = pd.DataFrame([{name: test.rejected for name, test in run.items()} for run in runs])
    shares = ", ".join(f"{name} {share:.1%}" for name, share in rejected.mean().items())
    print(f"{label}, {len(rejected)} catalogs: {shares}", flush=True)


def planar(t: Any, x: Any, y: Any, magnitude: Any) -> pd.DataFrame:
    table = pd.DataFrame({"days": t, "x": x, "y": y, "magnitude": magnitude})
    table[["id", "longitude", "latitude", "depth"]] = np.nan
    return table.assign(time=pd.Timestamp(0, tz="UTC") + pd.to_timedelta(t, "D")).sort_values("days")


def gridded(rng: np.random.Generator, total: float, b_value: float) -> Candidate:
    """100 days on 10 by 10 cells, whose rates are log-normal."""
    x, y = np.indices((10, 10)).reshape(2, -1).astype(float)
    edges = 0.1 * np.arange(21)
    counts = np.outer(rng.lognormal(size=100), 10 ** (-b_value * edges[:-1]))
    grid = Grid(np.column_stack([x, x + 1, y, y + 1]), planar=True)
    forecast = GriddedForecast(
        grid, np.ones(100, bool), edges, counts * total / counts.sum(), "1970-01-01", "1970-04-11"
    )
    return Candidate.of_gridded("", forecast)


def poisson_forecasts(rng: np.random.Generator, n: int) -> None:
    """The wrong forecast has other rates in each cell, two thirds of the count, and b = 1.5 for 1."""
    true, wrong = gridded(rng, 100, 1.0), gridded(rng, 67, 1.5)

    def draw() -> pd.DataFrame:
        counts = rng.poisson(true.gridded.counts)
        cell, k = np.unravel_index(np.repeat(np.arange(counts.size), counts.ravel()), counts.shape)
        x, y = true.gridded.grid.cells[cell][:, [0, 2]].T + rng.random((2, len(k)))
        return planar(rng.uniform(0, 100, len(k)), x, y, 0.1 * k + 0.05)

    for label, forecast, count in (("True forecast", true, n), ("Wrong forecast", wrong, n // 10)):
        rejections(label, (score(rng, forecast, draw(), "km", SETTINGS, 200).tests() for _ in range(count)))
    expected = true.gridded.counts
    gain = (np.sum(expected * np.log(expected / wrong.gridded.counts)) - 100 + 67) / 100
    pairs = [compare(rng, true, wrong, draw(), voronoi_cells=1) for _ in range(n)]
    bounds = np.array([(pair.gain.t_lower, pair.gain.t_upper) for pair in pairs if pair])
    print(f"The T test's interval misses the true gain: {np.mean(np.prod(bounds - gain, axis=1) > 0):.1%}")


def fitted(rng: np.random.Generator) -> Any:
    """A MISD fit to some 400 simulated events, which then stands for the truth."""
    region = Region.box(0, 4, 0, 4)
    mainshocks = GridBackground(region, np.array([[0.02], [0.005]])).mainshocks(rng, 1, 0, 1000)[0]
    triggering = PowerLawTriggering(0.3, 1.0, 1.3, 0.02, 0.002, 2.0)
    events = (
        Cascade(fixed_mainshocks(mainshocks), triggering, GutenbergRichter(0, 1), region)
        .simulate(rng, 0, 1000)
        .events
    )
    settings = config.model_settings("misd", {"background": "grid", "grid": [2, 1]})
    return model_class("misd").fit(events, Window.planar(1000, region, 0.0), settings)


def hawkes_models(rng: np.random.Generator, model: Any, n: int) -> None:
    """The wrong model has the same mean rate and no triggering."""
    poisson = replace(
        model,
        background=replace(
            model.background, rates=model.background.rates * model.n_events / model.n_background
        ),
        triggering=replace(model.triggering, kappa=0 * model.triggering.kappa),
    )
    for label, tested, count in (("True model", model, n), ("Poisson model", poisson, n // 10)):
        rejections(
            label, (fit_residuals(rng, tested, SETTINGS, model.replicate(rng)).tests() for _ in range(count))
        )
    refits = (model.refit(model.replicate(rng)) for _ in range(n // 5))
    rejections("Refitted model", (fit_residuals(rng, refit, SETTINGS).tests() for refit in refits))


def hawkes_forecast(rng: np.random.Generator, model: Hawkes, n: int) -> None:
    """A model's forecast, against further continuations of the same model, whose events cluster."""
    events = model.events
    settings: dict[str, Any] = {"start": 1000, "end": 1200, "cell_size": 0.5, "magnitudes": "empirical"}
    settings |= {"uncertainty": False, "smoothing": {"bandwidth": 0, "magnitude_bandwidth": 0}}
    past = planar(events.t, events.x, events.y, events.m)
    forecast = Candidate.of_forecast("", make_forecast(model, past, **settings))
    futures = (model.simulate(rng, 1000, 1200, events).events.targets for _ in range(n))
    catalogs = (planar(future.t, future.x, future.y, future.m) for future in futures)
    rejections(
        "True model's forecast", (score(rng, forecast, one, "km", SETTINGS, 200).tests() for one in catalogs)
    )


def calibration(n: int = 500) -> None:
    for_poisson, for_fit, for_models, for_forecast = np.random.default_rng(1).spawn(4)
    poisson_forecasts(for_poisson, n)
    print(model := fitted(for_fit))
    hawkes_models(for_models, model, n)
    hawkes_forecast(for_forecast, model, n // 2)


if __name__ == "__main__":
    if sys.argv[1:2] == ["calibration"]:
        calibration(*map(int, sys.argv[2:]))
    else:
        california()
        tohoku()
