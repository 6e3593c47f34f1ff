"""Dates and times of day in text, taken apart into numbers."""

import re
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from omori.catalog.reading.numbers import parse_numbers
from omori.catalog.reading.spellings import CLOCK, COMPACT, STAMP, ZONES, extract
from omori.catalog.reading.table import Table
from omori.support.arrays import Bools, Floats
from omori.support.errors import OmoriError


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
    """Times of day from their parts. 24 hours, 60 minutes and up to 99 seconds carry over."""
    # Relocation programs add a shift to the seconds, and leave the minute as it was.
    minute, second = np.nan_to_num(minute), np.nan_to_num(second)
    invalid = (hour < 0) | (hour > 24) | (minute < 0) | (minute > 60) | (second <= -1) | (second >= 100)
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
    stated = _stated_order(table.columns[role].heading)
    parts = extract(_with_separators(table.cells[role], stated), STAMP)
    first, middle, last = (parse_numbers(parts[name]) for name in ("first", "middle", "last"))
    open_order = (parts["first"].str.len() <= 2).to_numpy() & ~np.isnan(first)
    short = open_order & (parts["last"].str.len() <= 2).to_numpy()
    year, month, day = first, middle, last
    if open_order.any():
        readings = {"dmy": (last, middle, first), "mdy": (last, first, middle), "ymd": (first, middle, last)}
        named = table.cells[role].str.contains(r"^\d+-[A-Za-z]{3}-").to_numpy()
        open_order &= ~named  # 11-Mar-11 was respelt year first
        if open_order.any():
            order = date_order or _only_order(readings, open_order, short, table, role, stated)
            pairs = zip(readings[order], readings["ymd"], strict=True)
            year, month, day = (np.where(open_order, chosen, plain) for chosen, plain in pairs)
    return civil_days(full_years(year, short, table), month, day), _clock(parts)


def _stated_order(heading: str) -> str | None:
    """The order in a heading such as YYMMDD or "Date (dd/mm/yyyy)"."""
    letters = re.sub(r"[\W_]", "", heading.lower())
    patterns = {"ymd": "(yy|aa)mmdd", "dmy": "ddmm(yy|aa)", "mdy": "mmdd(yy|aa)"}
    return next((order for order, pattern in patterns.items() if re.search(pattern, letters)), None)


def _with_separators(text: pd.Series, stated: str | None) -> pd.Series:
    """Dates such as 110311 and 11032011, taken apart. A spreadsheet may have dropped their leading zeros."""
    sample = text.iloc[:: max(1, len(text) // 200)]
    sample = sample[sample != ""]
    if not sample.str.fullmatch(r"\d{3,8}").mean() > 0.9:
        return text
    width = 8 if sample.str.len().max() > 6 else 6
    if width == 8 and (stated == "ymd" or sample.str.fullmatch(COMPACT).mean() > 0.5):
        return text
    apart = text.str.pad(width, fillchar="0").str.replace(r"^(\d\d)(\d\d)(\d+)$", r"\1-\2-\3", regex=True)
    return apart.where(text.str.fullmatch(r"\d{3,8}"), text)


def _only_order(
    readings: dict[str, tuple[Floats, Floats, Floats]],
    rows: Bools,
    short: Bools,
    table: Table,
    role: str,
    stated: str | None,
) -> str:
    """The order of day, month and year in which every legible date is valid: the `stated` or only one."""
    days = {
        order: civil_days(np.where(short, year + 2000, year), month, day)
        for order, (year, month, day) in readings.items()
    }
    legible = rows & ~np.isnan(list(days.values())).all(axis=0)
    fitting = [order for order in days if not np.isnan(days[order][legible]).any()]
    if stated is not None and stated in fitting:
        return stated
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
    clock = _clock(extract(text, CLOCK))
    clock.invalid |= filled & np.isnan(clock.seconds)
    return clock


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
