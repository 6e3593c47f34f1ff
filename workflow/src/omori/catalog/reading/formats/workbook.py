"""Excel workbooks."""

import csv
import io
import warnings
from datetime import datetime, time
from typing import Any

from omori.catalog.reading import limits
from omori.catalog.reading.formats import delimited
from omori.catalog.reading.options import Options
from omori.catalog.reading.table import Table
from omori.support.errors import OmoriError


def read(data: bytes, options: Options) -> Table:
    """The first sheet that holds a catalog. Each sheet is read like the CSV that it would be saved as."""
    tables, failures = {}, []
    for name, text in _sheets(data).items():
        try:
            table = delimited.read(text, options)
        except OmoriError as error:
            failures.append((len(text), f"sheet {name!r}: {error}"))
            continue
        if len(table.cells):
            tables[name] = table
    if not tables:
        raise OmoriError(max(failures)[1] if failures else "it holds no events.")
    name = max(tables, key=lambda name: len(tables[name].columns))
    table = tables.pop(name)
    table.counted_in = "row"
    if tables:
        table.notes.append(f"Only sheet {name!r} is read, and not {', '.join(map(repr, tables))}.")
    return table


def _sheets(data: bytes) -> dict[str, bytes]:
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheets = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
            return {sheet.title: _as_text(sheet, len(data)) for sheet in sheets}
    except OmoriError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise OmoriError(f"it is not a readable xlsx workbook ({error}).") from error


def _as_text(sheet: Any, packed_size: int) -> bytes:
    sheet.reset_dimensions()  # some programs state a wrong size
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    width = 0
    for row in sheet.iter_rows():
        cells = [_cell_text(cell) for cell in row]
        width = max(width, len(cells))
        writer.writerow(cells + [""] * (width - len(cells)))
        limits.check_unpacked(text.tell(), packed_size)
    return text.getvalue().encode(errors="replace")


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime) and value.time() == time() and "h" not in cell.number_format.lower():
        value = value.date()
    return "" if value is None else " ".join(str(value).split())
