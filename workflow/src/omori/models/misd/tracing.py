"""Great shocks after the fit. Each is a point until its aftershocks so far trace a line."""

import dataclasses
import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.process.simulator import MAX_EVENTS, Cascade, Sampler
from omori.process.triggering.histogram import HistogramTriggering
from omori.process.triggering.ruptures import DAYS, Ruptures, find_ruptures

_STAGES = (1 / 24, 1 / 4, DAYS, np.inf)  # the days after a shock at which its line is traced afresh


class Stage(NamedTuple):
    """From day `start` to day `end`, a `parent` follows a `law` in which it is a line."""

    parent: Events
    start: float
    end: float
    law: HistogramTriggering


def stages(law: HistogramTriggering, events: Events, window: Window) -> Iterator[Stage]:
    """Each line is traced by the events before its stage alone, so a rate never looks ahead."""
    for first, last in itertools.pairwise(_STAGES):
        if (found := find_ruptures(events, window, first, window.duration)) is not None:
            lined = _with_lines(law, found)
            for row in np.flatnonzero(found.of(events) >= 0):
                yield Stage(events[[row]], events.t[row] + first, events.t[row] + last, lined)


def with_traced(cascade: Cascade, law: HistogramTriggering, history: Events, window: Window) -> Cascade:
    """The cascade, with the lines that a `history` traces after the fit."""
    if (found := find_ruptures(history, window, DAYS, window.duration)) is None:
        return cascade
    return _Traced(**vars(cascade), spread=_with_lines(law, found))


def _with_lines(law: HistogramTriggering, found: Ruptures) -> HistogramTriggering:
    """If the fit had no line, the width about one grows at half the rate of a point's range."""
    assert law.zones is not None
    if (old := law.layout.ruptures) is None:
        law = dataclasses.replace(law, zones=dataclasses.replace(law.zones, line_rate=law.zones.rate / 2))
    else:
        found = Ruptures(
            np.append(old.t, found.t), np.append(old.m, found.m), np.vstack([old.ends, found.ends])
        )
    return dataclasses.replace(law, layout=dataclasses.replace(law.layout, ruptures=found))


@dataclass(frozen=True, kw_only=True)
class _Traced(Cascade):
    """Places come from `spread`, even when a forecast's draw of the parameters replaces the triggering."""

    spread: HistogramTriggering

    def sampler(
        self, start: float, end: float, history: Events | None = None, max_events: int = MAX_EVENTS
    ) -> Sampler:
        law: Any = _Respread(self.triggering, self.spread)
        return Cascade.sampler(dataclasses.replace(self, triggering=law), start, end, history, max_events)


class _Respread:
    def __init__(self, law: Any, spread: HistogramTriggering):
        self.productivity, self.lag_cdf, self.lag_quantile = law.productivity, law.lag_cdf, law.lag_quantile
        self.offsets = spread.offsets
