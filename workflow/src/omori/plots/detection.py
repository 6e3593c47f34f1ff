"""Magnitude against time, with the limit of detection."""

import numpy as np
from matplotlib.figure import Figure

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.plots import style
from omori.plots.residuals import narrow_dates
from omori.process.detection import Detection


def limit_of_detection(events: Events, window: Window, detection: Detection) -> Figure:
    """Through the window, and if there is a load also against the time since the largest event."""
    made, row = style.figure(1, 1 + (detection.load is not None), height=2.9, sharey=True, squeeze=False)
    targets = events.targets
    largest = int(np.argmax(np.where(events.t > -window.duration, events.m, -np.inf)))
    peaks = targets.t[np.argsort(-targets.m)[:100], None] + np.geomspace(1e-3, window.duration / 50, 12)
    days = np.unique(np.append(np.linspace(0, window.duration, 600), peaks[peaks < window.duration]))
    left, line = row[0, 0], {"color": style.RED, "linewidth": 0.9, "zorder": 3}
    style.dots(left, style.time_axis(left, window, targets.t), targets.m, 3, color=style.BLUE)
    left.plot(
        style.time_axis(left, window, days),
        detection.limit(events, days),
        label="Nine tenths recorded",
        **line,
    )
    left.set(ylabel="Magnitude", ylim=(detection.lowest - 0.15, np.max(targets.m) + 0.3))
    made.legend(loc="outside lower center")
    if detection.load is not None:
        narrow_dates(left, window)
        origin, right = events.t[largest], row[0, 1]
        lags = np.geomspace(max(-origin, 1e-3), max(window.duration - origin, 1e-2), 600)
        after = targets[targets.t > origin]
        style.dots(right, after.t - origin, after.m, 3, color=style.BLUE)
        right.plot(lags, detection.limit(events, origin + lags), **line)
        right.set(
            xscale="log", xlim=lags[[0, -1]], xlabel=f"Days since the M{events.m[largest]:.1f}", title="(b)"
        )
        left.set_title("(a)")
    return made
