"""Particular cases of delimited text: what is read, what is assumed aloud, and what is refused."""

import numpy as np
import pandas as pd
import pytest

from omori.support.errors import OmoriError

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
GOOD = "2011-03-11T05:46:24,142.3,38.2,5.0\n" * 3


@pytest.mark.parametrize(
    ("text", "settings", "expected"),
    [
        ("1992-12-31 23:59:60.99", {}, "1993-01-01T00:00:00.99"),
        ("2011-03-10T24:00:00", {}, "2011-03-11T00:00"),
        ("0869-07-13 20:00", {}, "0869-07-13T20:00"),
        ("2011-03-11 14:46:24 JST", {"timezone": "-08:00"}, "2011-03-11T05:46:24"),
        ("2011-03-11T00:46:24-0500", {}, "2011-03-11T05:46:24"),
        ("2011-03-11 14:46", {"timezone": 9}, "2011-03-11T05:46"),
        ("2021-07-01 12:00", {"timezone": "America/Los_Angeles"}, "2021-07-01T19:00"),
        ("2021-11-07 01:30", {"timezone": "America/Los_Angeles"}, "2021-11-07T08:30"),
        ("2021-03-14 02:30", {"timezone": "America/Los_Angeles"}, "2021-03-14T10:30"),
        ("Friday, March 11, 2011 12:46:24 am", {}, "2011-03-11T00:46:24"),
        ("11-Mar-11 05:46", {}, "2011-03-11T05:46"),
        ("11-Mar-2011 05:46:24", {}, "2011-03-11T05:46:24"),
        ("3/25/11 5:46", {}, "2011-03-25T05:46"),
        ("25/03/2011 05:46:24,5", {}, "2011-03-25T05:46:24.5"),
        ("2011年3月11日 14時46分18秒", {"timezone": "Asia/Tokyo"}, "2011-03-11T05:46:18"),
        ("20110311054624", {}, "2011-03-11T05:46:24"),
        ("1299822384120", {}, "2011-03-11T05:46:24.12"),
        ("2012.5", {}, "2012-07-02T00:00"),
        ("2012.5", {"time_unit": "days"}, "1975-07-06T12:00"),
        ("40613.240555556", {"time_unit": "spreadsheet"}, "2011-03-11T05:46:24"),
        ("90", {"time_unit": "seconds"}, "1970-01-01T00:01:30"),
    ],
)
def test_times(read, text, settings, expected):
    assert read(f"time;mag\n{text};5\n", **settings)["time"].tolist() == [pd.Timestamp(expected, tz="UTC")]


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ("Time (JST),lon,lat,mag\n2011-03-11 14:46:24,142.5,-38.25,9.1", {}),
        ("time_local,time_utc,lon,lat,mag\n2011-03-11 14:46:24,2011-03-11 05:46:24,142.5,-38.25,9.1", {}),
        ("time lon lat mag region\n2011-03-11 05:46:24 142.5 -38.25 9.1 Off the coast", {}),
        ("time,lon,lat,mag\n2011-03-11 05:46:24,142.5°E,38°15'S,９.１", {}),
        ("time,lon,Latitude (S),mag\n2011-03-11 05:46:24,142.5,38.25,9.1", {}),
        ("time,lon,lat,M,MAG,magError\n2011-03-11 05:46:24,142.5,\u221238.25,w,9.1,0.1", {}),
        ("y m d h m s lon lat M\n2011 3 11 5 46 24 142.5 -38.25 9.1", {}),
        ("date,hour,min,sec,lon,lat,mag\n2011-03-11,5,46,24,142.5,-38.25,9.1", {}),
        ("| time | lon | lat | mag |\n|---|---|---|---|\n| 2011-03-11 05:46:24 | 142.5 | -38.25 | 9.1 |", {}),
        ('"time","lon","lat","mag"\n"1","2011-03-11 05:46:24",142.5,-38.25,9.1', {}),
        ("# date     time     ET MAG M LAT    LON\n2011/03/11 05:46:24    9.1   -38.25 142.5", {}),
        ("142.5,-38.25,9.1,2011-03-11T05:46:24.000000,29,0,", {}),
        ("Время;Долгота;Широта;Магнитуда\n2011-03-11 05:46:24;142,5;-38,25;9,1".encode("cp1251"), {}),
        (
            "時刻,経度,緯度,大きさ\n2011-03-11 05:46:24,142.5,-38.25,9.1".encode("cp932"),
            {"magnitude": "大きさ"},
        ),
        (
            "A,B,C,D\n2011-03-11 05:46:24,142.5,-38.25,9.1",
            {"time": "a", "longitude": "B", "latitude": 3, "magnitude": 4},
        ),
        ("9.1 142.5 -38.25 2011-03-11T05:46:24", {"time": 4, "longitude": 2, "latitude": 3, "magnitude": 1}),
    ],
    ids=range(16),
)
def test_layouts(read, text, settings):
    events = read(text, columns=settings)[["time", "longitude", "latitude", "magnitude"]]
    assert events.to_numpy().tolist() == [[pd.Timestamp("2011-03-11T05:46:24Z"), 142.5, -38.25, 9.1]]


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        (
            "time\n03/04/2011 10:00\n05/06/2011 10:00",
            {},
            "line 2: '03/04/2011 10:00'.*`date_order` to dmy or mdy",
        ),
        ("time\n13/04/2011 10:00\n04/13/2011 10:00", {}, "neither all day first.*line 3"),
        ("time\n1200.5\n1300.5", {}, "years or days.*`time_unit`"),
        ("date,time\n40613,05:46:24", {}, "plain numbers.*`time_unit: spreadsheet`"),
        ("year,mag\n1990,5\n1991,6", {}, "whole years"),
        ("time,mag\n46:24.1,5", {}, "no valid time in column 'time' .line 2: '46:24.1'"),
        ("Local time,mag\n2011-03-11 14:46,5", {}, "Set `timezone`"),
        ("when,size\n17,5", {}, "no column is known as a time among 'when', 'size'.*`columns`"),
        ("time,lat,lon,mag\n" + GOOD, {}, "no valid latitude in column 'lat'"),
        ("time,where,lat,mag\n" + GOOD, {}, "a latitude but no longitude"),
        (
            "time,lon,lat,mag\n2011-03-11T05:46:24,142,3,38,2,5,0",
            {},
            "line 2: malformed row: 7 cells under 4",
        ),
        ("time,lon,lat,mag\n" + GOOD + "time,lat,lon,mag\n" + GOOD, {}, "line 5 is a second header"),
        ('time,lon,lat,mag\n"' + GOOD, {}, "line 2 opens a quote"),
        ("time,lon,lat,mag\n" + GOOD, {"columns": {"magnitude": "ML"}}, "`columns.magnitude` is 'ML'"),
        ("time\n1", {"columns": {"mag": "ML"}}, "unknown key 'mag'"),
        ("time\n1", {"timezone": "Mars/Olympus"}, "`timezone` is 'Mars/Olympus'"),
        ("time\n1", {"timezone": 600}, "quoted offset"),
        ("time\n1", {"encoding": "zip"}, "no text encoding"),
        ("time\n1", {"depth_unit": "feet"}, "km, m"),
        ("time\n1", {"time_zone": "UTC"}, "no setting 'time_zone'"),
    ],
    ids=range(20),
)
def test_refusals_name_the_cause_and_the_cure(read, text, settings, message):
    with pytest.raises(OmoriError, match=message):
        read(text, **settings)


@pytest.mark.parametrize(
    ("cells", "settings", "depths", "warning"),
    [
        ("-1.5 10 -0.2 8 5", {}, [-1.5, 10, -0.2, 8, 5], None),
        ("-1.5 -0.5", {"depth_positive": "down"}, [-1.5, -0.5], None),
        ("500 700", {"depth_unit": "m"}, [0.5, 0.7], None),
        ("0 -24 -100", {}, [0, 24, 100], "sign is reversed"),
        ("0 (24.0) 100-", {}, [0, 24, 100], "sign is reversed"),
        ("500 12,000", {}, [0.5, 12], "read as metres"),
        ("10km 5.0F -999 deep", {}, [10, 5, np.nan, np.nan], "2 depths.*unknown .line 4"),
    ],
)
def test_depths(read, recwarn, cells, settings, depths, warning):
    text = "t_days;lon;lat;depth\n" + "".join(f"{i};1.5;2.5;{cell}\n" for i, cell in enumerate(cells.split()))
    assert np.array_equal(read(text, **settings)["depth"], depths, equal_nan=True)
    assert len(recwarn) == bool(warning)
    if warning:
        with pytest.warns(UserWarning, match=warning):
            read(text, **settings)


@pytest.mark.parametrize("clock", ["05:46:24", "0.24055555555556"])
def test_a_spreadsheet_date_number_with_a_time_of_day(read, clock):
    events = read(f"date,time\n40613,{clock}\n", time_unit="spreadsheet")
    assert events["time"].tolist() == [pd.Timestamp("2011-03-11T05:46:24Z")]


def test_a_row_of_units_is_used(read):
    assert read("time,depth\nUTC,m\n2011-03-11 05:46,500\n")["depth"].tolist() == [0.5]


def test_planar_and_bare_catalogs(read):
    text = "t,x_km,y_km,lon,lat\n2.5,400,-3,7,51\n0.25,410,9,8,52\n"
    assert "x" not in read(text)
    planar = read(text, columns={"x": "x_km", "y": "y_km"})
    assert planar[["x", "y", "days"]].to_numpy().tolist() == [[410, 9, 0.25], [400, -3, 2.5]]
    assert planar[["longitude", "latitude", "magnitude"]].isna().all(axis=None)
    assert planar["time"].iloc[0] == pd.Timestamp("1970-01-01T06:00Z")
    assert read("3.5\n1\n")["days"].tolist() == [1, 3.5]
    assert read("2011-03-11 05:46:24\n2011-03-12 01:00:00\n")["time"].dt.hour.tolist() == [5, 1]


@pytest.mark.parametrize("newest_first", [False, True])
def test_dates_are_spread_over_their_day_from_the_seed_in_the_order_of_the_file(read, newest_first):
    lines = [f"e{i},2011-03-{11 + i // 200}" for i in range(400)]
    text = "\n".join(["id,date", *(lines[::-1] if newest_first else lines)])
    with pytest.warns(UserWarning, match="400 of 400 rows have a date but no time of day"):
        events = read(text)
    assert events["id"].tolist() == [f"e{i}" for i in range(400)]
    assert events["time"].dt.day.tolist() == [11] * 200 + [12] * 200
    assert events["time"].dt.hour.nunique() == 24
    assert events.equals(read(text, seed=1)) and not events.equals(read(text, seed=2))


def test_ids_are_filled_in_and_told_apart(read):
    ids = ["a", "", "a", "a~2", "event-2", "007"]
    events = read("t_days,id\n" + "".join(f"{i},{name}\n" for i, name in enumerate(ids)))
    assert events["id"].tolist() == ["a", "unnamed-event-2", "a~3", "a~2", "event-2", "007"]


@pytest.mark.parametrize(
    ("line", "count", "warning"),
    [
        ("2011-02-30T00:00,142,38,5", 3, "left out .row 5: invalid time: '2011-02-30T00:00'"),
        ("2011-02-03T00:00,142,38,big", 4, "NaN .row 5: invalid magnitude: 'big'"),
        ("2011-02-03T00:00,142,38", 4, "fewer cells.*line 5"),
        ("#2011-02-03T00:00,142,38,5", 3, "commented out.*line 5"),
    ],
)
def test_no_row_is_lost_or_altered_silently(read, line, count, warning):
    with pytest.warns(UserWarning, match=warning):
        assert len(read(f"time,lon,lat,mag\n{GOOD}{line}\n")) == count
