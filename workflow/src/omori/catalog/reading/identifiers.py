"""One distinct id for each event."""

import numpy as np
import pandas as pd

_REPEAT = r"~\d+$"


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
    return ids.str.replace(_REPEAT, "", regex=True)
