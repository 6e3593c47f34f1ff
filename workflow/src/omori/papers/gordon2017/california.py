"""Sections 2.2.2, 2.2.6 and 2.3.1, and appendix C: the California catalog and its fits."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from scipy.optimize import least_squares

from omori.catalog.cleaned import read_cleaned
from omori.catalog.select import Selection, select
from omori.catalog.window import coordinates
from omori.estimation.histogram.summaries import power_law
from omori.models import load
from omori.models.misd.model import Misd
from omori.papers.gordon2017 import parts, relm
from omori.papers.sheet import Sheet
from omori.plots import maps, misd, style
from omori.plots.misd_variants import draw_fault_distances
from omori.settings.papers import FOLDER, read_yaml
from omori.support.arrays import Floats


def build(sheet: Sheet, inputs: Mapping[str, Any]) -> None:
    fits = [load(inputs[name], Misd) for name in ("isotropic", "two", "twenty", "to_fault")]
    isotropic, two, twenty, to_fault = fits
    learning = read_yaml(FOLDER / "gordon2017" / "paper.yaml")["anchors"]["learning"]
    selection = select(read_cleaned(inputs["catalog"]), learning | {"min_magnitude": 2.5}, "degrees")[0]
    magnitudes, inside = selection.events.m, relm.helmstetter().cell_of(*coordinates(selection.catalog)) >= 0
    sheet.figure("figure-2.1", _lines(two))
    sheet.figure("figure-2.5", _catalog(selection))
    counts = {
        "Events": len(magnitudes),
        "Events from magnitude 3": isotropic.n_events,
        "Events outside the CSEP region": np.sum(~inside),
        "Events from magnitude 4.95 in the CSEP region": np.sum(inside & (magnitudes >= 4.95)),
        "Largest magnitude": magnitudes.max(),
    }
    sheet.values("text-section-2.2.6", counts)
    sheet.figure("figure-2.6", _isotropic(isotropic))
    sheet.figure("figure-2.7", _anisotropic(two, twenty))
    test = two.comparisons["direction"]
    values = _through_centres(isotropic) | {"Chi-squared between directions": test.chi_squared}
    for name, model in (("isotropic", isotropic), ("2 directions", two)):
        values[f"Background events, {name}"] = model.n_background
        values[f"Background percent, {name}"] = 100 * model.n_background / model.n_events
    sheet.values("text-section-2.3.1", values, f"The test has {test.degrees_of_freedom} degrees of freedom.")
    note = (
        f"It leaves {to_fault.n_background:,.0f} background events. That cannot be compared with the "
        "epicentral fit, as distance to a line is not a density in the plane."
    )
    sheet.figure("figure-7.1", _to_fault(to_fault, isotropic), note)


def _lines(model: Misd) -> Figure:
    field, events, window = model.layout.strikes, model.events, model.window
    assert field is not None
    lines, reach = field.lines(events.x, events.y), field.radius
    eligible = (lines.radius == reach) & (lines.neighbours >= 50) & (lines.neighbours <= 300)
    made, row = style.figure(1, 3, height=2.7)
    for axes, wanted in zip(row, (0.95, 0.5, 0.1), strict=True):
        best = np.argmin(np.abs(lines.r_squared - wanted) + ~eligible)
        (x,), (y,) = maps.places(window, events[[best]])
        near = (
            np.maximum(abs(field.sources.x - events.x[best]), abs(field.sources.y - events.y[best])) <= reach
        )
        style.dots(axes, *maps.places(window, field.sources[near]), 9, color=style.BLUE)
        axes.axline((x, y), slope=np.tan(lines.strike[best]), color="black", linewidth=0.8)
        axes.plot(x, y, "*", color=style.RED, markersize=11, mec="white", mew=0.5)
        axes.set(xlim=(x - reach, x + reach), ylim=(y - reach, y + reach), aspect=1)
        axes.set_title(f"R² = {lines.r_squared[best]:.0%}")
        maps.label_degrees(axes.xaxis, window, longitude=True)
        maps.label_degrees(axes.yaxis, window, longitude=False)
        axes.locator_params(nbins=3)
    return parts.letter(made)


def _catalog(selection: Selection) -> Figure:
    events, window = selection.events, selection.window
    made, (left, right) = style.figure(1, 2, height=4.2, width_ratios=[1.3, 1])
    parts.draw_map(left, window)
    style.dots(left, *maps.places(window, events), 0.8, color=style.BLUE, alpha=0.4)
    right.hist(events.m, np.arange(2.5, events.m.max() + 0.1, 0.1) - 1e-6, density=True, log=True)
    right.set(xlabel="Magnitude", ylabel="Density", box_aspect=1)
    return parts.letter(made)


def _draw_part(axes: Axes, name: str, models: Mapping[str, Any]) -> None:
    """The models share their bins."""
    bins = {label: model.details()["bins"][name] for label, model in models.items()}
    estimates = {label: (model.parameters[name], bins[label]["pairs"]) for label, model in models.items()}
    parts.draw_bins(axes, name, next(iter(bins.values()))["edges"], estimates)


def _through_centres(model: Misd) -> dict[str, float]:
    """d and q by least squares on h itself, which the few highest bins decide."""
    edges, start = model.layout.rings, model.details()["power_law"]

    def misfit(x: Floats) -> Floats:
        law = power_law(np.exp(x[0]), x[1])
        return law.distance_density((edges[:-1] + edges[1:]) / 2) - model.parameters["h"]

    log_d, q = least_squares(misfit, [np.log(start["d"]), start["q"]]).x
    return {"d": float(np.exp(log_d)), "q": float(q)}


def _isotropic(model: Misd) -> Figure:
    made, ((h, background), (kappa, g)) = style.figure(2, 2, height=6.0, height_ratios=[1.2, 1])
    for axes, name in ((h, "h"), (kappa, "kappa"), (g, "g")):
        _draw_part(axes, name, {"Estimate": model})
    details = model.details()
    for name, law, dashes in (("Centres", _through_centres(model), "-"), ("Logs", details["power_law"], ":")):
        label = f"{name}:\nd = {law['d']:.3g}, q = {law['q']:.3f}"
        misd.draw_curve(
            h, "h", power_law(**law), {"g": details["bins"]["g"]}, color="black", ls=dashes, label=label
        )
    h.legend(loc="lower left", fontsize=7)
    parts.draw_background(background, model)
    return parts.letter(made)


def _anisotropic(two: Any, twenty: Any) -> Figure:
    made, (top, (sides, background), (kappa, g)) = style.figure(3, 2, height=8.2, height_ratios=[1, 1.4, 1])
    for axes, model in zip(top, (twenty, two), strict=True):
        h, pairs = model.parameters["h_r_theta"][0], model.details()["h_r_theta"]["pairs"][0]
        shown = np.where(pairs.mean(axis=1, keepdims=True) < 1, np.nan, h.clip(1e-3))
        mesh = parts.draw_directions(axes, model.layout.rings, shown, LogNorm(1e-3, 100), "degrees")
    maps.colour_bar(top[1], mesh, "h(r, θ), per degree and radian")
    halves = {label: (h[:, side], pairs[:, side]) for side, label in enumerate(("θ ≤ 45°", "θ > 45°"))}
    parts.draw_bins(sides, "h", two.layout.rings, halves)
    sides.set_ylabel("h(r, θ), per degree and radian")
    parts.draw_background(background, two)
    _draw_part(kappa, "kappa", {"Estimate": two})
    _draw_part(g, "g", {"Estimate": two})
    return parts.letter(made)


def _to_fault(model: Misd, epicentral: Misd) -> Figure:
    made = Figure(figsize=(style.WIDE, 5.9), layout="constrained")
    panels = made.subplot_mosaic("ab;ac", width_ratios=[1.15, 1])
    parts.draw_background(panels["a"], model)
    draw_fault_distances(panels["b"], model)
    _draw_part(panels["c"], "h", {"To the fault": model, "Epicentral": epicentral})
    return parts.letter(made)
