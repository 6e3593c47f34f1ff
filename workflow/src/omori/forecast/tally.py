"""Simulating one window, and keeping only counts, so that memory does not grow with the simulations."""

import dataclasses
from collections.abc import Callable, Iterable

import numpy as np

from omori.catalog.events import Events
from omori.estimation.model import Model
from omori.forecast.gridded import ON_EDGE
from omori.forecast.lattice import Lattice
from omori.forecast.sample import Sample
from omori.process.simulator import Continuations
from omori.support.arrays import Floats, Ints
from omori.support.records import record

PART = 1000
"""Simulations that share one random generator. Jobs take whole parts, so batching changes nothing."""

Sink = Callable[[Events, Ints, range], None]
"""Takes events with unprojected places, the simulation that each is from, and the simulations covered."""


@record("forecast_tally")
class Tally:
    """Whole numbers only, so tallies add up exactly in any order."""

    simulations: int
    cut_short: int
    events: int
    """Of any magnitude, in the cells that count."""
    pixels: Ints
    """Rows of (a pixel of the lattice, its events)."""
    frequencies: Ints
    """Rows of (a threshold, a count of events at or above it, the simulations with that count)."""
    sample: Sample | None = None
    """From the first part alone."""

    @classmethod
    def sum(cls, tallies: Iterable["Tally"]) -> "Tally":
        total = cls(0, 0, 0, np.empty((0, 2), np.int64), np.empty((0, 3), np.int64))
        for tally in tallies:
            total = cls(
                total.simulations + tally.simulations,
                total.cut_short + tally.cut_short,
                total.events + tally.events,
                _merged(np.vstack([total.pixels, tally.pixels])),
                _merged(np.vstack([total.frequencies, tally.frequencies])),
                total.sample or tally.sample,
            )
        return total


def _merged(rows: Ints) -> Ints:
    """The rows in order, with the last column added up over those that agree in the others."""
    rows = rows[np.lexsort(rows[:, -2::-1].T)]
    first = np.flatnonzero(np.diff(rows[:, :-1], axis=0, prepend=-1).any(axis=1))
    return np.column_stack([rows[first, :-1], np.add.reduceat(rows[:, -1], first)])


def parts(simulations: int) -> list[range]:
    return [range(first, min(first + PART, simulations)) for first in range(0, simulations, PART)]


def tally_part(
    model: Model,
    blocks: Iterable[tuple[range, Continuations]],
    lattice: Lattice | None,
    thresholds: Floats,
    sink: Sink | None = None,
    sampled: tuple[float, float, int] | None = None,
) -> Tally:
    """Count blocks of simulations, each given with its numbers. `sink` gets events from the first threshold.

    To keep a sample of those events, `sampled` gives the window's start and end, and how many to keep.
    """
    pixels = np.zeros(lattice.pixel_count + 1 if lattice else 1, np.int64)
    frequencies, simulations, counted, cut_short, sample = [], 0, 0, 0, Sample.empty()
    for block, drawn in blocks:
        events, catalog, n = drawn.events, drawn.catalog, len(block)
        x, y, in_grid = events.x, events.y, np.ones(len(events), bool)
        if lattice is not None:
            x, y = model.window.projection.inverse(x, y)
            pixel, in_grid = lattice.locate(x, y)
            np.add.at(pixels, pixel, 1)
        simulations += n
        counted += int(in_grid.sum())
        cut_short += int(drawn.cut_short.sum())
        rows = np.flatnonzero(in_grid & ~(events.m < thresholds[0] - ON_EDGE))
        if sink is not None:
            sink(dataclasses.replace(events, x=x, y=y)[rows], catalog[rows] + block.start, block)
        if sampled is not None:
            start, end, most = sampled
            cell = 0 * rows if lattice is None else lattice.cell_of(pixel[rows])
            elapsed = (events.t[rows] - start) / (end - start)
            sample = sample.extended(
                block.stop, catalog[rows] + block.start, cell, events.m[rows], elapsed, most
            )
        for k, threshold in enumerate(thresholds):
            rows = rows[~(events.m[rows] < threshold - ON_EDGE)]
            frequencies.append(np.column_stack([[k] * n, np.bincount(catalog[rows], minlength=n), [1] * n]))
    used = np.flatnonzero(pixels[:-1])
    return Tally(
        simulations,
        cut_short,
        counted,
        np.column_stack([used, pixels[used]]),
        _merged(np.vstack(frequencies)),
        None if sampled is None else sample,
    )
