"""What every file format is brought to before its values are interpreted."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from omori.catalog.reading.columns import headers
from omori.catalog.reading.columns.choice import choose, sample_rows
from omori.catalog.reading.columns.headers import Column
from omori.catalog.reading.options import Options
from omori.catalog.reading.spellings import NOTHING
from omori.support.arrays import Bools
from omori.support.errors import OmoriError


@dataclass
class Table:
    """A file's cells as text, with one column for each role that the file fills.

    The index is each row's place in the file, counted from 1 in units of `counted_in`. An empty cell is "".
    Further magnitude columns have the roles "magnitude 2" and so on.
    `problems` says why a row cannot be used, by place. `notes` says what was assumed or altered.
    """

    cells: pd.DataFrame
    columns: dict[str, Column]
    headings: Sequence[str]
    counted_in: str = "line"
    problems: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        for role in self.cells:
            text = self.cells[role].fillna("").str.strip()
            empty = text.isin(NOTHING)
            if role == "id" and empty.any():  # NA is an id like any other, unless it stands for several
                empty &= text.where(empty).duplicated(keep=False)
            self.cells[role] = text.mask(empty, "")

    @classmethod
    def of(
        cls,
        headings: Sequence[str],
        rows: Iterable[Sequence[object]],
        options: Options,
        counted_in: str = "event",
    ) -> "Table":
        """A table of `rows`, in which None is an empty cell."""
        rows = list(rows)
        sample = [[as_text(cell) for cell in rows[i]] for i in sample_rows(len(rows), len(headings))]
        columns, notes = choose(headings, sample, options)
        cells = {role: [as_text(row[column.position]) for row in rows] for role, column in columns.items()}
        return cls(text_frame(cells, range(1, len(rows) + 1)), columns, headings, counted_in, notes=notes)

    def has(self, role: str) -> bool:
        """Whether the file has this column, with something in it."""
        return role in self.columns and bool(self.filled(role).any())

    def filled(self, role: str) -> Bools:
        """Which rows have something in this column."""
        return (self.cells[role] != "").to_numpy()

    def unused(self) -> list[str]:
        """The headings of the columns that have no role."""
        used = {column.position for column in self.columns.values()}
        return [heading for position, heading in enumerate(self.headings) if position not in used]

    def example(self, rows: Bools, *roles: str) -> str:
        """The first of `rows` and its text, for a message."""
        first = int(np.argmax(rows))
        text = " ".join(self.cells[role].iloc[first] for role in roles)
        return f"{self.counted_in} {self.cells.index[first]}: {text[:60]!r}"

    def reject(self, rows: Bools, what: str, roles: Sequence[str], advice: str) -> None:
        """Mark `rows` as having no valid `what`. If that is most rows, the column is not what it seemed."""
        self.refuse_if_most(rows, what, roles, advice)
        for place, *cells in self.cells.loc[rows, list(roles)].itertuples():
            self.problems.setdefault(place, f"invalid {what}: {' '.join(cells)[:60]!r}")

    def refuse_if_most(self, rows: Bools, what: str, roles: Sequence[str], advice: str) -> None:
        """Stop if most rows have no valid `what`."""
        if rows.sum() > len(rows) / 2:
            names = headers.listing([self.columns[role].heading for role in roles])
            raise OmoriError(
                f"{rows.sum():,} of {len(rows):,} rows have no valid {what} in column {names} "
                f"({self.example(rows, *roles)}). {advice}"
            )


def as_text(value: object) -> str:
    """A value as a cell, which is empty for None."""
    return "" if value is None else str(value)


def text_frame(columns: Mapping[str, object], places: Sequence[int] | pd.Index) -> pd.DataFrame:
    """A frame of text columns, indexed by place in the file."""
    frame = pd.DataFrame({role: pd.Series(cells, dtype="str") for role, cells in columns.items()})
    return frame.set_axis(pd.Index(places, dtype="int64"))
