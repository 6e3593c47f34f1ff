"""Mainshocks in the CSV layout of OpenQuake's Hazard Modeller's Toolkit."""

import pandas as pd

from omori.support.files import PathLike, write_csv


def write_mainshocks(path: PathLike, events: pd.DataFrame) -> None:
    """Write those of `events`, which have the columns of `catalog.csv`, whose `mainshock` is true.

    A planar catalog keeps its `x` and `y`, and one in plain days its `days`. The toolkit passes over them.
    """
    rows = events[events["mainshock"].astype(bool)]
    time = rows["time"].dt
    measures = ("longitude", "latitude", "depth", "magnitude", "x", "y", "days")
    columns = {
        "eventID": rows["id"],
        **{part: getattr(time, part) for part in ("year", "month", "day", "hour", "minute")},
        "second": (time.second * 1_000_000 + time.microsecond) / 1e6,
        **{name: rows[name] for name in measures if name in rows},
    }
    write_csv(path, pd.DataFrame(columns))
