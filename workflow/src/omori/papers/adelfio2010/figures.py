"""Sections 3 and 7: the catalog, and three estimates of the intensity around its great earthquakes."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MultipleLocator

from omori.catalog.window import Window
from omori.estimation.abilities import HasIntensity
from omori.estimation.model import Model
from omori.models import load
from omori.models.etas.model import Etas
from omori.models.hybrid_kernel.model import HybridKernel
from omori.models.temporal_etas import TemporalEtas
from omori.papers.sheet import Sheet
from omori.plots import maps, style
from omori.plots.intensity import days_on_both_scales, draw_epicentres, rate_label
from omori.support.arrays import Floats

_DECADES = 8
_SOON = 1e-4
"""In days, and far less than the Omori law's c."""


class Episode(NamedTuple):
    """As section 7 gives it, in days from the start of 1926."""

    name: str
    letter: str
    place: tuple[float, float]
    day: float
    mapped: float
    span: tuple[float, float]
    """The days whose epicentres are on the map."""


EPISODES = (
    Episode("Tokachi-Oki", "a", (143.59, 40.73), 15476.41, 15500.87, (15338.48, 15627.76)),
    Episode("Shioya-Oki", "b", (142.18, 37.33), 4691.74, 4695.85, (4545.43, 4835.84)),
    Episode("Sanriku-Oki", "c", (144.51, 39.23), 2618.10, 2621.31, (2521.88, 2797.90)),
)


def build(sheet: Sheet, inputs: Mapping[str, Any]) -> None:
    hybrid = load(inputs["hybrid"], HybridKernel)
    etas, clock = load(inputs["etas"], Etas), hybrid.temporal
    models = {name: hybrid.with_pair(name) for name in ("G-G", "P-P")} | {"Space-time ETAS": etas}
    # A small event close to a place can give it its highest peak, so every event is followed by a point.
    days = np.union1d(days_on_both_scales(clock), np.minimum(etas.events.t + _SOON, clock.window.duration))
    series = rates_at(models, clock, np.array([episode.place for episode in EPISODES]), days)
    peaks: dict[str, float] = {}
    earthquakes: dict[str, float] = {}
    sheet.figure("figure-1", _catalog(etas))
    for number, episode, rates in zip((2, 4, 6), EPISODES, series, strict=True):
        note = "The dotted line marks the earthquake."
        sheet.figure(f"figure-{number}", _series(list(models), rates, clock, days, episode), note)
        note = "The rings are the earthquakes of days {:,.2f} to {:,.2f}, and the star is the epicentre."
        sheet.figure(f"figure-{number + 1}", _snapshots(models, episode), note.format(*episode.span))
        highest = days[np.argmax(rates, axis=2)]
        peaks[f"Figure {number}, panels that peak in the episode"] = np.sum(_during(episode, highest))
        earthquakes |= _mainshock(etas, episode)
    sheet.values("text-section-7", earthquakes)
    sheet.values("text-section-7.4", peaks)


def rates_at(models: Mapping[str, HasIntensity], clock: TemporalEtas, places: Floats, days: Floats) -> Floats:
    """The intensity by place, model, scale and day. The scales are ordinary and transformed time."""
    x, y = clock.window.projection.forward(*places.T)
    rates = np.stack([model.intensity_grid(days, x, y).T for model in models.values()], axis=1)
    return np.stack([rates, rates / clock.intensity(days)], axis=2)


def _during(episode: Episode, days: Floats) -> Any:
    return (days >= episode.span[0]) & (days <= episode.span[1])


def _mainshock(model: Model, episode: Episode) -> dict[str, float]:
    """What the catalog itself says of the earthquake, leaving out what was added as history."""
    near = model.events[model.events.is_target & (np.abs(model.events.t - episode.day) <= 0.01)]
    columns = [near.t, *maps.places(model.window, near), near.m, episode.mapped - near.t]
    names = ["day", "longitude", "latitude", "magnitude", "days to the map"]
    return {
        f"{episode.name}, {name}": column[np.argmax(near.m)] if len(near) else np.nan
        for name, column in zip(names, columns, strict=True)
    }


def _catalog(model: Etas) -> Figure:
    window, events = model.window, model.events
    made, (left, middle, right) = style.figure(1, 3, height=4.3, width_ratios=[1, 1, 1.45], sharey=True)
    x, y = maps.places(window, events)
    for axes in (left, middle):
        _draw_frame(axes, window)
    for axes, across in ((left, x), (right, style.time_axis(right, window, events.t))):
        style.dots(axes, across, y, style.marker_areas(events.m, 1.5), color=style.BLUE, alpha=0.5)
    longitude, latitude, points = _mesh(window)
    rates = model.background.rate(*points).reshape(longitude.shape)
    filled = _draw_contours(middle, longitude, latitude, rates, _levels(rates, rates.max(), 0.25))
    _colour_bar(made, filled, middle, "Background events per day\nand square degree")
    for episode in EPISODES:
        when = style.time_axis(right, window, np.array([episode.day]))[0]
        for axes, across in ((left, episode.place[0]), (middle, episode.place[0]), (right, when)):
            lettering = {
                "weight": "bold",
                "size": 11,
                "path_effects": [withStroke(linewidth=2, foreground="w")],
            }
            axes.text(across, episode.place[1], episode.letter, ha="center", va="center", **lettering)
    for axes, letter in zip((left, middle, right), "abc", strict=True):
        axes.set_title(f"({letter})")
    right.set_xlabel("Year")
    return made


def _series(names: list[str], rates: Floats, clock: TemporalEtas, days: Floats, episode: Episode) -> Figure:
    made, grid = style.figure(len(rates), 2, height=5.6, sharex="col", sharey="col")
    window, letters, moments = clock.window, iter("abcdef"), np.append(days, episode.day)
    times = style.time_axis(grid[-1, 0], window, moments), clock.transform(moments)
    for row, name, both in zip(grid, names, rates, strict=True):
        for axes, time, rate in zip(row, times, both, strict=True):
            axes.plot(time[:-1], rate.clip(1e-300), linewidth=0.6)
            axes.axvline(time[-1], color=style.RED, linewidth=0.7, linestyle=":", zorder=1)
            axes.set_title(f"({next(letters)}) {name}")
    for column, unit in enumerate(("day", "expected event")):
        low, high = max(rates[:, column].min(), rates[1:, column].min() / 1e3) / 2, rates[:, column].max() * 3
        grid[1, column].set(yscale="log", ylim=(low, high), ylabel=rate_label(window).replace("day", unit))
    grid[-1, 0].set_xlabel("Year")
    grid[-1, 1].set(xlabel="Transformed time (expected events)", xlim=(0, times[1].max()))
    return made


def _snapshots(models: Mapping[str, HasIntensity], episode: Episode) -> Figure:
    """The three maps share one scale, which reaches down as far as the two with power-law tails do."""
    first = next(iter(models.values()))
    window, near = first.window, first.events[_during(episode, first.events.t)]
    made, row = style.figure(1, len(models), height=5.1, sharey=True)
    longitude, latitude, points = _mesh(window)
    fields = np.array(
        [model.intensity_grid(np.array([episode.mapped]), *points) for model in models.values()]
    )
    levels = _levels(fields[1:], fields.max(), 0.5)
    for axes, name, field, letter in zip(row, models, fields, "abc", strict=True):
        _draw_frame(axes, window)
        filled = _draw_contours(axes, longitude, latitude, field.reshape(longitude.shape), levels)
        draw_epicentres(axes, window, near)
        axes.plot(*episode.place, "*", color=style.BLUE, markersize=10, mec="white", mew=0.5, zorder=4)
        axes.set_title(f"({letter}) {name}")
    _colour_bar(made, filled, row, rate_label(window))
    return made


def _draw_frame(axes: Axes, window: Window) -> None:
    maps.draw_frame(axes, window)
    axes.xaxis.set_major_locator(MultipleLocator(2))


def _mesh(window: Window) -> tuple[Floats, Floats, tuple[Floats, Floats]]:
    """Longitudes and latitudes over the region, and the same points in the plane."""
    west, east, south, north = maps.region_of(window).bounds
    longitude, latitude = np.meshgrid(np.linspace(west, east, 81), np.linspace(south, north, 121))
    return longitude, latitude, window.projection.forward(longitude.ravel(), latitude.ravel())


def _levels(rates: Floats, top: float, step: float) -> Floats:
    """Logarithms to base 10, `step` apart, from below the least rate to above `top`."""
    low = max(rates.min(), top / 10**_DECADES)
    return step * np.arange(np.floor(np.log10(low) / step), np.ceil(np.log10(top) / step) + 1)


def _draw_contours(axes: Axes, longitude: Floats, latitude: Floats, rates: Floats, levels: Floats) -> Any:
    heights = np.log10(rates.clip(1e-300))
    filled = axes.contourf(longitude, latitude, heights, levels, cmap="YlOrRd", extend="min")
    axes.contour(filled, colors=style.GREY, linewidths=0.25, linestyles="solid")
    return filled


def _colour_bar(made: Figure, filled: Any, axes: Any, label: str) -> None:
    decades = np.arange(np.ceil(filled.levels[0]), np.floor(filled.levels[-1]) + 1) + 0.0  # no negative zero
    ticks: dict[str, Any] = {"ticks": decades, "format": "$10^{{{x:.0f}}}$"}
    made.colorbar(
        filled, ax=axes, location="bottom", label=label, aspect=14 * np.size(axes), pad=0.02, **ticks
    )
