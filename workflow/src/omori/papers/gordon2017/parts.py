"""The panels that the thesis repeats."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from omori.catalog.window import Window
from omori.estimation.histogram.summaries import binomial_error
from omori.models import load
from omori.models.misd.model import Misd
from omori.plots import maps, misd, style
from omori.support.arrays import Floats
from omori.uncertainty.bootstrap import Bootstrap

SEED = 1
"""Of what a group draws for itself. Studies and experiments follow the configuration's."""
CURVES: dict[str, dict[str, Any]] = {
    "published": {"color": style.RED, "label": "Equation 3.6"},
    "stable": {"color": style.GREEN, "label": "Stable estimate", "linestyle": ":"},
    "misd": {"color": style.BLUE, "label": "Marsan and Lengliné", "linestyle": "--"},
}


def letter(made: Figure) -> Figure:
    """Title the panels (a), (b) and so on, each before its own title."""
    for axes, name in zip(made.axes, "abcdef", strict=False):
        axes.set_title(f"({name}) {axes.get_title('left')}")
    return made


def draw_map(axes: Axes, window: Window) -> None:
    maps.draw_frame(axes, window)
    axes.locator_params(nbins=4)


def map_panels(window: Window, rows: int, columns: int, height: float) -> tuple[Figure, list[Axes]]:
    made, grid = style.figure(rows, columns, height=height, squeeze=False)
    for axes in grid.flat:
        draw_map(axes, window)
        axes.label_outer()
    return made, list(grid.flat)


def draw_background(axes: Axes, model: Misd) -> Any:
    draw_map(axes, model.window)
    return maps.draw_field(axes, model.window, model.background.rate, "Events per day and square degree")


def draw_bins(axes: Axes, name: str, edges: Floats, estimates: Mapping[str, tuple[Floats, Floats]]) -> None:
    """Histograms with 95% binomial intervals. `estimates` gives the heights and the pairs, by label."""
    solid = []
    for (label, (values, pairs)), colour in zip(estimates.items(), style.COLOURS, strict=False):
        interval = misd.binomial_interval(values, binomial_error(values, pairs))
        misd.draw_histogram(axes, edges, values, interval, None, name != "kappa", colour, label)
        axes.collections[-1].set_label("_interval")
        solid += list(values[pairs >= 1])
    room = 100 if len(estimates) > 2 else 3  # for the legend
    axes.set(ylim=(min(solid) / 4, max(solid) * room), **misd.axis_labels(name, "degrees"))
    if len(estimates) > 1:
        axes.legend(loc="upper right", fontsize=7)


def draw_directions(axes: Axes, edges: Floats, h: Floats, scale: Any, unit: str) -> Any:
    """h(r, theta), by distance and direction bin. NaN is grey."""
    angles, palette = np.linspace(0, 90, h.shape[1] + 1), colormaps["YlOrRd"].with_extremes(bad="#dddddd")
    mesh = axes.pcolormesh(misd.drawn_edges(edges, True), angles, h.T, norm=scale, cmap=palette)
    axes.set(xscale="log", xlabel=f"Distance r ({unit})", ylabel="θ (degrees)", yticks=[0, 45, 90])
    return mesh


def draw_counts(axes: Axes, gridded: Any, scale: LogNorm) -> Any:
    """A gridded forecast's count in each cell."""
    x, y, cell = gridded.grid.raster
    counts = gridded.counts.sum(axis=1).clip(scale.vmin)
    shown = np.where((cell >= 0) & gridded.mask[cell], counts[cell], np.nan).T
    return axes.pcolormesh(x, y, shown, norm=scale, cmap="YlOrRd", rasterized=True)


def temporal_fits(inputs: Mapping[str, Any]) -> tuple[Any, Any, Bootstrap]:
    return load(inputs["analytic"]), load(inputs["misd"]), Bootstrap.load(inputs["bootstrap"])


def banded(analytic: Any) -> str:
    """The g that gets the bands: that of equation 3.6, or the stable one if the equation gives no curve."""
    return analytic.name_of("g", "published" if analytic.published.curve else "stable")


def draw_lags(
    whole: Axes, early: Axes, days: float, analytic: Any, iterative: Any, bands: Mapping[str, Any]
) -> None:
    """Each estimate of g on logarithmic axes, and to `days` on linear ones. `bands` are (low, high)."""
    fine = misd.drawn_edges(analytic.reported_edges, True)
    curves = {
        name: (fine, analytic.parameters[analytic.name_of("g", name)]) for name in ("published", "stable")
    }
    curves["misd"] = misd.drawn_edges(iterative.layout.lag_edges, True), iterative.triggering.g
    for axes in (whole, early):
        for number, (label, (low, high)) in enumerate(bands.items()):
            look: Any = {"color": ("#dddddd", "#bbbbbb")[number], "label": label, "linewidth": 0}
            axes.fill_between(
                np.repeat(fine, 2)[1:-1], *np.repeat([low, high], 2, axis=1).clip(1e-300), **look
            )
        for name, (edges, g) in curves.items():
            if np.isfinite(g).any():
                axes.plot(np.repeat(edges, 2)[1:-1], np.repeat(g, 2).clip(1e-300), **CURVES[name])
        axes.set(**misd.axis_labels("g", ""))
    highest = np.nanmax(np.concatenate([g for _, g in curves.values()]))
    whole.set(xscale="log", yscale="log", xlim=fine[[0, -1]], ylim=(1e-3 / fine[-1], 5 * highest))
    later = np.concatenate([g[edges[1:] > days / 20] for edges, g in curves.values()])
    early.set(xlim=(0, days), ylim=(0, 1.5 * np.nanmax(later)))


def lags_note(analytic: Any, bootstrap: Bootstrap) -> str:
    curves = int(np.isfinite(bootstrap.values[analytic.name_of("K", "published")]).sum())
    counted = f"Equation 3.6 gave a curve for {curves:,} of {len(bootstrap):,} simulated catalogs."
    whose = "equation 3.6" if analytic.published.curve else "the stable estimate"
    return " ".join([f"The shading is for {whose}.", counted, *analytic.published.cautions])
