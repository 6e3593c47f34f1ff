"""A look at the head of a catalog file, for what must be known before the workflow starts."""

import gzip
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from omori.catalog.reading.formats import read_table
from omori.catalog.reading.options import KEYS, Options
from omori.support.errors import OmoriError

_HEAD = 1 << 16


def lacks_places(settings: Mapping[str, Any]) -> bool:
    """Whether the file in a study's `catalog` settings has no coordinates.

    False if its head does not tell, as with a large workbook. Faults are left for the full reading to report.
    """
    try:
        with Path(settings["source"]).expanduser().open("rb") as file:
            head = (gzip.GzipFile(fileobj=file) if file.peek(2).startswith(b"\x1f\x8b") else file).read(_HEAD)
        table = read_table(head, Options.of({key: settings.get(key) for key in KEYS}))
    except (OmoriError, OSError, EOFError, zlib.error):
        return False
    return not (table.has("longitude") or table.has("latitude") or (table.has("x") and table.has("y")))
