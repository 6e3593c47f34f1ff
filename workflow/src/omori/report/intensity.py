"""Series, maps and voxels of a model's intensity: their files, and their part of the report."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from omori.catalog.window import Window
from omori.estimation.abilities import HasIntensity
from omori.evaluation import rate_grids
from omori.models.hybrid_kernel.model import HybridKernel
from omori.plots import intensity as plots
from omori.plots import maps
from omori.report.section import Section
from omori.support.errors import OmoriError
from omori.support.files import atomic, write_csv

FORMAT_VERSION = 1


def describe(section: Section, model: HasIntensity, settings: Mapping[str, Any]) -> None:
    """What a study's `intensity` settings ask for. The files go beside the figures."""
    if places := settings["places"]:
        with _blaming("places"):
            write_csv(
                section.folder / "series.csv",
                pd.concat([rate_grids.series(model, place) for place in places]),
            )
    if times := settings["times"]:
        with _blaming("times"):
            snapshots = [rate_grids.snapshot(model, time, settings["grid"]) for time in times]
        write_csv(section.folder / "maps.csv", pd.concat(snapshots))
    if "voxels" in settings:
        with _blaming("voxels"):
            arrays: dict[str, Any] = rate_grids.voxels(model, settings["voxels"])
        section.text(
            f"The intensity on a grid of {' × '.join(map(str, settings['voxels']))} is in voxels.npz."
        )
        with atomic(section.folder / "voxels.npz") as partial, partial.open("wb") as file:
            np.savez(file, format_version=FORMAT_VERSION, start=model.window.start, **arrays)
    for number, place in enumerate(places, 1):
        _series(section, f"series-{number}", model, place, "")
    for number, time in enumerate(times, 1):
        _map(section, f"map-{number}", model, rate_grids.day_in(model.window, time), "")


@contextmanager
def _blaming(key: str) -> Iterator[None]:
    try:
        yield
    except OmoriError as error:
        raise OmoriError(f"intensity.{key}: {error}") from None


def describe_largest(section: Section, model: HasIntensity) -> None:
    """The intensity where the largest event struck, and across the region soon after."""
    targets, window = model.events.targets, model.window
    row = int(np.argmax(targets.m)) if targets.has_magnitudes else len(targets) // 2
    which = "the largest event" if targets.has_magnitudes else "the middle event"
    place = [float(axis[row]) for axis in maps.places(window, targets)]
    _series(section, "intensity-series", model, place, f", the place of {which}")
    day = min(targets.t[row] + min(2.0, window.duration / 50), window.duration)
    _map(section, "intensity-map", model, day, f", {day - targets.t[row]:.2g} days after {which}")


def _series(section: Section, name: str, model: HasIntensity, place: Sequence[float], aside: str) -> None:
    caption = f"The intensity at ({place[0]:.6g}, {place[1]:.6g}){aside}."
    models, clock = {model.kind: model}, None
    if isinstance(model, HybridKernel):
        pairs = dict.fromkeys([model.pair.name, *(["G-G"] if "G-G" in model.candidates else [])])
        models, clock = {pair: model.with_pair(pair) for pair in pairs}, model.temporal
        caption += " (a) In real time. (b) In transformed time, where the smoothing is done."
    section.figure(name, plots.at_place(models, place, clock), caption)


def _map(section: Section, name: str, model: HasIntensity, day: float, aside: str) -> None:
    caption = (
        f"The intensity {_when(model.window, day)}{aside}. Circles are the events within "
        f"{model.window.duration / 100:.3g} days of then."
    )
    section.figure(name, plots.at_time(model, day), caption)


def _when(window: Window, day: float) -> str:
    if window.dated:
        return f"at {window.times(day)[0]:%Y-%m-%d %H:%M} UTC"
    return f"on day {day - window.day(0):.7g}"
