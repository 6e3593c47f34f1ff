"""GeoJSON points, JSON lines, and JSON tables: lists of records, of rows (as pyCSEP's) or of columns."""

import json
import re
from typing import Any

from omori.catalog.reading import limits
from omori.catalog.reading.columns import headers
from omori.catalog.reading.columns.choice import choose, sample_rows
from omori.catalog.reading.options import Options
from omori.catalog.reading.table import Table, as_text, text_frame
from omori.support.errors import OmoriError

# Comment lines and a code fence, as around JSON that was copied from a page.
_PREAMBLE = r"\A(?:\s*(?://|```)[^\n]*\n)*"

_PYCSEP = ("id", "time (ms)", "latitude", "longitude", "depth (km)", "magnitude")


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
    distinct: dict[str, Any] = {}
    for record in records:
        distinct |= record
        limits.check_columns(len(distinct))
    keys = list(distinct) or ["time"]
    # A point's coordinates stand in for any that the properties lack.
    named = headers.assign(keys, options.columns)
    axes = {axis: role for axis, role in enumerate(("longitude", "latitude", "depth")) if role not in named}
    if not any("geometry" in item for item in items) and items:
        axes = {}
    comcat = "magType" in keys and isinstance(records[0].get("time"), int)
    headings = ["time (ms)" if comcat and key == "time" else key for key in keys] + list(axes.values())

    def cell(row: int, position: int) -> str:
        if position < len(keys):
            return as_text(records[row].get(keys[position]))
        return as_text(_coordinate(items[row], list(axes)[position - len(keys)]))

    sample = [[cell(row, i) for i in range(len(headings))] for row in sample_rows(len(items), len(headings))]
    columns, notes = choose(headings, sample, options)
    cells = {role: [cell(row, c.position) for row in range(len(items))] for role, c in columns.items()}
    return Table(text_frame(cells, range(1, len(items) + 1)), columns, headings, "event", notes=notes)


def _items(text: str) -> list[Any]:
    try:
        if re.match(r"\s*\{.*\}[ \t]*\n\s*\{", text[: 1 << 16]):
            return [json.loads(line) for line in text.split("\n") if line.strip()]
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise OmoriError(f"it is not valid JSON ({error}).") from error
    return _records(content) or ([] if isinstance(content, list) or _is_empty(content) else [content])


def _is_empty(content: dict[str, Any]) -> bool:
    return any(content.get(key) == [] for key in ("features", "events", "data", "catalog"))


def _records(content: Any, names: Any = None, depth: int = 0) -> list[Any]:
    """The events in parsed JSON, at whatever key they stand. `names` head the columns of a list of rows."""
    if isinstance(content, list):
        if not (content and all(isinstance(row, list) for row in content)):
            return content if depth == 0 or all(isinstance(item, dict) for item in content) else []
        limits.check_columns(width := max(map(len, content)))
        if names is None and all(isinstance(cell, str) and not cell[:1].isdigit() for cell in content[0]):
            names, content = content[0], content[1:]
        names = names or [f"column {i + 1}" for i in range(width)]
        return [dict(zip(map(str, names), row, strict=False)) for row in content]
    if not isinstance(content, dict) or depth > 3 or "geometry" in content or _is_empty(content):
        return []
    if isinstance(content.get("catalog"), list) and "catalog_id" in content:
        return _records(content["catalog"], _PYCSEP)
    names = content["columns"] if isinstance(content.get("columns"), list) else None
    for key in ("features", "events", "data"):
        if isinstance(content.get(key), list):
            return _records(content[key], names)
    limits.check_columns(len(content))
    nested = max((_records(value, None, depth + 1) for value in content.values()), key=len, default=[])
    return nested or _from_columns(content)


def _from_columns(content: dict[str, Any]) -> list[dict[str, Any]]:
    """Records from a list or a mapping for each column, as pandas and R write them."""
    if not all(isinstance(column, list | dict) for column in content.values()):
        return []
    rows: dict[Any, dict[str, Any]] = {}
    for name, column in content.items():
        for row, value in enumerate(column) if isinstance(column, list) else column.items():
            rows.setdefault(row, {})[name] = value
    return list(rows.values())


def _record(item: dict[str, Any]) -> dict[str, Any]:
    if not isinstance(item.get("properties"), dict):
        return item
    return item["properties"] | ({"id": item["id"]} if "id" in item else {})


def _coordinate(item: dict[str, Any], axis: int) -> Any:
    geometry = item.get("geometry")
    point = geometry.get("coordinates") if isinstance(geometry, dict) else None
    return point[axis] if isinstance(point, list) and axis < len(point) else None
