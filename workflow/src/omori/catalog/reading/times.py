"""When each row's event happened, from whichever columns say so."""

import re
from dataclasses import dataclass
from datetime import tzinfo

import numpy as np
import pandas as pd

from omori.catalog.reading import dates
from omori.catalog.reading.columns.contents import Contents
from omori.catalog.reading.columns.names import NAMED_ZONES
from omori.catalog.reading.dates import Clock
from omori.catalog.reading.numbers import parse_numbers
from omori.catalog.reading.options import Options, zone
from omori.catalog.reading.spellings import COMPACT, ZONES
from omori.catalog.reading.table import Table
from omori.support.arrays import Bools, Floats
from omori.support.errors import OmoriError

_DAY = 86400
_PER_DAY = {"days": 1.0, "seconds": _DAY, "milliseconds": _DAY * 1e3}
_PER_DAY |= {"microseconds": _DAY * 1e6, "nanoseconds": _DAY * 1e9}
_YEARS_1_TO_9999 = (-719162, 2932896)  # in days from 1970
_SPREADSHEET_1970 = 25569  # spreadsheets count days from 1899-12-30
_UNIT_NAMES = {
    "years": {"year", "years", "yr", "decimalyear", "decimalyears", "decyear", "decyr", "yeardecimal"},
    "days": {"days", "day", "d"},
    "milliseconds": {"ms", "milliseconds"},
    "seconds": {"s", "sec", "seconds"},
}
_ADVICE = "Check the `columns`, `date_order` and `time_unit` settings."


@dataclass
class Times:
    """UTC times (NaT where there is none), which are only dates, and the file's numbers if they are days."""

    utc: np.ndarray
    date_only: Bools
    days: Floats | None = None


def read_times(table: Table, options: Options) -> Times:
    """The time of each row. Rows whose time is invalid are marked in the table."""
    calendar = [role for role in ("year", "month", "day") if table.has(role)]
    if len(calendar) < 3:
        calendar = ["year", "day_of_year"] if table.has("year") and table.has("day_of_year") else []
    if table.has("date") and not (calendar and table.has("hour")):
        calendar = ["date"]
    clock_roles: list[str] = [
        role for role in ("hour", "minute", "second") if table.has("hour") and role in table.columns
    ]
    if table.has("time") and not (calendar and _is_clock(table, options)):
        if calendar and clock_roles and _is_numeric(table, "time") and "time" not in options.columns:
            return _from_calendar(table, calendar, clock_roles, options)
        if _is_numeric(table, "time") and not _is_counted(table, options):
            if calendar and (times := _within_day(table, calendar, options)):
                return times
            if not calendar and Contents(_sample(table, "time")).is_surely_digit_clock:
                raise OmoriError(
                    f"column {table.columns['time'].heading!r} seems to hold times of day "
                    f"({table.example(table.filled('time'), 'time')}), and no column holds dates. Name that "
                    "with `columns.date`, or set `time_unit` if the numbers are elapsed time."
                )
        return _from_one_column(table, "time", options)
    if table.has("time"):
        return _from_calendar(table, calendar, ["time"], options)
    if calendar and (clock_roles or calendar != ["date"]):
        return _from_calendar(table, calendar, clock_roles, options)
    if table.has("date"):
        return _from_one_column(table, "date", options)
    if table.has("year") and not table.has("month"):
        return _from_one_column(table, "year", options)
    raise OmoriError("no row has a whole date. Name the columns that hold it with the `columns` setting.")


def _sample(table: Table, role: str) -> pd.Series:
    filled = table.cells[role][table.filled(role)]
    return filled.iloc[:: max(1, len(filled) // 500)]


def _is_numeric(table: Table, role: str) -> bool:
    return bool(np.isnan(parse_numbers(_sample(table, role))).mean() < 0.5)


def _is_counted(table: Table, options: Options) -> bool:
    """Whether the heading or the settings say that numbers in the time column are elapsed time."""
    stated = _stated_unit(table, "time") or options.time_unit not in (None, "spreadsheet")
    return bool(stated) or table.columns["time"].name == "t"


def _is_clock(table: Table, options: Options) -> bool:
    """Whether the time column holds times of day, and not whole times or elapsed ones."""
    contents = Contents(_sample(table, "time"))
    if not _is_numeric(table, "time"):
        return contents.kind == "clock"
    if _is_counted(table, options):
        return False
    return contents.clock_digits > 0 or contents.within(0, 1)


def _within_day(table: Table, calendar: list[str], options: Options) -> Times | None:
    """The times, if the time column counts hours or seconds from each midnight and not from one start."""
    number = parse_numbers(table.cells["time"])
    if not 0 <= np.nanmin(number) <= np.nanmax(number) <= _DAY:
        return None
    day = _calendar_days(table, calendar, options)[0]
    known = ~np.isnan(day + number)
    in_order = number[known][np.lexsort((number[known], day[known]))]
    if not (np.diff(in_order) < 0).sum() > 0.05 * (len(np.unique(day[known])) - 1):
        return None  # elapsed time never falls from one day to the next
    unit, seconds = ("hours", number * 3600) if np.nanmax(number) <= 24 else ("seconds", number)
    if unit == "hours" and _sample(table, "time").str.fullmatch(r"\d\d?[.,][0-5]\d?").all():
        unit, seconds = "hours and minutes", number // 1 * 3600 + np.round(number % 1 * 100) * 60
    table.notes.append(f"Column {table.columns['time'].heading!r} is read as {unit} since midnight.")
    clock = Clock(seconds, np.full(len(day), np.nan), np.isnan(number) & table.filled("time"))
    return _assemble(table, [*calendar, "time"], day, clock, options)


def _from_one_column(table: Table, role: str, options: Options) -> Times:
    if not _is_numeric(table, role) or (options.time_unit is None and _is_compact_date(table, role)):
        day, clock = dates.parse_stamps(table, role, options.date_order)
        return _assemble(table, [role], day, clock, options)
    number = parse_numbers(table.cells[role])
    unit = options.time_unit or _stated_unit(table, role) or _likely_unit(table, role, number)
    if unit == "years":
        day, seconds = _split_years(number)
        whole = bool(np.nanmax(number % 1) == 0)
        if whole and options.time_unit is None:
            raise OmoriError(
                f"its times are whole years ({table.example(table.filled(role), role)}). Name the month and "
                "day with `columns`, or set `time_unit: years` to put each event at the start of its year."
            )
        offset = np.full(len(number), np.nan)
    elif unit == "spreadsheet":
        day, fraction = np.divmod(number - _SPREADSHEET_1970, 1)
        offset = np.full(len(number), np.nan)
        seconds = np.round(fraction * _DAY, 3) if (fraction > 0).any() else offset
    else:
        day, remainder = np.divmod(number, _PER_DAY[unit])
        seconds, offset = remainder * (_DAY / _PER_DAY[unit]), np.zeros(len(number))
    times = _assemble(table, [role], day, Clock(seconds, offset, np.zeros(len(number), bool)), options)
    times.days = number if unit == "days" else None
    return times


def _is_compact_date(table: Table, role: str) -> bool:
    sample = _sample(table, role)
    short = role == "date" and Contents(sample).is_digit_date
    return not _stated_unit(table, role) and bool(short or sample.str.fullmatch(COMPACT).mean() > 0.9)


def _stated_unit(table: Table, role: str) -> str | None:
    column = table.columns[role]
    if role == "year":
        return "years"
    return next((unit for unit, names in _UNIT_NAMES.items() if names & {column.name, *column.units}), None)


def _likely_unit(table: Table, role: str, number: Floats) -> str:
    """Tell the unit from the size of the numbers."""
    size = np.nanquantile(np.abs(number), 0.9, method="lower")
    heading = table.columns[role].heading
    if np.nanmin(number) >= 1000 and np.nanmax(number) <= 2100:
        if np.nanmax(number) < 1900:
            raise OmoriError(
                f"column {heading!r} may hold years or days ({table.example(table.filled(role), role)}). "
                "Set `time_unit` to years or days."
            )
        unit = "years"
    else:
        floors = {"nanoseconds": 2e16, "microseconds": 5e13, "milliseconds": 3e10, "seconds": 1e6, "days": 0}
        unit = next(unit for unit, floor in floors.items() if size >= floor)
        if unit == "days" and table.columns[role].name.startswith(("epoch", "unix", "timestamp")):
            unit = "seconds"
    meaning = {"years": "decimal years", "days": "days"}.get(unit, f"{unit} since 1970")
    doubt = "If it is not, set `time_unit`."
    if unit == "days" and 20_000 < size < 60_000:
        doubt = "If it holds a spreadsheet's date numbers, set `time_unit: spreadsheet`."
    table.notes.append(f"Column {heading!r} is read as {meaning}. {doubt}")
    return unit


def _split_years(years: Floats) -> tuple[Floats, Floats]:
    """Decimal years as days from 1970 and seconds of the day, to the millisecond that a float can hold."""
    year, one = np.floor(years), np.ones(len(years))
    first, last = dates.civil_days(year, one, one), dates.civil_days(year, 12 * one, 31 * one)
    day, seconds = np.divmod(np.round((years - year) * (last - first + 1) * _DAY, 3), _DAY)
    return first + day, seconds


def _calendar_days(table: Table, calendar: list[str], options: Options) -> tuple[Floats, Clock]:
    """Days from 1970, and any times of day that the date column holds."""
    nothing = np.full(len(table.cells), np.nan)
    clock = dates.clock_of(nothing, nothing, nothing)
    if calendar == ["date"] and options.time_unit == "spreadsheet":
        day = np.floor(parse_numbers(table.cells["date"])) - _SPREADSHEET_1970
    elif calendar == ["date"]:
        spelt = "mmdd" in table.columns["date"].name
        if _sample(table, "date").str.fullmatch(r"\d{4,5}").all() and not spelt:
            raise OmoriError(
                f"its dates are plain numbers ({table.example(table.filled('date'), 'date')}). If a "
                "spreadsheet wrote them, set `time_unit: spreadsheet`."
            )
        day, clock = dates.parse_stamps(table, "date", options.date_order)
    else:
        year, *rest = (parse_numbers(table.cells[role]) for role in calendar)
        year = np.floor(year)
        year = dates.full_years(year, (year >= 0) & (np.nanmax(year, initial=0) < 100), table)
        if len(rest) == 2:
            day = dates.civil_days(year, *rest)
        else:
            one = np.ones(len(year))
            day = dates.civil_days(year, one, one) + rest[0] - 1
            day[(rest[0] < 1) | (rest[0] % 1 != 0) | (day > dates.civil_days(year, 12 * one, 31 * one))] = (
                np.nan
            )
    return day, clock


def _from_calendar(table: Table, calendar: list[str], clock_roles: list[str], options: Options) -> Times:
    day, clock = _calendar_days(table, calendar, options)
    nothing = np.full(len(day), np.nan)
    if clock_roles == ["time"]:
        own, given = dates.parse_clocks(table.cells["time"]), table.filled("time")
        offset = np.where(np.isnan(own.offset) & (own.seconds == clock.seconds), clock.offset, own.offset)
        clock = Clock(
            np.where(given, own.seconds, clock.seconds),
            np.where(given, offset, clock.offset),
            np.where(given, own.invalid, clock.invalid),
        )
    elif clock_roles and np.isnan(clock.seconds).all() | (np.nan_to_num(clock.seconds) == 0).all():
        parts = {role: parse_numbers(table.cells[role]) for role in clock_roles}
        clock = dates.clock_of(parts["hour"], parts.get("minute", nothing), parts.get("second", nothing))
        for role, values in parts.items():
            clock.invalid |= np.isnan(values) & table.filled(role)
    return _assemble(table, calendar + clock_roles, day, clock, options)


def _assemble(table: Table, roles: list[str], day: Floats, clock: Clock, options: Options) -> Times:
    """Join days and clocks, and move them to UTC."""
    valid = (day >= _YEARS_1_TO_9999[0]) & (day <= _YEARS_1_TO_9999[1]) & ~clock.invalid
    table.reject(~valid & np.any([table.filled(role) for role in roles], axis=0), "time", roles, _ADVICE)
    if table.has("second") and "second" not in roles and not (clock.seconds % 60 > 0).any():
        clock.seconds = clock.seconds + np.nan_to_num(parse_numbers(table.cells["second"]))
    if table.has("utc_clock"):
        clock.offset = _offsets_from(table, clock)
    seconds = np.nan_to_num(clock.seconds) - np.nan_to_num(clock.offset)
    micro = np.where(valid, day, 0).astype(np.int64) * (_DAY * 10**6)
    micro += np.rint(np.where(valid, seconds, 0) * 1e6).astype(np.int64)
    utc = micro.astype("datetime64[us]")
    utc[~valid] = np.datetime64("NaT")
    unstated = valid & np.isnan(clock.offset)
    if unstated.any() and (local := _zone_of(table, roles, options)):
        utc[unstated] = _from_local(utc[unstated], local, table)
    return Times(utc, valid & np.isnan(clock.seconds))


def _offsets_from(table: Table, local: Clock) -> Floats:
    """Seconds east of UTC, from a UTC time of day beside the local date and time."""
    ahead = np.round((local.seconds - dates.parse_clocks(table.cells["utc_clock"]).seconds) / 900) * 900
    westmost = -10.5 * 3600  # clocks 13 hours ahead are far more common than those 11 behind
    return pd.Series((ahead - westmost) % _DAY + westmost).ffill().bfill().to_numpy()


def _zone_of(table: Table, roles: list[str], options: Options) -> tzinfo | None:
    """The zone of times that state none: the setting's, else the heading's, else None for UTC."""
    columns = [table.columns[role] for role in roles]
    if any(column.surely_utc for column in columns):
        return None
    if options.timezone is not None:
        return zone(options.timezone)
    for column in columns:
        heading = pd.Series([column.heading.upper()], dtype="str")
        offset = dates.stated_offsets(heading.str.extract(r"((?:UTC|GMT) ?[+-][\d:]+)")[0].fillna(""))[0]
        if not np.isnan(offset):
            return zone(offset / 3600)
        for unit in sorted(column.units):
            if unit.upper() in ZONES:
                return zone(ZONES[unit.upper()])
        for place, hours in NAMED_ZONES.items():
            if re.search(place, column.heading.casefold()):
                return zone(hours)
        if column.zone == "utc":
            return None
        if column.zone == "local" or "local" in column.units:
            raise OmoriError(
                f"column {column.heading!r} is in local time. Set `timezone`, such as Asia/Tokyo."
            )
    if re.search("[\u3040-\ud7a3]", columns[0].heading):
        table.notes.append(
            f"Column {columns[0].heading!r} states no time zone, and is read as UTC. Agencies in East Asia "
            "mostly list local time: if this one does, set `timezone`."
        )
    return None


def _from_local(wall: np.ndarray, local: tzinfo, table: Table) -> np.ndarray:
    index = pd.DatetimeIndex(wall)
    # pandas cannot apply a zone's rules before 1678, when each zone still kept one local mean time.
    early = wall < np.datetime64("1700-01-01")
    stand_in = index.where(~early, pd.Timestamp("1700-01-01"))
    doubtful = int(stand_in.tz_localize(local, ambiguous="NaT", nonexistent="NaT").isna().sum())
    if doubtful:
        table.notes.append(
            f"{doubtful:,} local times fall in an hour that the clocks of {local} repeated or skipped. "
            "They are read by the clock as it ran before the change."
        )
    aware = stand_in.tz_localize(local, ambiguous=np.ones(len(wall), bool), nonexistent=pd.Timedelta(hours=1))
    return wall + (aware.tz_convert(None) - stand_in).to_numpy("timedelta64[us]")
