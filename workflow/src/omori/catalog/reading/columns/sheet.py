"""A file's columns while their roles are being decided."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from omori.catalog.reading.columns import headers
from omori.catalog.reading.columns.contents import Contents
from omori.catalog.reading.columns.headers import Column

_MOST_SEARCHED = 200  # columns further right are known by their heading alone


class Sheet:
    """`found` has the column for each role so far, and `guessed` the roles that values alone gave.

    `wanted` is the `columns` setting, whose roles are never changed.
    """

    def __init__(
        self, headings: Sequence[str], sample: Sequence[Sequence[str]], wanted: Mapping[str, str | int | None]
    ) -> None:
        self.columns, self.wanted = headers.parse(headings), wanted
        self.found = headers.assign(headings, wanted)
        self.guessed: set[str] = set()
        self.notes: list[str] = []
        self._sample, self._contents = sample, dict[int, Contents]()

    def __getitem__(self, column: Column) -> Contents:
        if column.position not in self._contents:
            self._contents[column.position] = Contents(row[column.position] for row in self._sample)
        return self._contents[column.position]

    def unused(self) -> list[Column]:
        """The columns that have no role yet."""
        taken = {column.position for column in self.found.values()}
        return [
            c for c in self.columns if c.position not in taken and (c.name or c.position < _MOST_SEARCHED)
        ]

    def after(self, column: Column, among: Sequence[Column], step: int = 1) -> Column | None:
        """The column `step` places to the right, if it is among these."""
        return next((other for other in among if other.position == column.position + step), None)

    def give(self, role: str, column: Column) -> None:
        """Give a column a role, unless the settings have decided that role."""
        if role in self.wanted:
            return
        self.found[role] = column if column.name else replace(column, units=column.units.union(column.words))
        related = ("time", "date") if role in ("time", "date") else (role,)
        if role in headers.RANKS and all(column.mentions(name) is None for name in related):
            self.guessed.add(role)
        else:
            self.guessed.discard(role)

    def drop(self, *roles: str) -> None:
        """Take these roles from their columns, unless the settings gave them."""
        for role in set(roles) - self.wanted.keys():
            self.found.pop(role, None)
