"""Each row's magnitude, from the best of the columns that hold one."""

import numpy as np
import pandas as pd

from omori.catalog.reading.columns.contents import NO_MAGNITUDE
from omori.catalog.reading.measures import ADVICE, note_absence
from omori.catalog.reading.numbers import parse_numbers
from omori.catalog.reading.options import Options
from omori.catalog.reading.table import Table
from omori.support.arrays import Floats

_FULL_ENOUGH = 0.95  # of the fullest column, for one that its name ranks higher
_SCALE = r"(?i)^M[a-z_]{0,4}\s*[:=]?\s*|\s*[(\[]?\s*M[a-z_()]{0,6}\s*[)\]]?$|\s*(\(?±.*|SR|级|級)$"


def read_magnitudes(table: Table, options: Options) -> Floats:
    """Magnitudes. A placeholder such as -9.9 or 99 is a missing one. Columns are never mixed."""
    roles = [role for role in table.columns if role.startswith("magnitude") and table.has(role)]
    if not roles or ("magnitude" in options.columns and "magnitude" not in roles):
        if "magnitude" not in options.columns:
            note_absence(table, "magnitude", "magnitudes")
        return np.full(len(table.cells), np.nan)
    numbers = {role: _numbers(table.cells[role]) for role in roles}
    missing = {role: np.isin(values, NO_MAGNITUDE) for role, values in numbers.items()}
    usable = {
        r: np.where((np.abs(values) < 12) & ~missing[r], values, np.nan) for r, values in numbers.items()
    }
    role = roles[0]
    if len(roles) > 1:
        # Some agencies write 0 under each scale that they did not measure.
        largest = np.fmax.reduce(list(usable.values()))
        for other, values in usable.items():
            missing[other] |= (values == 0) & (largest >= 1.5)
            values[missing[other]] = np.nan
        role = _choose(table, usable, fixed="magnitude" in options.columns)
    table.reject(np.isnan(usable[role]) & ~missing[role] & table.filled(role), "magnitude", [role], ADVICE)
    for place, text in table.cells[role][missing[role]].items():
        table.problems.setdefault(place, f"missing magnitude: {text!r} is a placeholder")
    return usable[role]


def _numbers(text: pd.Series) -> Floats:
    """Also from "3.2 ML" or "M4.1"."""
    values = parse_numbers(text)
    odd = np.isnan(values) & (text != "").to_numpy()
    if odd.any():
        values[odd] = parse_numbers(text[odd].str.normalize("NFKC").str.replace(_SCALE, "", regex=True))
    return values


def _choose(table: Table, usable: dict[str, Floats], fixed: bool) -> str:
    """The first column that is nearly as full as any, unless the settings have `fixed` it. Says which."""
    counts = {role: int((~np.isnan(values)).sum()) for role, values in usable.items()}
    fullest = max(counts, key=counts.__getitem__)
    role = next(role for role, n in counts.items() if fixed or n >= _FULL_ENOUGH * counts[fullest])
    if fixed and counts[fullest] == counts[role]:
        return role
    named = {r: f"{table.columns[r].heading!r} ({n:,})" for r, n in counts.items()}
    note = (
        f"Magnitudes come from column {table.columns[role].heading!r}, which has {counts[role]:,} of "
        f"{len(table.cells):,}. "
    )
    if counts[fullest] > counts[role]:
        note += f"Column {named[fullest]} is fuller. "
    else:
        note += "No column is fuller. "
    elsewhere = np.fmax.reduce(list(usable.values()))[np.isnan(usable[role])]
    if lost := int((~np.isnan(elsewhere)).sum()):
        note += f"{lost:,} events have a magnitude only in another column, up to {np.nanmax(elsewhere):g}. "
    others = ", ".join(text for other, text in named.items() if other != role)
    table.notes.append(f"{note}Set `columns.magnitude` to use another: {others}.")
    return role
