"""The report's section on a fitted model's residuals, and the parts that forecasts share with it."""

import numpy as np

from omori.catalog.window import Window
from omori.plots import residuals as plots
from omori.report import rejections, verdicts
from omori.report.section import Section, number
from omori.residuals.fitted import FitResiduals
from omori.residuals.outputs import Checked, map_shapes
from omori.residuals.voronoi import VoronoiResiduals


def describe(section: Section, residuals: FitResiduals, name: str) -> None:
    tests, times = residuals.tests(), residuals.transformed
    section.finding(verdicts.overall(tests, "the model"))
    section.text(
        "These tests ask whether the catalog could have come from the fitted model. The model was fitted to "
        "the same events, so they are lenient; but with thousands of events, even a small misfit is rejected."
    )
    if times.ties > 0.01 * len(times.t):
        section.warning(
            f"{times.ties:,} events have the same recorded time as the one before. Rounded times can fail "
            "the tests of gaps whatever the model."
        )
    section.table(verdicts.table(tests, times.total, residuals.thinned.expected), "Tests of the residuals.")
    rejections.describe(section, tests)
    caption = (
        "Time measured in events that the model expects. (a) The running count less a steady one, with the "
        "Kolmogorov-Smirnov band: it rises while the model expects too few. (b) The gaps, which should be "
        "exponential."
    )
    if times.share < 1:
        caption += (
            f" To bound the work, a random {len(times.t):,} of the {residuals.n_events:,} events are used."
        )
    if len(times.t):
        section.figure("transformed_times", plots.transformed_times(times), caption)
    describe_shared(section, residuals, name, "")


def describe_shared(section: Section, result: Checked, name: str, prefix: str) -> None:
    """Super-thinning and Voronoi residuals. `prefix` starts the names of the figures."""
    points, function, window = result.thinned, result.l_function, result.window
    kept = int(points.observed.sum())
    caption = (
        f"Super-thinning drops events where the rate is high, which leaves {kept:,}, and adds "
        f"{len(points.t) - kept:,} points where it is low. If the rate is right, they are uniform. Grey "
        "bands hold 95% of uniform "
    )
    caption += "patterns, in (b) at each distance." if function else "patterns."
    if points.share < 1:
        caption += f" To bound the work, they are a random {points.share:.2%} of the full pattern."
    if function and function.tests()["l_function"].rejected:
        distance = function.r[function.extreme[0]]
        caption += f" The pattern departs most at {number(distance)} {window.projection.unit}."
    section.figure(f"{prefix}super_thinned", plots.super_thinned(points, function, window), caption)
    if result.voronoi:
        caption = _voronoi_caption(result.voronoi, window)
        section.figure(f"{prefix}voronoi", plots.voronoi(result.voronoi, window, name), caption)


def place(window: Window, x: float, y: float) -> str:
    """A point of a map, in words."""
    if window.projection.planar:
        return f"({number(x)}, {number(y)})"
    x = (x + 180) % 360 - 180
    return f"{abs(y):.2f}°{'NS'[int(y < 0)]} {abs(x):.2f}°{'EW'[int(x < 0)]}"


def _voronoi_caption(residuals: VoronoiResiduals, window: Window) -> str:
    cells, values = residuals.tessellation, residuals.standardised
    caption = (
        "Voronoi residuals: red where more events came than expected, and blue where fewer. The strongest "
        "colours are as wrong as one rate for the whole region is at its worst."
    )
    if cells.sampled:
        caption += (
            f" To bound the work, {len(values):,} random events have cells, and all {len(cells.cell):,} are "
            "counted in them."
        )
    shapes = map_shapes(cells, window)
    for sign, word in ((1, "excess"), (-1, "shortfall")):
        if sign * values[cell := int(np.argmax(sign * values))] > 1e-6:
            inside = shapes[cell].representative_point()
            caption += (
                f" The worst {word} is around {place(window, inside.x, inside.y)}: {cells.counts[cell]:,} "
                f"observed, {number(residuals.expected[cell])} expected."
            )
    return caption
