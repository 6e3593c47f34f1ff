"""The catalogs that hypoDD and GrowClust write, which have no header."""

import re
from dataclasses import replace

from omori.catalog.reading.formats import delimited
from omori.catalog.reading.formats.layout import COMMENT_MARKS
from omori.catalog.reading.options import TIME_PARTS, Options
from omori.catalog.reading.table import Table

_ANY = r"\s+\S+"  # Fortran writes asterisks for a number that does not fit
_DECIMAL = r"\s+-?\d*\.\d+"
_TIME = rf"[12]\d{{3}}(\s+-?\d\d?){{4}}{_DECIMAL}"
_PLACE = ("latitude", "longitude", "depth")
# How a line looks, and the role of each of its first columns.
_LAYOUTS = {
    # hypoDD's .reloc has 24 columns, and its .loc 18.
    rf"\s*\d+({_DECIMAL}){{3}}({_ANY}){{6}}\s+{_TIME}({_ANY}){{2,}}\s*": (
        *("id", *_PLACE, *[""] * 6),
        *(*TIME_PARTS, "magnitude"),
    ),
    # GrowClust has 25. The relocated catalogs of southern California start in the same way.
    rf"\s*{_TIME}\s+\d+({_DECIMAL}){{4}}({_ANY}){{7,}}\s*": (*TIME_PARTS, "id", *_PLACE, "magnitude"),
}


def _roles(head: str) -> tuple[str, ...]:
    first = next(
        (line for line in head.split("\n") if line.strip() and not line.startswith(COMMENT_MARKS)), ""
    )
    return next((roles for line, roles in _LAYOUTS.items() if re.fullmatch(line, first[:1000])), ())


def recognise(head: str) -> bool:
    """Whether a file that starts with `head` has one of these layouts."""
    return bool(_roles(head))


def read(text: bytes, options: Options) -> Table:
    """The relocated origins."""
    roles = _roles(text[: 1 << 16].decode(errors="replace"))
    taken = set(options.columns.values())
    positions = {role: i for i, role in enumerate(roles, 1) if role and i not in taken}
    return delimited.read(text, replace(options, columns={**positions, **options.columns}))
