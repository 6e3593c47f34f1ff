"""Choosing bandwidths on held-out time, all of it before the forecast's window.

The model is fitted again without the end of its catalog, and forecasts that end as it is to forecast the
future. Each candidate is scored by the log-probability that it gives to the cells, or the magnitude bins, of
the events that came. Totals do not enter, because smoothing leaves them alone.
"""

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from omori.estimation.abilities import Simulates
from omori.forecast.ensemble import Ensemble
from omori.forecast.gridded import magnitude_bin
from omori.forecast.lattice import Lattice
from omori.forecast.magnitudes import ForecastMagnitudes
from omori.forecast.smoothing import Smoother, strikes_of
from omori.forecast.tally import Tally, parts, tally_part
from omori.forecast.uncertainty import B_VALUE, Draws
from omori.settings import config
from omori.support.arrays import Floats
from omori.support.errors import OmoriError

_WIDTHS = (0.0, 0.25, 0.35, 0.5, 0.7, 1.0, 1.4, 2.0, 2.8, 4.0, 5.6)  # in cells
_RATIOS = (0.75, 0.5, 0.25)
_MAGNITUDE_WIDTHS = (0.05, 0.1, 0.15, 0.2, 0.3)
_THESIS_MAGNITUDE_WIDTH = 0.15
_FEWEST, _ENOUGH = 10, 100  # held-out events
_MOST_WINDOWS, _MOST_SIMULATIONS = 20, 2000


def held_out_times(model: Simulates, length: float) -> Floats:
    """The edges of the fit's last windows that hold 100 events: at most 20, within its last third."""
    end = model.window.duration
    length = min(length, end / 3)
    starts = end - length * np.arange(1, min(int(end / 3 / length + 1e-9), _MOST_WINDOWS) + 1)
    held = model.n_events - np.searchsorted(model.events.targets.t, starts)
    return np.append(starts[: np.searchsorted(held, _ENOUGH) + 1][::-1], end)


def choose_smoothing(
    model: Simulates,
    catalog: pd.DataFrame,
    lattice: Lattice,
    length: float,
    settings: Mapping[str, Any],
    random: Callable[..., np.random.Generator],
) -> tuple[dict[str, Any], dict[str, Any] | None, list[str]]:
    """Complete `smoothing` settings for windows of `length` days, an account of the trial, and warnings."""
    given = dict(settings["smoothing"])
    if not config.uses_strikes(model.settings):
        given.setdefault("ratio", 1.0)
    if settings["magnitudes"] != "empirical" or not model.events.has_magnitudes:
        given["magnitude_bandwidth"] = 0.0
    cell = lattice.size * model.window.projection.per_degree
    usual = {"bandwidth": cell, "ratio": 1.0, "magnitude_bandwidth": _THESIS_MAGNITUDE_WIDTH}
    if not (open_keys := [key for key in usual if key not in given]):
        return given, None, []
    try:
        trial = _Trial(model, catalog, lattice, held_out_times(model, length), settings, random)
        chosen: dict[str, Any] = {}
        if "bandwidth" in open_keys or "ratio" in open_keys:
            chosen |= trial.choose_kernel(given, cell)
        if "magnitude_bandwidth" in open_keys:
            chosen["magnitude_bandwidth"] = trial.choose_magnitude_width()
    except OmoriError as error:
        used = ", ".join(f"{key} {usual[key]:.3g}" for key in open_keys)
        return usual | given, None, [f"The smoothing ({used}) was not chosen on held-out time: {error}"]
    return given | chosen, trial.account, []


class _Trial:
    def __init__(
        self,
        model: Simulates,
        catalog: pd.DataFrame,
        lattice: Lattice,
        times: Floats,
        settings: Mapping[str, Any],
        random: Callable[..., np.random.Generator],
    ):
        self._model, self._lattice, self._times = model, lattice, times
        self._settings, self._random = settings, random
        held = model.events[model.events.is_target & (model.events.t >= times[0])]
        cells = lattice.grid.cell_of(*model.window.projection.inverse(held.x, held.y))
        counted = (cells >= 0) & lattice.mask[cells]
        self._held, self._cells = held[counted], cells[counted]
        if len(self._held) < _FEWEST:
            raise OmoriError(f"the end of the fit has only {len(self._held)} events in the grid.")
        window = dataclasses.replace(model.window, duration=float(times[0]))
        self._early = model.fit_within(
            catalog, model.events[model.events.t < times[0]], window, model.settings
        )
        self._magnitudes = ForecastMagnitudes.estimate(self._early, settings)
        start, end = window.times(times[[0, -1]])
        self.account: dict[str, Any] = {
            "start": start.isoformat() if window.dated else times[0] - window.day(0),
            "end": end.isoformat() if window.dated else times[-1] - window.day(0),
            "windows": len(times) - 1,
            "events": len(self._held),
        }

    def _smoother(self, index: int, ratio: float | None) -> Smoother:
        early, (start, end) = self._early, self._times[index : index + 2]
        history = dataclasses.replace(self._model.events[self._model.events.t < start], strike=None)
        count = min(self._settings["simulations"], _MOST_SIMULATIONS)
        # The shares of the cells hardly depend on the error of the fit. One draw of no error tames the model.
        draws = Draws([B_VALUE], np.zeros((1, 1))) if self._settings["uncertainty"] else None
        ensemble = Ensemble(early, draws, count, self._settings["max_events"])
        tally = Tally.sum(
            tally_part(
                early,
                ensemble.blocks(
                    self._random(index, part.start), part, (start, end), history, self._magnitudes
                ),
                self._lattice,
                np.array([np.inf]),
            )
            for part in parts(count)
        )
        return Smoother(self._lattice, early.window.projection, tally.pixels, strikes_of(early, ratio))

    def choose_kernel(self, given: Mapping[str, Any], cell: float) -> dict[str, Any]:
        """The best bandwidth; then, if the ratio is open, the best ratio with it or one of the next two."""
        floor, lattice = given["floor"], self._lattice
        smoothers = [self._smoother(index, given.get("ratio")) for index in range(len(self._times) - 1)]
        window = np.searchsorted(self._times, self._held.t, side="right") - 1
        even = np.log(lattice.even[self._cells]).sum()

        def scored(bandwidth: float, ratio: float) -> dict[str, float]:
            score = sum(
                np.log(smoothers[index].shares(bandwidth, ratio, floor)[self._cells[window == index]]).sum()
                for index in np.unique(window)
            )
            return {"bandwidth": bandwidth, "ratio": ratio, "gain": float(score - even) / len(window)}

        widths = [given["bandwidth"]] if "bandwidth" in given else [float(f"{w * cell:.3g}") for w in _WIDTHS]
        scores = [scored(width, given.get("ratio", 1.0)) for width in widths]
        if "ratio" not in given:
            first = int(np.argmax([score["gain"] for score in scores]))
            scores += [scored(width, ratio) for ratio in _RATIOS for width in widths[first:][:3] if width]
        self.account["scores"] = scores
        best = max(scores, key=lambda score: score["gain"])
        return {"bandwidth": best["bandwidth"], "ratio": best["ratio"]}

    def choose_magnitude_width(self) -> float:
        edges = self._magnitudes.edges(None)
        bins = np.maximum(magnitude_bin(self._held.m, edges), 0)
        return max(
            _MAGNITUDE_WIDTHS, key=lambda width: np.log(self._magnitudes.bin_shares(edges, width)[bins]).sum()
        )
