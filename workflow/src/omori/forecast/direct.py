"""A forecast in one call, without the workflow."""

import tempfile
from typing import Any

import pandas as pd

from omori.estimation.abilities import Simulates
from omori.forecast.batches import run_batch
from omori.forecast.gather import gather
from omori.forecast.plan import make_plan
from omori.forecast.series import Forecast
from omori.settings import schemas
from omori.settings.forecast import for_plan
from omori.support.files import PathLike


def make_forecast(
    model: Simulates,
    catalog: pd.DataFrame,
    key: tuple[Any, ...] = (1, "forecast"),
    folder: PathLike | None = None,
    /,
    **settings: Any,
) -> Forecast:
    """Forecast with the `forecast` settings of a study. `catalog` supplies the events since the fit's end.

    `key` seeds the simulations. They are kept in `folder`, as one job's would be, if there is one.
    """
    checked = schemas.check(settings, schemas.schema("forecast"), "forecast")
    study = {"forecast": checked if folder else {**checked, "catalogs": 0}}
    plan = make_plan(model, catalog, for_plan(study, lambda count: count), key)
    with tempfile.TemporaryDirectory() as scratch:
        run_batch(model, plan, 0, 1, folder := folder or f"{scratch}/batch")
        return gather(model, plan, [folder])
