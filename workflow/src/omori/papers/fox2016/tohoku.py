"""Section 5 and appendix E: the Tohoku catalog."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from omori.experiments.truths import Truth
from omori.models import load
from omori.models.misd.model import Misd
from omori.papers.fox2016 import parts
from omori.papers.sheet import Sheet
from omori.plots import maps, misd, style
from omori.plots.declustering import background_map
from omori.plots.experiments import BINNED, legend_below
from omori.process.triggering.power_law import PowerLawTriggering
from omori.settings.config import truth_settings
from omori.settings.papers import FOLDER, read_yaml
from omori.uncertainty.bootstrap import Bootstrap

_OGATA_CUTOFF = 4.5


def build(sheet: Sheet, inputs: Mapping[str, Any]) -> None:
    model = load(inputs["model"], Misd)
    fault = load(inputs["fault"], Misd)
    bootstrap, window, events = Bootstrap.load(inputs["bootstrap"]), model.window, model.events
    anchors = read_yaml(FOLDER / "fox2016" / "paper.yaml")["anchors"]
    law = dataclasses.replace(Truth.of(truth_settings(anchors["truth"])).triggering, m0=_OGATA_CUTOFF)
    sheet.figure("figure-11", _catalog(model))
    sheet.figure("figure-12", background_map(model.background, window))
    sheet.figure("figure-13", _against_ogata(model, bootstrap, law))
    smoothed = anchors["smooth_truth"]["mu"]
    timely = (events.t >= window.day(smoothed["start"])) & (events.t < window.day(smoothed["end"]))
    low, high = np.ravel(bootstrap.interval("n_background"))
    counts = {
        "Events": model.n_events,
        "Events from magnitude 7.4": np.sum(events.m >= 7.4),
        "Events smoothed in section 4.3": np.sum(timely & (events.m >= smoothed["min_magnitude"])),
        "Mainshocks": model.n_background,
        "Mainshocks, percent": 100 * model.n_background / model.n_events,
        "Mainshocks, low": low,
        "Mainshocks, high": high,
    }
    sheet.values("text-section-5", counts)
    sheet.figure("figure-S8", background_map(fault.background, window))
    sheet.figure("figure-S9", _both_distances(model, fault))
    sheet.values("text-appendix-E", {"Mainshocks": fault.n_background})


def _catalog(model: Misd) -> Figure:
    window, events = model.window, model.events
    made, (left, right) = style.figure(1, 2, height=4.0, width_ratios=[1, 2], sharey=True)
    maps.draw_frame(left, window)
    x, y = maps.places(window, events)
    parts.draw_events(left, events, x, y, starred=8.5)
    parts.draw_events(right, events, style.time_axis(right, window, events.t), y, starred=8.5)
    left.set_title("(a)")
    right.set_title("(b)")
    return made


def _against_ogata(model: Misd, bootstrap: Bootstrap, law: PowerLawTriggering) -> Figure:
    made, row = style.figure(1, 3, height=2.9)
    for axes, name in zip(row, BINNED, strict=True):
        edges = model.details()["bins"][name]["edges"]
        parts.draw_fit(
            axes, name, edges, model.parameters[name], bootstrap.interval(name), law, "Ogata (1998)"
        )
        axes.set(**misd.axis_labels(name, "degrees"))
    legend_below(made, row[0])
    return made


def _both_distances(model: Misd, fault: Misd) -> Figure:
    made, row = style.figure(1, 3, height=2.9)
    for axes, name in zip(row, BINNED, strict=True):
        levels = []
        for fit, colour, label in ((model, "#aaaaaa", "Epicentral"), (fault, style.BLUE, "To the fault")):
            bins, values = fit.details()["bins"][name], fit.parameters[name]
            misd.draw_histogram(axes, bins["edges"], values, None, None, name != "kappa", colour, label)
            levels += list(values[bins["pairs"] > 0.1])
        axes.set(ylim=(min(levels) / 4, max(levels) * 2), **misd.axis_labels(name, "degrees"))
    legend_below(made, row[0])
    return made
