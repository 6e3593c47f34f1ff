"""Arrow's parser, which takes regular files, against the one that takes any."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from omori.catalog.reading.formats import delimited
from omori.catalog.reading.options import Options
from omori.support.errors import OmoriError

PLAIN = st.sampled_from(["a", "", " b ", '"c,d"', '"e""f"', 'g"h', '"i"j', "NA", "é", "007"])
ODD = st.sampled_from([' "k,l"', ' "m"', '"n\no"', '"p', "q,r", "#s", " #t", "u\n"])


def outcome(text):
    try:
        table = delimited.read(text.encode(), Options())
    except OmoriError as error:
        return str(error)
    return table.cells.to_dict("index"), table.problems, table.notes


@settings(max_examples=80)
@given(
    cells=st.lists(st.tuples(st.one_of(PLAIN, PLAIN, ODD), PLAIN | ODD), min_size=1, max_size=3),
    title=st.sampled_from(["", "A title\n\n"]),
    end=st.sampled_from(["", "\n", "\n\n\n"]),
)
def test_both_parsers_give_the_same_table(cells, title, end):
    text = title + "id,time,type\n" + "\n".join(f"{name},2011-03-11,{kind}" for name, kind in cells) + end
    quick = outcome(text)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited._Reader, "_regular", lambda *_: None)
        assert outcome(text) == quick


def test_a_regular_file_is_not_walked_row_by_row(monkeypatch):
    monkeypatch.delattr(delimited._Reader, "_separated")
    table = delimited.read(b'# made today\ntime,place,id\n2011-03-11,"Off Honshu, Japan",007\n', Options())
    assert table.cells.to_dict("index") == {3: {"time": "2011-03-11", "id": "007"}}
