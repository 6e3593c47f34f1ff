import numpy as np
import pandas as pd
import pytest

from omori.evaluation.study import evaluate
from omori.forecast.gridded import Grid, GriddedForecast, write_ascii
from omori.settings import schemas

START, END = "2020-01-01", "2020-04-10"


class Toy:
    """Small forecasts for the hundred days from `START`, and catalogs to score them on."""

    def __init__(self, folder):
        self.folder = folder

    def forecast(self, seed=0, west=10.0, south=40.0, columns=6, rows=5, size=0.5, total=40.0):
        x, y = np.meshgrid(west + size * np.arange(columns), south + size * np.arange(rows), indexing="ij")
        cells = np.column_stack([x.ravel(), x.ravel() + size, y.ravel(), y.ravel() + size]).round(10)
        edges = (4 + 0.1 * np.arange(21)).round(10)
        counts = np.outer(np.random.default_rng(seed).lognormal(size=len(cells)), 10 ** -edges[:-1])
        mask = np.ones(len(cells), bool)
        return GriddedForecast(Grid(cells), mask, edges, counts * total / counts.sum(), START, END)

    def catalog(self, longitude, latitude, magnitude=4.0, days=None, depth=5.0):
        """With small events far and wide, before and after, so that it covers any forecast here."""
        days = np.linspace(1, 99, len(longitude)) if days is None else days
        columns = np.broadcast_arrays(days, longitude, latitude, depth, magnitude)
        around = [(-1, -179, -80, 5, 1.0), (101, 0, 80, 5, 1.0)]
        rows = np.vstack([np.column_stack(columns), around])
        table = pd.DataFrame(rows, columns=["time", "longitude", "latitude", "depth", "magnitude"])
        table["time"] = pd.Timestamp(START, tz="UTC") + pd.to_timedelta(table["time"], "D").dt.round("ms")
        return table.sort_values("time").assign(id=np.arange(len(table)).astype(str)).reset_index(drop=True)

    def draw(self, forecast, seed=0):
        rng = np.random.default_rng(seed)
        drawn = np.repeat(np.arange(forecast.counts.size), rng.poisson(forecast.counts).ravel())
        cell, k = np.unravel_index(drawn, forecast.counts.shape)
        west, east, south, north = forecast.grid.cells[cell].T
        longitude = (rng.uniform(west, east) + 180) % 360 - 180
        magnitude = forecast.magnitude_edges[k] + 0.05
        return self.catalog(longitude, rng.uniform(south, north), magnitude, rng.uniform(0, 100, len(k)))

    def study(self, projection="km", **evaluation):
        study = {"catalog": {"source": ""}, "projection": projection, "evaluation": evaluation}
        return schemas.check(study, schemas.schema("study"))

    def evaluate(self, catalog, forecasts, projection="km", each=None, **settings):
        files = {}
        for name, forecast in forecasts.items():
            write_ascii(self.folder / f"{name}.dat", forecast)
            files[name] = {"source": str(self.folder / f"{name}.dat"), **(each or {})}
        settings = {"start": START, "end": END, "simulations": 50, "forecasts": files} | settings
        return evaluate(catalog, {}, self.study(projection, **settings))


@pytest.fixture
def toy(tmp_path):
    return Toy(tmp_path)
