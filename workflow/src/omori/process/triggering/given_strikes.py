"""Strikes that the user has: those of focal mechanisms and of mapped faults."""

import io
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from omori.catalog.window import Window
from omori.process.triggering.classes import fault_pieces
from omori.support.arrays import Bools, Floats
from omori.support.errors import OmoriError
from omori.support.records import record

_STEP = 1e-4  # in degrees, to find a bearing's direction in the plane
_HEADINGS = {"lon": "longitude", "long": "longitude", "lat": "latitude", "x": "longitude", "y": "latitude"}
_LIMITS = {"longitude": np.inf, "latitude": 90, "strike": 360, "dip": 90, "rake": 360}


@record("given_strikes")
class GivenStrikes:
    """Points with a strike, which holds within `reach` of them."""

    x: Floats
    y: Floats
    planes: Floats
    """For each point, the strikes of its two nodal planes, in radians anticlockwise from the x axis."""
    reach: float

    @classmethod
    def of(cls, window: Window, settings: Mapping[str, Any], reach: float) -> "GivenStrikes | None":
        """From the `mechanisms` and `faults` of a model's `strikes` settings."""
        parts = []
        if "mechanisms" in settings:
            parts.append(_mechanisms(Path(settings["mechanisms"]), window, reach))
        if "faults" in settings:
            pieces = fault_pieces("strikes.faults", Path(settings["faults"]), window, reach)
            vertices, line = shapely.get_coordinates(
                shapely.segmentize(pieces, reach / 20), return_index=True
            )
            ends = vertices @ [1, 1j]
            step, joined = np.diff(ends), (np.diff(line) == 0) & (np.diff(ends) != 0)
            middle, angle = (ends[:-1] + step / 2)[joined], np.angle(step[joined])
            parts.append(np.column_stack([middle.real, middle.imag, angle, angle]))
        if not parts:
            return None
        table = np.vstack(parts)
        return cls(table[:, 0], table[:, 1], table[:, 2:], reach)

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(np.column_stack([self.x, self.y]))

    def reaches(self, x: Floats, y: Floats) -> Bools:
        return self._tree.query(np.column_stack([x, y]))[0] <= self.reach

    def over(self, x: Floats, y: Floats, estimated: Floats) -> Floats:
        """The nearest strike in reach, or else `estimated`. Of two planes, that nearer to `estimated`."""
        distance, nearest = self._tree.query(np.column_stack([x, y]))
        planes = self.planes[nearest]
        chosen = planes[np.arange(len(x)), np.argmax(np.cos(2 * (planes - estimated[:, None])), axis=1)]
        return np.where(distance <= self.reach, (chosen + np.pi / 2) % np.pi - np.pi / 2, estimated)


def auxiliary_strike(strike: Floats, dip: Floats, rake: Floats) -> Floats:
    """That of the other nodal plane, whose normal is the slip. In degrees, by the right-hand rule."""
    dip, rake = np.radians(dip), np.radians(rake)
    return strike + 90 - np.degrees(np.arctan2(np.cos(dip) * np.sin(rake), np.cos(rake)))


def _mechanisms(path: Path, window: Window, reach: float) -> Floats:
    """A row of x, y and the two planes' strikes for each mechanism in and around the region."""
    table, projection = _read(path, window.projection.planar), window.projection
    east, north, first = (table[name].to_numpy() for name in ("longitude", "latitude", "strike"))
    second = first
    if {"dip", "rake"} <= set(table):
        second = auxiliary_strike(first, table["dip"].to_numpy(), table["rake"].to_numpy())
    x, y = projection.forward(east, north)
    columns, stretch = [x, y], 1.0 if projection.planar else 1 / np.cos(np.radians(north))
    for bearing in np.radians([first, second]):
        on = projection.forward(east + _STEP * np.sin(bearing) * stretch, north + _STEP * np.cos(bearing))
        columns.append(np.arctan2(on[1] - y, on[0] - x))
    rows = np.column_stack(columns)
    rows = rows[np.isfinite(rows).all(axis=1)]
    rows = rows[window.plane.contains(rows[:, 0], rows[:, 1], reach)]
    if not len(rows):
        raise OmoriError(f"strikes.mechanisms: none in {path} is within {reach:g} of the study's region.")
    return rows


def _read(path: Path, planar: bool) -> pd.DataFrame:
    """A delimited table, or the centroids of the Global CMT project's NDK format."""
    try:
        text = path.read_text(encoding="utf-8-sig", errors="replace")
        lines = text.splitlines()
        if len(lines) > 4 and lines[2].startswith("CENTROID"):
            pairs = zip(lines[2::5], lines[4::5], strict=False)
            rows = [[place[34:42], place[22:29], *planes.split()[-3:]] for place, planes in pairs]
            table = pd.DataFrame(rows, columns=list(_LIMITS))
        else:
            separator = next((mark for mark in ",;\t|" if mark in text.partition("\n")[0]), r"\s+")
            table = pd.read_csv(io.StringIO(text), sep=separator, dtype="str")
    except (OSError, ValueError) as error:
        raise OmoriError(f"strikes.mechanisms: cannot read {path}: {error}") from None
    names = (str(name).strip().lower().removesuffix("1").rstrip("_") for name in table)
    table.columns = pd.Index([_HEADINGS.get(name, name) for name in names])
    table = table.loc[:, ~table.columns.duplicated() & table.columns.isin(list(_LIMITS))]
    if missing := [name for name in ("longitude", "latitude", "strike") if name not in table]:
        raise OmoriError(f"strikes.mechanisms: {path} has no column for {' or '.join(missing)}.")
    table = table[table["strike"].notna()]
    numbers = table.apply(pd.to_numeric, errors="coerce").astype(float)
    for name in numbers:
        if (
            bad := ~(numbers[name].abs() <= (np.inf if planar and name == "latitude" else _LIMITS[name]))
        ).any():
            row = bad.idxmax()
            raise OmoriError(f"strikes.mechanisms: {path}, row {row + 1}: {table[name][row]!r} is no {name}.")
    return numbers
