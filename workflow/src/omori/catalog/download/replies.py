"""Telling a whole reply from one that is empty, cut off or a message of error, whatever its status says."""

import csv
import io
import json
import re

from omori.catalog.download.client import CutOff
from omori.catalog.download.services import Service
from omori.catalog.reading.formats import read_table
from omori.support.errors import OmoriError

_FDSN_TEXT_COLUMNS = 13


def count_events(body: bytes, service: Service) -> int:
    """The number of rows in a reply, which is empty after a 204. Raises OmoriError if it is no catalog."""
    if not body and service.is_archive:
        raise OmoriError("it is empty.")
    if not body:
        return 0
    text = body.removeprefix(b"\xef\xbb\xbf").strip()
    if text.startswith(b"<"):
        if not re.search(rb"(?i)<(\w+:)?quakeml\b", text[:4096]):
            raise OmoriError("it is a web page, or XML other than QuakeML.")
        if not re.search(rb"(?i)(</(\w+:)?quakeml\s*|<(\w+:)?quakeml\b[^<>]*/)>$", text[-4096:]):
            raise CutOff("the reply was cut off")
    elif not text.startswith((b"PK", b"{")):
        _check_rows(text.decode(errors="replace"))
    table = read_table(body, service.options)
    if not {"longitude", "latitude"} <= table.columns.keys():
        raise OmoriError("it has no coordinates.")
    return len(table.cells)


def _check_rows(text: str) -> None:
    """A table starts with its header, and each row is as long as that."""
    first = text.partition("\n")[0]
    headings = {heading.strip(' #"\r').lower() for heading in re.split(r"[,|]", first)}
    if not ({"latitude", "longitude"} <= headings and {"time", "origintime"} & headings):
        raise OmoriError(f"it starts with {first[:80]!r}, and not with a header.")
    if "|" in first:
        widths = [line.count("|") + 1 for line in text.split("\n") if line.strip()]
        whole = min(widths) >= min(widths[0], _FDSN_TEXT_COLUMNS)
    else:
        try:
            widths = [len(row) for row in csv.reader(io.StringIO(text, newline="")) if row]
        except csv.Error as error:
            raise OmoriError(f"it is not CSV ({error}).") from None
        whole = min(widths) >= widths[0]
    if not whole:
        raise CutOff("a row of the reply is cut off, or is a message")


def stated_count(body: bytes) -> int:
    """The answer to a `count` request, which is GeoJSON or a bare number."""
    try:
        answer = json.loads(body)
        return int(answer["count"] if isinstance(answer, dict) else answer)
    except (ValueError, KeyError, TypeError, OverflowError):
        raise OmoriError("it holds no count.") from None
