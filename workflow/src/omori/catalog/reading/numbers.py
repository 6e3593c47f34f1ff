"""Numbers as people write them."""

from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa

from omori.support.arrays import Floats

_NUMBER = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?"

# Hemispheres and marks in Indonesian, Japanese, Chinese and the Romance languages.
_ANGLE_WORDS = (
    *(("LU|北[緯纬]", "N"), ("LS|南[緯纬]", "S"), ("BT|東[経經]|东经", "E"), ("BB|西[経經经]|[ °]O$", "W")),
    *(("度", "°"), ("[分\u2019]", "'"), ("[秒\u201d]", '"')),
)


def parse_numbers(text: pd.Series, points_elsewhere: bool = False) -> Floats:
    """The nearest float to each cell, and NaN where it holds no finite number.

    A comma is the decimal mark. It groups thousands in 1,234.5, and in 1,234 if every comma of the column
    could and the file writes decimal points elsewhere.
    """
    with suppress(pa.ArrowInvalid):
        return _cast(text.mask(text == ""))
    odd = ~text.str.fullmatch(_NUMBER) & (text != "")
    tidy = text[odd].str.normalize("NFKC").str.replace("[\u2212\u2013]", "-", regex=True)
    tidy = tidy.str.replace(r"^\(([\d.,]+)\)$|^([\d.,]+)-$", r"-\1\2", regex=True)  # accountants' minus
    tidy = tidy.str.replace("([0-9])[ '\u2019]([0-9]{3})", r"\1\2", regex=True)
    tidy = tidy.str.replace(r"(\d)[dD]([+-]\d)", r"\1e\2", regex=True)  # Fortran's exponent
    grouped = tidy.str.fullmatch(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
    if not (points_elsewhere and grouped[tidy.str.contains(",", regex=False)].all()):
        grouped &= tidy.str.contains(r"\.|,.*,")
    tidy = tidy.mask(grouped, tidy.str.replace(",", ""))
    tidy = tidy.mask(tidy.str.fullmatch(r"[+-]?\d{1,3}(\.\d{3})+,\d*"), tidy.str.replace(".", ""))
    text = text.mask(odd, tidy.str.replace(",", "."))
    return _cast(text.where(text.str.fullmatch(_NUMBER)))


def _cast(text: pd.Series) -> Floats:
    values = pa.array(text).cast(pa.float64()).to_numpy(zero_copy_only=False)
    return np.where(np.isfinite(values), values, np.nan)


def parse_degrees(text: pd.Series, hemispheres: str) -> Floats:
    """Angles, also as 35.77N, W 117.6 or 35°46'12"N. `hemispheres` is "NS" or "EW", the positive first."""
    values = parse_numbers(text)
    odd = np.isnan(values) & (text != "").to_numpy()
    if odd.any():
        part = r"\d+(?:[.,]\d+)?"
        angle = rf"({part})(?:[°o:\s]+({part})(?:['\u2032:\s]+({part}))?)?[°o'\"\u2032\s]*"
        tidy = text[odd].str.normalize("NFKC").str.replace("\u2212", "-")
        for spelling, plain in _ANGLE_WORDS:
            tidy = tidy.str.replace(spelling, plain, regex=True)
        parts = tidy.str.extract(rf"(?i)^([-+{hemispheres}]?)\s*{angle}([{hemispheres}]?)$").fillna("")
        degrees, minutes, seconds = (parse_numbers(parts[i]) for i in (1, 2, 3))
        degrees[(minutes > 60) | (seconds > 60)] = np.nan
        negative = (parts[0] + parts[4]).str.upper().str.contains(f"[-{hemispheres[1]}]").to_numpy()
        size = degrees + np.nan_to_num(minutes) / 60 + np.nan_to_num(seconds) / 3600
        values[odd] = np.where(negative, -size, size)
    return values
