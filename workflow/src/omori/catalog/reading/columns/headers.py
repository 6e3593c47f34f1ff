"""Which column holds what, from the names that people give their columns."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from omori.catalog.reading.columns import names
from omori.catalog.reading.columns.names import KNOWN, RANKS, words
from omori.catalog.reading.options import TIME_PARTS
from omori.catalog.reading.spellings import ZONES

_UNIT_WORDS = """km m meters metres kilometers kilometres deg degree degrees dd n s e w north south east west
    utc ut gmt jst kst local days day d seconds sec ms milliseconds years yr iso epoch unix
    in decimal wgs84 value mw ml mb"""
_UNITS = frozenset(_UNIT_WORDS.split())
TIME_ROLES = (*TIME_PARTS, "time", "date", "day_of_year")
_PREFIXES = ("origin", "event", "epicenter", "epicentre", "hypocenter", "properties", "source", "eq")


@dataclass(frozen=True)
class Column:
    """A column of the file: its position from 0, its heading, and the words that qualify its name.

    `name` is the known name that the heading amounts to, or "". `surely_utc` marks a time that has its local
    twin beside it, and so is UTC whatever the settings say.
    """

    position: int
    heading: str
    name: str
    units: frozenset[str]
    surely_utc: bool = False

    @cached_property
    def words(self) -> list[str]:
        """The heading's words, split at capitals and digits too."""
        return words(re.sub(r"(?<=[a-z])(?=[A-Z][a-zA-Z])|(?<=[a-zA-Z])(?=\d)", " ", self.heading[:100]))

    @cached_property
    def is_aside(self) -> bool:
        """Whether the heading tells of an error, a count, a revision or the like."""
        found = self.words[1:] if self.words[:1] == ["moment"] else self.words
        found = [word for word in found if word not in self.units or len(word) > 2]
        return bool(names.ASIDES.intersection(found) or names.ASIDE_PARTS.search("".join(found)))

    @cached_property
    def zone(self) -> str:
        """For a time: "utc" or "local" if the heading says so, and else ""."""
        text = " ".join(self.words)
        if (
            re.search(r"(?i)(UTC|GMT) ?[+-] ?0?[1-9]", self.heading)
            or any(ZONES.get(word.upper()) for word in self.words)
            or any(re.search(place, text) for place in names.NAMED_ZONES)
        ):
            return "local"
        return "utc" if names.UTC.search(text) else "local" if names.LOCAL.search(text) else ""

    def mentions(self, role: str) -> int | None:
        """The rank of the best name for `role` that the heading holds among any other words."""
        ranks = RANKS[role]
        if self.name:
            # Degrees are not metres, so LatM is only one latitude among several.
            lesser = role in ("latitude", "longitude") and "m" in self.units and self.name in ranks
            return 2 * len(ranks) if lesser else ranks.get(self.name)
        if self.is_aside:
            return None
        whole = "".join(self.words)
        found = [ranks[word] for word in self.words if word in ranks and len(word) > 1]
        if not whole.isascii():
            found += [
                rank for name, rank in ranks.items() if name[1:] and name[0] > "\u2e80" and name in whole
            ]
        if role in names.STEMS and any(map(names.STEMS[role].fullmatch, self.words)):
            found.append(0)
        # In EQ_MAG_MS the scale says more than the word before it.
        return len(ranks) + max(found) if found else None


@lru_cache(4096)
def _name_and_units(heading: str) -> tuple[str, frozenset[str]]:
    """Split "Depth (km)", "depth_km", "Depth/km" or "depthKm" into a known name and its qualifiers."""
    outside = re.sub(r"[(\[].*?[)\]]", " ", unicodedata.normalize("NFKC", heading))
    bracketed = frozenset(words(" ".join(re.findall(r"[(\[].*?[)\]]", heading))))
    if bracketed & {"error", "err", "uncertainty", "type"}:
        return "", bracketed
    if (whole := "".join(words(outside))) in KNOWN:
        return whole, bracketed
    parts = words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", outside))[:8]
    for first in range(len(parts)):
        for last in range(len(parts), first, -1):
            name, after = "".join(parts[first:last]), parts[last:]
            if name in KNOWN and _UNITS.issuperset(after) and (len(name) > 1 or first == 0):
                return name, bracketed.union(parts[:first], after)
        if parts[first] not in (*_PREFIXES, "utc", "gmt", "local", "decimal", "epoch", "unix"):
            break
    return "", bracketed


def parse(headings: Sequence[str]) -> list[Column]:
    """A column for each heading."""
    return [Column(i, text.strip(), *_name_and_units(text[:100])) for i, text in enumerate(headings)]


def assign(headings: Sequence[str], wanted: Mapping[str, str | int | None]) -> dict[str, Column]:
    """The column for each role: those that the `columns` setting names, then those known by their name."""
    columns = parse(headings)
    for i in range(len(columns) - 2):
        if [column.heading.casefold() for column in columns[i : i + 3]] == ["y", "m", "d"]:
            columns[i : i + 3] = (replace(columns[i + k], name=TIME_PARTS[k]) for k in range(3))
    found = {}
    for role, key in wanted.items():
        if key is not None and (column := _named(columns, key)):
            found[role] = column
    closed = set(wanted)
    if "x" in found and "longitude" not in found:
        closed |= {"longitude", "latitude"}
    if "hour" in found:
        closed.add("time")
    if "year" in found:
        closed.add("date")

    def take(role: str, after: int = -1) -> None:
        taken = {column.position for column in found.values()}
        fitting = [c for c in columns[after + 1 :] if c.name in RANKS[role] and c.position not in taken]
        if fitting and role not in closed:
            found[role] = min(fitting, key=lambda c: (zone_order(c, role), RANKS[role][c.name]))

    def zone_order(column: Column, role: str) -> int:
        order = ("utc", "", "local").index(column.zone)
        return order if role in TIME_PARTS else order == 2

    for role in ("time", "date", "year"):
        take(role)
    # Short names mean one thing among the parts of a time and another elsewhere: MM is month, then minute.
    if "year" in found:
        for role in ("month", "day", "day_of_year"):
            take(role)
    if found.keys() & {"date", "day", "day_of_year"}:
        take("hour")
        for before, role in (("hour", "minute"), ("minute", "second")):
            if before in found:
                take(role, after=found[before].position)
                if role not in found and any(c.name.startswith(role[:3]) for c in columns):
                    take(role)
    for role in RANKS:
        if role not in TIME_ROLES:
            take(role)
    if is_own(headings) and "days" in headings and not wanted.keys() & {"time", "date"}:
        found["days"] = columns[list(headings).index("days")]
    if not has_time(found):
        lone = [c for c in columns if c.name in ("day", "seconds") and "time" not in closed]
        if lone:
            found["time"] = lone[0]
    return found


def _named(columns: Sequence[Column], key: str | int) -> Column | None:
    if isinstance(key, int):
        return columns[key - 1] if key <= len(columns) else None
    exact = [column for column in columns if column.heading == key.strip()]
    loose = [column for column in columns if words(key) and words(column.heading) == words(key)]
    return next(iter(exact + loose), None)


def has_time(found: Mapping[str, Column]) -> bool:
    """Whether these columns can say when an event happened."""
    return bool(found.keys() & {"time", "date", "year"})


def listing(headings: Sequence[str]) -> str:
    """Headings, for a message."""
    shown = ", ".join(repr(text.strip()[:30]) for text in headings[:25])
    return shown + (", …" if len(headings) > 25 else "")


def is_own(headings: Sequence[str]) -> bool:
    """Whether these are the headings of a table that omori wrote."""
    return list(headings[:6]) == ["id", "time", "longitude", "latitude", "depth", "magnitude"]
