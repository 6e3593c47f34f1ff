"""Reading a catalog file into one table."""

import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from omori.catalog.reading.columns.choice import choose, sample_rows
from omori.catalog.reading.formats import read_table
from omori.catalog.reading.identifiers import distinct_ids
from omori.catalog.reading.interpret import interpret
from omori.catalog.reading.measures import DEEPEST_KM
from omori.catalog.reading.options import Options
from omori.catalog.reading.table import Table, text_frame
from omori.catalog.reading.unpack import file_bytes
from omori.support.errors import OmoriError
from omori.support.files import PathLike

_MEASURES = ("longitude", "latitude", "depth", "magnitude")


@dataclass(frozen=True)
class Reading:
    """Every row of a source in time order, those without a time last, and what was assumed on the way.

    `rows` has the catalog's columns, `row` (the place in the file) and `problem` (why the row cannot be
    used, or "").
    """

    rows: pd.DataFrame
    notes: list[str]

    @classmethod
    def of(cls, rows: pd.DataFrame, notes: list[str]) -> "Reading":
        """Sort interpreted rows, and make their ids distinct."""
        rows = rows.sort_values("time", kind="stable", ignore_index=True)
        rows["id"] = distinct_ids(rows["id"], rows.pop("updated") if "updated" in rows else None)
        return cls(rows, list(dict.fromkeys(notes)))


def read_rows(path: PathLike, options: Options) -> Reading:
    """Read a file in any format, and keep even the rows that cannot be used."""
    try:
        table = read_table(file_bytes(Path(path).expanduser()), options)
        if table.cells.empty:
            raise OmoriError("it holds no events.")
        return Reading.of(interpret(table, options), table.notes)
    except OmoriError as error:
        raise OmoriError(f"Cannot read {path}: {error}") from error


def read_frame(frame: pd.DataFrame) -> Reading:
    """The rows of a DataFrame. One that lacks the columns of `read_catalog` is read as a file would be."""
    if not isinstance(frame, pd.DataFrame):
        raise OmoriError(
            f"the catalog must be a DataFrame, as from read_catalog, not {type(frame).__name__}."
        )
    if frame.empty:
        raise OmoriError("the catalog holds no events.")
    if _is_plain(frame):
        time = frame["time"].dt.tz_convert("UTC").dt.round("us")
        frame = frame.assign(id="", time=time, depth=frame.get("depth", np.nan))
    optional = "x", "y", "days", "completeness", "location_error", "time_error"
    numbers = [name for name in (*_MEASURES, *optional) if name in frame]
    if (
        {"id", "time", *_MEASURES} <= set(frame)
        and isinstance(frame["time"].dtype, pd.DatetimeTZDtype)
        and all(frame[name].dtype == np.float64 and not np.isinf(frame[name]).any() for name in numbers)
        and not (frame["latitude"].abs() > 90).any()
    ):
        rows = frame[["id", "time", *numbers, *(["event_type"] if "event_type" in frame else [])]]
        time = rows["time"].dt.tz_convert("UTC").dt.as_unit("us")
        return Reading.of(rows.assign(id=rows["id"].astype("str").fillna(""), time=time), [])
    timed_by_index = isinstance(frame.index, pd.DatetimeIndex) and "time" not in frame
    frame = frame.reset_index(drop=not timed_by_index, names="time")
    headings = [str(name) for name in frame.columns]
    try:
        sample = frame.iloc[sample_rows(len(frame), len(headings))].astype("str").fillna("")
        columns, notes = choose(headings, sample.to_numpy().tolist(), Options())
        cells = {role: _as_text(frame.iloc[:, column.position]) for role, column in columns.items()}
        table = Table(
            text_frame(cells, pd.RangeIndex(1, len(frame) + 1)), columns, headings, "row", notes=notes
        )
        return Reading.of(interpret(table, Options()), table.notes)
    except OmoriError as error:
        raise OmoriError(
            f"Cannot read the DataFrame: {error} Those settings belong to `read_catalog`, which reads files."
        ) from error


def _is_plain(frame: pd.DataFrame) -> bool:
    """Whether it lacks only ids, and perhaps depths, and holds nothing that would need interpreting."""
    names, ranges = set(frame), {"longitude": (-180, 180), "latitude": (-90, 90), "magnitude": (-8, 9.9)}
    ranges |= {"depth": (0, DEEPEST_KM)} if "depth" in names else {}
    return (
        frame.columns.is_unique
        and names == {"time", *ranges}
        and isinstance(frame["time"].dtype, pd.DatetimeTZDtype)
        and frame["time"].notna().all()
        and all(
            frame[name].dtype == float and frame[name].between(*ends).all() for name, ends in ranges.items()
        )
    )


def _as_text(column: pd.Series) -> pd.Series:
    """Arrow writes times ten times as fast as pandas. In other zones it would cut an offset's seconds."""
    if isinstance(column.dtype, pd.DatetimeTZDtype) and str(column.dtype.tz) == "UTC":
        return pa.array(column).cast(pa.string()).to_pandas()
    return column.astype("str")


def read_catalog(path: PathLike, **settings: Any) -> pd.DataFrame:
    """Read an earthquake catalog. The format is told from the content; see docs/catalogs.md.

    Parameters
    ----------
    path
        Delimited text, a workbook, Parquet, GeoJSON, QuakeML, ZMAP, JMA records, NDK or another bulletin
        format, plain or compressed.
    columns : dict, optional
        The file's name or position (from 1) for any of id, time, date, year, month, day, hour, minute,
        second, longitude, latitude, x, y, depth, magnitude, event_type, location_error and time_error.
        None ignores that column.
    timezone : str, optional
        The zone of times that state no offset, such as "Asia/Tokyo" or "+09:00". UTC by default.
    date_order : {"dmy", "mdy", "ymd"}, optional
    time_unit : {"days", "seconds", "milliseconds", "years", "spreadsheet"}, optional
        What a time that is a plain number counts.
    depth_unit : {"km", "m"}, optional
    depth_positive : {"down", "up"}, optional
    encoding : str, optional
    seed : int
        Spreads dates that have no time of day over their day.

    Returns
    -------
    The events in time order: `id` (distinct), `time` (UTC), `longitude` (-180 to 180), `latitude`, `depth`
    (km, positive down) and `magnitude`, which are NaN where unknown. A planar catalog has `x` and `y` too,
    one timed in plain days has `days`, and one that states types has `event_type`. Stated errors are
    `location_error` (km) and `time_error` (s). Blasts and duplicates are still there.
    Whatever was assumed, and any row left out for want of a time, gives a warning.
    """
    reading = read_rows(path, Options.of(settings))
    rows, notes = reading.rows, list(reading.notes)
    timeless = rows["time"].isna()
    for faulty, fate in (
        (rows[timeless], "have no valid time and are left out"),
        (rows[~timeless & (rows["problem"] != "")], "have an invalid value, which is read as NaN"),
    ):
        if len(faulty):
            first = faulty.loc[faulty["row"].idxmin()]
            notes.append(f"{len(faulty):,} rows {fate} (row {first['row']}: {first['problem'] or 'empty'}).")
    for note in notes:
        warnings.warn(f"{path}: {note}", stacklevel=2)
    return rows[~timeless].drop(columns=["row", "problem"])
