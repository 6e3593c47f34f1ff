"""Figures of a forecast: where, how many, and how its bandwidth was chosen."""

import dataclasses
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from omori.forecast.series import Forecast
from omori.plots import maps, style
from omori.support.arrays import Floats

COLOURS = "YlOrRd"
_BARS = 50


def rate_map(forecast: Forecast) -> Figure:
    """The expected count in each cell, over all windows and magnitudes."""
    gridded = forecast.gridded()
    made, axes = maps.map_figure(dataclasses.replace(forecast.window, region=gridded.region))
    x, y, cell = gridded.grid.raster
    counts = gridded.counts.sum(axis=1)
    values = np.where((cell >= 0) & gridded.mask[cell], counts[cell], np.nan).T
    mesh = axes.pcolormesh(x, y, values, norm=rate_scale(values), cmap=COLOURS, rasterized=True)
    maps.colour_bar(axes, mesh, f"Expected {events_named(forecast)} per cell")
    return made


def rate_scale(values: Floats) -> Normalize:
    top = float(np.nanmax(values))
    bottom = max(float(np.nanquantile(values, 0.02)), top * 1e-5)
    return LogNorm(bottom, top, clip=True) if top > 20 * bottom else Normalize(0, top)


def counts(forecast: Forecast, table: pd.DataFrame) -> Figure:
    """The number of events, and beside it the chance of each magnitude."""
    by_magnitude = len(forecast.thresholds) > 1
    made, axes = style.figure(
        1, 1 + by_magnitude, style.WIDE if by_magnitude else style.NARROW, 2.7, squeeze=False
    )
    (_distribution if len(forecast) == 1 else _series)(axes[0, 0], forecast, table)
    if by_magnitude:
        _chances(axes[0, 1], forecast, table)
    return made


def _distribution(axes: Axes, forecast: Forecast, table: pd.DataFrame) -> None:
    values, frequency = forecast.distribution(0)
    first = table.iloc[0]
    last = np.quantile(values, 0.995, weights=frequency, method="inverted_cdf")
    width = (last - values[0]) // _BARS + 1
    edges = np.arange(values[0], last + width + 1, width) - 0.5
    shares = 100 * np.histogram(values, edges, weights=frequency)[0] / frequency.sum()
    axes.axvspan(
        first["low"] - 0.5, first["high"] + 0.5, color=style.SKY, alpha=0.25, linewidth=0, label="95% range"
    )
    axes.stairs(shares, edges, fill=True, color=style.BLUE)
    axes.axvline(first["expected"], color=style.RED, label="Expected")
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    axes.set(xlabel=f"Number of {events_named(forecast)}", ylabel="Simulations (%)")
    axes.legend(loc="upper right")


def _series(axes: Axes, forecast: Forecast, table: pd.DataFrame) -> None:
    first = table.groupby("window").head(1)
    edges = style.time_axis(axes, forecast.window, forecast.times)
    low, expected, high = (
        np.append(first[name], first[name].iloc[-1]) for name in ("low", "expected", "high")
    )
    axes.fill_between(
        edges, low, high, step="post", color=style.SKY, alpha=0.4, linewidth=0, label="95% range"
    )
    axes.step(edges, expected, where="post", color=style.BLUE, label="Expected")
    top = max(high.max(), expected.max())
    if top > 30 * max(np.median(high), 1):
        axes.set_yscale("symlog", linthresh=1)
        top *= 3
    axes.set(xlim=edges[[0, -1]], ylim=(0, 1.25 * top), ylabel=f"Number of {events_named(forecast)}")
    axes.legend(loc="upper right", ncols=2)


def _chances(axes: Axes, forecast: Forecast, table: pd.DataFrame) -> None:
    chances = 100 * table["probability"].to_numpy().reshape(len(forecast), -1)
    lines = (
        {"First window": chances[0], "Last window": chances[-1]} if len(forecast) > 1 else {"": chances[0]}
    )
    for (label, chance), marker in zip(lines.items(), "os", strict=False):
        axes.plot(forecast.thresholds, chance, marker=marker, markersize=3.5, label=label)
    axes.set(yscale="log", xlabel="Magnitude", ylabel="Chance of at least one as large (%)")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set_ylim(min(chances[[0, -1]].min() / 2, 8), 130)
    if len(forecast) > 1:
        axes.legend(loc="lower left")


def held_out_scores(scores: list[dict[str, Any]], unit: str) -> Figure:
    """Each candidate kernel's score, with the best ringed."""
    made, axes = style.figure(width=style.NARROW, height=2.6)
    table = pd.DataFrame(scores)
    for ratio, rows in table.groupby("ratio", sort=False):
        label = "Isotropic" if ratio == 1 else f"Ratio {ratio:g}"
        axes.plot(rows["bandwidth"], rows["gain"], marker="o", markersize=3, label=label)
    best = table.iloc[table["gain"].argmax()]
    axes.plot(
        best["bandwidth"], best["gain"], "o", markersize=9, fillstyle="none", color="black", label="Chosen"
    )
    axes.set(xlabel=f"Bandwidth ({unit})", ylabel="Gain per event over a uniform map")
    axes.legend()
    return made


def events_named(forecast: Forecast) -> str:
    return "events" if np.isnan(forecast.thresholds[0]) else f"M ≥ {forecast.thresholds[0]:g} events"
