"""Errors in the epicentres and times of a bootstrap's catalogs: Fox et al. (2016), section 6.2."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from omori.catalog.events import HISTORY, Events
from omori.catalog.projection import KM_PER_DEGREE
from omori.catalog.window import Window
from omori.estimation.model import Model
from omori.support.arrays import Floats
from omori.support.errors import OmoriError

_SECONDS_PER_DAY = 86_400


@dataclass(frozen=True)
class _Stated:
    """Standard errors that some events state. Any other event has that of the nearest in place and time."""

    events: Events
    errors: Floats
    window: Window

    def _points(self, events: Events) -> Floats:
        side = 1.0 if self.window.region is None else max(self.window.plane.sides)
        return np.nan_to_num(
            np.column_stack([events.t / self.window.duration, events.x / side, events.y / side])
        )

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self._points(self.events))

    def at(self, events: Events) -> Floats:
        return self.errors[self._tree.query(self._points(events))[1]]


@dataclass(frozen=True)
class LocationErrors:
    """Independent normal errors: along each axis in km (planar, in the catalog's units), and in days."""

    window: Window
    in_place: _Stated | None
    in_time: _Stated | None

    @classmethod
    def of(cls, model: Model, setting: float | str, catalog: pd.DataFrame | None = None) -> "LocationErrors":
        """From `bootstrap.location_error`. For ``catalog``, the `catalog` holds the fitted events."""
        window, targets = model.window, model.events.targets
        if setting != "catalog":
            given = _Stated(targets[:1], np.array([float(setting)]), window)
            return cls(window, given if model.in_space and setting else None, None)

        def stated(column: str, unit: float) -> _Stated | None:
            if catalog is None or column not in catalog or targets.id is None:
                return None
            errors = catalog.set_index("id")[column].reindex(targets.id).to_numpy(float) / unit
            return _Stated(targets[errors > 0], errors[errors > 0], window) if (errors > 0).any() else None

        place, time = stated("location_error", 1), stated("time_error", _SECONDS_PER_DAY)
        if place is None and time is None:
            raise OmoriError(
                "bootstrap.location_error is `catalog`, but none of the fitted events states an error. Give "
                "a number of km, or name the file's column with `columns: {location_error: ...}`."
            )
        return cls(window, place if model.in_space else None, time)

    def blurred(self) -> dict[str, float]:
        """The distance (`h`) and lag (`g`) that two coincident events of median error seem to have.

        It is a root mean square: 2 sigma in the plane, and sqrt(2) sigma in time. In the model's units.
        """
        limits = {}
        if self.in_place is not None:
            projection = self.window.projection
            unit = 1.0 if projection.planar else projection.per_degree / KM_PER_DEGREE
            limits["h"] = 2 * float(np.median(self.in_place.errors)) * unit
        if self.in_time is not None:
            limits["g"] = 2**0.5 * float(np.median(self.in_time.errors))
        return limits

    def perturb(self, rng: np.random.Generator, events: Events) -> Events:
        """The events as a network would locate them. A move across the window's edge is not made.

        History keeps its times.
        """
        window = self.window
        if self.in_place is not None:
            dx, dy = rng.normal(0, self.in_place.at(events), (2, len(events)))
            x, y = window.projection.inverse(events.x, events.y)
            if not window.projection.planar:
                dx, dy = dx / KM_PER_DEGREE / np.cos(np.radians(y)), dy / KM_PER_DEGREE
                dy = np.clip(y + dy, -90, 90) - y
            x, y = window.projection.forward(x + dx, y + dy)
            stays = window.plane.contains(x, y) == window.plane.contains(events.x, events.y)
            events = dataclasses.replace(
                events, x=np.where(stays, x, events.x), y=np.where(stays, y, events.y)
            )
        if self.in_time is not None:
            t = rng.normal(events.t, self.in_time.at(events))
            stays = (
                (events.role != HISTORY) & (t >= 0) & ((t < window.duration) == (events.t < window.duration))
            )
            t = np.where(stays, t, events.t)
            events = dataclasses.replace(events, t=t)[np.argsort(t, kind="stable")]
        return events
