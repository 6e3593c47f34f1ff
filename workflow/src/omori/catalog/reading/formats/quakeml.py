"""QuakeML.

ObsPy reads it too, but drops any event whose type is not in the standard, and builds every pick.
"""

import io
import re
from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element, ParseError

import numpy as np

from omori.catalog.reading import limits
from omori.catalog.reading.event_types import is_other_source
from omori.catalog.reading.measures import DEEPEST_KM
from omori.catalog.reading.numbers import parse_numbers
from omori.catalog.reading.options import Options
from omori.catalog.reading.table import Table
from omori.support.errors import OmoriError

_HEADINGS = ("id", "time (UTC)", "longitude", "latitude", "depth (m)", "magnitude", "event type")
_ERRORS = ("location error (m)", "time error")


def recognise(head: str) -> bool:
    """Whether a file that starts with `head` is XML."""
    return bool(re.match(r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?quakeml)", head))


def refuse_entities(text: bytes) -> None:
    """Entities can blow a small file up, or pull in another. No catalog needs them."""
    if b"<!ENTITY" in text:
        raise OmoriError("it declares XML entities, which omori does not expand. Remove its DOCTYPE.")


def read(text: bytes, options: Options) -> Table:
    """Each event's preferred origin and magnitude, or else its first."""
    refuse_entities(text)
    limits.check_rows(text.count(b"<event "))
    table = Table.of(_HEADINGS + _ERRORS, _rows(text), options)
    if options.depth_unit is None and _depths_are_km(table):
        table.columns["depth"] = replace(table.columns["depth"], units=frozenset({"km"}))
        table.notes.append(
            "QuakeML depths should be metres, but these would put large earthquakes at the surface, so they "
            "are read as km. If they are metres, set `depth_unit: m`."
        )
    return table


def _rows(text: bytes) -> Iterator[list[str | None]]:
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import iterparse

    stream = io.TextIOWrapper(io.BytesIO(text.lstrip()), "utf-8", "replace")
    name = ""
    try:
        for _, element in iterparse(stream):
            element.tag = name = element.tag.rpartition("}")[2]
            if name == "event":
                yield _row(element)
                element.clear()
    except (ParseError, DefusedXmlException) as error:
        raise OmoriError(f"it is not well-formed XML ({error}).") from error
    if name.lower() != "quakeml":
        raise OmoriError(f"it is XML, but its root is <{name[:40]}> and not <quakeml>.")


def _row(event: Element) -> list[str | None]:
    origin = _preferred(event, "origin", "preferredOriginID")
    magnitude = _preferred(event, "magnitude", "preferredMagnitudeID")
    values = [origin.findtext(f"{name}/value") for name in ("time", "longitude", "latitude", "depth")]
    errors = _location_error(origin), origin.findtext("time/uncertainty")
    return [event.get("publicID"), *values, magnitude.findtext("mag/value"), event.findtext("type"), *errors]


def _location_error(origin: Element) -> str | None:
    """In metres. That of the latitude will not do, as some agencies give it in degrees and some in km."""
    circle = origin.findtext("originUncertainty/horizontalUncertainty")
    return circle or origin.findtext("originUncertainty/maxHorizontalUncertainty")


def _preferred(event: Element, tag: str, pointer: str) -> Element:
    wanted = event.findtext(pointer, "").strip()
    choices = event.findall(tag) or [Element(tag)]
    return next((choice for choice in choices if choice.get("publicID", "").strip() == wanted), choices[0])


def _depths_are_km(table: Table) -> bool:
    """Some services wrote km. Earthquakes of magnitude 4 and more do not all start in the top 800 m."""
    if not all(map(table.has, ("depth", "magnitude"))):
        return False
    depth, magnitude = (parse_numbers(table.cells[role]) for role in ("depth", "magnitude"))
    telling = (depth > 0) & ~np.isnan(magnitude)
    if "event_type" in table.columns:
        telling &= ~is_other_source(table.cells["event_type"])
    return bool(telling.any() and np.nanmax(depth) <= DEEPEST_KM and magnitude[telling].max() >= 4)
