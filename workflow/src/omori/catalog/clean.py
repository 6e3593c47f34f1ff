"""Removing the rows that are not usable earthquakes, with an account of each."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from omori.catalog.reading.event_types import is_other_source
from omori.catalog.reading.identifiers import original_ids

# Rows with one id are versions of one event if they are this close in time. Otherwise the id was reused.
_SAME_EVENT = pd.Timedelta(seconds=60)
_VALUES = ("longitude", "latitude", "x", "y", "magnitude")


@dataclass(frozen=True)
class Cleaned:
    """The usable events in time order, and what became of the other rows.

    `steps` has the columns step, removed and remaining. `rejected` has each removed row, with its `reason`.
    """

    events: pd.DataFrame
    steps: pd.DataFrame
    rejected: pd.DataFrame
    notes: list[str]


def clean(rows: pd.DataFrame) -> Cleaned:
    """Sort, then remove invalid rows, duplicates, other sources than earthquakes, and incomplete rows.

    `rows` comes from `read_catalog` or `read_rows`. A row is incomplete if it lacks a time, or a coordinate
    or magnitude that other rows have. An unknown depth is no fault.
    """
    rows = rows.sort_values("time", kind="stable", ignore_index=True)
    steps = [("rows read", 0, len(rows))]
    rejected = []
    expected = ["time", *(name for name in _VALUES if name in rows and rows[name].notna().any())]
    for step, reasons_for in (
        ("invalid values", _invalid),
        ("duplicates", _duplicates),
        ("not earthquakes", _other_sources),
        ("missing values", lambda rows: _incomplete(rows, expected)),
    ):
        reasons = reasons_for(rows)
        rejected.append(rows.loc[reasons.index].assign(reason=reasons.astype("str")))
        rows = rows.drop(reasons.index)
        steps.append((step, len(reasons), len(rows)))

    notes = []
    reused = original_ids(rows["id"].astype("str")).duplicated()
    if reused.any():
        notes.append(
            f"{reused.sum():,} events share their id with an event at another time. They are kept, and told "
            f"apart by a suffix ({rows['id'][reused].iloc[0]!r})."
        )
    account = pd.concat(rejected).sort_index().drop(columns="problem", errors="ignore")
    leading = [name for name in ("file", "row", "reason") if name in account]
    return Cleaned(
        events=rows.drop(columns=["file", "row", "problem"], errors="ignore").reset_index(drop=True),
        steps=pd.DataFrame(steps, columns=["step", "removed", "remaining"]),
        rejected=account[leading + [name for name in account if name not in leading]].reset_index(drop=True),
        notes=notes,
    )


def _none() -> pd.Series:
    return pd.Series([], index=pd.Index([], dtype="int64"), dtype="str")


def _invalid(rows: pd.DataFrame) -> pd.Series:
    return rows["problem"][rows["problem"] != ""] if "problem" in rows else _none()


def _duplicates(rows: pd.DataFrame) -> pd.Series:
    """Rows that repeat another's id at nearly its time, or all of its values."""
    ids = rows["id"].astype("str")
    original = original_ids(ids)
    versions = pd.DataFrame({"original": original, "time": rows["time"], "id": ids, "later": ids != original})
    versions = versions[original.duplicated(keep=False)].sort_values(["original", "time"], kind="stable")
    event = (~(versions.groupby("original")["time"].diff() <= _SAME_EVENT)).cumsum()
    by_id = _copies(versions.assign(event=event).sort_values("later", kind="stable"), ["event"])

    # Two cases on one day, or two bare times, can be equal without being the same event.
    rows = rows.drop(by_id.index)
    values = [name for name in _VALUES if name in rows and rows[name].notna().any()]
    tied = rows[rows["time"].duplicated(keep=False) & rows["time"].notna()]
    if not ("magnitude" in values and len(values) > 1):
        tied = tied[(tied["time"] != tied["time"].dt.floor("D")) & bool(values)]
    return pd.concat([by_id, _copies(tied, ["time", *values, *(["depth"] if "depth" in rows else [])])])


def _copies(rows: pd.DataFrame, key: list[str]) -> pd.Series:
    if rows.empty:
        return _none()
    first = rows.groupby(key, dropna=False, sort=False)["id"].transform("first").astype("str")
    return ("duplicate of " + first)[rows.duplicated(key)]


def _other_sources(rows: pd.DataFrame) -> pd.Series:
    if "event_type" not in rows:
        return _none()
    return "not an earthquake: " + rows["event_type"][is_other_source(rows["event_type"])].astype("str")


def _incomplete(rows: pd.DataFrame, expected: list[str]) -> pd.Series:
    missing = rows[expected].isna()
    missing = missing[missing.any(axis=1)]
    first = np.array(expected)[missing.to_numpy().argmax(axis=1)]
    return "missing " + pd.Series(first, index=missing.index, dtype="str")
