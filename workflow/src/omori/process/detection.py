"""Which of the events above the cutoff a network records.

With x = exp(-beta (m - m0)), which is uniform under a Gutenberg-Richter law, an event is recorded with the
probability exp(-(N x)^s). The network's load is N(t) = (T R(t))^v, for a blind time T and the rate R that the
earlier recorded events trigger. For s = v = 1 this is the model of Hainzl (2021). For a large s it is a sharp
limit that falls by v p / b for each tenfold of time, as in Helmstetter, Kagan and Jackson (2006).
"""

from dataclasses import field
from typing import Any

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Completeness, Recording
from omori.kernels.recording import mean_survival
from omori.process.triggering.omori import OmoriLaw
from omori.support.arrays import Bools, Floats, Ints
from omori.support.records import record

_IDLE = 0.03  # a value of N^s below which next to nothing is missed
_RATIO = 4.0  # between the successive lags at which the load is found
_STEP = 0.03  # in the log of the share, within which successive intervals are joined
_LEVELS = 48
_MOST_ORPHANS = 2.0  # for each event that has a recorded cause
_MOST_MAGNITUDES = 2_000_000


def bounded_power(base: Floats, exponent: float) -> Floats:
    return np.exp(np.minimum(exponent * np.log(np.maximum(base, 1e-300)), 50))


def recorded_share(load: Floats, sharpness: float, top: Floats | float = 1.0) -> Floats:
    """The integral of exp(-(N x)^s) over x from 0 to `top`."""
    share = np.empty(len(load))
    mean_survival(load * top, float(sharpness), share)
    return share * top


@record("detection", kw_only=True)
class Detection:
    b_value: float
    lowest: float
    """m0: the cutoff, less half the step to which magnitudes are rounded."""
    highest: float
    step: float
    load: OmoriLaw | None
    """None if the network is never too busy."""
    blind_time: float = 0.0
    """In days. `load` includes it."""
    sharpness: float = 1.0
    response: float = 1.0
    """v. Below 1, the limit falls more slowly than the rate, as it does after many large shocks."""
    periods: Floats = field(default_factory=lambda: np.zeros(1))
    factors: Floats = field(default_factory=lambda: np.ones(1))
    """On the blind time, from the start of each of the `periods` on. The first holds before too."""
    completeness: Completeness | None = None
    in_time: tuple[float, OmoriLaw] | None = None
    """The background rate and triggering of a temporal ETAS, which give the aftershocks of missed events."""

    @property
    def beta(self) -> float:
        return self.b_value * np.log(10)

    def summary(self) -> dict[str, Any]:
        """For `fit.json`. Each period starts on a day of the window, and has a blind time in seconds."""
        if self.load is None:
            return {"b_value": self.b_value}
        blind = self.factors * self.blind_time * 86400
        periods = [{"start": day, "blind_time": time} for day, time in zip(self.periods, blind, strict=True)]
        shape = {"sharpness": self.sharpness, "response": self.response}
        return {"b_value": self.b_value, **shape, "periods": periods}

    def load_at(self, events: Events, t: Floats) -> Floats:
        """N at ordered times, given the recorded `events`."""
        if self.load is None:
            return np.zeros(len(t))
        return (self.load.rates(events, t)[0] * self.factors[self.period_of(t)]) ** self.response

    def period_of(self, t: Floats) -> Ints:
        return np.maximum(np.searchsorted(self.periods, t) - 1, 0)

    def fraction_above(self, magnitude: Floats) -> Floats:
        """x: the share of the events above the cutoff that exceed a magnitude."""
        return np.exp(-self.beta * (magnitude - self.lowest))

    def floor(self, t: Floats) -> Floats:
        """The magnitude, before rounding, below which the catalog holds nothing."""
        if self.completeness is None:
            return np.full(len(t), self.lowest)
        least = self.completeness.at(t)
        least = np.ceil(least / self.step - 1e-6) * self.step - self.step / 2 if self.step else least
        return np.maximum(least, self.lowest)

    def limit(self, events: Events, t: Floats) -> Floats:
        """The magnitude from which nine tenths of the events are recorded, at ordered times."""
        load = np.maximum(self.load_at(events, t), 1e-300) / (-np.log(0.9)) ** (1 / self.sharpness)
        return np.maximum(self.lowest + np.log(load) / self.beta, self.floor(t))

    def thin(self, rng: np.random.Generator, events: Events) -> Bools:
        """Which events are recorded. History is. The load depends on the answer, so that is found in turn."""
        x, chance = self.fraction_above(events.m), rng.exponential(size=len(events))
        given, kept = ~events.is_target, ~events.is_target | (events.m >= self.floor(events.t))
        listed = kept
        for _ in range(4):
            kept = given | (listed & ((self.load_at(events[kept], events.t) * x) ** self.sharpness < chance))
        return kept

    def _state(self, events: Events, t: Floats) -> tuple[Floats, Floats, Floats]:
        """At ordered times: the recorded share, the load, and the share of events above the `floor`."""
        load, top = self.load_at(events, t), self.fraction_above(self.floor(t))
        return np.maximum(recorded_share(load, self.sharpness, top), 1e-6), load, top

    def share_at(self, events: Events, t: Floats) -> Floats:
        """The share of the events above the cutoff that is recorded, at any times."""
        at, rows = np.unique(t, return_inverse=True)
        return self._state(events, at)[0][rows]

    def recording(self, events: Events, start: float, end: float) -> "Detected":
        """From day `start` to day `end`, given the recorded `events`."""
        days, t = self._intervals(events, start, end), events.targets.t
        shares, *state = self._state(events, (days[1:] + days[:-1]) / 2)
        causes = 1 + (self._orphans(events, days, *self._missed(*state)) if self.in_time else 0 * shares)
        first = np.flatnonzero(np.diff(np.round(np.log(shares * causes) / _STEP), prepend=np.inf))
        edges, lengths = np.append(days[first], end), np.diff(days)
        shares, causes = (
            np.add.reduceat(v * lengths, first) / np.diff(edges) for v in (shares * causes, causes)
        )

        at_targets, *state = self._state(events, t)
        levels, missed, which = self._missed(*state)
        counts = np.append(0, np.cumsum(missed.T @ np.bincount(which, 1 / at_targets, len(missed))))
        order = np.linspace(0, counts[-1], 2 * int(min(counts[-1], _MOST_MAGNITUDES)) + 1)[1::2]
        magnitudes = np.interp(order, counts, levels)
        return Detected(
            days=edges,
            shares=shares,
            log_share=float(np.log(at_targets * Recording(edges, causes).at(t)).sum()),
            detection=self,
            causes=causes,
            missed=float(np.sum(1 / at_targets - 1)),
            missed_magnitudes=np.round(magnitudes / self.step) * self.step if self.step else magnitudes,
        )

    def _intervals(self, events: Events, start: float, end: float) -> Floats:
        """Edges at the events, and at growing lags after each while it adds to the load."""
        changes = np.empty(0) if self.completeness is None else self.completeness.days
        days = [np.linspace(start, end, 257), events.t, self.periods, changes]
        if self.load is not None:
            strength = self.load.strength(events.m) * self.factors[self.period_of(events.t)]
            t, following, lag = events.t, np.append(events.t[1:], end), max(self.load.c / 2, 1e-5)
            idle = _IDLE ** (1 / self.sharpness / self.response)
            while (
                rows := (t + lag < following)
                & (strength * (lag / _RATIO + self.load.c) ** -self.load.p > idle)
            ).any():
                t, following, strength = t[rows], following[rows], strength[rows]
                days.append(t + lag)
                lag *= _RATIO
        return np.unique(np.clip(np.concatenate(days), start, end))

    def _missed(self, load: Floats, top: Floats) -> tuple[Floats, Floats, Ints]:
        """The edges of bins of magnitude; the share of all events that each misses, in some states of the
        network; and the state that each load is rounded to.
        """
        states, which = np.unique(np.round(np.log(load + 1e-5) * 20) / 20 + 1j * top, return_inverse=True)
        load, top = np.maximum(np.exp(states.real) - 1e-5, 0), states.imag
        edges = np.linspace(self.lowest, self.highest, _LEVELS + 1)
        x = self.fraction_above(edges)
        below = np.clip(x[:-1] - top[:, None], 0, -np.diff(x))
        chance = -np.expm1(-bounded_power(load[:, None] * np.sqrt(x[1:] * x[:-1]), self.sharpness))
        return edges, below + (-np.diff(x) - below) * chance, which

    def _orphans(self, events: Events, days: Floats, edges: Floats, missed: Floats, which: Ints) -> Floats:
        """In each interval, the aftershocks of missed events for each event that has a recorded cause.

        The events that are missed in an interval act as one parent at its middle, and their aftershocks are
        missed in turn, a generation at a time.
        """
        assert self.in_time is not None
        mu, law = self.in_time
        lost = (missed @ np.exp(law.alpha * law.excess((edges[1:] + edges[:-1]) / 2)))[which]
        seen = mu * np.diff(days) + law.expected(events, days, np.ones((len(events), 1)))[:, 0]
        unseen, orphans = Events.of((days[1:] + days[:-1]) / 2, m=law.m0), np.zeros_like(seen)
        for _ in range(3):
            orphans = law.expected(unseen, days, ((seen + orphans) * lost)[:, None])[:, 0]
            orphans = np.minimum(orphans, _MOST_ORPHANS * seen)
        return orphans / np.maximum(seen, 1e-300)


@record("detected", kw_only=True)
class Detected(Recording):
    """`shares` are the shares that are recorded, times `causes`."""

    detection: Detection
    causes: Floats
    """In each interval, all events over those whose cause is the background or a recorded event."""
    missed: float
    """The expected number of events that were not recorded."""
    missed_magnitudes: Floats
    """Their quantiles, one for each."""

    def causes_at(self, t: Floats) -> Floats:
        return Recording(self.days, self.causes).at(t)

    def exactly_at(self, events: Events, t: Floats) -> Floats:
        """What `at` gives the mean of. The load falls fast after an event, so the two can differ much."""
        return self.detection.share_at(events, t) * self.causes_at(t)
