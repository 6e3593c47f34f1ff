"""Tables in LaTeX."""

import re
import unicodedata
from functools import reduce
from typing import Any

import pandas as pd

from omori.report.section import cell

_SPECIAL = (
    {char: f"\\{char}" for char in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": "$<$",
        ">": "$>$",
        "[": "{[}",
        "−": "$-$",
        "–": "--",
        "∞": r"$\infty$",
        "≥": r"$\geq$",
        "≤": r"$\leq$",
        "×": r"$\times$",
        "²": "$^2$",
        "°": r"$^\circ$",
        "|": "$|$",
        "—": "---",
        "±": r"$\pm$",
        "≈": r"$\approx$",
        "≠": r"$\neq$",
        "·": r"$\cdot$",
        "→": r"$\to$",
        "…": r"\ldots{}",
        "‘": "`",
        "’": "'",
        "“": "``",
        "”": "''",
        "ς": r"$\varsigma$",
        "ο": "$o$",
        "ß": r"\ss{}",
        "ı": r"\i{}",
    }
    | {chr(0x2080 + digit): f"$_{digit}$" for digit in range(10)}
    | {char: f"$^{digit}$" for digit, char in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
    | {"⁻": "$^-$"}
    | {
        char: f"\\{name}{{}}"
        for char, name in zip("øØłŁæÆœŒ", ["o", "O", "l", "L", "ae", "AE", "oe", "OE"], strict=True)
    }
    # TeX has no commands for the Greek capitals that look like Latin ones.
    | dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True))
)
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


def tabular(table: pd.DataFrame, digits: int = 3) -> str:
    """A `tabular` environment that needs no package, with numbers to `digits` significant digits."""
    sides = "".join("r" if pd.api.types.is_numeric_dtype(table[name]) else "l" for name in table)
    head, *body = (
        " & ".join(_written(value, digits) for value in row) + r" \\"
        for row in [table.columns, *table.itertuples(index=False)]
    )
    lines = [rf"\begin{{tabular}}{{{sides}}}", r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}"]
    return "\n".join(lines) + "\n"


def _written(value: Any, digits: int) -> str:
    text = cell(value, digits)
    if not isinstance(value, str) and (parts := re.fullmatch(r"(.+)e(.\d+)", text.replace("−", "-"))):
        return rf"${parts[1]} \times 10^{{{int(parts[2])}}}$"
    text = "".join(map(_character, unicodedata.normalize("NFC", text)))
    return "{}" + text if text.startswith("*") else text  # the line break before it would take a star


def _character(char: str) -> str:
    """ASCII that any LaTeX sets. A character that needs a font of its own is written as its code, U+6771."""
    if char in _SPECIAL:
        return _SPECIAL[char]
    if char.isspace():
        return " "
    if char.isascii() and char.isprintable():
        return char
    if "α" <= char <= "ω" or char in "ΓΔΘΛΞΠΣΥΦΨΩ":
        name = unicodedata.name(char).split()[-1].lower().replace("lamda", "lambda")
        return f"$\\{name if char.islower() else name.title()}$"
    parts = unicodedata.normalize("NFKD", char)
    base, marks = parts[0], parts[1:]
    if marks and base.isalpha() and base < "\u0400" and all(mark in _ACCENTS for mark in marks):
        return reduce(lambda text, mark: f"\\{_ACCENTS[mark]}{{{text}}}", marks, _character(base))
    if parts != char and not any(map(unicodedata.combining, parts)) and max(parts) < "\u0400":
        return "".join(map(_character, parts))
    return f"{{[}}U+{ord(char):04X}]"
