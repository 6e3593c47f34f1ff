"""Workbooks and archives, written byte by byte."""

import io
import struct
import zipfile
from datetime import datetime


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def with_part(book, name, change):
    """An xlsx workbook with one of its XML files changed."""
    archive = zipfile.ZipFile(io.BytesIO(book))
    parts = {member: archive.read(member) for member in archive.namelist()}
    return zipped(parts | {name: change(parts.get(name, b""))})


def ods(table):
    """An OpenDocument spreadsheet around the XML of its rows."""
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = f'<office:spreadsheet><table:table table:name="a">{table}</table:table></office:spreadsheet>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:body>{body}</office:body>"
            "</office:document-content>",
        }
    )


def xls(rows):
    """An Excel 97 workbook (BIFF8 records in a compound file) of text, numbers and datetimes."""

    def record(kind, layout, *values, tail=b""):
        body = struct.pack("<" + layout, *values) + tail
        return struct.pack("<HH", kind, len(body)) + body

    def start(part):
        return record(0x809, "HH12x", 0x600, part)

    def cell(row, column, value):
        if isinstance(value, str):
            return record(0x204, "HHHHB", row, column, 0, len(value), 1, tail=value.encode("utf-16-le"))
        if isinstance(value, datetime):
            return record(
                0x203, "HHHd", row, column, 1, (value - datetime(1899, 12, 30)).total_seconds() / 86400
            )
        return record(0x203, "HHHd", row, column, 0, value)

    end = record(0x0A, "")
    head = start(5) + record(0xE0, "HH16x", 0, 0) + record(0xE0, "HH16x", 0, 22)  # 22 formats a date and time
    head += record(0x85, "IHBB", len(head) + 17, 0, 1, 0, tail=b"a") + end
    cells = b"".join(cell(i, j, value) for i, row in enumerate(rows) for j, value in enumerate(row))
    stream = (head + start(0x10) + cells + end).ljust(4096, b"\0")
    assert len(stream) == 4096

    def entry(name, kind, child, first, size):
        name = name.encode("utf-16-le") + b"\0\0"
        return struct.pack("<64sHBBiii36xiQ", name, len(name), kind, 1, -1, -1, child, first, size)

    # Sector 0 holds the chains of sectors, 1 the directory, and 2 to 9 the stream.
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H6x9i109i", 0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0, 0, *[-1] * 108
    )
    chains = struct.pack("<128i", -3, -2, *range(3, 10), -2, *[-1] * 118)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    return header + chains + directory.ljust(512, b"\0") + stream
