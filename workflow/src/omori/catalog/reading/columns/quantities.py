"""Finding the columns that hold an event's place, depth, magnitude and type."""

import numpy as np

from omori.catalog.reading.columns.headers import Column
from omori.catalog.reading.columns.sheet import Sheet

_MOST_MAGNITUDES = 20
_SIDES = {"latitude": "NS", "longitude": "EW"}


def take_named(sheet: Sheet, roles: list[str]) -> None:
    """For each role, the best heading that its values bear out. Further magnitudes get roles of their own."""
    found = sheet.found
    for role in roles:
        if role in sheet.wanted and (role != "magnitude" or role not in found):
            continue
        loose = role in ("longitude", "latitude", "depth", "magnitude")
        ranks = {
            c: rank for c in sheet.unused() if (loose or c.name) and (rank := c.mentions(role)) is not None
        }
        named = sorted(ranks, key=ranks.__getitem__)
        fitting = [c for c in named if sheet[c].may_be(role)]
        fitting = [c for c in fitting if sheet[c].filled] + [c for c in fitting if not sheet[c].filled]
        if role in _SIDES:
            planar = {"x", "y"} <= {column.name for column in sheet.columns}
            fitting = [c for c in fitting if c.name or not planar]
        # A column with a plain name and wrong values is kept, so that reading it says what is wrong.
        plain = [c for c in named if loose and (len(c.name) > 2 or not c.name.isascii())]
        if role not in found and (fitting or plain):
            sheet.give(role, (fitting or plain).pop(0))
        if role == "magnitude":
            for number, column in enumerate(fitting[:_MOST_MAGNITUDES], 2):
                found[f"magnitude {number}"] = column


def take_unnamed(sheet: Sheet) -> None:
    """Tell coordinates, depths and magnitudes by their values, where no heading has."""
    found = sheet.found
    if not ({"x", "y"} <= found.keys() or sheet.wanted.keys() & {"x", "y"}):
        _find_coordinates(sheet)
    if not _SIDES.keys() <= found.keys():
        sheet.drop(*(role for role in _SIDES if role in found and not found[role].name))
        return
    for role in _SIDES:
        _find_rest_of_angle(sheet, role)
    if not (found.keys() | sheet.wanted.keys()) & {"magnitude"}:
        _find_magnitude(sheet)
    if "magnitude" in found and "depth" not in found:
        _find_depth(sheet)


def _find_rest_of_angle(sheet: Sheet, role: str) -> None:
    """Minutes, seconds and the hemisphere may follow the degrees, in columns of their own."""
    last = sheet.found[role]
    for part in ("minutes", "seconds"):
        column = sheet.after(last, sheet.unused())
        named = column is not None and part[:3] in column.heading.casefold()
        if column and named and sheet[last].within(-360, 360, whole=True) and sheet[column].within(0, 60):
            sheet.found[f"{role} {part}"] = last = column
    column = sheet.after(last, sheet.unused())
    if column and sheet[column].share(f"(?i)[{_SIDES[role]}]") == 1:
        sheet.found[f"{role} side"] = column


def _unknown(sheet: Sheet) -> list[Column]:
    return [c for c in sheet.unused() if len(c.name) < 2 and not c.is_aside and sheet[c].filled]


def _is_angle(sheet: Sheet, column: Column, limit: float) -> bool:
    cells = sheet[column]
    precise = cells.share(r"[-+\u2212]?\d+[.,]\d{2,}°?") >= 0.5
    return precise and cells.within(-limit, limit, share=0.99) and not _in_km(sheet, column)


def _in_km(sheet: Sheet, column: Column) -> bool:
    return bool({"km", "км"} & set(column.words)) or sheet[column].share(r"(?i).*\d ?km\.?") > 0.5


def _find_coordinates(sheet: Sheet) -> None:
    found = sheet.found
    for role, sides in _SIDES.items():
        for column in _unknown(sheet) if role not in found else ():
            lettered = sheet[column].share(rf"\d+[.,°].*[{sides}]|[{sides}] ?\d+[.,°].*") > 0.5
            if (lettered and sheet[column].may_be(role)) or (
                {sides[0].lower()} & column.units and "°" in column.heading and sheet[column].may_be(role)
            ):
                sheet.give(role, column)
                break
    unknown = _unknown(sheet)
    for role, other, limit in (("longitude", "latitude", 360), ("latitude", "longitude", 90)):
        if other in found and role not in found:
            beside = (sheet.after(found[other], unknown, step) for step in (1, -1))
            if fitting := [c for c in beside if c and _is_angle(sheet, c, limit)]:
                sheet.give(role, fitting[0])
    if (found.keys() | sheet.wanted.keys()) & _SIDES.keys():
        return
    for first in unknown:
        second = sheet.after(first, unknown)
        if not (second and _is_angle(sheet, first, 360) and _is_angle(sheet, second, 360)):
            continue
        sizes = [np.abs(sheet[c].numbers).max() for c in (first, second)]
        if min(sizes) > 90 or max(sizes) < 10:  # small numbers are more likely errors or magnitudes
            continue
        third = sheet.after(second, unknown)
        if sheet[first].within(0, 10) and third and _is_finer_angle(sheet, third, first):
            continue  # a magnitude before the pair
        latitude, longitude = (second, first) if sizes[0] > 90 else (first, second)
        sheet.give("latitude", latitude)
        sheet.give("longitude", longitude)
        if max(sizes) <= 90:
            sheet.notes.append(
                f"Either of {first.heading!r} and {second.heading!r} could be the latitude, and the first is "
                "taken for it. Check the map."
            )
        return


def _is_finer_angle(sheet: Sheet, column: Column, other: Column) -> bool:
    return _is_angle(sheet, column, 360) and _decimals(sheet, column) > _decimals(sheet, other)


def _decimals(sheet: Sheet, column: Column) -> int:
    return max(len(cell.replace(",", ".").partition(".")[2]) for cell in sheet[column].filled)


def _beside_the_rest(sheet: Sheet, columns: list[Column], reach: int) -> list[Column]:
    """The columns within `reach` places after the coordinates, depth or magnitude, or just before them."""
    known = [sheet.found[r].position for r in (*_SIDES, "depth", "magnitude") if r in sheet.found]
    return [c for c in columns if any(-1 <= c.position - position <= reach for position in known)]


def _find_magnitude(sheet: Sheet) -> None:
    def fits(column: Column) -> bool:
        cells = sheet[column]
        if not cells.within(-3, 9.9, share=0.99) or cells.within(-3, 10, whole=True, share=1):
            return False
        return bool(cells.numbers.max() >= 1.5 and np.std(cells.numbers) < 1.5) and not _in_km(sheet, column)

    fitting = [column for column in _unknown(sheet) if fits(column)]
    near = _beside_the_rest(sheet, fitting, reach=2)
    if len(fitting) == 1 or near:
        # Shallow depths can pass for magnitudes, but they scatter more.
        sheet.give("magnitude", min(near or fitting, key=lambda c: float(np.std(sheet[c].numbers))))


def _find_depth(sheet: Sheet) -> None:
    fitting = [c for c in _unknown(sheet) if sheet[c].within(-9, 800)]
    last = max(sheet.found[role].position for role in _SIDES)
    stated = [c for c in _beside_the_rest(sheet, fitting, reach=1) if _in_km(sheet, c)]
    # Beside known headings, an unknown one is most often something else, unless it has the depth's place.
    usual = {last + 1} | ({last + 2} if sheet.found["magnitude"].position == last + 1 else set())
    if not sheet.guessed & {*_SIDES, "magnitude"} and sheet.found["magnitude"].position != last + 2:
        usual = set()
    if likely := stated or [c for c in fitting if c.position in usual and sheet[c].spread > 0]:
        sheet.give("depth", likely[0])
