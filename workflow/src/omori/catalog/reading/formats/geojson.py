"""GeoJSON points, JSON lists of records, and JSON lines."""

import json
import re
from typing import Any

from omori.catalog.reading import headers, limits
from omori.catalog.reading.options import Options
from omori.catalog.reading.table import Table
from omori.support.errors import OmoriError

# Comment lines and a code fence, as around JSON that was copied from a page.
_PREAMBLE = r"\A(?:\s*(?://|```)[^\n]*\n)*"


def recognise(head: str) -> bool:
    """Whether a file that starts with `head` is JSON."""
    return bool(re.match(_PREAMBLE + r'\s*(\{\s*["}]|\[\s*[\[\]{])', head))


def read(text: bytes, options: Options) -> Table:
    """One row for each feature or record."""
    limits.check_rows(text.count(b'"Feature"'))
    items = _items(re.sub(_PREAMBLE, "", text.decode(errors="replace")).rstrip().removesuffix("```"))
    limits.check_rows(len(items))
    if not all(isinstance(item, dict) for item in items):
        raise OmoriError("it is JSON, but not GeoJSON features or a list of records.")
    records = [_record(item) for item in items]
    keys = list(dict.fromkeys(key for record in records for key in record)) or ["time"]
    # A point's coordinates stand in for any that the properties lack.
    named = headers.assign(keys, options.columns)
    axes = {axis: role for axis, role in enumerate(("longitude", "latitude", "depth")) if role not in named}
    comcat = "magType" in keys and isinstance(records[0].get("time"), int)
    headings = ["time (ms)" if comcat and key == "time" else key for key in keys] + list(axes.values())
    rows = (
        [*map(record.get, keys), *(_coordinate(item, axis) for axis in axes)]
        for item, record in zip(items, records, strict=True)
    )
    return Table.of(headings, rows, options)


def _items(text: str) -> list[Any]:
    try:
        if re.match(r"\s*\{.*\}[ \t]*\n\s*\{", text[: 1 << 16]):
            return [json.loads(line) for line in text.split("\n") if line.strip()]
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise OmoriError(f"it is not valid JSON ({error}).") from error
    if isinstance(content, list):
        return content
    lists = (content.get(key) for key in ("features", "events", "data"))
    return next((items for items in lists if isinstance(items, list)), [content])


def _record(item: dict[str, Any]) -> dict[str, Any]:
    if not isinstance(item.get("properties"), dict):
        return item
    return item["properties"] | ({"id": item["id"]} if "id" in item else {})


def _coordinate(item: dict[str, Any], axis: int) -> Any:
    geometry = item.get("geometry")
    point = geometry.get("coordinates") if isinstance(geometry, dict) else None
    return point[axis] if isinstance(point, list) and axis < len(point) else None
