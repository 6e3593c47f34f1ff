"""Chapter 1: examples of Poisson and Hawkes processes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.experiments.truths import Truth
from omori.papers.gordon2017 import lags, parts
from omori.papers.sheet import Sheet
from omori.plots import style
from omori.process.backgrounds.grid import GridBackground
from omori.process.simulator import Cascade, fixed_mainshocks
from omori.settings.config import truth_settings
from omori.settings.papers import FOLDER, read_yaml
from omori.support.seeds import generator

_POINTS, _DAYS = 300, 2000.0


def build(sheet: Sheet, inputs: Mapping[str, Any]) -> None:
    for number, draw in enumerate((_poisson, _in_time, _in_space), 1):
        sheet.figure(f"figure-1.{number}", draw(generator(parts.SEED, "introduction", number)))


def _poisson(rng: np.random.Generator) -> Figure:
    made, row = style.figure(1, 2, height=3.3)
    x, y = (np.indices((50, 50)) + 0.5) / 50
    shapes = np.ones((1, 1)), np.exp(3 * x - 8 * (y - 0.5) ** 2)
    top = _POINTS * shapes[1].max() / shapes[1].mean()
    for axes, shape, title in zip(row, shapes, ("Homogeneous", "Inhomogeneous"), strict=True):
        background = GridBackground(Region.box(0, 1, 0, 1), _POINTS * shape / shape.mean())
        points = background.mainshocks(rng, 1, 0, 1)[0]
        shade = axes.imshow(
            background.rates.T, "Oranges", vmin=0, vmax=top, origin="lower", extent=(0, 1, 0, 1)
        )
        style.dots(axes, points.x, points.y, 7, color="black")
        axes.set(xlabel="x", ylabel="y", title=title)
    parts.letter(made).colorbar(shade, ax=row, label="Points per unit area", shrink=0.8)
    return made


def _in_time(rng: np.random.Generator) -> Figure:
    triggering = lags.Triggering(stats.expon(scale=30), 0.6)
    times = lags.simulate(rng, triggering, _DAYS)[0].t
    t = np.union1d(np.linspace(0, _DAYS, 2000), np.append(times, times + 1e-6))
    lag = t[:, None] - times
    rate = lags.MU + triggering.K * (triggering.density.pdf(lag) * (lag > 0)).sum(axis=1)
    made, axes = style.figure(height=2.6)
    axes.plot(t, rate, linewidth=0.9, label="Conditional rate")
    axes.axhline(lags.MU, color=style.GREY, linestyle="--", linewidth=0.7, label="Background, μ")
    axes.plot(times, np.zeros(len(times)), "|", color="black", label="Events")
    axes.set(xlim=(0, _DAYS), xlabel="Time (days)", ylabel="Events per day")
    made.legend(loc="outside lower center", ncols=3)
    return made


def _in_space(rng: np.random.Generator) -> Figure:
    anchors = read_yaml(FOLDER / "gordon2017" / "paper.yaml")["anchors"]
    truth = Truth.of(truth_settings(anchors["two_laws"] | {"offsets": [anchors["wide"]]}))
    days, region = truth.window.duration, truth.window.plane
    mainshocks = Events.of(rng.uniform(0, days, _POINTS), *region.sample(rng, _POINTS))
    simulation = Cascade(fixed_mainshocks(mainshocks), truth.triggering, truth.magnitudes, region).simulate(
        rng, 0, days
    )
    made, axes = style.figure(width=5.4, height=4.0)
    for triggered, colour, label in ((False, "black", "Background"), (True, "red", "Triggered")):
        events = simulation.events[(simulation.generation > 0) == triggered]
        style.dots(axes, events.x, events.y, 9, color=colour, label=label)
    axes.set(xlabel="x", ylabel="y", aspect=1)
    made.legend(loc="outside lower center", ncols=2)
    return made
