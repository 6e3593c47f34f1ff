"""Which event types are known not to be earthquakes."""

import re

import numpy as np
import pandas as pd

from omori.catalog.reading.headers import words
from omori.support.arrays import Bools

# The two-letter codes of the California data centres, then those of the ISC.
_CODES = {"qb", "ex", "nt", "sn", "sh", "bc", "ls", "rs", "mi", "th", "st"} | {
    "kh",
    "km",
    "sm",
    "kn",
    "kx",
    "sx",
}
# Matched against the type in lower case and without spaces. QuakeML's words, and the agencies' own.
_WORDS = re.compile(
    "blast|explosion|quarry|nuclear|collapse|crash|sonic|acoustic|noise|thunder|atmospheric|avalanche|slide"
    "|debrisflow|lahar|pyroclastic|eruption|meteor|icequake|roadcut|anthropogenic|artificial"
    "|^(shot|duplicate|notexisting|notlocatable)$"
)


def is_other_source(types: pd.Series) -> Bools:
    """True for blasts, slides and the like. Blank and unknown types are not, nor are induced earthquakes."""
    codes, names = pd.factorize(types.astype("str").fillna(""))
    plain = ["".join(words(name)) for name in names]
    other = [name in _CODES or ("earthquake" not in name and bool(_WORDS.search(name))) for name in plain]
    return np.array(other, dtype=bool)[codes]
