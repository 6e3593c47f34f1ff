"""Workbooks: xlsx, xlsm, xlsb, the old xls, and OpenDocument."""

import json
import re
import subprocess
import sys

from omori.catalog.reading import limits
from omori.catalog.reading.formats import delimited, sheets
from omori.catalog.reading.options import ROLES, Options
from omori.catalog.reading.table import Table
from omori.support.errors import OmoriError

_MOST_SHEETS = 100


def read(data: bytes, options: Options) -> Table:
    """The sheet that holds a catalog. Each sheet is read like the CSV that it would be saved as."""
    return best_sheet(_sheets(data), options)


def best_sheet(texts: dict[str, bytes], options: Options) -> Table:
    """Of these tab-separated texts, the first of those with the most columns of a catalog."""
    if len(texts) > _MOST_SHEETS:
        raise OmoriError(f"it has {len(texts):,} sheets or tables, and the limit is {_MOST_SHEETS}.")
    tables, failures = {}, []
    for name, text in texts.items():
        try:
            table = delimited.read(text, options)
        except OmoriError as error:
            failures.append((len(text), f"sheet {name!r}: {error}"))
            continue
        if len(table.cells):
            tables[name] = table
    if not tables:
        raise OmoriError(max(failures)[1] if failures else "it holds no events.")
    name = max(tables, key=lambda name: len(tables[name].columns.keys() & set(ROLES)))
    table = tables.pop(name)
    table.counted_in = "row"
    if tables:
        table.notes.append(f"Only sheet {name!r} is read, and not {', '.join(map(repr, tables))}.")
    return table


def _sheets(data: bytes) -> dict[str, bytes]:
    memory, seconds = limits.workbook_budget(len(data))
    room = limits.most_unpacked(len(data))
    command = [sys.executable, "-P", sheets.__file__, *map(str, (memory, seconds, room))]
    done = subprocess.run(command, input=data, capture_output=True, check=False)
    complaint = done.stderr.decode(errors="replace").strip()
    if (
        done.returncode < 0
        or done.returncode == sheets.TOO_LARGE
        or re.search("alloc|limit exceeded", complaint)
    ):
        raise OmoriError(
            f"its sheets pass the limit for a workbook of its size: {memory >> 20:,} MiB of memory, "
            f"{seconds} CPU seconds or {room >> 20:,} MiB of text. Delete any cells far from the table, or "
            "save it as CSV."
        )
    if done.returncode:
        cause = complaint.rpartition("\n")[2][:200]
        raise OmoriError(f"it is not a readable xlsx, xls or ods workbook ({cause}). Save it as CSV.")
    return {name: text.encode(errors="replace") for name, text in json.loads(done.stdout).items()}
