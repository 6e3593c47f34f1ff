import pandas as pd
import pytest

from omori.papers.latex import tabular


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("Δσ Α ς ο µ", r"$\Delta$$\sigma$ A $\varsigma$ $o$ $\mu$"),
        ("Tōhoku, Düzce", r"T\={o}hoku, D\"{u}zce"),
        ("東北", "{[}U+6771]{[}U+5317]"),
        ("*a\n\nb％", r"{}*a  b\%"),
    ],
)
def test_text_is_set_without_a_package(text, written):
    assert tabular(pd.DataFrame({"a": [text]})).splitlines()[4] == written + r" \\"


def test_every_character_becomes_ascii():
    assert tabular(pd.DataFrame({"a": ["".join(map(chr, range(0xD800)))]})).isascii()
