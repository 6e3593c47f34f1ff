"""Removing the rows that are not usable earthquakes, with an account of each."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from omori.catalog.reading.event_types import is_other_source, is_unlisted
from omori.catalog.reading.identifiers import SAME_EVENT, identifies, original_ids

_VALUES = ("longitude", "latitude", "x", "y", "magnitude")
_MANY = 0.05  # the share of the rows from which a step's removals are worth a warning
_LARGEST = 10  # and the number of events that count as the largest, in a catalog of 200 or more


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
    rejected: list[pd.DataFrame] = []
    notes = []
    large = _large_magnitude(rows)
    expected = ["time", *(name for name in _VALUES if name in rows and rows[name].notna().any())]
    for step, reasons_for in (
        ("invalid values", _invalid),
        ("duplicates", _duplicates),
        ("not earthquakes", _other_sources),
        ("missing values", lambda rows: _incomplete(rows, expected)),
    ):
        reasons = reasons_for(rows)
        steps.append((step, len(reasons), len(rows) - len(reasons)))
        if reasons.empty and rejected:  # the first step gives the account its columns
            continue
        rejected.append(rows.loc[reasons.index].assign(reason=reasons.astype("str")))
        rows = rows.drop(reasons.index)
        notes += _losses(step, rejected[-1], rows, steps[0][2], large)
        if reasons_for is _other_sources:
            fate = "They are removed. To keep every type, set `columns: {event_type: false}`."
            notes += _unlisted_types(rejected[-1], fate)

    notes += _unlisted_types(rows, "They are kept as earthquakes.")
    reused = original_ids(rows["id"].astype("str")).duplicated()
    if reused.any():
        notes.insert(
            0,
            f"{reused.sum():,} events share their id with an event at another time. They are kept, and told "
            f"apart by a suffix ({rows['id'][reused].iloc[0]!r}).",
        )
    account = pd.concat(rejected).sort_index().drop(columns="problem", errors="ignore")
    leading = [name for name in ("file", "row", "reason") if name in account]
    return Cleaned(
        events=rows.drop(columns=["file", "row", "problem"], errors="ignore").reset_index(drop=True),
        steps=pd.DataFrame(steps, columns=["step", "removed", "remaining"]),
        rejected=account[leading + [name for name in account if name not in leading]].reset_index(drop=True),
        notes=notes,
    )


def _large_magnitude(rows: pd.DataFrame) -> float:
    """The magnitude from which an event is among the largest. Infinite if no event stands out."""
    magnitudes = rows["magnitude"].dropna() if "magnitude" in rows else pd.Series(dtype=float)
    least = magnitudes.nlargest(int(np.clip(len(magnitudes) // 20, 1, _LARGEST))).min()
    return float(least) if least > magnitudes.min() else np.inf


def _losses(step: str, removed: pd.DataFrame, kept: pd.DataFrame, n_read: int, large: float) -> list[str]:
    """A warning if a step removed many rows, or any of the largest events."""
    largest = removed[removed["magnitude"] >= large] if "magnitude" in removed else removed[:0]
    if len(largest):  # nothing is lost with a copy
        key = ["time", "magnitude"]
        twins = pd.MultiIndex.from_frame(kept.loc[kept["magnitude"] >= large, key])
        largest = largest[~pd.MultiIndex.from_frame(largest[key]).isin(twins)]
    if removed.empty or (len(removed) < _MANY * n_read and largest.empty):
        return []
    share = len(removed) / n_read
    note = f'The cleaning step "{step}" removed {len(removed):,} of {n_read:,} rows ({share:.1%})'
    if largest.empty:
        return [f"{note}. The commonest reason: {reason_kinds(removed['reason']).mode()[0][:80]}."]
    worst = largest.loc[largest["magnitude"].idxmax()]
    return [
        f"{note}, with {len(largest):,} of the largest events. Event {str(worst['id'])[:60]!r} has magnitude "
        f"{worst['magnitude']:g} ({worst['reason'][:80]})."
    ]


def reason_kinds(reasons: pd.Series) -> pd.Series:
    """The reasons for removal, without the value or id that is a row's own."""
    return reasons.str.replace(
        r"^(duplicate) of .*|^((?:invalid|missing|malformed) \w+):.*", r"\1\2", regex=True
    )


def _unlisted_types(rows: pd.DataFrame, fate: str) -> list[str]:
    if "event_type" not in rows or (types := rows["event_type"][is_unlisted(rows["event_type"])]).empty:
        return []
    counts = types.astype("str").value_counts()
    shown = ", ".join(f"{str(name)[:30]!r} ({n:,})" for name, n in counts.head(8).items())
    more = ", …" if len(counts) > 8 else ""
    return [f"{len(types):,} events have a type that is not listed as an earthquake: {shown}{more}. {fate}"]


def _none() -> pd.Series:
    return pd.Series([], index=pd.Index([], dtype="int64"), dtype="str")


def _invalid(rows: pd.DataFrame) -> pd.Series:
    return rows["problem"][rows["problem"] != ""] if "problem" in rows else _none()


def _duplicates(rows: pd.DataFrame) -> pd.Series:
    """Rows that repeat another's id at nearly its time, or all of its values."""
    rows = rows.drop((by_id := _versions(rows)).index)
    if rows["time"].is_unique:
        return by_id
    # Two cases on one day, or two bare times, can be equal without being the same event.
    values = [name for name in _VALUES if name in rows and rows[name].notna().any()]
    tied = rows[rows["time"].duplicated(keep=False) & rows["time"].notna()]
    if not ("magnitude" in values and len(values) > 1):
        tied = tied[(tied["time"] != tied["time"].dt.floor("D")) & bool(values)]
    return pd.concat([by_id, _copies(tied, ["time", *values, *(["depth"] if "depth" in rows else [])])])


def _versions(rows: pd.DataFrame) -> pd.Series:
    ids = rows["id"].astype("str")
    if (original := original_ids(ids)).is_unique:
        return _none()
    versions = pd.DataFrame({"original": original, "time": rows["time"], "id": ids, "later": ids != original})
    versions = versions[original.duplicated(keep=False) & identifies(original, rows["time"])]
    versions = versions.sort_values(["original", "time"], kind="stable")
    event = (~(versions.groupby("original")["time"].diff() <= SAME_EVENT)).cumsum()
    return _copies(versions.assign(event=event).sort_values("later", kind="stable"), ["event"])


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
