"""Fitting and loading a model from Python, with the workflow's defaults."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from omori import models
from omori.api.fit import Fit
from omori.api.notices import Time, warn, with_progress
from omori.catalog.prepare import select_frame
from omori.settings import config, schemas
from omori.support.files import PathLike


def fit(
    catalog: pd.DataFrame,
    kind: str = "misd",
    *,
    start: Time | None = None,
    end: Time | None = None,
    region: Sequence[Any] | PathLike | None = None,
    min_magnitude: float | None = None,
    max_depth: float | None = None,
    history: Mapping[str, Any] | str | None = None,
    completeness: Sequence[Sequence[Any]] | str | None = None,
    projection: str | None = None,
    **settings: Any,
) -> Fit:
    """Clean a catalog, such as `read_catalog` returns, select from it, and fit a model of some `kind`.

    The named arguments are those of a study's `catalog`, and its `projection`. `settings` are those of the
    kind. Whatever is left out is chosen from the data, and what the report would note comes as a warning.

    >>> fit = omori.fit(catalog, "etas", min_magnitude=4, end="2003-01-01")
    >>> 0 < fit.n_background < fit.n_events
    True
    """
    limits = {"start": start, "end": end, "region": region, "min_magnitude": min_magnitude}
    study = {
        "catalog": {
            "source": "",
            **limits,
            "max_depth": max_depth,
            "history": history,
            "completeness": completeness,
        }
    }
    study = schemas.check({**study, "projection": projection}, schemas.schema("study"))
    settings = config.model_settings(kind, settings)
    config.complete_history(study["catalog"], [settings])
    selection, cleaned = select_frame(catalog, study["catalog"], study["projection"])
    with with_progress():
        model = models.model_class(kind).fit_within(cleaned, selection.events, selection.window, settings)
    warn(model.warnings)
    return Fit(model, cleaned)


def load(path: PathLike) -> Fit:
    """Read a `model.npz` that `Fit.save` or the workflow wrote, in this release or an earlier one.

    One that is still among its study's results draws the same random numbers as the study does.

    >>> fit.save(folder / "model.npz")
    >>> omori.load(folder / "model.npz").n_background == fit.n_background
    True
    """
    model, folder = models.load(path), Path(path).absolute().parent
    if not (folder.parent / "window.json").is_file():
        return Fit(model)
    return Fit(model, folder.parent / "cleaned.parquet", folder.parent.name, folder.name)
