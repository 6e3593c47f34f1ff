"""How people write dates, times of day and empty cells."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

# Hours east of UTC. Abbreviations with several meanings, such as CST and IST, are left out.
ZONES: dict[str, float] = {
    "Z": 0,
    "UT": 0,
    "UTC": 0,
    "GMT": 0,
    "JST": 9,
    "KST": 9,
    "NZST": 12,
    "NZDT": 13,
    "CET": 1,
    "CEST": 2,
}
ZONES |= {"PST": -8, "PDT": -7, "MST": -7, "MDT": -6, "EDT": -4, "HST": -10, "AKST": -9, "AKDT": -8}
ZONES |= {"WIB": 7, "WITA": 8, "WIT": 9, "PHT": 8, "TRT": 3, "MSK": 3, "EET": 2, "EEST": 3, "AEST": 10}
ZONES |= {"AEDT": 11, "AWST": 8, "NPT": 5.75, "IRST": 3.5}

_DATE = r"(?P<first>\d{1,4})[-/. ](?P<middle>\d{1,2})[-/. ](?P<last>\d{1,4})"
_CLOCK = r"(?P<hour>\d{1,2}):(?P<minute>\d{1,2})(?::(?P<second>\d{1,2}(?:[.,]\d*)?))?"
_REST = r" ?(?P<rest>[A-Z+(-].*)?"
STAMP = rf"^{_DATE}(?:[T ]{_CLOCK}{_REST}|Z)?$"
CLOCK = rf"^(?:\d+[-/. ]\d+[-/. ]\d+[T ])?{_CLOCK}{_REST}$"  # some rows repeat the date
COMPACT = r"(1\d|20)\d\d(0[1-9]|1[012])(0[1-9]|[12]\d|3[01])([012]\d[0-6]\d(\d\d([.,]\d*)?)?|\.0+)?"
_NOTHING = ("", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "-", "--", "-.-", "?", ".", "<na>", "\\n")
NOTHING = frozenset(
    {*_NOTHING, *map(str.upper, _NOTHING), "NaN", "NaT", "None", "Null", "不明", "不明データ"}
)
# The first letters of the months, in English and some other languages.
_MONTHS = "JAN|ENE|GEN FEB|FEV MAR|MRT APR|ABR|AVR MAY|MAI|MEI|MAG JUN|GIU JUL|LUG AUG|AGO|AGU SEP|SET"
_MONTHS += " OCT|OKT|OTT|OUT NOV DEC|DIC|DEZ|DES"
# Rewritings, in order, that bring rarer spellings to one of the patterns above.
_RESPELLINGS = [
    (r"\s+", " "),
    (r"^(MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*,? ", ""),
    (r"^(\d+)[年년] ?(\d+)[月월] ?(\d+)[日일] ?", r"\1-\2-\3 "),
    (r"(\d+)[時时H] ?(\d+)[分M] ?([\d.]+)[秒S]?", r"\1:\2:\3"),
    (r"^([A-Z]{3})[A-Z]*\.?[- /](\d{1,2})(?:ST|ND|RD|TH)?,?[- /](\d{4})", r"\3-\1-\2"),
    (r"^(\d{1,2})\.?[- /]?([A-Z]{3})[A-Z]*[.,]?[- /]?(\d{4})", r"\3-\2-\1"),
    (r"^(\d{1,2})-([A-Z]{3})-(\d\d)\b", r"\3-\2-\1"),
    *((rf"^(\d+)[- /](?:{name})[A-Z]*[- /]", rf"\1-{i}-") for i, name in enumerate(_MONTHS.split(), 1)),
    (r"^(\d{4})(\d\d)(\d\d)[T _]?(\d\d)(\d\d)(\d\d)", r"\1-\2-\3 \4:\5:\6"),
    (r"^(\d{4})(\d\d)(\d\d)[T _]?(\d\d)(\d\d)$", r"\1-\2-\3 \4:\5"),
    (r"^(\d{8})\.0+$", r"\1"),
    (r"^(\d{4})(\d\d)(\d\d)($|[T ])", r"\1-\2-\3\4"),
    (r"^(\d+[-/. ]\d+[-/. ]\d+)\.?(?:[-,_: T]| AT )+(\d+)[-:. ](\d+)[-:. ](\d)", r"\1 \2:\3:\4"),
    (r"^(\d+[-/. ]\d+[-/. ]\d+)\.?(?:[-,_: T]| AT )+(\d+:)", r"\1 \2"),
    (r"^(\d\d?)[時时H] ?(\d\d)分?$", r"\1:\2"),
    (r"^(\d\d?)[. ](\d\d)[. ](\d\d)", r"\1:\2:\3"),
    (r"(\d:\d\d:\d\d):(\d+)$", r"\1.\2"),
    (r" $", ""),
]


def extract(text: pd.Series, pattern: str) -> pd.DataFrame:
    """The named groups of `pattern` in each cell, all empty where no spelling of the cell matches."""
    if len(text) > 10_000 and text.tail(1000).nunique() < 500:  # dates repeat
        codes, distinct = pd.factorize(text)
        if len(distinct) < len(text) / 2:
            return extract(pd.Series(distinct), pattern).take(codes).reset_index(drop=True)
    found = pc.extract_regex(pa.array(text), pattern)
    odd = np.asarray(found.is_null()) & (text != "").to_numpy()
    if odd.any():
        tidy = text[odd].str.normalize("NFKC").str.upper()
        cells = pa.array(tidy)
        for spelling, plain in _RESPELLINGS:
            cells = pc.replace_substring_regex(cells, spelling, plain)
        tidy = pd.Series(cells, dtype="str").set_axis(tidy.index)
        found = pc.extract_regex(pa.array(text.mask(odd, tidy)), pattern)
    return pd.DataFrame(
        {group.name: pd.Series(pc.struct_field(found, group.name), dtype="str") for group in found.type}
    ).fillna("")
