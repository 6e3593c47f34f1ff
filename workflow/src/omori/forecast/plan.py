"""Everything that a forecast decides before it simulates, from the events before its windows."""

import dataclasses
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from omori.catalog.events import HISTORY, Events
from omori.catalog.window import MICROSECONDS_PER_DAY, Window
from omori.estimation.abilities import Simulates, able
from omori.estimation.hawkes import Hawkes
from omori.estimation.model import Model
from omori.forecast.corner import corners
from omori.forecast.ensemble import Ensemble
from omori.forecast.gridded import ON_EDGE
from omori.forecast.holdout import choose_smoothing
from omori.forecast.lattice import Lattice, make_lattice
from omori.forecast.magnitudes import ForecastMagnitudes
from omori.forecast.refusal import FORMAT_VERSION, read_result
from omori.forecast.shocks import ShockDraws
from omori.forecast.uncertainty import Draws, draw
from omori.settings.forecast import CSEP_REGIONS, window_count
from omori.support.arrays import Floats
from omori.support.errors import OmoriError
from omori.support.files import PathLike
from omori.support.records import record, write_npz
from omori.support.seeds import generator

_LAST_CSEP_BIN = 8.95
_DEEPEST = 700.0  # km


@record("forecast_plan", kw_only=True)
class Plan:
    """Times are days since the start of the fitted model's window."""

    settings: dict[str, Any]
    """Complete: what was left to the data has been decided."""
    key: tuple[Any, ...]
    """The seed, and the names that make this forecast's random numbers its own."""
    times: Floats
    """The edges of the windows."""
    history: Events
    """Every possible parent before the last window. A window sees those before its own start."""
    lattice: Lattice | None
    """None for a model of time alone."""
    magnitudes: ForecastMagnitudes
    """Of the first window."""
    magnitude_edges: Floats
    thresholds: Floats
    depths: tuple[float, float]
    past_rate: float
    """Fitted events per day in the grid, from the first magnitude edge up."""
    held_out: dict[str, Any] | None
    warnings: list[str]
    corners: Floats | None = None
    """Each window's corner magnitude, if they are not all the same."""
    draws: Draws | None = None
    """None if the model is taken just as it was fitted."""

    def __len__(self) -> int:
        return len(self.times) - 1

    def magnitudes_in(self, index: int) -> ForecastMagnitudes:
        if self.corners is None:
            return self.magnitudes
        return dataclasses.replace(self.magnitudes, corner=float(self.corners[index]))

    def save(self, path: PathLike) -> None:
        write_npz(path, self, FORMAT_VERSION)

    @staticmethod
    def load(path: PathLike) -> "Plan":
        return read_result(path)


def make_plan(model: Model, catalog: pd.DataFrame, settings: Mapping[str, Any], key: tuple[Any, ...]) -> Plan:
    """Plan a forecast by checked `settings`.

    `catalog` is the whole clean catalog. Its events from the fit's end to each window's start join that
    window's history, and later ones are never read.
    """
    window, settings = model.window, dict(settings)
    model = able(model, Simulates, "so it cannot forecast")
    times = _times(window, settings)
    catalog = catalog[window.days(catalog["time"]) < times[-2]]
    warnings, draws, by_window = [], None, None
    if settings["uncertainty"] and isinstance(model, Hawkes):
        draws = draw(generator(*key, "parameters"), model)
    elif settings["uncertainty"]:
        settings["uncertainty"] = False
        warnings.append("This kind of model has no rates to find its error from, so the ranges leave it out.")
    if model.events.has_magnitudes and "corner_magnitude" not in settings:
        found = corners(model, catalog, times[:-1])
        settings["corner_magnitude"], by_window = float(found[0]), found if np.ptp(found) else None
    magnitudes = ForecastMagnitudes.estimate(model, settings)
    warnings += magnitudes.warnings
    named = isinstance(settings.get("grid"), str) and settings["grid"] in CSEP_REGIONS
    edges = magnitudes.edges(settings.get("min_magnitude"), _LAST_CSEP_BIN if named else None)
    if model.events.has_magnitudes:
        settings |= {
            "min_magnitude": float(edges[0]),
            "b_value": magnitudes.b_value,
            "corner_magnitude": magnitudes.corner,
        }
    length = times[1] - times[0]
    settings.setdefault("max_events", max(100_000, int(20 * length * model.n_events / window.duration)))
    warnings += Ensemble(model, draws, settings["simulations"], settings["max_events"]).cautions(
        magnitudes, length
    )
    past = model.events[model.events.is_target & ~(model.events.m < edges[0] - ON_EDGE)]
    lattice = held_out = None
    if model.in_space:
        lattice = make_lattice(window, settings)
        past = past[lattice.locate(*window.projection.inverse(past.x, past.y))[1]]
        settings["cell_size"] = lattice.size
        settings["smoothing"], held_out, doubts = choose_smoothing(
            model, catalog, lattice, length, settings, partial(generator, *key, "held out")
        )
        warnings += doubts
        if outside := int((~lattice.mask).sum()):
            warnings.append(
                f"{outside:,} of the grid's {len(lattice.mask):,} cells lie outside the study's region. "
                "The model says nothing of them, so they are masked."
            )
        if settings["scale_to_history"] and not len(past):
            raise OmoriError(
                f"forecast.scale_to_history: no fitted event in the grid reaches magnitude {edges[0]:g}."
            )
    elif "grid" in settings:
        warnings.append("This model has no places, so its counts are for the study's region, not the grid.")
    recent = (window.days(catalog["time"]) >= window.duration) & window.admits(catalog, window.margin)
    history = Events.join([model.events, window.events(catalog[recent])])
    warnings += _silence(model, history, times[-2])
    history = dataclasses.replace(history, role=np.full(len(history), HISTORY, np.int8), id=None, strike=None)
    history = history[np.argsort(history.t, kind="stable")]
    if draws is not None and isinstance(model, Hawkes):
        shocks = ShockDraws.draw(generator(*key, "shocks"), model, history, times[:-1], len(draws.steps))
        draws = dataclasses.replace(draws, shocks=shocks)
    return Plan(
        settings=settings,
        key=key,
        times=times,
        history=history,
        lattice=lattice,
        magnitudes=magnitudes,
        magnitude_edges=edges,
        thresholds=magnitudes.thresholds(edges),
        depths=(0.0, _DEEPEST if window.max_depth is None else float(window.max_depth)),
        past_rate=len(past) / window.duration,
        held_out=held_out,
        warnings=warnings,
        corners=by_window,
        draws=draws,
    )


def _times(window: Window, settings: Mapping[str, Any]) -> Floats:
    count = window_count(settings)
    if isinstance(settings["start"], str) != window.dated:
        form = "has dates, so write dates" if window.dated else "counts plain days, so give numbers"
        raise OmoriError(f"forecast.start is {settings['start']!r}, but the catalog {form}.")
    start, end = window.day(settings["start"]), window.day(settings["end"])
    # A fit without an `end` stops a microsecond after its last event, from which a forecast may start.
    if start < window.duration - 1.5 / MICROSECONDS_PER_DAY:
        raise OmoriError(
            f"forecast.start ({settings['start']}) is {window.duration - start:.6g} days before the end of "
            "the fit, which has therefore seen the events to forecast. Fit with an earlier `end`."
        )
    starts = window.days(window.times(start + settings.get("step", 0) * np.arange(count)))
    return np.append(np.maximum(starts, window.duration), end)


def _silence(model: Model, history: Events, last_start: float) -> list[str]:
    """Say so if the catalog seems to stop before the last window, since that passes for a quiet spell."""
    quiet, longest = last_start - history.t.max(), np.diff(model.events.targets.t).max()
    if quiet <= 3 * longest:
        return []
    return [
        f"The catalog has no events in the {quiet:,.4g} days before the last window, though its longest gap "
        f"until then is {longest:,.4g} days. The forecast takes that time to have been quiet. If the catalog "
        "does not cover it, the expected counts are too low: start a single window where the catalog ends."
    ]
