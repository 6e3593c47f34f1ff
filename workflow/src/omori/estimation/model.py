"""What every fitted model has: its estimates. `abilities` has what a model may be able to do besides."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
import pandas as pd

from omori.catalog.completeness import b_value
from omori.catalog.events import HISTORY, Events
from omori.catalog.window import Window
from omori.process.detection import Detected
from omori.process.magnitudes import ObservedMagnitudes
from omori.support.arrays import Floats
from omori.support.errors import OmoriError
from omori.support.files import PathLike
from omori.support.records import write_npz

FORMAT_VERSION = 1
MIN_EVENTS = 10
UNREAD = "unread"
"""The key that marks the settings of a fit whose warnings nobody will read, such as a replicate's."""


class Standing(NamedTuple):
    """How a fit is ranked: by the least `criterion` among the fits of its `group`."""

    parameters: float
    criterion: float
    group: str
    criterion_name: str = "AIC"
    if_alone: str = "no other fit has a likelihood that compares with its own"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Model(ABC):
    """A fitted model. Times are days since the window's start, and places are projected coordinates."""

    kind: ClassVar[str]
    in_space: ClassVar[bool] = True
    """False for a model of time alone."""

    settings: dict[str, Any]
    """Complete: what was left to the data has been decided."""
    events: Events
    window: Window
    p_background: Floats
    """For each of `events`; 0 for those that are not targets."""
    converged: bool
    warnings: list[str] = field(default_factory=list)
    """Sentences for the top of the report."""

    @classmethod
    @abstractmethod
    def fit(cls, events: Events, window: Window, settings: Mapping[str, Any]) -> Self:
        """Fit, with settings that have passed the kind's schema."""

    @classmethod
    def fit_within(
        cls, catalog: pd.DataFrame, events: Events, window: Window, settings: Mapping[str, Any]
    ) -> Self:
        """Fit, given also the whole `catalog` that `events` were selected from.

        History that nobody asked for is left out where it can only mislead: a margin for a model that cannot
        tell near from far, and all of it where nothing is triggered, since it then mimics the background.
        """
        if window.margin and not window.margin_asked and not cls.in_space:
            events = events[events.is_target | window.plane.contains(events.x, events.y)]
            window = dataclasses.replace(window, margin=0.0)
        model = cls._fit_within(catalog, events, window, settings)
        if not (window.margin_asked or events.is_target.all() or model.shows_triggering):
            model = cls._fit_within(
                catalog, events.targets, dataclasses.replace(window, margin=0.0), settings
            )
        if window.completeness is None or model.detected is not None:
            return model
        said = f"{cls.kind} takes no account of completeness by period, which then passes for a rate."
        return model.with_warnings([said])

    @classmethod
    def _fit_within(
        cls, catalog: pd.DataFrame, events: Events, window: Window, settings: Mapping[str, Any]
    ) -> Self:
        """Most kinds have no use for the `catalog`."""
        return cls.fit(events, window, settings)

    def with_warnings(self, sentences: Sequence[str]) -> Self:
        return dataclasses.replace(self, warnings=[*self.warnings, *sentences])

    def refit(self, events: Events) -> Self:
        """The same estimator, with the same bins and other choices, on a simulated catalog."""
        return self.fit(events, self.window, self.settings)

    def refit_choosing(self, events: Events) -> Self:
        """The same, for a kind whose `refit` keeps the background's sharpness: that too is chosen anew."""
        return self.refit(events)

    @property
    @abstractmethod
    def branching_ratio(self) -> float:
        """The mean number of direct aftershocks of an event."""

    @property
    def branching_ratio_in_window(self) -> float:
        """The same over the lags that the catalog shows, so that it rests on no extrapolation."""
        return self.branching_ratio

    @property
    def shows_triggering(self) -> bool:
        """False if the background alone fits as well, so that the triggering describes only chance."""
        return True

    @property
    @abstractmethod
    def log_likelihood(self) -> float:
        """Of the targets, given their history and magnitudes."""

    @property
    @abstractmethod
    def parameters(self) -> dict[str, Any]:
        """The estimates, as `fit.json` gives them."""

    @cached_property
    def observed_magnitudes(self) -> ObservedMagnitudes:
        """With those of the missed events."""
        return ObservedMagnitudes(self.all_events.m)

    @property
    def detected(self) -> Detected | None:
        """What the fit found of missed events, if anything."""
        return self.window.recording if isinstance(self.window.recording, Detected) else None

    @property
    def all_events(self) -> Events:
        """The events other than history; and the missed ones, at the times and places of some of those."""
        own = self.events[self.events.role != HISTORY]
        if self.detected is None:
            return own
        m = self.detected.missed_magnitudes
        return Events.join([own, dataclasses.replace(own[np.arange(len(m)) % len(own)], m=m)])

    def statistics(self) -> dict[str, Floats]:
        """What the bootstrap gives intervals for. NaN is a value that a catalog says nothing about."""
        values = {
            "n_background": self.n_background,
            "branching_ratio": self.branching_ratio,
            "branching_ratio_in_window": self.branching_ratio_in_window,
            **self.parameters,
        }
        return {name: np.atleast_1d(np.asarray(value, dtype=float)) for name, value in values.items()}

    def signed(self) -> list[str]:
        """The `statistics` whose sign is in question, and which have no bound at 0."""
        return []

    def per_count(self) -> dict[str, Floats]:
        """For the `statistics` that are counts over an exposure: what one more count would add to each."""
        return {}

    def long_run_factors(self) -> dict[str, Floats]:
        """For the `statistics` that are means over a few events: what makes them means over all such."""
        return {}

    def standing(self) -> Standing | str:
        """Its place in a ranking, or why its likelihood cannot be set against others."""
        return "its kind has no count of parameters"

    def event_columns(self) -> dict[str, Any]:
        """Further columns of `events.csv`, for the targets."""
        return {}

    def details(self) -> dict[str, Any]:
        """Further entries of `fit.json`."""
        return {}

    @property
    def n_events(self) -> int:
        return int(self.events.is_target.sum())

    @property
    def n_background(self) -> float:
        return float(self.p_background.sum())

    def summary(self) -> dict[str, Any]:
        """The content of `fit.json`."""
        names = [
            "kind",
            "n_events",
            "n_background",
            "branching_ratio",
            "branching_ratio_in_window",
            "log_likelihood",
            "converged",
            "parameters",
        ]
        return {
            "format_version": FORMAT_VERSION,
            **{name: getattr(self, name) for name in names},
            **self.details(),
            "detection": self._detection_summary(),
            "distance_unit": self.window.projection.unit,
            "settings": self.settings,
            "warnings": self.warnings,
        }

    def _detection_summary(self) -> dict[str, Any] | None:
        """None for a catalog without magnitudes."""
        if self.detected is None:
            m = self.events.targets.m
            slope = (
                b_value(m, self.window.min_magnitude or float(m.min()))
                if self.events.has_magnitudes
                else None
            )
            return None if slope is None else {"b_value": slope.b, "missed": 0.0}
        return {**self.detected.detection.summary(), "missed": self.detected.missed}

    def save(self, path: PathLike) -> None:
        """Write an NPZ file that `omori.load` reads."""
        write_npz(path, self, FORMAT_VERSION, kind=self.kind)

    def __repr__(self) -> str:
        return (
            f"<{self.kind} fit: {self.n_events:,} events, {self.n_background:,.1f} background, "
            f"branching ratio {self.branching_ratio_in_window:.3f}"
            f"{'' if self.converged else ', not converged'}>"
        )


def require(events: Events, kind: str, places: bool = False, magnitudes: bool = False) -> None:
    """Refuse a catalog that a kind of model cannot be fitted to."""
    targets = events.targets
    if len(targets) < MIN_EVENTS:
        raise OmoriError(
            f"{len(targets)} events are too few: {kind} needs {MIN_EVENTS}, and some hundreds to say much. "
            "Lower min_magnitude, or widen the window or the region."
        )
    if np.ptp(targets.t) == 0:
        raise OmoriError(
            f"all {len(targets):,} events have the same time, so none can have triggered another."
        )
    if places and not targets.has_places:
        raise OmoriError(f"{kind} needs places, and the catalog has none. Use a model of time alone.")
    if magnitudes and not targets.has_magnitudes:
        raise OmoriError(f"{kind} needs magnitudes, and the catalog has none.")
