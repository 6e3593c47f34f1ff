import pandas as pd
import pytest

from omori.catalog.clean import clean
from omori.catalog.reading.event_types import is_other_source
from omori.catalog.reading.options import Options
from omori.catalog.reading.read import read_catalog, read_rows

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
MESSY = """id,time,lon,lat,depth,mag,type,updated
late,2001-01-09T00:00:01,10,45,,4.0,,
revised,2001-01-02T00:00:01,10,45,5,3.0,earthquake,2001-01-02
revised,2001-01-02T00:00:03,10,45,6,3.2,earthquake,2002-01-01
twin,2001-01-09T00:00:01,10,45,,4.0,,
blast,2001-01-03T00:00:01,10,45,0,2.0,Quarry_Blast,
odd,2001-01-04T00:00:01,10,45,5,6.9,\x19,
unsized,2001-01-05T00:00:01,10,45,5,,eq,
placeholder,2001-01-05T00:00:02,10,45,5,-9.9,eq,
nowhere,2001-01-06T00:00:01,10,95,5,3.0,eq,
never,soon,10,45,5,3.0,eq,
odd,2005-01-04T00:00:01,10,45,5,3.0,eq,
"""


def test_every_row_is_accounted_for(tmp_path):
    (tmp_path / "messy.csv").write_text(MESSY)
    cleaned = clean(read_rows(tmp_path / "messy.csv", Options()).rows)
    assert cleaned.events["id"].tolist() == ["revised", "odd", "late", "odd~2"]
    assert cleaned.events["magnitude"].tolist() == [3.2, 6.9, 4.0, 3.0]
    assert dict(zip(cleaned.rejected["row"], cleaned.rejected["reason"], strict=True)) == {
        3: "duplicate of revised",
        5: "duplicate of late",
        6: "not an earthquake: Quarry_Blast",
        8: "missing magnitude",
        9: "missing magnitude: '-9.9' is a placeholder",
        10: "invalid latitude: '95'",
        11: "invalid time: 'soon'",
    }
    assert cleaned.steps["removed"].tolist() == [0, 3, 2, 1, 1]
    assert cleaned.steps["remaining"].tolist() == [11, 8, 6, 5, 4]
    assert "1 events share their id" in cleaned.notes[0]
    pd.testing.assert_frame_equal(clean(read_catalog(tmp_path / "messy.csv")).events, cleaned.events)
    pd.testing.assert_frame_equal(clean(cleaned.events[::-1]).events, cleaned.events)


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        ("t_days\n1.5\n1.5\n", 2),
        ("t_days,x,y\n1,2,3\n1,2,3\n", 2),
        ("t_days,x,y\n1.25,2,3\n1.25,2,3\n", 1),
        ("t_days,x,y,mag\n1.25,2,3,4\n1.25,2,3,4.1\n", 2),
        ("date,x,y\n2001-01-01,2,3\n2001-01-01,2,3\n", 2),
        ("date,id\n2001-01-01,a\n2001-01-01,b\n2001-01-01,a\n", 2),
        ("date,lon,lat,mag\n2001-01-01,2,3,4\n2001-01-01,2,3,4\n", 1),
    ],
)
def test_a_tie_is_a_duplicate_only_when_the_rows_say_enough(read, text, kept):
    assert len(clean(read(text)).events) == kept


def test_ignoring_the_type_column_keeps_blasts(read):
    assert "blast" in clean(read(MESSY, columns={"event_type": None})).events["id"].tolist()


def test_types():
    others = [
        "qb",
        "NT",
        "quarry",
        "nuclear explosion",
        "Sonic Boom",
        "landslide",
        "not existing",
        "duplicate",
        *("volcanic tremor", "Rockfall", "detonation", "low-frequency earthquake", "Sprengung", "非天然地震"),
    ]
    kept = ["", None, "eq", "lp", "uk", "unknown", "induced or triggered event", "volcano-tectonic", "B"]
    kept += ["Erdbeben", "天然地震", "Ke", "rock burst", "aftershock", "tremor de terra", "not reported"]
    assert is_other_source(pd.Series(others + kept)).tolist() == [True] * len(others) + [False] * len(kept)


def typed(types):
    return "days,type\n" + "".join(f"{i},{name}\n" for i, name in enumerate(types))


def test_an_unlisted_type_is_reported_whether_removed_or_kept(read):
    cleaned = clean(read(typed(["earthquake"] * 40 + ["fireworks", "zz"])))
    assert cleaned.rejected["reason"].tolist() == ["not an earthquake: fireworks"]
    assert "'fireworks' (1). They are removed" in cleaned.notes[0]
    assert "'zz' (1). They are kept" in cleaned.notes[1]
    cleaned = clean(read(typed(["thrust", "thrust", "oblique"])))
    assert len(cleaned.events) == 3 and "'thrust' (2), 'oblique' (1). They are kept" in cleaned.notes[0]


@pytest.mark.parametrize("name", ["2.02E+13", "2,016E+13", "20200000000000", "NA"])
@pytest.mark.parametrize("clock", [" 10:00:{:02}", ""])
def test_ids_that_name_no_event_make_no_duplicates(read, name, clock):
    rows = [f"{name};2016-02-01{clock.format(i)};{10 + i / 8};45;3\n" for i in range(4)]
    cleaned = clean(read("id;time;lon;lat;mag\n" + "".join([*rows, rows[-1]])))
    assert cleaned.events["time"].nunique() == len(cleaned.events) == 4


def test_an_id_that_is_used_again_and_again_makes_no_duplicates(read):
    times = ["01 10:00:00", "01 10:00:20", "02 10:00:00", "03 10:00:00"]
    assert len(clean(read("id,time\n" + "".join(f"7,2016-02-{time}\n" for time in times))).events) == 4


@pytest.mark.parametrize(
    ("blasts", "note"),
    [
        ([3], None),
        (range(10), "removed 10 of 100 rows (10.0%). The commonest reason: not an earthquake: qb."),
        ([99], "with 1 of the largest events. Event '100' has magnitude 6.95 (not an earthquake: qb)."),
    ],
)
def test_a_step_that_removes_many_events_or_the_largest_says_so(read, blasts, note):
    rows = (f"{i},{2 + i / 20},{'qb' if i in blasts else 'eq'}\n" for i in range(100))
    notes = clean(read("days,mag,type\n" + "".join(rows))).notes
    assert [text.endswith(note) for text in notes] == ([True] if note else [])


def test_loma_prieta_survives_its_stray_type(shared):
    cleaned = clean(read_catalog(shared / "data" / "ncss-1989.csv.gz"))
    assert cleaned.events["magnitude"].max() == 6.9
    assert cleaned.rejected["event_type"].value_counts().to_dict() == {"qb": 318, "nt": 3}


def test_landers_survives_its_blank_type(shared):
    cleaned = clean(read_catalog(shared / "data" / "scedc-1981-2018.csv.gz"))
    largest = cleaned.events.loc[cleaned.events["magnitude"].idxmax()]
    assert (largest["magnitude"], f"{largest['time']:%Y-%m-%d}") == (7.3, "1992-06-28")
    assert cleaned.rejected["reason"].value_counts().to_dict() == {"not an earthquake: qb": 23_417}
    assert len(cleaned.events) == 293_958 - 23_417
