"""When each row's event happened, from whichever columns say so."""

from dataclasses import dataclass
from datetime import tzinfo

import numpy as np
import pandas as pd

from omori.catalog.reading import dates
from omori.catalog.reading.dates import Clock
from omori.catalog.reading.numbers import parse_numbers
from omori.catalog.reading.options import Options, zone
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


def _is_clock(table: Table, options: Options) -> bool:
    """Whether the time column holds times of day, and not whole times or elapsed ones."""
    column = table.columns["time"]
    counted = (
        column.name == "t" or _stated_unit(table, "time") or options.time_unit not in (None, "spreadsheet")
    )
    if counted and _is_numeric(table, "time"):
        return False
    return bool(dates.parse_clocks(_sample(table, "time")).invalid.mean() < 0.5)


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
    pattern = r"(1\d|20)\d\d(0[1-9]|1[012])(0[1-9]|[12]\d|3[01])([012]\d[0-5]\d([0-6]\d([.,]\d*)?)?)?"
    return not _stated_unit(table, role) and bool(_sample(table, role).str.fullmatch(pattern).mean() > 0.9)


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


def _from_calendar(table: Table, calendar: list[str], clock_roles: list[str], options: Options) -> Times:
    nothing = np.full(len(table.cells), np.nan)
    clock = dates.clock_of(nothing, nothing, nothing)
    if calendar == ["date"] and options.time_unit == "spreadsheet":
        day = np.floor(parse_numbers(table.cells["date"])) - _SPREADSHEET_1970
    elif calendar == ["date"]:
        if _sample(table, "date").str.fullmatch(r"\d{4,5}").all():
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
    if clock_roles == ["time"]:
        clock = dates.parse_clocks(table.cells["time"])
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
    seconds = np.nan_to_num(clock.seconds) - np.nan_to_num(clock.offset)
    micro = np.where(valid, day, 0).astype(np.int64) * (_DAY * 10**6)
    micro += np.rint(np.where(valid, seconds, 0) * 1e6).astype(np.int64)
    utc = micro.astype("datetime64[us]")
    utc[~valid] = np.datetime64("NaT")
    unstated = valid & np.isnan(clock.offset)
    if unstated.any() and (local := _zone_of(table, roles, options)):
        utc[unstated] = _from_local(utc[unstated], local, table)
    return Times(utc, valid & np.isnan(clock.seconds))


def _zone_of(table: Table, roles: list[str], options: Options) -> tzinfo | None:
    """The zone of times that state none: the setting's, else the heading's, else None for UTC."""
    if options.timezone is not None:
        return zone(options.timezone)
    for column in (table.columns[role] for role in roles):
        heading = pd.Series([column.heading.upper()], dtype="str")
        offset = dates.stated_offsets(heading.str.extract(r"((?:UTC|GMT) ?[+-][\d:]+)")[0].fillna(""))[0]
        if not np.isnan(offset):
            return zone(offset / 3600)
        for unit in sorted(column.units):
            if unit.upper() in dates.ZONES:
                return zone(dates.ZONES[unit.upper()])
        if "local" in column.units:
            raise OmoriError(
                f"column {column.heading!r} is in local time. Set `timezone`, such as Asia/Tokyo."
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
