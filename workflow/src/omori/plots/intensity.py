"""A model's intensity through time, and across the region at one time."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.estimation.abilities import HasIntensity
from omori.evaluation.rate_grids import drawing_days
from omori.models.temporal_etas import TemporalEtas
from omori.plots import maps, style
from omori.support.arrays import Floats

_DECADES = 8


def rate_label(window: Window) -> str:
    area = {"km": "km²", "degrees": "square degree"}.get(window.projection.unit, "unit area")
    return f"Events per day and {area}"


def in_time(model: TemporalEtas) -> Figure:
    """The intensity, and the expected count beside the observed."""
    made, (top, bottom) = style.figure(2, height=4.0, sharex=True)
    days, targets = drawing_days(model), model.events.targets
    top.plot(
        style.time_axis(top, model.window, days), model.intensity(days), linewidth=0.6, label="Intensity"
    )
    if model.background.total > 1e-4 * model.n_events / model.window.duration:
        top.axhline(
            model.background.total, color=style.RED, linewidth=0.8, linestyle="--", label="Background μ"
        )
    top.set(yscale="log", ylabel="Events per day", title="(a)", xlabel="")
    top.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0)
    steps = style.time_axis(bottom, model.window, np.array([0, *targets.t, model.window.duration]))
    counts = [*range(len(targets) + 1), len(targets)]
    bottom.plot(steps, counts, color="black", linewidth=0.8, drawstyle="steps-post", label="Observed")
    bottom.plot(style.time_axis(bottom, model.window, days), model.transform(days), label="Expected")
    bottom.set(ylabel="Events so far", ylim=(0, None), title="(b)")
    bottom.legend(loc="lower right")
    return made


def days_on_both_scales(clock: TemporalEtas) -> Floats:
    """Enough days to draw an intensity against ordinary time, and against the clock's transformed time."""
    even = np.linspace(0, clock.transform(np.array([clock.window.duration]))[0], 2000)
    return np.union1d(drawing_days(clock), clock.inverse_transform(even))


def at_place(
    models: Mapping[str, HasIntensity], place: Sequence[float], clock: TemporalEtas | None = None
) -> Figure:
    """The intensity of each model at a place on the map. With a `clock`, also on its transformed time."""
    first = next(iter(models.values()))
    window, days = first.window, drawing_days(first) if clock is None else days_on_both_scales(clock)
    x, y = window.projection.forward(*np.array(place, float)[:, None])
    made, column = style.figure(
        1 if clock is None else 2, height=2.5 if clock is None else 4.6, squeeze=False
    )
    real, transformed = column[0, 0], column[-1, 0]
    for order, (label, model) in enumerate(models.items()):
        rate = model.intensity_grid(days, x, y)[:, 0].clip(1e-300)
        options = {"linewidth": 0.7, "label": style.literal(label), "zorder": 2.4 - order / 10}
        real.plot(style.time_axis(real, window, days), rate, **options)
        if clock is not None:
            transformed.plot(clock.transform(days), rate / clock.intensity(days), **options)
    real.set(ylabel=rate_label(window).replace(" and", "\nand"))
    if clock is not None:
        real.set(title="(a)")
        transformed.set(
            title="(b)", xlim=clock.transform(days[[0, -1]]), xlabel="Transformed time (expected events)"
        )
        transformed.set(ylabel=real.get_ylabel().replace("day", "expected event"))
    for axes in column[:, 0]:
        values = [np.asarray(line.get_ydata()) for line in axes.lines]
        high = max(value.max() for value in values)
        low = max(min(value.min() for value in values), values[0].min() / 100, high / 10**_DECADES)
        axes.set(yscale="log", ylim=(low / 2, high * 2))
    if len(models) > 1:
        real.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=len(models), borderaxespad=0)
    return made


def at_time(model: HasIntensity, day: float) -> Figure:
    """A map of the intensity, with the events of the hundredth of the window on either side."""
    window = model.window
    made, axes = maps.map_figure(window, beside=1.2)

    def rate(x: Floats, y: Floats) -> Floats:
        return model.intensity(np.full(len(x), day), x, y)

    maps.draw_field(axes, window, rate, rate_label(window))
    draw_epicentres(axes, window, model.events[np.abs(model.events.t - day) <= window.duration / 100])
    return made


def draw_epicentres(axes: Axes, window: Window, events: Events) -> None:
    """Rings, through which a field shows."""
    if len(events):
        areas = style.marker_areas(events.m, 1.5)
        rings = {"facecolors": "none", "edgecolors": "black", "linewidths": 0.25, "alpha": 0.5}
        style.dots(axes, *maps.places(window, events), areas, zorder=2.6, **rings)
