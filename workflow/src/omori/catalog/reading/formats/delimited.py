"""Text with commas, semicolons, tabs, pipes or spaces between its columns."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from omori.catalog.reading import limits
from omori.catalog.reading.columns import headers
from omori.catalog.reading.columns.choice import choose, sample_rows
from omori.catalog.reading.columns.names import words
from omori.catalog.reading.formats import layout as layouts
from omori.catalog.reading.formats.layout import COMMENT_MARKS, SPACES, Layout, is_value
from omori.catalog.reading.options import Options
from omori.catalog.reading.table import Table, text_frame
from omori.support.errors import OmoriError

_HEAD_LINES = 1000
_BLOCK = 20_000
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?]|#{4,20})$")
_CLOCK = re.compile(r"\d\d?:\d\d")
_SPACED_STAMP = re.compile(r"\s*\d{4} +(\d\d?|[A-Za-z]{3})( +\d\d?){3} +\d\d?(\.\d*)? ")

Row = tuple[int, list[str]]


def read(text: bytes, options: Options) -> Table:
    """The cells of UTF-8 text."""
    limits.check_rows(text.count(b"\n") - 1)
    head = text[: 1 << 20].decode(errors="replace").split("\n")[:_HEAD_LINES]
    layout = layouts.find_layout(head, options)
    return _Reader(layout, options, _sample_lines(text, layout)).read(text)


def _sample_lines(text: bytes, layout: Layout) -> list[str]:
    """Lines of data from all through the text."""
    stream = io.BytesIO(text)
    start = sum(map(len, islice(stream, layout.first_line)))
    if len(text) - start < 1 << 16:
        lines = stream.readlines()
        lines = [lines[i] for i in sample_rows(len(lines), len(layout.headings))]
    else:
        offsets = sample_rows(len(text) - start, len(layout.headings))
        starts = dict.fromkeys(text.rfind(b"\n", start, start + offset) + 1 or start for offset in offsets)
        lines = [text[first : first + 100_000].partition(b"\n")[0] for first in starts]
    decoded = (line.decode(errors="replace").rstrip("\n") for line in lines)
    return [
        line for line in decoded if re.search(r"\d", line) and not line.lstrip().startswith(COMMENT_MARKS)
    ]


class _Reader:
    """Splits the lines below the header, and keeps the cells of the columns that have a role."""

    def __init__(self, layout: Layout, options: Options, sample: list[str]) -> None:
        self.layout, self.options = layout, options
        self.width = len(layout.headings)
        self.named = headers.assign(layout.headings, options.columns)
        self.spans = [match.span() for match in re.finditer(r"\S+", layout.header)]
        rows = [layouts.split(line, layout.separator) for line in sample]
        self.joined = self._joined_column(rows) if layout.separator == SPACES else None
        if layout.separator == SPACES:
            rows = [self._spaced(line) for line in sample]
        self.row_names = self._has_row_names(rows)
        rows = [row[self.row_names :] for row in rows if row != layout.headings]
        whole = [row[: self.width] for row in rows if len(row) == self.width or self._overflows(row)]
        padded = [
            row + [""] * (self.width - len(row)) for row in rows if self.width / 2 < len(row) < self.width
        ]
        # A row of another width may have its cells under the wrong headings.
        aligned = (
            [row[: self.width] for row in rows if len(row) > self.width]
            if layout.separator == SPACES
            else padded
        )
        self.columns, self.notes = choose(
            layout.headings, whole if len(whole) > len(aligned) else whole + aligned, options
        )
        self.when = next(
            self.columns[role].position for role in ("date", "time", "year") if role in self.columns
        )
        self.problems: dict[int, str] = {}
        self.short_lines: list[int] = []
        self.long_lines: list[int] = []
        self.commented_lines: list[int] = []
        self.seen_data = False

    def read(self, text: bytes) -> Table:
        if (regular := self._regular(text)) is not None:
            return Table(regular, self.columns, self.layout.headings, notes=self.notes)
        lines = self._lines(text)
        if self.layout.separator == SPACES:
            rows: Iterator[Row] = enumerate(map(self._spaced, lines), self.layout.first_line + 1)
        else:
            rows = self._separated(lines)
        events = self._events(((line, row[1:]) for line, row in rows) if self.row_names else rows)
        blocks: list[pd.DataFrame] = []
        while (block := list(islice(events, _BLOCK))) or not blocks:
            cells = {
                role: [row[column.position] for _, row in block] for role, column in self.columns.items()
            }
            blocks.append(text_frame(cells, [line for line, _ in block]))
        table = Table(
            pd.concat(blocks), self.columns, self.layout.headings, problems=self.problems, notes=self.notes
        )
        for found, what in (
            (self.short_lines, "have fewer cells than the header, and their last cells are taken as empty"),
            (
                self.long_lines,
                "list further values after the last heading, such as magnitudes, which are not used",
            ),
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

    def _lines(self, text: bytes) -> Iterator[str]:
        stream = io.TextIOWrapper(io.BytesIO(text), "utf-8", "replace")
        for number, line in enumerate(iter(lambda: stream.readline(limits.MAX_LINE + 1), ""), 1):
            if len(line) > limits.MAX_LINE:
                raise OmoriError(f"line {number} is longer than the limit of {limits.MAX_LINE:,} characters.")
            if number > self.layout.first_line:
                yield line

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

    def _joined_column(self, rows: list[list[str]]) -> int | None:
        """The position of a heading under which stand both a date and a time of day."""
        timed = [self.named[role].position for role in ("date", "time", "year", "hour") if role in self.named]
        longer = [row for row in rows if len(row) > self.width]
        if (
            not self.layout.header
            or len(timed) > 1
            or len(longer) <= 0.9 * sum(len(row) >= self.width for row in rows)
        ):
            return None
        places = timed or range(self.width)
        at = next((i for i in places if any(_CLOCK.match(row[i + 1]) for row in longer)), None)
        # Or the next heading is the clock's, in unknown words, and the row ends in free text.
        unknown_next = at is not None and all(column.position != at + 1 for column in self.named.values())
        if unknown_next and all(row[self.width - 1].isalpha() and row[-1].isalpha() for row in longer[:3]):
            return None
        return at

    def _spaced(self, line: str) -> list[str]:
        row, at = layouts.split(line, SPACES), self.joined
        if len(row) >= self.width + 4 and _SPACED_STAMP.match(line) and self.named.keys() >= {"date", "time"}:
            row[:6] = " ".join(row[:3]), ":".join(row[3:6])
        if at is not None and len(row) > self.width and _CLOCK.match(row[at + 1]):
            row[at : at + 2] = [" ".join(row[at : at + 2])]
        if len(row) < self.width == len(self.spans) and "   " in line:
            return _under_headings(line, self.spans) or row
        return row

    def _has_row_names(self, rows: list[list[str]]) -> bool:
        """R writes a name before each row, and no heading for it."""
        data = [row for row in rows if any(map(is_value, row))]
        names = {row[0] for row in data if len(row) == self.width + 1 and row[0].isdigit()}
        if not (data and len(names) == len(data) and any(row[-1].strip() for row in data)):
            return False
        when = self.named.get("date") or self.named.get("time")
        if when is None:
            return self.layout.separator != SPACES or is_value(data[0][-1]) or '"' in self.layout.header
        shifted = not is_value(data[0][when.position][:2])
        return shifted or when.position == 0 or self.layout.header.lstrip().startswith('"')

    def _overflows(self, row: list[str]) -> bool:
        """Whether a row repeats its last few columns, as the ISC's do for each author, type and magnitude."""
        length = len(row)
        while length > self.width and not row[length - 1].strip():
            length -= 1
        if length <= self.width:
            return len(row) > self.width
        return any(
            (length - self.width) % size == 0
            and all(
                is_value(row[end - 1]) and not is_value(row[end - size])
                for end in range(self.width, length + 1, size)
            )
            for size in range(2, min(5, self.width))
        )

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
            if len(other) >= max(3, len(self.named) - 1) and len(cells) <= self.width + 1:
                if all(
                    role in other and other[role].position == c.position for role, c in self.named.items()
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
                    units = column.units.union(words(row[column.position]))
                    self.columns[role] = replace(column, units=units)
            return False
        return valued or not self._is_remark(row)

    def _is_remark(self, row: list[str]) -> bool:
        """Whether a row without values is a footnote or an end mark, and not an event that was cut short."""
        text = " ".join(row).strip()
        if self.layout.separator != SPACES and sum(bool(cell.strip()) for cell in row) > 1:
            return False
        numbers = sum(map(is_value, re.split(r"[\s,;|]+", text)))
        return self.width > 1 and numbers < 3 and not text[0].isdigit() and (" " in text or text.isalpha())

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
            if self._overflows(row):
                self.long_lines.append(line)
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
