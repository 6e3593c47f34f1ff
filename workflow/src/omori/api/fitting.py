"""Fitting a model from Python, with the workflow's defaults."""

from typing import Any

import pandas as pd

from omori.catalog.prepare import select_frame
from omori.estimation.model import Model, model_class
from omori.settings import config, schemas

_SELECTION = ("start", "end", "region", "min_magnitude", "max_depth", "history")


def fit(catalog: pd.DataFrame, kind: str = "misd", **settings: Any) -> Model:
    """Fit a model to a catalog, such as `read_catalog` returns.

    `settings` are those of the kind in a config file, `projection`, and the selection: `start`, `end`,
    `region`, `min_magnitude`, `max_depth` and `history`. Rows that cleaning removes give a warning.
    """
    study = {
        "catalog": {"source": "", **{key: settings.pop(key) for key in _SELECTION if key in settings}},
        "projection": settings.pop("projection", None),
    }
    study = schemas.check(study, schemas.schema("study"))
    settings = config.model_settings(kind, settings)
    selection, cleaned = select_frame(catalog, study["catalog"], study["projection"])
    return model_class(kind).fit_within(cleaned, selection.events, selection.window, settings)
