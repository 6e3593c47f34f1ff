"""A forecast in one call, without the workflow."""

import tempfile
from typing import Any

import pandas as pd

from omori.estimation.model import Model
from omori.forecast.batches import run_batch
from omori.forecast.gather import gather
from omori.forecast.plan import make_plan
from omori.forecast.series import Forecast
from omori.settings import schemas


def make_forecast(model: Model, catalog: pd.DataFrame, seed: int = 1, **settings: Any) -> Forecast:
    """Forecast with the `forecast` settings of a study. `catalog` supplies the events since the fit's end."""
    checked = schemas.check({**settings, "catalogs": 0}, schemas.schema("forecast"), "forecast")
    plan = make_plan(model, catalog, checked, 0.0, (seed, "forecast"))
    with tempfile.TemporaryDirectory() as scratch:
        run_batch(model, plan, 0, 1, folder := f"{scratch}/batch")
        return gather(model, plan, [folder])
