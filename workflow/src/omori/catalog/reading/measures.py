"""Each row's place and depth, in omori's units."""

from dataclasses import replace

import numpy as np

from omori.catalog.reading.columns import headers
from omori.catalog.reading.numbers import parse_degrees, parse_numbers
from omori.catalog.reading.options import Options
from omori.catalog.reading.table import Table
from omori.support.arrays import Floats
from omori.support.errors import OmoriError

DEEPEST_KM = 800.0  # no earthquake is deeper
_HIGHEST_KM = 9.0  # and no ground is higher
_NO_DEPTH = (-9999, -999.9, -999, -99.99, 999, 999.9, 9999, 99999)  # what catalogs write for "unknown"
_AFTER_DEPTH = r"(?i)\s*(kms?|kil[oó]m[a-z]*|км|公里|千米|m|[fg*])?\.?\s*(\(?±.*|\([a-z ]+\))?$"
ADVICE = "Name the right column with the `columns` setting."


def read_places(table: Table) -> dict[str, Floats]:
    """Longitude and latitude in degrees, which are NaN in a planar catalog; that has x and y as well."""
    nothing = np.full(len(table.cells), np.nan)
    places = {"longitude": nothing, "latitude": nothing}
    if table.has("longitude") or table.has("latitude"):
        _require_both(table, "longitude", "latitude")
        longitude = _angle(table, "longitude", "EW", 360)
        # Rounding undoes the error of the subtraction, so that 242.3 gives the same float as -117.7.
        wrapped = np.round(longitude - np.copysign(360, longitude), 12)
        places["longitude"] = np.where(np.abs(longitude) > 180, wrapped, longitude)
        places["latitude"] = _angle(table, "latitude", "NS", 90)
    elif table.has("x") and table.has("y"):
        for role in "xy":
            places[role] = parse_numbers(table.cells[role])
            table.reject(np.isnan(places[role]) & table.filled(role), role, [role], ADVICE)
    else:
        note_absence(table, "longitude", "coordinates")
    return places


def _require_both(table: Table, *pair: str) -> None:
    for role, other in (pair, pair[::-1]):
        if not table.has(role):
            raise OmoriError(
                f"it has a {other} but no {role} among {headers.listing(table.headings)}. {ADVICE}"
            )


def note_absence(table: Table, role: str, what: str) -> None:
    """Say that a quantity is missing, if a column that went unrecognised might hold it."""
    if (unused := table.unused()) and role not in table.columns:
        table.notes.append(
            f"No {what} were found. If they are among {headers.listing(unused)}, name them with `columns`."
        )


def _angle(table: Table, role: str, hemispheres: str, limit: float) -> Floats:
    degrees = parse_degrees(table.cells[role], hemispheres)
    for part, per_degree in ((f"{role} minutes", 60), (f"{role} seconds", 3600)):
        if table.has(part):
            degrees = degrees + np.copysign(
                np.nan_to_num(parse_numbers(table.cells[part])) / per_degree, degrees
            )
    if table.has(side := f"{role} side"):
        negative_side = (table.cells[side].str.upper() == hemispheres[1]).to_numpy()
        degrees = np.where(negative_side, -np.abs(degrees), degrees)
    valid = np.abs(degrees) <= limit
    table.reject(~valid & table.filled(role), role, [role], ADVICE)
    negative = {"w", "west"} if role == "longitude" else {"s", "south"}
    units = table.columns[role].units
    if units & negative and not units & {"n", "e", "north", "east"} and not (degrees < 0).any():
        table.notes.append(f"Column {table.columns[role].heading!r} is negated, as its heading implies.")
        degrees = -degrees
    return np.where(valid, degrees, np.nan)


def read_depths(table: Table, options: Options) -> Floats:
    """Depths in km, positive down. A depth that cannot be right becomes unknown, and its event stays."""
    if not table.has("depth"):
        if "depth" not in options.columns and table.has("latitude"):
            note_absence(table, "depth", "depths")
        return np.full(len(table.cells), np.nan)
    column, text = table.columns["depth"], table.cells["depth"]
    points = any(
        table.cells[r].head(100).str.contains(".", regex=False).any()
        for r in ("latitude", "x")
        if table.has(r)
    )
    depth = parse_numbers(text, points_elsewhere=points)
    if (np.isnan(depth) & table.filled("depth")).any():  # "10 km", or 10.0F for a fixed depth
        bare = text.str.normalize("NFKC").str.replace(_AFTER_DEPTH, "", regex=True).replace("ごく浅い", "0")
        depth = parse_numbers(bare, points_elsewhere=points)
        if text[table.filled("depth")].str.contains(r"\d ?m\.?$").mean() > 0.5:
            column = replace(column, units=frozenset("m"))
        else:
            depth[text.str.contains(r"\d ?m\.?$").to_numpy()] /= 1000
    credible = depth[~np.isnan(depth) & ~np.isin(depth, _NO_DEPTH)]

    unit = options.depth_unit
    if unit is None and column.units & {"km", "kilometers", "kilometres"}:
        unit = "km"
    if unit is None and column.units & {"m", "meters", "metres"}:
        unit = "m"
    if unit is None and (np.abs(credible) > DEEPEST_KM).sum() > 0.1 * len(credible):
        unit = "m"
        table.notes.append("Depths are too large for km, and are read as metres. If not, set `depth_unit`.")
    if unit == "m":
        depth, credible = np.round(depth / 1000, 12), credible / 1000

    positive = options.depth_positive or ("up" if column.name == "elevation" else None)
    if positive is None and _count_upwards(credible, table):
        positive = "up"
        table.notes.append(
            "Depths are negative, and their sign is reversed. If wrongly, set `depth_positive`."
        )
    if positive == "up":
        depth = 0.0 - depth

    unusable = ~((depth >= -_HIGHEST_KM) & (depth <= DEEPEST_KM)) & table.filled("depth")
    if unusable.any():
        table.notes.append(
            f"{unusable.sum():,} depths are unreadable or impossible, and are treated as unknown "
            f"({table.example(unusable, 'depth')})."
        )
    return np.where(unusable, np.nan, depth)


def _count_upwards(depth: Floats, table: Table) -> bool:
    """Whether negative depths are the file's convention, and not events above sea level."""
    if (depth < 0).sum() <= (depth > 0).sum():
        return False
    return bool(depth.min() < -_HIGHEST_KM or not ((depth > 0).any() or headers.is_own(table.headings)))
