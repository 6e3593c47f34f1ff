"""Tables in HTML or in Excel's XML, which agencies' sites often offer under the name `.xls`."""

import csv
import io
import re
from html.parser import HTMLParser

from omori.catalog.reading import limits


def recognise(head: str) -> bool:
    """Whether a file that starts with `head` is such markup."""
    start = head.lstrip()[:2000].lower()
    page = start.startswith(("<!doctype html", "<html", "<table", "<meta"))
    return page or bool(re.match(r"<\?xml.*urn:schemas-microsoft-com:office:spreadsheet", start, re.DOTALL))


def tables(text: bytes) -> dict[str, bytes]:
    """Each table as tab-separated text, by its number."""
    parser = _Parser()
    if re.search(rb"(?i)<(ss:)?table", text):
        parser.feed(text.decode(errors="replace"))
    found = {}
    for number, rows in enumerate(parser.tables, 1):
        content = io.StringIO()
        cells = ([" ".join("".join(cell).split()) for cell in row] for row in rows)
        csv.writer(content, delimiter="\t", lineterminator="\n").writerows(cells)
        found[f"table {number}"] = content.getvalue().encode()
    return found


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[list[list[list[str]]]] = []
        self.cell: list[str] = []
        self.skipped = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.removeprefix("ss:")
        if tag == "table":
            self.tables.append([])
        elif tag in ("tr", "row") and self.tables:
            self.tables[-1].append([])
        elif tag in ("td", "th", "cell") and self.tables and self.tables[-1]:
            row, index = self.tables[-1][-1], dict(attrs).get("ss:index") or ""
            if re.fullmatch("[0-9]{1,9}", index):  # Excel leaves empty cells out
                limits.check_columns(int(index))
                self.skipped += max(0, int(index) - 1 - len(row))
                limits.check_unpacked(8 * self.skipped, len(self.rawdata))
                row += [[]] * (int(index) - 1 - len(row))
            self.cell = []
            row.append(self.cell)
        elif tag == "br":
            self.cell.append(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag.removeprefix("ss:") in ("td", "th", "cell", "tr", "row", "table"):
            self.cell = []

    def handle_data(self, data: str) -> None:
        self.cell.append(data)
