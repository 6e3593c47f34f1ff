"""The Japan Meteorological Agency's 96-column hypocentre records."""

import re

import numpy as np
import pandas as pd

from omori.catalog.reading import limits
from omori.catalog.reading.columns.choice import choose
from omori.catalog.reading.numbers import parse_numbers
from omori.catalog.reading.options import Options
from omori.catalog.reading.table import Table, text_frame
from omori.support.arrays import Floats

_RECORD = r"[A-Z][12]\d{3}[ \d]{8}[ \d]{8}[- \d]{7}[ \d]{4}[- \d]{8}"
_TYPES = {"1": "earthquake", "2": "earthquake", "3": "artificial event", "4": "volcanic eruption"}
_TYPES |= {"5": "low-frequency earthquake"}


def recognise(head: str) -> bool:
    """Whether a file that starts with `head` holds JMA records."""
    return bool(re.match(rf"\s*{_RECORD}", head))


def read(text: bytes, options: Options) -> Table:
    """The records, whose times are Japan Standard Time and whose angles are degrees and minutes."""
    limits.check_rows(text.count(b"\n"))
    lines = pd.Series(text.decode(errors="replace").split("\n"), dtype="str")
    lines = lines[lines.str.strip() != ""].str.pad(96, side="right")

    def field(first: int, last: int) -> pd.Series:
        return lines.str.slice(first - 1, last)

    def hundredths(first: int, last: int) -> Floats:
        """A number with two implied decimals, in which a trailing blank is a zero."""
        digits = field(first, last)
        filled = digits.str.slice(0, -2) + digits.str.slice(-2).str.replace(" ", "0")
        return parse_numbers(filled.str.strip().mask(digits.str.strip() == "", "")) / 100

    def angle(first: int, last: int) -> Floats:
        degrees = np.abs(
            parse_numbers(field(first, last - 4).str.replace(" ", "").str.replace(r"^-$", "0", regex=True))
        )
        size = degrees + np.nan_to_num(hundredths(last - 3, last)) / 60
        return np.where(field(first, last).str.contains("-", regex=False), -size, size)

    month, day, hour, minute, second, fraction = (
        field(i, i + 1).str.replace(" ", "0") for i in range(6, 18, 2)
    )
    clock = "T" + hour + ":" + minute + ":" + second + "." + fraction + "+09:00"
    # Below zero, the first character of a magnitude is "-", then A for -1, B for -2 and C for -3.
    whole = field(53, 53).replace({"-": "-0", "A": "-1", "B": "-2", "C": "-3", " ": "0"})
    cells = {
        "time": field(2, 5) + "-" + month + "-" + day + clock,
        "longitude": angle(33, 40),
        "latitude": angle(22, 28),
        "depth (km)": hundredths(45, 49),
        "magnitude": (whole + "." + field(54, 54)).mask(field(53, 54) == "  ", ""),
        "event type": field(61, 61).map(_TYPES),
    }
    headings = list(cells)
    columns = choose(headings, [], options)[0]
    chosen = {role: pd.Series(cells[column.heading], lines.index) for role, column in columns.items()}
    return Table(text_frame(chosen, lines.index + 1), columns, headings)
