"""A model that is a background plus triggering. Its parts give it a rate, a simulation and a ranking."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
import pandas as pd

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.estimation.abilities import Declusters, HasIntensity, Simulates
from omori.estimation.following import followed
from omori.estimation.model import Standing
from omori.estimation.own_productivity import courses, from_prior, surplus, with_own_productivities
from omori.process.backgrounds.base import Background
from omori.process.backgrounds.varying import VaryingBackground
from omori.process.depths import Depths
from omori.process.detection import Detected
from omori.process.magnitudes import Magnitudes
from omori.process.simulator import Cascade
from omori.process.triggering.base import Triggering
from omori.process.triggering.footprint_draws import Placer
from omori.process.triggering.footprints import Course, Footprints, Trace
from omori.support.arrays import Floats
from omori.support.latest import keeps_latest

TIME, SPACE = "models of time alone", "models of space and time"


class Hawkes(Declusters, HasIntensity, Simulates):
    """lambda = the share recorded x (background + the sum over earlier events of their triggering)."""

    lack: ClassVar[str] = "has no rate given other events than its own"

    if TYPE_CHECKING:  # a kind has these as fields or as properties

        @property
        def background(self) -> Background: ...

        @property
        def triggering(self) -> Triggering: ...

        @property
        def event_intensity(self) -> Floats:
            """At each of its own events, before the share that is recorded. A kind with footprints has it."""

    @property
    def n_parameters(self) -> int | None:
        """Those that were estimated, with one for the background's total. None if they have no count."""
        return None

    @property
    def region(self) -> Region | None:
        return self.window.plane if self.in_space else None

    @property
    def depths(self) -> Depths | None:
        """The factor in depth, for a fit that has one."""
        return None

    @property
    def footprints(self) -> tuple[Footprints, float] | None:
        """For a fit that has them: their rule, and the share of a large shock's children that follow one."""
        return None

    def with_later_footprints(self) -> Self:
        """For what comes after a fit that had no shock to show a footprint: any larger one then gets one."""
        return self

    @cached_property
    def _traces(self) -> list[Trace]:
        """The footprints of its own events, which every simulation needs."""
        return [] if self.footprints is None else self.footprints[0].traces(self.events)

    def parents(self, events: Events | None) -> Events:
        """Its own events or the ones given, with whatever else their triggering depends on."""
        return self.events if events is None else events

    def intensity(self, t: Floats, x: Any = np.nan, y: Any = np.nan, events: Events | None = None) -> Floats:
        points, parents = Events.of(np.atleast_1d(t), x, y), self.parents(events)
        rates = self.background_given(events).at(points) + self.triggering.rate(parents, points)
        if known := self._courses(events, points.t):
            rates += surplus(self, known, parents, points, in_space=True)
        return rates * self.recorded(points.t, events)

    def rate_in_time(self, t: Floats, events: Events | None = None) -> Floats:
        """Events per day in the whole region."""
        parents = self.parents(events)
        triggered = self.triggering.in_time(parents, t, self.triggering.shares(parents, self.region))
        if known := self._courses(events, t):
            triggered += surplus(self, known, parents, Events.of(t), in_space=False)
        return (self.background_given(events).in_time(t) + triggered) * self.recorded(t, events)

    def integrate(
        self, times: Floats, cells: Sequence[Region] | None = None, events: Events | None = None
    ) -> Floats:
        times, law, parents = np.asarray(times, float), self.triggering, self.parents(events)
        edges = self._edges(times, events)
        moved: Floats = np.zeros(1)
        if self.footprints is not None and ((known := self._courses(events, times)) or cells is not None):
            rule, share = self.footprints
            within = [rule.region] if cells is None else cells
            moved = share * rule.moved(law, parents, times, within, self.recording(events), known)
        parents, regions = parents[parents.t < times.max()], [self.region] if cells is None else cells
        background = self.background_given(events)
        columns: list[Floats] = [np.empty((len(times) - 1, 0))]
        for first in range(0, len(regions), 16):
            shares = np.column_stack([law.shares(parents, region) for region in regions[first : first + 16]])
            counts = background.expected(edges, None if cells is None else cells[first : first + 16])
            counts += law.expected(parents, edges, shares)
            columns.append(self._recorded_counts(counts, edges, times, events))
        return np.hstack(columns) + moved

    def _edges(self, times: Floats, events: Events | None) -> Floats:
        """The times, and those between them at which the recorded share changes."""
        if (recording := self.recording(events)) is None:
            return times
        return np.union1d(times, recording.days[(recording.days > times[0]) & (recording.days < times[-1])])

    def _recorded_counts(self, counts: Floats, edges: Floats, times: Floats, events: Events | None) -> Floats:
        """From all events between `_edges` to the recorded ones between `times`."""
        if (recording := self.recording(events)) is None:
            return counts
        running = np.cumsum(counts * recording.at(edges[1:])[:, None], axis=0)
        return np.diff(np.insert(running, 0, 0.0, axis=0)[np.searchsorted(edges, times)], axis=0)

    def recorded(self, t: Floats, events: Events | None = None) -> Floats:
        """The rate of recorded events over that of the background and triggering, at each time."""
        if (recording := self.recording(events)) is None:
            return np.ones(len(t))
        return recording.exactly_at(self.events if events is None else events, t)

    def recording(self, events: Events | None) -> Detected | None:
        """What the network records, given these events. None if that is everything."""
        if self.detected is None or events is None or events is self.events:
            return self.detected
        return self._followed(events)

    @keeps_latest
    def _followed(self, events: Events) -> Detected:
        assert self.detected is not None
        first, last = events.t.min(initial=0.0), events.t.max(initial=self.window.duration)
        detection = followed(self.detected.detection, events, self.window.duration)
        return detection.recording(events, first, last + self.window.duration)

    def _courses(self, events: Events | None, t: Floats) -> Mapping[complex, Course]:
        """The large shocks' own productivities, if a time is after the window and `events` are given."""
        if self.footprints is None or events is None or not np.any(t > self.window.duration):
            return {}
        return self._learnt(events)

    @keeps_latest
    def _learnt(self, events: Events) -> Mapping[complex, Course]:
        return courses(self, events, np.empty(0))

    def background_given(self, events: Events | None) -> Any:
        """The background, for a kind in which it depends on the events so far."""
        return self.background

    def cascade(self, start: float, history: Events | None, magnitudes: Magnitudes) -> Cascade:
        marks = () if self.depths is None else (self.depths,)
        move = None
        if self.footprints is not None:
            rule, share = self.footprints
            move = Placer(rule, share, self._traces + ([] if history is None else rule.traces(history)))
        return Cascade(
            self.background.mainshocks, self.triggering, magnitudes, self.region, marks=marks, move=move
        )

    def replicated(self, rng: np.random.Generator) -> Cascade:
        """Its large shocks differ in productivity as real ones do. `_traces` already has the history's."""
        if self.footprints is None:
            return super().replicated(rng)
        return with_own_productivities(self.cascade(0.0, None, self.observed_magnitudes), from_prior(rng))

    def details(self) -> dict[str, Any]:
        details = super().details()
        if (depths := self.depths) is not None:
            unknown = int(np.sum(~depths.known(self.events.targets)[0]))
            found = {name: getattr(depths, name) for name in ("width", "unrelated", "fixed")}
            details["depth"] = found | {"n_unknown": unknown}
        if self.footprints is not None:
            rule, events = self.footprints[0], self.events
            shocks = events[rule.holds(events)]
            table = pd.DataFrame({"time": self.window.times(shocks.t).astype(str), "magnitude": shocks.m})
            table["radius"] = rule.radius(shocks.m)
            table["events"] = [len(trace.t) - 1 for trace in self._traces]
            table["aftershocks"] = self.triggering.productivity(shocks)
            details["footprints"] = table.to_dict("records")
        if isinstance(varying := self.background, VaryingBackground):
            days = np.linspace(0, self.window.duration, 101)
            rates = np.diff(varying.level.cumulative(days)) / np.diff(days) * varying.total
            details["background_in_time"] = {"days": days, "rates": rates, "exponent": varying.exponent}
        return details

    def standing(self) -> Standing | str:
        if self.n_parameters is None:
            return super().standing()
        if self.background.n_parameters is None:
            return "each event's own kernel counts in its background rate"
        if self.depths is not None:
            return "its likelihood includes the depths"
        if not math.isfinite(self.log_likelihood):
            return "its likelihood is zero"
        count = self.n_parameters + self.background.n_parameters - 1
        of = "times and places" if self.in_space else "times alone"
        alone = f"no other fit has a comparable likelihood of the {of}"
        return Standing(
            count, 2 * (count - self.log_likelihood), SPACE if self.in_space else TIME, "AIC", alone
        )
