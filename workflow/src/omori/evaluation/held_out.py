"""The log-likelihood that a fitted model gives to other events than its own."""

import numpy as np
import pandas as pd

from omori.catalog.events import Events
from omori.estimation.hawkes import Hawkes
from omori.support.arrays import Floats
from omori.support.errors import OmoriError


def score(model: Hawkes, catalog: pd.DataFrame, start: float, end: float) -> dict[str, float]:
    """Nats per event, for the events of a clean `catalog` from day `start` to day `end` of the model.

    total = (sum of log lambda(t, x, y) at the events - its integral over the period and the region) / n.
    `temporal` is the same for lambda summed over the region, and `spatial` is the rest. The parents are the
    catalog's earlier events that the fit would have taken, and those of its history that the catalog lacks.
    """
    model, window = model.with_later_footprints(), model.window
    if not start < end:
        raise OmoriError("start must come before end.")
    days = window.days(catalog["time"])
    inside, near = window.admits(catalog), window.admits(catalog, window.margin) & (days < end)
    scored = inside & near & (days >= start)
    if not scored.any():
        raise OmoriError(
            "the catalog has no event from start to end that is in the fit's region and magnitudes."
        )
    events, own = window.events(catalog[scored], catalog[near & ~scored]), model.events.history
    events = Events.join([own[~np.isin(_keys(own), _keys(events))], events])
    events = model.parents(events[np.argsort(events.t, kind="stable")])
    targets, expected = events.targets, model.integrate(np.array([start, end]), None, events).item()

    def per_event(rates: Floats) -> float:
        with np.errstate(divide="ignore"):
            return float(np.log(rates).sum() - expected) / len(targets)

    total = per_event(model.intensity(targets.t, targets.x, targets.y, events))
    temporal = per_event(model.rate_in_time(targets.t, events)) if model.in_space else total
    return {"n_events": len(targets), "temporal": temporal, "spatial": total - temporal, "total": total}


def _keys(events: Events) -> np.ndarray:
    """An event is known by its time, to a tenth of a second, and its magnitude."""
    return np.round(events.t * 864_000) + 1j * np.round(np.nan_to_num(events.m), 2)
