"""Choosing a study's events by time, magnitude, depth and region."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from omori.catalog.events import Events
from omori.catalog.projection import Projection
from omori.catalog.region import Region, bounding_region, make_region
from omori.catalog.window import Window, coordinates, is_planar, to_time
from omori.support.arrays import Bools
from omori.support.errors import OmoriError
from omori.support.files import PathLike, read_json, unguarded, write_csv, write_json
from omori.support.records import decode, encode

FORMAT_VERSION = 1
_ROUNDING = 1e-9  # a magnitude or depth this close to its limit is on it
_LOOK_BACK, _LASTING = 0.05, 0.7
"""`history: auto` takes the smallest events from this share of the window's length, or of a year, before it.

Larger ones come from 10^(0.7 m) times as far back. All of the past would leave a fit no way to tell long lags
from the background, and would give nothing more.
"""


@dataclass(frozen=True)
class Selection:
    """The events that a model has to explain, those that may only trigger them, and their window."""

    catalog: pd.DataFrame
    history: pd.DataFrame
    window: Window

    @property
    def events(self) -> Events:
        return self.window.events(self.catalog, self.history)

    def from_row(self, row: int) -> "Selection":
        """The same, with the window starting at this event, and the earlier ones as history."""
        start = self.catalog["time"].iloc[row]
        duration = self.window.duration - self.window.day(start)
        window = dataclasses.replace(self.window, start=start.isoformat(), duration=duration)
        history = pd.concat([self.history, self.catalog[:row]]).sort_values("time", kind="stable")
        return Selection(self.catalog[row:].reset_index(drop=True), history.reset_index(drop=True), window)

    def save(self, catalog: PathLike, history: PathLike, window: PathLike) -> None:
        write_csv(catalog, self.catalog)
        write_csv(history, self.history)
        write_json(window, {"format_version": FORMAT_VERSION, "window": encode(self.window)})

    @classmethod
    def load(cls, catalog: PathLike, history: PathLike, window: PathLike) -> "Selection":
        stored = decode(read_json(window, FORMAT_VERSION)["window"])
        return cls(read_stored(catalog), read_stored(history), stored)


def read_stored(path: PathLike) -> pd.DataFrame:
    """A catalog that omori wrote, exactly and without the guesswork of `read_catalog`."""
    names = pd.read_csv(Path(path), nrows=0).columns
    text = [name for name in names if name in ("id", "time", "event_type", "parent_id")]
    frame = pd.read_csv(
        Path(path),
        dtype={name: "str" if name in text else float for name in names},
        keep_default_na=False,
        na_values=[""],
    )
    time = pd.to_datetime(frame["time"], utc=True, format="ISO8601").dt.as_unit("us")
    return frame.assign(**{name: unguarded(frame[name]) for name in text} | {"time": time})


def select(
    catalog: pd.DataFrame, settings: Mapping[str, Any], projection: str = "km"
) -> tuple[Selection, pd.Series]:
    """Select from a clean catalog, by the `catalog` settings of a study.

    Returns the selection and, for each row that is in neither its catalog nor its history, the reason.
    A limit that is not set is that of the data. `end` is exclusive; the other limits are inclusive.
    """
    if catalog.empty:
        raise OmoriError("the catalog holds no events.")
    planar, dated = is_planar(catalog), "days" not in catalog
    start, end = (_limit(settings, key, dated) for key in ("start", "end"))
    if start is not None and end is not None and start >= end:
        raise OmoriError(f"start ({settings['start']}) must come before end ({settings['end']}).")
    x, y = coordinates(catalog)
    region = make_region(settings["region"], planar) if "region" in settings else None
    if region is not None and np.isnan(x).all():
        raise OmoriError("region is set, but the catalog has no places.")
    if region is not None and not planar:
        x = region.unwrap(x)

    unfit = _unfit(catalog, settings)
    failed = dict(unfit)
    if start is not None:
        failed["before start"] = (catalog["time"] < start).to_numpy()
    if end is not None:
        failed["at or after end"] = (catalog["time"] >= end).to_numpy()
    if region is not None:
        failed["outside the region"] = ~region.contains(x, y)
    reason = pd.Series("", index=catalog.index, dtype="str")
    for name, rows in reversed(failed.items()):
        reason[rows] = name
    keep = (reason == "").to_numpy()
    if not keep.any():
        raise OmoriError(_nothing_left(catalog, reason))

    start = catalog["time"][keep].min() if start is None else start
    end = catalog["time"][keep].max() + np.timedelta64(1, "us") if end is None else end
    if region is None and not np.isnan(x).all():
        region = bounding_region(x[keep], y[keep], planar)
        x = x if planar else region.unwrap(x)
    lowest = settings.get("min_magnitude", catalog["magnitude"][keep].min())
    duration, wanted = float((end - start) / np.timedelta64(1, "D")), settings.get("history", {})
    if auto := wanted == "auto":
        given = region if "region" in settings else None
        excess = np.nan_to_num(catalog["magnitude"].to_numpy(float) - lowest).clip(0, 10)
        wanted = {
            "days": _LOOK_BACK * max(duration, 365) * 10 ** (_LASTING * excess),
            "margin": default_margin(given, planar),
        }
    plane = Projection("planar")
    if region is not None and not planar:
        plane = Projection.around(projection, region, (x[keep], y[keep]))
    window = Window(
        start.isoformat(),
        duration,
        region,
        plane,
        None if np.isnan(lowest) else float(lowest),
        dated,
        settings.get("max_depth"),
        wanted.get("margin", 0),
        margin_asked=not auto,
    )

    parent = window.days(catalog["time"]) >= -wanted.get("days", 0)
    parent &= (catalog["time"] < end).to_numpy()
    parent &= ~np.any([*unfit.values(), keep], axis=0)
    if region is not None:
        parent &= region.contains(x, y, wanted.get("margin", 0))
    history = _with_given(catalog[parent], wanted.get("events", []), window, catalog["id"])
    return Selection(catalog[keep].reset_index(drop=True), history, window), reason[~keep & ~parent]


def default_margin(region: Region | None, planar: bool = False) -> float:
    """A fifth of the region's shorter side, and at most a degree."""
    return 0.0 if region is None else min(float(f"{min(region.sides) / 5:.2g}"), np.inf if planar else 1.0)


def _limit(settings: Mapping[str, Any], key: str, dated: bool) -> pd.Timestamp | None:
    if key not in settings:
        return None
    if isinstance(settings[key], int | float) == dated:
        form = (
            "has dates, so write a date, such as 2011-03-11"
            if dated
            else "counts plain days, so give a number"
        )
        raise OmoriError(f"{key} is {settings[key]!r}, but the catalog {form}.")
    return to_time(settings[key])


def _unfit(catalog: pd.DataFrame, settings: Mapping[str, Any]) -> dict[str, Bools]:
    """The rows that can be neither targets nor history. An unknown depth passes."""
    failed = {}
    if "min_magnitude" in settings:
        if catalog["magnitude"].isna().all():
            raise OmoriError("min_magnitude is set, but the catalog has no magnitudes.")
        failed["below min_magnitude"] = (
            catalog["magnitude"] < settings["min_magnitude"] - _ROUNDING
        ).to_numpy()
    if "max_depth" in settings:
        failed["deeper than max_depth"] = (catalog["depth"] > settings["max_depth"] + _ROUNDING).to_numpy()
    return failed


def _with_given(history: pd.DataFrame, given: list[dict], window: Window, ids: pd.Series) -> pd.DataFrame:
    """`history` with the events that the settings spell out."""
    place = ["x", "y"] if window.projection.planar else ["longitude", "latitude"]
    needed = (place if window.region else []) + ([] if window.min_magnitude is None else ["magnitude"])
    for number, event in enumerate(given, 1):
        name = f"history.events, entry {number}"
        if missing := [key for key in needed if key not in event]:
            raise OmoriError(f"{name} needs {' and '.join(missing)}.")
        row = {"id": f"history-{number}", **event, "time": _limit(event, "time", window.dated)}
        if row["id"] in set(history["id"]) or (ids == row["id"]).any():
            raise OmoriError(f"{name} has the id {row['id']!r}, which another event has. Give it another.")
        if window.day(row["time"]) >= 0 and _inside(window.region, event, place):
            raise OmoriError(
                f"{name} is not before the window's start ({window.start}), nor outside its region."
            )
        extra = pd.DataFrame([row | ({} if window.dated else {"days": event["time"]})])
        history = pd.concat([history, extra.reindex(columns=history.columns).astype(history.dtypes)])
    return history.sort_values("time", kind="stable").reset_index(drop=True)


def _inside(region: Region | None, event: dict, place: list[str]) -> bool:
    if region is None:
        return True
    x, y = (np.array([float(event[key])]) for key in place)
    return bool(region.contains(x if place[0] == "x" else region.unwrap(x), y)[0])


def _nothing_left(catalog: pd.DataFrame, reason: pd.Series) -> str:
    counts = ", ".join(f"{count:,} {name}" for name, count in reason.value_counts().items())
    names = ["days" if "days" in catalog else "time", "magnitude", "longitude", "latitude", "x", "y"]
    spans = "; ".join(
        f"{name} {catalog[name].min()} to {catalog[name].max()}"
        for name in names
        if name in catalog and catalog[name].notna().any()
    )
    return f"the selection keeps none of the {len(catalog):,} events: {counts}. The catalog spans {spans}."
