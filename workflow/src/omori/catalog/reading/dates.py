"""Dates and times of day in text, taken apart into numbers."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from omori.catalog.reading.numbers import parse_numbers
from omori.catalog.reading.table import Table
from omori.support.arrays import Bools, Floats
from omori.support.errors import OmoriError

# Hours east of UTC. Abbreviations with several meanings, such as CST and IST, are left out.
ZONES = {"Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "JST": 9, "KST": 9, "NZST": 12, "NZDT": 13, "CET": 1, "CEST": 2}
ZONES |= {"PST": -8, "PDT": -7, "MST": -7, "MDT": -6, "EDT": -4, "HST": -10, "AKST": -9, "AKDT": -8}

_DATE = r"(?P<first>\d{1,4})[-/. ](?P<middle>\d{1,2})[-/. ](?P<last>\d{1,4})"
_CLOCK = r"(?P<hour>\d{1,2}):(?P<minute>\d{1,2})(?::(?P<second>\d{1,2}(?:[.,]\d*)?))?"
_REST = r" ?(?P<rest>[A-Z+(-].*)?"
_STAMP = rf"^{_DATE}(?:[T ]{_CLOCK}{_REST}|Z)?$"
_MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC"
# Rewritings, in order, that bring rarer spellings to one of the patterns above.
_RESPELLINGS = [
    (r"\s+", " "),
    (r"^(MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*,? ", ""),
    (r"^(\d+)年 ?(\d+)月 ?(\d+)日 ?", r"\1-\2-\3 "),
    (r"(\d+)[時时H] ?(\d+)[分M] ?([\d.]+)[秒S]?", r"\1:\2:\3"),
    (r"^([A-Z]{3})[A-Z]*\.?[- /](\d{1,2})(?:ST|ND|RD|TH)?,?[- /](\d{4})", r"\3-\1-\2"),
    (r"^(\d{1,2})\.?[- /]?([A-Z]{3})[A-Z]*[.,]?[- /]?(\d{4})", r"\3-\2-\1"),
    (r"^(\d{1,2})-([A-Z]{3})-(\d\d)\b", r"\3-\2-\1"),
    *((rf"^(\d+)[- /]{name}[A-Z]*[- /]", rf"\1-{i}-") for i, name in enumerate(_MONTHS.split(), 1)),
    (r"^(\d{4})(\d\d)(\d\d)[T _]?(\d\d)(\d\d)(\d\d)", r"\1-\2-\3 \4:\5:\6"),
    (r"^(\d{4})(\d\d)(\d\d)[T _]?(\d\d)(\d\d)$", r"\1-\2-\3 \4:\5"),
    (r"^(\d{4})(\d\d)(\d\d)($|[T ])", r"\1-\2-\3\4"),
    (r"^(\d+[-/. ]\d+[-/. ]\d+)\.?(?:[-,_: T]| AT )+(\d+)[-:. ](\d+)[-:. ](\d)", r"\1 \2:\3:\4"),
    (r"^(\d+[-/. ]\d+[-/. ]\d+)\.?(?:[-,_: T]| AT )+(\d+:)", r"\1 \2"),
    (r"^(\d\d?)[. ](\d\d)[. ](\d\d)", r"\1:\2:\3"),
    (r"(\d:\d\d:\d\d):(\d+)$", r"\1.\2"),
    (r" $", ""),
]


@dataclass
class Clock:
    """Times of day: seconds since midnight, and the seconds east of UTC that the text states.

    Either is NaN where the text has none. `invalid` marks text that is no time of day.
    """

    seconds: Floats
    offset: Floats
    invalid: Bools


def civil_days(year: Floats, month: Floats, day: Floats) -> Floats:
    """Days from 1970-01-01 in the proleptic Gregorian calendar, or NaN where there is no such date."""
    valid = (year >= 1) & (year <= 9999) & (month >= 1) & (month <= 12) & (day >= 1)
    valid &= (year == np.floor(year)) & (month == np.floor(month)) & (day == np.floor(day))
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(np.int64).astype("datetime64[M]")
    first, following = (m.astype("datetime64[D]").astype(np.int64) for m in (months, months + 1))
    return np.where(valid & (day <= following - first), first + day - 1, np.nan)


def clock_of(hour: Floats, minute: Floats, second: Floats) -> Clock:
    """Times of day from their parts. 60 seconds, 60 minutes and 24 hours carry over."""
    minute, second = np.nan_to_num(minute), np.nan_to_num(second)
    invalid = (hour < 0) | (hour > 24) | (minute < 0) | (minute > 60) | (second < 0) | (second >= 62)
    return Clock(hour * 3600 + minute * 60 + second, np.full(len(hour), np.nan), invalid)


def full_years(year: Floats, short: Bools, table: Table) -> Floats:
    """Put the two-digit years marked `short` in the hundred years that end with this one."""
    if not short.any():
        return year
    now = date.today().year
    table.notes.append(f"Two-digit years are taken to lie between {now - 99} and {now}.")
    return np.where(short, now - (now - year) % 100, year)


def parse_stamps(table: Table, role: str, date_order: str | None) -> tuple[Floats, Clock]:
    """A column of dates, with or without times of day: the days from 1970-01-01, and the clock."""
    parts = _extract(table.cells[role], _STAMP)
    first, middle, last = (parse_numbers(parts[name]) for name in ("first", "middle", "last"))
    open_order = (parts["first"].str.len() <= 2).to_numpy() & ~np.isnan(first)
    short = open_order & (parts["last"].str.len() <= 2).to_numpy()
    year, month, day = first, middle, last
    if open_order.any():
        readings = {"dmy": (last, middle, first), "mdy": (last, first, middle), "ymd": (first, middle, last)}
        named = table.cells[role].str.contains(r"^\d+-[A-Za-z]{3}-").to_numpy()
        open_order &= ~named  # 11-Mar-11 was respelt year first
        if open_order.any():
            order = date_order or _only_order(readings, open_order, short, table, role)
            pairs = zip(readings[order], readings["ymd"], strict=True)
            year, month, day = (np.where(open_order, chosen, plain) for chosen, plain in pairs)
    return civil_days(full_years(year, short, table), month, day), _clock(parts)


def _only_order(
    readings: dict[str, tuple[Floats, Floats, Floats]], rows: Bools, short: Bools, table: Table, role: str
) -> str:
    """The one order of day, month and year in which every date that can be read at all is valid."""
    days = {
        order: civil_days(np.where(short, year + 2000, year), month, day)
        for order, (year, month, day) in readings.items()
    }
    legible = rows & ~np.isnan(list(days.values())).all(axis=0)
    fitting = [order for order in days if not np.isnan(days[order][legible]).any()]
    if not fitting:
        clash = [table.example(legible & np.isnan(days[order]), role) for order in ("dmy", "mdy")]
        raise OmoriError(
            f"its dates are neither all day first ({clash[0]}) nor all month first ({clash[1]}). Mend them, "
            "or set `date_order` to dmy or mdy, which sets the others aside."
        )
    if any(not np.array_equal(days[order][legible], days[fitting[0]][legible]) for order in fitting):
        raise OmoriError(
            f"its dates can be read in more than one order ({table.example(legible, role)}). "
            f"Set `date_order` to {' or '.join(fitting)}."
        )
    return fitting[0]


def parse_clocks(text: pd.Series) -> Clock:
    """A column of times of day, also as hhmmss, hhmm or a spreadsheet's fraction of a day."""
    filled = (text != "").to_numpy()
    if not text.head(1000).str.contains(":", regex=False).any():
        number = parse_numbers(text)
        if (~np.isnan(number)).sum() > filled.sum() / 2:
            digits = text[~np.isnan(number)].str.replace(r"[.,].*", "", regex=True).str.len().max()
            if np.nanmax(number) < 1 and digits <= 1:
                clock = clock_of(number * 24, 0 * number, 0 * number)
            else:
                number = number if digits > 4 else number * 100
                clock = clock_of(number // 10000, number // 100 % 100, number % 100)
                clock.invalid |= (digits <= 4) & (number % 100 != 0)
            clock.invalid |= filled & np.isnan(number)
            return clock
    clock = _clock(_extract(text, rf"^{_CLOCK}{_REST}$"))
    clock.invalid |= filled & np.isnan(clock.seconds)
    return clock


def _extract(text: pd.Series, pattern: str) -> pd.DataFrame:
    """The named groups of `pattern` in each cell, all empty where no spelling of the cell matches."""
    found = pc.extract_regex(pa.array(text), pattern)
    odd = np.asarray(found.is_null()) & (text != "").to_numpy()
    if odd.any():
        tidy = text[odd].str.normalize("NFKC").str.upper()
        cells = pa.array(tidy)
        for spelling, plain in _RESPELLINGS:
            cells = pc.replace_substring_regex(cells, spelling, plain)
        tidy = pd.Series(cells, dtype="str").set_axis(tidy.index)
        found = pc.extract_regex(pa.array(text.mask(odd, tidy)), pattern)
    return pd.DataFrame(
        {group.name: pd.Series(pc.struct_field(found, group.name), dtype="str") for group in found.type}
    ).fillna("")


def _clock(parts: pd.DataFrame) -> Clock:
    hour, minute, second = (parse_numbers(parts[name]) for name in ("hour", "minute", "second"))
    codes, endings = pd.factorize(parts["rest"])
    half = pd.Series(endings, dtype="str").str.extract(r"^(?:([AP])\.?M\.?(?: |$))?(.*)").fillna("")
    twelve_hour, afternoon = (half[0] != "").to_numpy()[codes], (half[0] == "P").to_numpy()[codes]
    clock = clock_of(np.where(twelve_hour, hour % 12 + 12 * afternoon, hour), minute, second)
    clock.offset = stated_offsets(half[1])[codes]
    clock.invalid |= ((half[1] != "").to_numpy()[codes] & np.isnan(clock.offset)) | (
        twelve_hour & (hour > 12)
    )
    return clock


def stated_offsets(text: pd.Series) -> Floats:
    """Seconds east of UTC for Z, JST, +09:00, -0500, UTC+9 and the like, and NaN for anything else."""
    text = text.str.strip("() ")
    parts = text.str.extract(r"^(?:UTC|GMT)? ?([+-])([01]?\d)(?::?([0-5]\d))?(?: [A-Z]+)?$").fillna("")
    hours = parse_numbers(parts[1]) + np.nan_to_num(parse_numbers(parts[2])) / 60
    hours = np.where(parts[0] == "-", -hours, hours)
    return 3600 * np.where(np.isnan(hours), [ZONES.get(name, np.nan) for name in text], hours)
