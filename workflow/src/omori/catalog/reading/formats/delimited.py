"""Text with commas, semicolons, tabs, pipes or spaces between its columns."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from omori.catalog.reading import headers, limits
from omori.catalog.reading.formats import layout as layouts
from omori.catalog.reading.formats.layout import COMMENT_MARKS, SPACES, Layout, is_value
from omori.catalog.reading.options import Options
from omori.catalog.reading.table import Table, text_frame
from omori.support.errors import OmoriError

_HEAD_LINES = 1000
_BLOCK = 20_000
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?]|#{4,20})$")
_CLOCK = re.compile(r"\d\d?:\d\d")

Row = tuple[int, list[str]]


def read(text: bytes, options: Options) -> Table:
    """The cells of UTF-8 text."""
    limits.check_rows(text.count(b"\n") - 1)
    head = text[: 1 << 20].decode(errors="replace").split("\n")[:_HEAD_LINES]
    layout = layouts.find_layout(head, options)
    return _Reader(layout, options).read(text)


class _Reader:
    """Splits the lines below the header, and keeps the cells of the columns that have a role."""

    def __init__(self, layout: Layout, options: Options) -> None:
        self.layout, self.options = layout, options
        self.width = len(layout.headings)
        self.columns = headers.require(layout.headings, options.columns)
        self.when = next(
            self.columns[role].position for role in ("date", "time", "year") if role in self.columns
        )
        self.problems: dict[int, str] = {}
        self.short_lines: list[int] = []
        self.commented_lines: list[int] = []
        self.seen_data = False

    def read(self, text: bytes) -> Table:
        if (regular := self._regular(text)) is not None:
            return Table(regular, self.columns, self.layout.headings)
        lines = islice(io.TextIOWrapper(io.BytesIO(text), "utf-8", "replace"), self.layout.first_line, None)
        rows = self._spaced(lines) if self.layout.separator == SPACES else self._separated(lines)
        events = self._events(self._without_row_names(rows))
        blocks: list[pd.DataFrame] = []
        while (block := list(islice(events, _BLOCK))) or not blocks:
            cells = {
                role: [row[column.position] for _, row in block] for role, column in self.columns.items()
            }
            blocks.append(text_frame(cells, [line for line, _ in block]))
        table = Table(pd.concat(blocks), self.columns, self.layout.headings, problems=self.problems)
        for found, what in (
            (self.short_lines, "have fewer cells than the header, and their last cells are taken as empty"),
            (self.commented_lines, "are commented out, and are skipped"),
        ):
            if found:
                table.notes.append(f"{len(found):,} rows {what} (the first is line {found[0]}).")
        return table

    def _regular(self, text: bytes) -> pd.DataFrame | None:
        """The cells by Arrow's much faster parser, if every line below the header is a plain row of data."""
        # Arrow does not see a quote that follows a blank.
        if self.layout.separator == SPACES or b' "' in text:
            return None
        start = sum(map(len, islice(io.BytesIO(text), self.layout.first_line)))
        end = len(text) - (len(tail := text[-1000:]) - len(tail.rstrip(b"\n")))
        names = [str(position) for position in range(self.width)]
        wanted = sorted({"0", *(names[column.position] for column in self.columns.values())})
        try:
            cells = pyarrow.csv.read_csv(
                pa.BufferReader(pa.py_buffer(text)[start:end]),
                pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
                pyarrow.csv.ParseOptions(delimiter=self.layout.separator, newlines_in_values=True),
                pyarrow.csv.ConvertOptions(
                    column_types=dict.fromkeys(wanted, pa.string()), include_columns=wanted
                ),
            ).to_pandas()
        except pa.ArrowInvalid:
            return None
        if (
            len(cells) != text.count(b"\n", start, end) + 1
            or not cells[names[self.when]].str.match(r" *[0-9]").all()
            or cells["0"].str.match(r" *[#%/]").any()
        ):
            return None
        first = self.layout.first_line + 1
        roles = {role: cells[names[column.position]] for role, column in self.columns.items()}
        return text_frame(roles, pd.RangeIndex(first, first + len(cells)))

    def _separated(self, lines: Iterator[str]) -> Iterator[Row]:
        separator, start = self.layout.separator, self.layout.first_line
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        line = start + 1
        try:
            for row in reader:
                following = start + reader.line_num + 1
                if following > line + 1 and any(
                    "\n" in c and c.count(separator) >= self.width - 1 for c in row
                ):
                    raise csv.Error
                yield line, row
                line = following
        except csv.Error:
            raise OmoriError(
                f"line {line} opens a quote that it does not close, or is far too long."
            ) from None

    def _spaced(self, lines: Iterator[str]) -> Iterator[Row]:
        spans = [match.span() for match in re.finditer(r"\S+", self.layout.header)]
        # A date and a time of day can stand under one heading.
        joined = bool(self.layout.header) and len(self.columns.keys() & {"date", "time", "year", "hour"}) == 1
        for number, line in enumerate(lines, self.layout.first_line + 1):
            row = layouts.split(line, SPACES)
            if joined and len(row) > self.width and _CLOCK.match(row[self.when + 1]):
                row[self.when : self.when + 2] = [" ".join(row[self.when : self.when + 2])]
            if len(row) < self.width == len(spans) and "   " in line:
                row = _under_headings(line, spans) or row
            yield number, row

    def _without_row_names(self, rows: Iterator[Row]) -> Iterator[Row]:
        """R writes a name before each row, and no heading for it."""
        head = list(islice(rows, 100))
        data = [row for _, row in head if any(map(is_value, row))]
        names = {row[0] for row in data if len(row) == self.width + 1 and row[0].isdigit()}
        if data and len(names) == len(data) and any(row[-1].strip() for row in data):
            shifted = not self.columns.keys() & {"date", "time"} or not is_value(data[0][self.when][:2])
            if shifted or self.when == 0 or self.layout.header.lstrip().startswith('"'):
                return ((line, row[1:]) for line, row in chain(head, rows))
        return chain(head, rows)

    def _events(self, rows: Iterator[Row]) -> Iterator[Row]:
        width, when = self.width, self.when
        for line, row in rows:
            if len(row) == width and row[when].lstrip()[:1].isdigit() and row[0][:1] not in ("#", "%", "/"):
                self.seen_data = True
                yield line, row
            elif self._is_event(line, row):
                self.seen_data = True
                yield line, self._fitted(line, row)

    def _is_event(self, line: int, row: list[str]) -> bool:
        """False for an empty row, a rule, a comment, a repeated header or a row of units."""
        if not any(character.isalnum() for cell in row for character in cell):
            return False
        valued = any(map(is_value, row))
        first = row[0].lstrip()
        if not valued and len(row) > 1:
            cells = [layouts.uncommented(first).strip(), *(cell.strip() for cell in row[1:])]
            if cells == self.layout.headings:
                return False
            other = headers.assign(cells, self.options.columns) if self.seen_data else {}
            if len(other) >= max(3, len(self.columns) - 1) and len(cells) <= self.width + 1:
                if all(
                    role in other and other[role].position == c.position for role, c in self.columns.items()
                ):
                    return False
                raise OmoriError(f"line {line} is a second header, with other columns. Split the file there.")
        if first.startswith(COMMENT_MARKS) and not _SPREADSHEET_ERROR.match(first):
            if len(row) == self.width and headers.is_own(self.layout.headings) and is_value(row[1]):
                return True  # omori writes no comments, so this is an id
            if len(row) >= self.width and sum(map(is_value, row)) >= len(self.columns) / 2:
                self.commented_lines.append(line)
            return False
        if not valued and not self.seen_data and not any(re.search(r"\d\d", cell) for cell in row):
            if len(row) == self.width:
                for role, column in self.columns.items():
                    units = column.units.union(headers.words(row[column.position]))
                    self.columns[role] = replace(column, units=units)
            return False
        return True

    def _fitted(self, line: int, row: list[str]) -> list[str]:
        """The row at the header's width, or emptied if there is no telling which cell is which."""
        if len(row) < self.width and self.layout.separator != SPACES:
            if any(map(is_value, row)):
                self.short_lines.append(line)
            return row + [""] * (self.width - len(row))
        if len(row) >= self.width:
            used = any(column.position == self.width - 1 for column in self.columns.values())
            free_text = not used and not is_value(row[self.width - 1])
            if free_text or not "".join(row[self.width :]).strip():
                return row
        self.problems[line] = f"malformed row: {len(row)} cells under {self.width} headings"
        return [""] * self.width


def _under_headings(line: str, spans: list[tuple[int, int]]) -> list[str] | None:
    """The cells of a fixed-width line with blank fields, each under the heading that it overlaps most."""
    row, previous = [""] * len(spans), -1
    for token in re.finditer(r"\S+", line):
        start, end = token.span()
        overlap, position = max((min(end, b) - max(start, a), i) for i, (a, b) in enumerate(spans))
        if overlap <= 0 or position <= previous:
            return None
        row[position], previous = token[0], position
    return row
