"""The forecast of a fitted model, as users hold it."""

import shutil
import tempfile
import weakref
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from omori.api.forecast import Forecast
from omori.estimation.abilities import Simulates
from omori.forecast.direct import make_forecast
from omori.forecast.export import write_csep_files
from omori.forecast.gather import write_results
from omori.support.files import PathLike

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class SimulatedForecast(Forecast):
    """It keeps its simulated catalogs in a temporary folder for as long as it lives."""

    def __init__(
        self, model: Simulates, catalog: pd.DataFrame, settings: Mapping[str, Any], key: tuple[Any, ...]
    ):
        scratch = tempfile.mkdtemp(prefix="omori-")
        weakref.finalize(self, shutil.rmtree, scratch, ignore_errors=True)
        self._batch = Path(scratch, "batch")
        self._stored = make_forecast(model, catalog, key, self._batch, **settings)

    @property
    def warnings(self) -> list[str]:
        return self._stored.warnings

    @cached_property
    def table(self) -> pd.DataFrame:
        return self._stored.table()

    def plot(self) -> "Figure":
        """The map of expected events, or for a model of time alone their number."""
        from omori.plots import forecast as plots

        return (
            plots.counts(self._stored, self.table)
            if self._stored.grid is None
            else plots.rate_map(self._stored)
        )

    def save(self, folder: PathLike) -> None:
        """What a study writes: `forecast.csv`, `forecast.json`, and for a model with places CSEP's files."""
        (folder := Path(folder)).mkdir(parents=True, exist_ok=True)
        write_results(self._stored, *(folder / f"forecast.{ending}" for ending in ("npz", "json", "csv")))
        if self._stored.grid is not None:
            write_csep_files(self._stored, [self._batch], folder)
