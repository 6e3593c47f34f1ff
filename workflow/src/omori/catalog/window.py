"""The window of observation: when and where events were selected."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from omori.catalog.events import HISTORY, TARGET, Events
from omori.catalog.projection import Projection
from omori.catalog.region import Region
from omori.support.arrays import Bools, Floats
from omori.support.errors import OmoriError
from omori.support.records import record
from omori.support.times import parse_time

EPOCH = pd.Timestamp("1970-01-01T00:00:00.000000", tz="UTC")
MICROSECONDS_PER_DAY = 86_400_000_000
_ON_EDGE = 1e-6  # a magnitude or depth this close to its limit is on it


@record("recording")
class Recording:
    """The rate of recorded events over the rate that a model gives, between successive `days`."""

    days: Floats
    shares: Floats
    log_share: float = 0.0
    """Its log at the very times of the targets, summed: what it adds to their log-likelihood."""

    def at(self, t: Floats) -> Floats:
        """At a time on one of the `days`, that of the interval before it."""
        return self.shares[np.clip(np.searchsorted(self.days, t) - 1, 0, len(self.shares) - 1)]

    @cached_property
    def exposed(self) -> Floats:
        """The integral of the share up to each of the `days`."""
        return np.append(0.0, np.cumsum(self.shares * np.diff(self.days)))


@record("completeness")
class Completeness:
    """The least magnitude that a catalog holds in full from each of `days` on. The first holds before too."""

    days: Floats
    magnitudes: Floats

    def at(self, t: Floats) -> Floats:
        return self.magnitudes[np.maximum(np.searchsorted(self.days, t, side="right") - 1, 0)]


@record("window")
class Window:
    """`duration` days from `start`, over `region`."""

    start: str
    """ISO 8601, UTC."""
    duration: float
    region: Region | None
    """In degrees, or in the catalog's x and y. None for data without places."""
    projection: Projection
    min_magnitude: float | None = None
    dated: bool = True
    """False if the catalog counts plain days, which are then days since 1970."""
    max_depth: float | None = None
    margin: float = 0.0
    """How far around the region events count as parents, in degrees or planar units."""
    recording: Recording | None = None
    """From day 0 to `duration`, once a fit has estimated it. None if no event is missed."""
    completeness: Completeness | None = None
    """None if that is `min_magnitude` throughout."""
    margin_asked: bool = True
    """False if the history is the default one, which a fit may go without."""

    @classmethod
    def planar(cls, duration: float, region: Region | None, min_magnitude: float | None = None) -> "Window":
        """A window in plain days and plain coordinates, as simulations use."""
        return cls(
            EPOCH.isoformat(), float(duration), region, Projection("planar"), min_magnitude, dated=False
        )

    @cached_property
    def plane(self) -> Region:
        """The region in projected coordinates."""
        if self.region is None:
            raise OmoriError("the catalog has no places, and this needs them. Use a model of time alone.")
        return self.projection.plane(self.region)

    def exposed(self, t: Floats) -> Floats:
        """The window's days up to each of `t`, each counted by the share of its events that is recorded."""
        if self.recording is None:
            return np.clip(t, 0.0, self.duration)
        return np.interp(t, self.recording.days, self.recording.exposed)

    @property
    def log_recorded(self) -> float:
        return 0.0 if self.recording is None else self.recording.log_share

    @property
    def exposure(self) -> float:
        """`exposed` at the end."""
        return self.duration if self.recording is None else float(self.recording.exposed[-1])

    def days(self, times: Any) -> Floats:
        """Days from the start to each of a series of UTC times."""
        elapsed = (pd.Series(times).dt.as_unit("us") - to_time(self.start)).to_numpy("timedelta64[us]")
        return elapsed.astype(np.int64) / MICROSECONDS_PER_DAY

    def day(self, time: Any) -> float:
        """Days from the start to one time, given as a setting would give it."""
        return float(self.days([to_time(time)])[0])

    def times(self, days: Any) -> pd.Series:
        """The inverse of `days`."""
        elapsed = np.round(np.atleast_1d(days) * MICROSECONDS_PER_DAY).astype("timedelta64[us]")
        return pd.Series(elapsed) + to_time(self.start)

    def admits(self, catalog: pd.DataFrame, margin: float = 0.0) -> Bools:
        """Which rows are large and shallow enough, and within `margin` of the region, whatever their time."""
        keep = np.ones(len(catalog), bool)
        if self.min_magnitude is not None:
            keep &= (catalog["magnitude"] >= self.min_magnitude - _ON_EDGE).to_numpy()
        if self.completeness is not None:
            keep &= (
                catalog["magnitude"].to_numpy() >= self.completeness.at(self.days(catalog["time"])) - _ON_EDGE
            )
        if self.max_depth is not None:
            keep &= ~(catalog["depth"] > self.max_depth + _ON_EDGE).to_numpy()
        if self.region is not None:
            x, y = coordinates(catalog)
            keep &= self.region.contains(x if self.projection.planar else self.region.unwrap(x), y, margin)
        return keep

    def events(self, catalog: pd.DataFrame, history: pd.DataFrame | None = None) -> Events:
        """A catalog's rows as targets, and those of `history` as parents only."""
        frame = catalog if history is None or history.empty else pd.concat([history, catalog])
        role = np.where(np.arange(len(frame)) < len(frame) - len(catalog), HISTORY, TARGET).astype(np.int8)
        x, y = coordinates(frame)
        if self.region is not None:
            x, y = self.projection.forward(x, y)
        t = self.days(frame["time"])
        m, depth = (frame[name].to_numpy(float) for name in ("magnitude", "depth"))
        events = Events(t, x, y, m, role, frame["id"].to_numpy(str), depth=depth)
        return events[np.argsort(t, kind="stable")]

    def frame(self, events: Events) -> pd.DataFrame:
        """Events as the rows of a catalog."""
        ids = np.arange(1, len(events) + 1) if events.id is None else events.id
        frame = pd.DataFrame({"id": pd.array(ids, dtype="str"), "time": self.times(events.t)})
        depth = np.nan if events.depth is None else events.depth
        frame = frame.assign(longitude=np.nan, latitude=np.nan, depth=depth, magnitude=events.m)
        if self.region is not None and self.projection.planar:
            frame = frame.assign(x=events.x, y=events.y)
        elif self.region is not None:
            longitude, latitude = self.projection.inverse(events.x, events.y)
            frame = frame.assign(longitude=longitude - 360 * np.round(longitude / 360), latitude=latitude)
        return frame if self.dated else frame.assign(days=events.t - self.day(0))


def is_planar(catalog: pd.DataFrame) -> bool:
    """Whether a catalog's places are its `x` and `y`."""
    return "x" in catalog and bool(catalog["longitude"].isna().all())


def coordinates(catalog: pd.DataFrame) -> tuple[Floats, Floats]:
    """A catalog's longitudes and latitudes, or its x and y."""
    x, y = ("x", "y") if is_planar(catalog) else ("longitude", "latitude")
    return catalog[x].to_numpy(float), catalog[y].to_numpy(float)


def to_time(value: Any) -> pd.Timestamp:
    """A setting as a UTC time. Text is ISO 8601, in UTC unless it has an offset; a number is plain days."""
    return pd.Timestamp(parse_time(value)).as_unit("us")
