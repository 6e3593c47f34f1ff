"""One distinct id for each event."""

import numpy as np
import pandas as pd

# Rows with one id are versions of one event if they are this close in time. Otherwise the id was reused.
SAME_EVENT = pd.Timedelta(seconds=60)
_REPEAT = r"~\d+$"
_ROUNDED = r"\d([.,]\d+)?[eE]\+?\d\d|\d{1,6}0{6,}(\.0)?"  # as a spreadsheet leaves a long number


def distinct_ids(given: pd.Series, updated: pd.Series | None = None) -> pd.Series:
    """Fill in the empty ids of events in time order, and tell repeated ids apart by a suffix such as ~2.

    Of the rows that share an id, the one that was `updated` last keeps it, or else the first.
    """
    missing = given == ""
    if missing.any():
        prefix = "" if missing.all() else "event-"
        while prefix and given.str.startswith(prefix).any():
            prefix = "unnamed-" + prefix
        rank = pd.Series(np.arange(1, len(given) + 1), index=given.index).astype("str")
        given = given.mask(missing, prefix + rank)
    repeated = given[given.duplicated(keep=False)]
    if repeated.empty:
        return given
    if updated is not None:
        repeated = repeated[updated[repeated.index].sort_values(ascending=False, kind="stable").index]
    taken, last_suffix, renamed = set(given), dict[str, int](), {}
    for row, name in repeated[repeated.duplicated()].items():
        suffix = last_suffix.get(name, 1) + 1
        while f"{name}~{suffix}" in taken:
            suffix += 1
        last_suffix[name], renamed[row] = suffix, f"{name}~{suffix}"
    return pd.Series(renamed, dtype="str").reindex(given.index).fillna(given)


def original_ids(ids: pd.Series) -> pd.Series:
    """The ids without the suffixes that `distinct_ids` gave them."""
    return ids.str.replace(_REPEAT, "", regex=True) if ids.str.contains("~", regex=False).any() else ids


def identifies(ids: pd.Series, times: pd.Series) -> pd.Series:
    """Whether each row's id can be trusted to name one event. An id that no other row has always can.

    One that was rounded cannot, nor one that is used on three or more occasions, nor any in a catalog where
    a tenth of the rows, and three or more, take up an id again.
    """
    rows = pd.DataFrame({"id": ids, "time": times})[ids.duplicated(keep=False)].sort_values(["id", "time"])
    again = rows.groupby("id")["time"].diff() > SAME_EVENT
    doubtful = rows["id"].str.fullmatch(_ROUNDED) | (again.groupby(rows["id"]).transform("sum") >= 2)
    doubtful |= again.sum() >= max(3, len(ids) / 10)
    return ~doubtful.reindex(ids.index, fill_value=False).astype(bool)
