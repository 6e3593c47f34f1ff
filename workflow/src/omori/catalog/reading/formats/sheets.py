"""A program that turns a workbook's sheets into tab-separated text, within limits of memory and time.

It runs apart from omori, because calamine lays each sheet out whole before it can be measured, and ends the
process if memory runs out. Arguments: the most bytes of memory, CPU seconds and characters of text. The
workbook comes on standard input, and JSON with each sheet's name and text goes to standard output.
"""

import csv
import io
import json
import resource
import sys
from collections import Counter
from contextlib import suppress
from datetime import date, datetime, time
from itertools import islice
from typing import Any

UNREADABLE, TOO_LARGE = 3, 4  # exit codes


def _as_text(sheet: Any, room: int) -> str:
    if sheet.start is None:
        return ""
    # calamine gives midnight as a bare date, which would then be spread over its day.
    kinds = Counter((i, type(cell)) for row in islice(sheet.iter_rows(), 2000) for i, cell in enumerate(row))
    timed = {i for i, kind in kinds if kind is datetime and kinds[i, datetime] >= kinds[i, date]}
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    margin = [""] * sheet.start[1]
    for row in sheet.iter_rows():
        blank = row.count("") == len(row)
        writer.writerow([] if blank else margin + [_cell(cell, i in timed) for i, cell in enumerate(row)])
        if text.tell() > room:
            raise MemoryError
    return text.getvalue()


def _cell(value: object, timed: bool) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if timed and type(value) is date:
        value = datetime.combine(value, time())
    return " ".join(str(value).split())


def main(memory: int, seconds: int, room: int) -> int:
    """Returns the exit code."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    bounds = {resource.RLIMIT_CORE: 0, resource.RLIMIT_DATA: memory, resource.RLIMIT_CPU: seconds}
    for kind, most in bounds.items():
        with suppress(ValueError, OSError):  # the system's own limit is lower
            resource.setrlimit(kind, (most, most))
    texts = {}
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        for sheet in sorted(sheets, key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible):
            texts[sheet.name] = _as_text(book.get_sheet_by_name(sheet.name), room)
            room -= len(texts[sheet.name])
        json.dump(texts, sys.stdout)
    except MemoryError:
        return TOO_LARGE
    except BaseException as error:  # a panic in calamine is no Exception
        print(ascii(str(error))[1:-1], file=sys.stderr)
        return UNREADABLE
    return 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
