"""Finding the columns that together say when an event happened, in UTC if the file has that."""

import re
from dataclasses import replace

import numpy as np

from omori.catalog.reading.columns.headers import TIME_ROLES, Column
from omori.catalog.reading.columns.names import RANKS
from omori.catalog.reading.columns.sheet import Sheet
from omori.catalog.reading.options import TIME_PARTS
from omori.catalog.reading.spellings import ZONES
from omori.support.arrays import Floats

_TIME_NAMES = {name for role in TIME_ROLES for name in RANKS[role]}
_CALENDAR = TIME_PARTS[:3]
_ZONE = "|".join(
    [r"(UTC|GMT)? ?[+-]0?[1-9][\d:]*", "[A-Z][a-z]+/[A-Z][A-Za-z_/]+", *(z for z in ZONES if ZONES[z])]
)


def complete(sheet: Sheet) -> None:
    """Check the time columns that headings gave, and find any date or time of day that they lack."""
    found = sheet.found
    for role in ("time", "date"):
        if role in found and not (sheet[found[role]].kind or sheet[found[role]].is_plain):
            named = [c for c in _spare(sheet) if c.mentions(role) is not None and sheet[c].kind]
            if named:
                sheet.give(role, named[0])
            elif found[role].name in ("data", "dato", "jam", "tid", "t", "ot"):
                sheet.drop(role)
    if "time" in found and _kind(sheet, "time") == "date" and not sheet.wanted.keys() & {"time", "date"}:
        dates, other = found.pop("time"), found.get("date")
        if other and sheet[other].kind in ("clock", "stamp"):
            found["time"] = other
        found["date"] = dates
        _find_clock(sheet)
        if not found.keys() & {"time", "hour"}:
            found["time"] = found.pop("date")
            return
    if found.keys() >= {"year", "month", "date"} and sheet[found["date"]].within(1, 31, whole=True):
        sheet.give("day", found["date"])
        sheet.drop("date")
    if not _has_calendar(sheet):
        _find_date(sheet)
    if _has_calendar(sheet) and _kind(sheet, "time") != "stamp":
        _find_clock(sheet)
    if "time" in found and "second" not in found and "hour" not in found:
        following = sheet.after(found["time"], _spare(sheet))
        if following and following.name in RANKS["second"] and sheet[following].within(0, 100):
            sheet.give("second", following)


def _spare(sheet: Sheet) -> list[Column]:
    """The unused columns whose headings do not speak against a time."""
    return [
        c
        for c in sheet.unused()
        if c.name in _TIME_NAMES or c.name == "y" or not (c.name or (c.is_aside and not c.zone))
    ]


def _kind(sheet: Sheet, role: str) -> str:
    return sheet[sheet.found[role]].kind if role in sheet.found else ""


def _has_calendar(sheet: Sheet) -> bool:
    roles = sheet.found.keys()
    return "date" in roles or roles >= set(_CALENDAR) or roles >= {"year", "day_of_year"}


def _named(column: Column) -> bool:
    return column.mentions("time") is not None or column.mentions("date") is not None


def _find_date(sheet: Sheet) -> None:
    time, spare = sheet.found.get("time"), _spare(sheet)
    if time and sheet[time].kind in ("stamp", "date"):
        return
    dated = [c for c in spare if sheet[c].kind in ("stamp", "date")]
    dated += [c for c in spare if sheet[c].is_digit_date and (time or _named(c) or _clock_after(sheet, c))]
    if time and sheet[time].kind != "clock" and not sheet[time].clock_digits:
        # These may be whole times. Only a date right beside them suggests otherwise.
        dated = [c for c in dated if abs(c.position - time.position) == 1 and sheet[time].within(0, 86_400)]
        if not dated and not sheet[time].within(0, 24):
            return
    # Digits may be an id, and one date all the way down may be that of the export.
    dated.sort(key=lambda c: (not _named(c), sheet[c].is_plain, len(set(sheet[c].filled)) < 2))
    if (not dated or (sheet[dated[0]].is_plain and not _named(dated[0]))) and _find_calendar_parts(sheet):
        return
    if dated:
        sheet.give("time" if sheet[dated[0]].kind == "stamp" and not time else "date", dated[0])
    elif not time and "year" not in sheet.found:
        for column in spare:
            cells = sheet[column]
            decimal_years = cells.within(1000, 2100) and cells.share(r"(19|20)\d\d[.,]\d{3,}") > 0.5
            if decimal_years or (column.mentions("time") is not None and cells.within(1e8, 2e18)):
                sheet.give("time", column)
                return


def _clock_after(sheet: Sheet, column: Column) -> bool:
    following = sheet.after(column, sheet.columns)
    return following is not None and (sheet[following].kind == "clock" or _is_digit_clock(sheet, following))


def _is_digit_clock(sheet: Sheet, column: Column) -> bool:
    """Whether numbers are valid as hhmmss or hhmm and span hours, as counters and measurements do not."""
    cells = sheet[column]
    return cells.clock_digits > 0 and cells.spread >= (30_000 if cells.clock_digits == 6 else 600)


def _find_calendar_parts(sheet: Sheet) -> bool:
    """Look for a year, a month and a day side by side."""
    usable = [*_spare(sheet), *(sheet.found[role] for role in TIME_PARTS if role in sheet.found)]
    for first in sorted(usable, key=lambda c: c.position):
        run = [c for step in range(5) if (c := sheet.after(first, usable, step))]
        if len(run) < 3 or run[2].position != first.position + 2:
            continue
        for order in ((0, 1, 2), (2, 1, 0), (2, 0, 1)):
            year, month, day = (sheet[run[i]] for i in order)
            short = order[0] == 0 and year.within(0, 99, whole=True)
            if short and run[0].name not in ("y", *RANKS["year"]):
                short = len(run) == 5 and _is_hour_and_minute(sheet, run[3], run[4])
            fits = year.within(1000, 2100, whole=True, share=0.75) or short
            fits = fits and month.within(1, 12, True, share=0.75) and day.within(1, 31, True, share=0.75)
            # With the year last, only a day past the 12th tells the day from the month.
            if fits and (order[0] == 0 or (month.within(0, 12, share=1) and day.numbers.max() > 12)):
                sheet.drop(*TIME_PARTS)
                for role, i in zip(_CALENDAR, order, strict=True):
                    sheet.give(role, run[i])
                return True
    return False


def _is_hour_and_minute(sheet: Sheet, hour: Column, minute: Column | None) -> bool:
    return bool(minute and sheet[hour].within(0, 24, whole=True) and sheet[minute].within(0, 60, whole=True))


def _find_clock(sheet: Sheet) -> None:
    found = sheet.found
    time = found.get("time")
    # In many languages one word means both the time and the hour.
    if time and "time" not in sheet.wanted and "hour" not in found and sheet[time].is_plain:
        by_parts = _is_hour_and_minute(sheet, time, sheet.after(time, _spare(sheet)))
        if by_parts or (
            sheet[time].within(0, 24, whole=True, share=1) and time.name in ("hora", "ora", "heure")
        ):
            found["hour"] = found.pop("time")
    if not any(role in found and sheet[found[role]].filled for role in ("time", "hour")):
        if _kind(sheet, "date") == "stamp":
            return
        _find_any_clock(sheet)
    for before, role, initial in (("hour", "minute", "m"), ("minute", "second", "s")):
        if before in found and role not in found and (column := sheet.after(found[before], _spare(sheet))):
            cells = sheet[column]
            likely = cells.spread >= 20 or column.heading.casefold().startswith(initial)
            if likely and cells.within(0, 65, whole=role == "minute"):
                sheet.give(role, column)


def _find_any_clock(sheet: Sheet) -> None:
    found, spare = sheet.found, _spare(sheet)
    day = max((found[r] for r in ("date", *_CALENDAR, "day_of_year") if r in found), key=lambda c: c.position)
    spare.sort(key=lambda c: (not _named(c), abs(c.position - day.position - 0.6)))
    following = sheet.after(day, spare)
    for column in spare:
        cells = sheet[column]
        if cells.kind == "stamp" and not cells.is_plain:
            fits = "date" not in found or _agree(sheet[found["date"]].days, cells.days) or _named(column)
        elif cells.is_plain:
            near = column == following and _is_digit_clock(sheet, column)
            epoch = cells.is_epoch and "date" in found and _agree(sheet[found["date"]].days, cells.days)
            fits = near or epoch or cells.is_surely_digit_clock or (_named(column) and cells.spread > 24)
        else:
            fits = cells.kind == "clock"
        if fits:
            sheet.give("time", column)
            return
    for column in spare:
        minute = sheet.after(column, spare)
        named = column.mentions("hour") is not None and sheet[column].within(0, 24)
        # Far from the date, only numbers that fill the clock's ranges will do.
        filling = minute is not None and sheet[column].spread >= 18 and sheet[minute].spread >= 45
        likely = column == following or _named(column) or filling
        if named or (likely and _is_hour_and_minute(sheet, column, minute)):
            sheet.give("hour", column)
            return


def _agree(first: list[frozenset[int]], second: list[frozenset[int]]) -> bool:
    """Whether two columns mostly give the same day. They need not always, if their zones differ."""
    return sum(a == b for a, b in zip(first, second, strict=True)) > 0.4 * len(first)


def prefer_utc(sheet: Sheet) -> None:
    """If the file gives each time twice, by clocks that differ by whole quarters of an hour, take UTC."""
    found = sheet.found
    if (
        "hour" in found
        and found["hour"].zone == "utc"
        and any(c.name in RANKS["hour"] for c in _spare(sheet))
    ):
        found["hour"] = replace(found["hour"], surely_utc=True)
    own = found.get("time") or found.get("hour") or found.get("date")
    if own is None or sheet.wanted.keys() & {"date", *TIME_PARTS}:
        return
    others = [c for c in [*_spare(sheet), found.get("date"), found.get("hour")] if c and c != own]
    for other in others:
        cells = sheet[other]
        digits = cells.clock_digits and (other.zone or _named(other))
        if not (cells.kind in ("stamp", "clock") or cells.is_epoch or digits or other == found.get("hour")):
            continue
        ahead = (_minutes(sheet, other) - _minutes(sheet, own) + 720) % 1440 - 720
        ahead = ahead[~np.isnan(ahead)]
        if ahead.any() and (ahead % 15 == 0).mean() >= 0.8 and (len(ahead) > 2 or other.zone or own.zone):
            utc, local = _utc_and_local(sheet, own, other, ahead)
            if utc is own or ("time" not in sheet.wanted and utc is other):
                _take_utc(sheet, utc, local)
                return


def note_zone_column(sheet: Sheet) -> None:
    """A column of zones may describe the times, or only the places. The user has to say which."""
    times = [sheet.found[role] for role in ("time", "date", "hour") if role in sheet.found]
    if any(c.zone or c.surely_utc or sheet[c].states_offset for c in times):
        return
    for column in sheet.unused():
        cells = sheet[column] if re.search("(?i)zone|offset|^tz$|huso|fuseau", column.heading) else None
        if cells and cells.share(_ZONE) > 0.5:
            sheet.notes.append(
                f"Times are read as UTC, though column {column.heading!r} says {cells.filled[0]!r}. If they "
                "are local, set `timezone`."
            )


def _minutes(sheet: Sheet, column: Column) -> Floats:
    found = sheet.found
    if column == found.get("hour"):
        return sheet[column].aligned * 60 + (sheet[found["minute"]].aligned if "minute" in found else np.nan)
    cells = sheet[column]
    return (
        cells.minutes
        if cells.kind or cells.clock_digits or cells.is_epoch
        else np.full(len(cells.cells), np.nan)
    )


def _utc_and_local(sheet: Sheet, own: Column, other: Column, ahead: Floats) -> tuple[Column | None, Column]:
    """Which of two clocks is UTC, if either. `ahead` is how many minutes the other runs ahead."""
    zones = ["utc" if sheet[c].states_offset else c.zone for c in (own, other)]
    if "utc" in zones:
        return (own, other) if zones[0] == "utc" else (other, own)
    if zones == ["local", "local"] or len(ahead) < 3:
        return None, own
    # Local clocks run ahead in the east.
    longitudes = sheet[sheet.found["longitude"]].numbers if "longitude" in sheet.found else np.array([])
    east = (float(np.median(longitudes)) + 180) % 360 - 180 if len(longitudes) else np.nan
    lead = float(np.median(ahead))
    if "local" in zones:
        own_is_utc = zones[1] == "local"
    elif 30 <= abs(lead) < 660 and abs(abs(lead) - abs(east) * 4) <= 180 and abs(east) > 10:
        own_is_utc = lead * east > 0
    else:
        sheet.notes.append(
            f"Columns {own.heading!r} and {other.heading!r} differ by {abs(lead) / 60:g} hours, and the "
            "first is used. If it is not UTC, name the other with `columns`."
        )
        return None, own
    utc, local = (own, other) if own_is_utc else (other, own)
    sheet.notes.append(f"Column {local.heading!r} is taken for local time, and {utc.heading!r} for UTC.")
    return utc, local


def _take_utc(sheet: Sheet, utc: Column, local: Column) -> None:
    found = sheet.found
    if utc == found.get("hour"):
        sheet.drop("time")
        found["hour"] = replace(utc, surely_utc=True)
        return
    if sheet[utc].kind == "stamp" or sheet[utc].is_epoch:
        sheet.drop(*TIME_ROLES)
    else:
        dates = [c for c in [*_spare(sheet), found.get("date")] if c and sheet[c].kind == "date"]
        dates = [c for c in dates if c.zone == "utc" or (not c.zone and _nearer(c, utc, local))]
        if dates:
            sheet.drop(*TIME_ROLES)
            sheet.give("date", min(dates, key=lambda c: (c.zone != "utc", abs(c.position - utc.position))))
        elif "day" not in found or not (found["day"].zone == "utc" or _nearer(found["day"], utc, local)):
            # The only date is the local one, so the two clocks give each row's offset.
            if local == found.get("hour"):
                found.pop("time", None)
            else:
                found["time"] = local
            found["utc_clock"] = utc
            return
    sheet.give("time", utc)
    found["time"] = replace(found["time"], surely_utc=True)


def _nearer(date: Column, clock: Column, rival: Column) -> bool:
    """Whether a date stands with this clock. One that stands between two belongs to the one after it."""
    return abs(clock.position - date.position - 0.1) < abs(rival.position - date.position - 0.1)
