"""Declustering from Python, by a classical method or by any kind of model."""

import warnings
from typing import Any

import pandas as pd

from omori.api.fitting import fit
from omori.catalog.clean import clean
from omori.catalog.reading.read import read_frame
from omori.catalog.select import Selection, select
from omori.declustering import classical
from omori.declustering.shocks import Shocks, Unsuited
from omori.settings import schemas
from omori.settings.declustering import method_settings
from omori.support.errors import OmoriError


def decluster(
    catalog: pd.DataFrame,
    method: str = "gardner_knopoff",
    *,
    start: str | float | pd.Timestamp | None = None,
    end: str | float | pd.Timestamp | None = None,
    region: Any = None,
    min_magnitude: float | None = None,
    max_depth: float | None = None,
    history: dict[str, Any] | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Group a catalog's events into clusters, and flag the largest of each. See docs/declustering.md.

    Parameters
    ----------
    catalog
        As `read_catalog` returns. It is cleaned as for `fit`, and rows that cleaning removes give a warning.
    method
        "gardner_knopoff", "gruenthal", "uhrhammer", "reasenberg", "nearest_neighbour", or a kind of model.
    start, end, region, min_magnitude, max_depth, history
        The selection, as for `fit`. A classical method applies only the limits that are given, while a model
        chooses those that `fit` does. History can claim events, but is not listed.
    **settings
        For the three windows, `foreshock_fraction`. For "reasenberg", `tau_min`, `tau_max`, `probability`,
        `xk`, `xmeff` and `rfact`. For "nearest_neighbour", `b_value`, `fractal_dimension` and `threshold`.
        For a model, those of `fit`.

    Returns
    -------
    The selected events in time order: `id`, `mainshock` (true for the largest event of its cluster, and for
    the earliest of equals) and `cluster` (numbered from 1).

    Examples
    --------
    A foreshock, its mainshock, an aftershock, and an earthquake far away:

    >>> catalog = pd.DataFrame(
    ...     {
    ...         "id": ["a", "b", "c", "d"],
    ...         "time": ["2019-07-04 17:33", "2019-07-06 03:19", "2019-07-06 03:47", "2019-10-15 05:33"],
    ...         "longitude": [-117.50, -117.60, -117.75, -122.06],
    ...         "latitude": [35.71, 35.77, 35.90, 37.94],
    ...         "magnitude": [6.4, 7.1, 5.5, 4.5],
    ...     }
    ... )
    >>> decluster(catalog, "gardner_knopoff")
      id  mainshock  cluster
    0  a      False        1
    1  b       True        1
    2  c      False        1
    3  d       True        2
    """
    limits: dict[str, Any] = {"start": start, "end": end, "region": region, "min_magnitude": min_magnitude}
    limits |= {"max_depth": max_depth, "history": history}
    limits = {key: value for key, value in limits.items() if value is not None}
    if method in schemas.kinds():
        return fit(catalog, method, **limits, **settings).decluster()[["id", "mainshock", "cluster"]]
    settings = method_settings(method, settings)
    selection = _selected(catalog, limits)
    try:
        flags, forest = classical.apply(Shocks.of(selection), method, settings)
    except Unsuited as reason:
        raise OmoriError(f"{method} cannot be used: {reason}.") from None
    if forest and forest.doubtful:
        warnings.warn(forest.account, stacklevel=2)
    return selection.catalog[["id"]].join(flags)


def _selected(catalog: pd.DataFrame, limits: dict[str, Any]) -> Selection:
    """The clean events within the limits, with no cutoff or start of omori's choosing."""
    limits = schemas.check({"source": "", **limits}, schemas.schema("catalog"))
    reading = read_frame(catalog)
    cleaned = clean(reading.rows)
    removals = ", ".join(f"{step} ({n:,})" for step, n in cleaned.steps[["step", "removed"]].to_numpy() if n)
    if cleaned.events.empty:
        raise OmoriError(f"cleaning leaves none of the {len(reading.rows):,} rows: {removals}.")
    removed = [f"Cleaning removed {len(cleaned.rejected):,} rows: {removals}."] if removals else []
    for note in (*removed, *reading.notes, *cleaned.notes):
        warnings.warn(note, stacklevel=3)
    return select(cleaned.events, limits)[0]
