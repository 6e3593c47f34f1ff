"""The column for each role: by the settings, then by heading, then by content."""

from collections.abc import Sequence

import numpy as np

from omori.catalog.reading import limits
from omori.catalog.reading.columns import headers, quantities, timing
from omori.catalog.reading.columns.headers import TIME_ROLES, Column
from omori.catalog.reading.columns.names import RANKS
from omori.catalog.reading.columns.sheet import Sheet
from omori.catalog.reading.options import Options
from omori.support.errors import OmoriError

_SAMPLE_ROWS = 200
_SAMPLE_CELLS = 100_000


def sample_rows(n_rows: int, n_columns: int) -> list[int]:
    """Which rows `choose` should see: some from all through the file, as early events may lack values."""
    limits.check_columns(n_columns)
    count = min(n_rows, _SAMPLE_ROWS, _SAMPLE_CELLS // max(1, n_columns))
    return [int(row) for row in np.linspace(0, n_rows - 1, count)]


def choose(
    headings: Sequence[str], sample: Sequence[Sequence[str]], options: Options
) -> tuple[dict[str, Column], list[str]]:
    """The column for each role, and notes on what was guessed. `sample` has rows as wide as `headings`."""
    limits.check_columns(len(headings))
    sheet = Sheet(headings, sample, options.columns)
    for role, key in options.columns.items():
        if key is not None and role not in sheet.found:
            raise OmoriError(f"`columns.{role}` is {key!r}, but the columns are {headers.listing(headings)}.")
    if sample and not (headers.is_own(headings) and "days" in headings):
        # Times choose first, since `m` and `y` may be parts of one.
        rest = [role for role in RANKS if role not in TIME_ROLES]
        sheet.drop(*rest)
        timing.complete(sheet)
        if "x" in options.columns and options.columns["x"] and "longitude" not in options.columns:
            rest = [role for role in rest if role not in ("longitude", "latitude")]
        quantities.take_named(sheet, rest)
        if not headers.is_own(headings):
            quantities.take_unnamed(sheet)
        timing.prefer_utc(sheet)
        if options.timezone is None:
            timing.note_zone_column(sheet)
    if not headers.has_time(sheet.found):
        raise OmoriError(
            f"no column is known as a time among {headers.listing(headings)}. Say which is which with the "
            "`columns` setting, by name or by position, such as {time: 1, longitude: 2, latitude: 3}."
        )
    if guessed := [f"{role} {c.heading[:30]!r}" for role, c in sheet.found.items() if role in sheet.guessed]:
        sheet.notes.insert(
            0, f"These columns are told by their values: {', '.join(guessed)}. If wrongly, set `columns`."
        )
    return sheet.found, sheet.notes
