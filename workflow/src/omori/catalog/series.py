"""A series of values through time, such as an injected volume, from a file or from a setting."""

import csv
import math
from pathlib import Path
from typing import Any

import numpy as np

from omori.catalog.window import Window
from omori.support.arrays import Floats
from omori.support.errors import OmoriError


def read_series(path: str, key: str) -> list[list[Any]]:
    """The rows of a CSV file of times and values. Its first line may be a heading."""
    if not Path(path).is_file():
        raise OmoriError(f"{key}: {path} does not exist.")
    rows: list[list[Any]] = []
    lines = Path(path).read_text(encoding="utf-8-sig", errors="replace").splitlines()
    for number, cells in enumerate(csv.reader(lines), 1):
        time, value = (*(cell.strip() for cell in cells), "", "")[:2]
        if len(cells) == 2 and _is_number(value):
            rows.append([float(time) if _is_number(time) else time, float(value)])
        elif number > 1 and "".join(cells).strip():
            raise OmoriError(f"{key}: {path}, line {number}: expected a time, a comma and a number.")
    return rows


def in_days(rows: list[list[Any]], window: Window, key: str) -> tuple[Floats, Floats]:
    """The days of the window, in order, and the values."""
    days = []
    for number, (time, _) in enumerate(rows, 1):
        if isinstance(time, str) != window.dated:
            form = "has dates, so write a date" if window.dated else "counts plain days, so give a number"
            raise OmoriError(f"{key}, row {number}: the time is {time!r}, but the catalog {form}.")
        try:
            days.append(window.day(time))
        except OmoriError as error:
            raise OmoriError(f"{key}, row {number}: {error}") from None
    order, values = np.argsort(days, kind="stable"), np.array([value for _, value in rows], float)
    t, values = np.array(days)[order], values[order]
    first, stop = max(int(np.searchsorted(t, 0, "right")) - 1, 0), np.searchsorted(t, window.duration)
    if len(np.unique(values[first:stop])) < 2:
        raise OmoriError(f"{key} does not change within the window, so it can explain nothing.")
    return t, values


def _is_number(text: str) -> bool:
    try:
        return math.isfinite(float(text))
    except ValueError:
        return False
