"""Figures that set the mainshocks of several methods side by side."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.declustering import poisson
from omori.declustering.nearest_neighbour import Forest
from omori.plots import style
from omori.support.arrays import Bools, Floats

_ALL: dict[str, Any] = {"color": "#aaaaaa", "linewidth": 2.0, "label": "All events"}
_STEPS = 1500  # along a curve, however many the events
_ROUNDING = 1e-6


def _line(index: int, name: str) -> dict[str, Any]:
    """Colours and dashes both differ, so that a line does not hide one like it."""
    colours = (*style.COLOURS, "black")
    dashes = ("-", "--", "-.", ":")[index % 4]
    return {"color": colours[index % len(colours)], "linestyle": dashes, "label": style.literal(name)}


def count_from(magnitudes: Floats, levels: Floats) -> Any:
    """How many magnitudes are at or above each level."""
    return len(magnitudes) - np.searchsorted(np.sort(magnitudes), levels - _ROUNDING)


def by_magnitude(magnitudes: Floats, flags: Mapping[str, Bools]) -> Figure:
    made, (counts, shares) = style.figure(1, 2, height=2.9, sharex=True)
    levels = np.unique(np.floor(magnitudes * 100 + _ROUNDING) / 100)
    everything = count_from(magnitudes, levels)
    drawn: dict[str, Any] = {"drawstyle": "steps-pre", "marker": "o" if len(levels) == 1 else None}
    counts.plot(levels, everything, **drawn, **_ALL)
    for index, (name, kept) in enumerate(flags.items()):
        count = count_from(magnitudes[kept], levels)
        counts.plot(levels, np.where(count, count, np.nan), **drawn, **_line(index, name))
        shares.plot(levels, 100 * count / everything, **drawn, **_line(index, name))
    counts.set(xlabel="Magnitude", ylabel="Number at or above it", yscale="log")
    shares.set(xlabel="Magnitude", ylabel="Mainshocks among those (%)", ylim=(0, 103))
    made.legend(handles=counts.get_lines(), loc="outside upper center", ncols=4)
    return made


def through_time(events: Events, window: Window, flags: Mapping[str, Bools]) -> Figure:
    """Running counts, and their departures from a steady rate on the scale of the Kolmogorov-Smirnov test."""
    made, (counts, departures) = style.figure(2, height=4.8, sharex=True, height_ratios=[3, 2])
    days = np.linspace(0, window.duration, _STEPS)
    times = style.time_axis(departures, window, days)
    counts.plot(times, np.searchsorted(events.t, days, "right"), **_ALL)
    departures.axhspan(-poisson.BAND, poisson.BAND, color="#e8e8e8", linewidth=0)
    for index, (name, kept) in enumerate(flags.items()):
        count, total = np.searchsorted(events.t[kept], days, "right"), kept.sum()
        counts.plot(times, count, **_line(index, name))
        excess = (count - total * np.linspace(0, 1, _STEPS)) / max(total, 1) ** 0.5
        departures.plot(times, excess, linewidth=0.9, **_line(index, name))
    counts.set(ylabel="Number so far", ylim=(0, None))
    departures.set_ylabel("Excess / √n")
    made.legend(handles=counts.get_lines(), loc="outside upper center", ncols=4)
    return made


def nearest_neighbours(forest: Forest, shown: Bools) -> Figure:
    """The rescaled times and distances of the events `shown`, and their sum beside that with random times."""
    made, (plane, sums) = style.figure(1, 2, height=3.1, width_ratios=[1.1, 1])
    time, distance = forest.neighbours.log_time[shown], forest.neighbours.log_distance[shown]
    bins = int(np.clip(len(time) ** 0.5 * 0.7, 12, 110))
    counts, x, y = np.histogram2d(time, distance, bins, [_span(time), _span(distance)])
    image = plane.pcolormesh(
        x, y, np.ma.masked_equal(counts.T, 0), cmap="YlGnBu", norm=PowerNorm(0.7, 0), rasterized=True
    )
    made.colorbar(image, ax=plane, label="Events", pad=0.02).locator.set_params(integer=True)  # type: ignore[call-arg]
    cut: dict[str, Any] = {"color": style.RED, "linestyle": "--"}
    plane.plot(x, forest.log_threshold - x, scalex=False, scaley=False, **cut)
    plane.set(xlabel="log₁₀ rescaled time T", ylabel="log₁₀ rescaled distance R", ylim=y[[0, -1]])
    edges = np.linspace(*_span(np.append(time + distance, forest.by_chance)), bins + 1)
    sums.stairs(np.histogram(time + distance, edges)[0], edges, fill=True, color=style.SKY, label="Observed")
    sums.stairs(np.histogram(forest.by_chance, edges)[0], edges, color="black", label="Random times")
    sums.axvline(forest.log_threshold, label="Threshold", **cut)
    sums.set(xlabel="log₁₀ η = log₁₀ T + log₁₀ R", ylabel="Events")
    sums.legend(loc="upper left")
    return made


def _span(values: Floats) -> tuple[float, float]:
    """The range, without the outermost ten-thousandth of a large sample."""
    low, high = np.quantile(values, [1e-4, 1 - 1e-4], method="nearest")
    return low - 0.2, high + 0.2
