"""Which column holds what, from the names that people give their columns."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

from omori.catalog.reading.options import TIME_PARTS
from omori.support.errors import OmoriError

# In lower case and without spaces or punctuation. Where a file has several, the earliest here wins.
_NAMES = {
    "id": "id eventid evid publicid eventpublicid unid eqid evtid quakeid cuspid eventidentifier",
    "time": """datetime origindatetime eventdatetime dateandtime origintime timestring timestamp isotime time
        eventtime otime ot timeofday hhmmss hhmmssss hhmm hrmn epoch epochtime unixtime unixtimestamp
        decimalyear decimalyears decyear decyr yeardecimal days elapsedtime times t
        fechahora hora heure ora zeit uhrzeit saat время 時刻 发震时刻 时间 발생시각""",
    "date": """date origindate eventdate yyyymmdd yyymmdd ddmmyyyy mmddyyyy
        fecha data datum tarih дата 日付 年月日 日期""",
    "year": "year yr yyyy yyy yy jahr año année anno год 年",
    "month": "month mon mo mth mm monat mes mois mese месяц 月",
    "day": "day dy dd da tag día dia jour giorno день 日",
    "day_of_year": "dayofyear doy jday julianday julday",
    "hour": "hour hours hr hh ho h stunde час 時 时",
    "minute": "minute minutes min mi mn mm m minuto 分",
    "second": "second seconds sec secs ss ssss se sc s sekunde segundo 秒",
    "longitude": """longitude lon long lng longtitude evlo longitud longitudine länge laenge boylam
        долгота 経度 经度 經度 경도""",
    "latitude": "latitude lat lattitude evla latitud latitudine breite enlem широта 緯度 纬度 위도",
    "x": "x easting xcoord",
    "y": "y northing ycoord",
    "depth": """depth dep focaldepth evdp profundidad profondeur profondità profundidade prof tiefe derinlik
        глубина 深さ 深度 震源深度 깊이 z elevation""",
    "magnitude": """magnitude mag preferredmagnitude prefmag magvalue magnitud magnitudo büyüklük магнитуда
        マグニチュード 震级 規模 규모 m mw momentmagnitude ml localmagnitude mj mjma mlv mb md ms""",
    "event_type": "eventtype evtype etype et type",
    "updated": "updated modificationtime lastupdate",
}
_RANKS = {role: {name: rank for rank, name in enumerate(text.split())} for role, text in _NAMES.items()}
_KNOWN = {name for ranks in _RANKS.values() for name in ranks}
_UNIT_WORDS = """km m meters metres kilometers kilometres deg degree degrees dd n s e w north south east west
    utc ut gmt jst kst local days day d seconds sec ms milliseconds years yr iso epoch unix
    in decimal wgs84 value mw ml mb"""
_UNITS = frozenset(_UNIT_WORDS.split())
_PREFIXES = ("origin", "event", "epicenter", "epicentre", "hypocenter", "properties", "source", "eq")


@dataclass(frozen=True)
class Column:
    """A column of the file: its position from 0, its heading, and the words that qualify its name."""

    position: int
    heading: str
    name: str
    units: frozenset[str]


def non_ascii_names() -> set[str]:
    """The names that tell code pages apart."""
    return {name for name in _KNOWN if not name.isascii() and len(name) > 1}


def words(text: str) -> list[str]:
    """The words of a heading, in lower case."""
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold())


@cache
def _name_and_units(heading: str) -> tuple[str, frozenset[str]]:
    """Split "Depth (km)", "depth_km", "Depth/km" or "depthKm" into a known name and its qualifiers."""
    outside = re.sub(r"[(\[].*?[)\]]", " ", unicodedata.normalize("NFKC", heading))
    bracketed = frozenset(words(" ".join(re.findall(r"[(\[].*?[)\]]", heading))))
    if bracketed & {"error", "err", "uncertainty", "type"}:
        return "", bracketed
    if (whole := "".join(words(outside))) in _KNOWN:
        return whole, bracketed
    parts = words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", outside))[:8]
    for first in range(len(parts)):
        for last in range(len(parts), first, -1):
            name, after = "".join(parts[first:last]), parts[last:]
            if name in _KNOWN and _UNITS.issuperset(after) and (len(name) > 1 or first == 0):
                return name, bracketed.union(parts[:first], after)
        if parts[first] not in (*_PREFIXES, "utc", "gmt", "local", "decimal", "epoch", "unix"):
            break
    return "", bracketed


def assign(headings: Sequence[str], wanted: Mapping[str, str | int | None]) -> dict[str, Column]:
    """The column for each role: those that the `columns` setting names, then those known by their name."""
    columns = [Column(i, text.strip(), *_name_and_units(text[:100])) for i, text in enumerate(headings)]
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
        fitting = [c for c in columns[after + 1 :] if c.name in _RANKS[role] and c.position not in taken]
        if fitting and role not in closed:
            found[role] = min(fitting, key=lambda c: ("local" in c.units, _RANKS[role][c.name]))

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
    for role in _NAMES:
        if role not in (*TIME_PARTS, "time", "date", "day_of_year"):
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


def rivals(headings: Sequence[str], role: str) -> list[str]:
    """Every heading that is a known name for `role`."""
    return [text.strip() for text in headings if _name_and_units(text[:100])[0] in _RANKS[role]]


def listing(headings: Sequence[str]) -> str:
    """Headings, for a message."""
    shown = ", ".join(repr(text.strip()[:30]) for text in headings[:25])
    return shown + (", …" if len(headings) > 25 else "")


def require(headings: Sequence[str], wanted: Mapping[str, str | int | None]) -> dict[str, Column]:
    """As `assign`, but the time and every column that the setting names must be there."""
    found = assign(headings, wanted)
    for role, key in wanted.items():
        if key is not None and role not in found:
            raise OmoriError(f"`columns.{role}` is {key!r}, but the columns are {listing(headings)}.")
    if not has_time(found):
        raise OmoriError(
            f"no column is known as a time among {listing(headings)}. Say which is which with the "
            "`columns` setting, by name or by position, such as {time: 1, longitude: 2, latitude: 3}."
        )
    return found


def is_own(headings: Sequence[str]) -> bool:
    """Whether these are the headings of a table that omori wrote."""
    return list(headings[:6]) == ["id", "time", "longitude", "latitude", "depth", "magnitude"]
