"""ZMAP's columns: longitude, latitude, year, month, day, magnitude, depth, hour, minute and maybe second."""

from dataclasses import replace

import numpy as np
import pandas as pd

from omori.catalog.reading.dates import civil_days
from omori.catalog.reading.formats import delimited
from omori.catalog.reading.formats.layout import COMMENT_MARKS
from omori.catalog.reading.numbers import parse_numbers
from omori.catalog.reading.options import Options
from omori.catalog.reading.table import Table

_ROLES = ("longitude", "latitude", "year", "month", "day", "magnitude", "depth", "hour", "minute", "second")
_BOUNDS = ((-360, 360), (-90, 90), (100, 2200), (0, 12), (0, 31))


def _leading_rows(head: str) -> list[list[str]]:
    lines = [line for line in head.split("\n")[:200] if line.strip() and not line.startswith(COMMENT_MARKS)]
    return [(line.split() if len(line.split()) > 1 else line.split(",")) for line in lines[:20]]


def recognise(head: str) -> bool:
    """Whether a file that starts with `head` has no header, and numbers that fit ZMAP's columns."""
    rows = _leading_rows(head)
    if not rows or any(len(row) < 9 for row in rows):
        return False
    numbers = parse_numbers(pd.Series([cell.rstrip(",") for row in rows for cell in row[:5]], dtype="str"))
    low, high = np.transpose(_BOUNDS)
    fitting = ((numbers.reshape(-1, 5) >= low) & (numbers.reshape(-1, 5) <= high)).all(axis=1)
    return bool(fitting[0] and fitting.mean() > 0.5)


def read(text: bytes, options: Options) -> Table:
    """The rows. The year may be whole or decimal."""
    if any(isinstance(key, int) for key in options.columns.values()):
        return delimited.read(text, options)  # the user knows better
    width = len(_leading_rows(text[: 1 << 16].decode(errors="replace"))[0])
    positions = {role: position for position, role in enumerate(_ROLES[:width], 1)}
    table = delimited.read(text, replace(options, columns={**positions, **options.columns}))
    if all(map(table.has, ("year", "month", "day", "hour", "minute"))):
        _use_decimal_years(table)
    return table


def _use_decimal_years(table: Table) -> None:
    cells = table.cells
    decimal, month, day, hour, minute = (parse_numbers(cells[role]) for role in (*_ROLES[2:5], *_ROLES[7:9]))
    if not (decimal % 1 > 0).any():
        return
    # The last hours of December can round up to the next year.
    year = np.floor(decimal) - ((month == 12) & (decimal % 1 < 0.01))
    cells["year"] = pd.Series(year, cells.index).astype("str").fillna(cells["year"])
    if not table.has("second"):
        return
    # A long decimal year holds the fraction that a whole number of seconds has lost.
    one, second = np.ones(len(year)), parse_numbers(cells["second"])
    new_year = civil_days(year, one, one)
    elapsed = (decimal - year) * (civil_days(year + 1, one, one) - new_year) * 86400
    exact = np.round(
        elapsed - ((civil_days(year, month, day) - new_year) * 1440 + hour * 60 + minute) * 60, 3
    )
    agree = (exact >= second) & (exact < second + 1)
    if (second % 1 == 0).all() and agree.mean() > 0.9:
        cells["second"] = cells["second"].mask(agree, pd.Series(exact, cells.index).astype("str"))
