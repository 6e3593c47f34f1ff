"""Columns under headings of any language, or none, are told by their values."""

import numpy as np
import pandas as pd
import pytest

from omori.catalog.reading.read import read_frame
from omori.support.errors import OmoriError

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
VALUES = ["longitude", "latitude", "depth", "magnitude"]


def invented(n=14, seed=3):
    rng = np.random.default_rng(seed)
    seconds = np.sort(rng.integers(0, 700 * 86400, n))
    return pd.DataFrame(
        {
            "time": pd.Timestamp("2016-02-01", tz="UTC").as_unit("us") + pd.to_timedelta(seconds, "s"),
            "longitude": rng.uniform(120, 123, n).round(3),
            "latitude": rng.uniform(22, 25, n).round(3),
            "depth": rng.uniform(1, 70, n).round(1),
            "magnitude": (2.5 + rng.exponential(0.5, n)).round(1),
        }
    )


EVENTS = invented()
REST = "{y},{x},{z},{m}"
NAMES = "lat,lon,depth,mag"


def written(header, row, events=EVENTS):
    """`row` is a template of t (UTC), local (8 hours ahead), later, x, y, z, m and the row's number i."""
    lines = []
    for i, (t, x, y, z, m) in enumerate(events.itertuples(index=False), 1):
        clocks = {"local": t + pd.Timedelta(hours=8), "later": t + pd.Timedelta(seconds=86400 * 40 + 977 * i)}
        numbers = {"hms": int(f"{t:%H%M%S}"), "s": (t - t.floor("D")).seconds, "epoch": int(t.timestamp())}
        lines.append(row.format(t=t, x=x, y=y, z=z, m=m, i=i, **clocks, **numbers))
    return "\n".join([header, *lines]).lstrip("\n") + "\n"


def assert_same(found, events=EVENTS):
    assert found["time"].tolist() == events["time"].tolist()
    assert np.allclose(found[VALUES], events[VALUES], rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("YYMMDD,TIME", "{t:%y%m%d},{t:%H%M%S}.00"),
        ("DDMMYYYY,HHMMSS", "{t:%d%m%Y},{hms}"),
        ("Päivä,TIME", "{t:%Y%m%d},{hms}"),
        ("time,note,Päivä", "{t:%H:%M:%S},a,{t:%d.%m.%Y}"),
        ("date,note,Kello", "{t:%Y-%m-%d},a,{t:%H:%M:%S}"),
        ("date,Kello", "{t:%Y-%m-%d},{hms}"),
        ("date,Kello", "{t:%Y-%m-%d},{t:%H.%M.%S}"),
        ("date,Hetki", "{t:%Y-%m-%d},{t:%Y-%m-%d %H:%M:%S}"),
        ("time,Kello", "{t:%Y-%m-%d},{t:%I:%M:%S %p}"),
        ("date,time", "{t:%Y-%m-%d},1899-12-30 {t:%H:%M:%S}"),
        ("date,time", "{t:%Y-%m-%d},{s}"),
        ("date,time,sec", "{t:%Y-%m-%d},{t:%H%M},{t:%S}"),
        ("date,Tunti,Minuutti,Sekunti", "{t:%Y-%m-%d,%H,%M,%S}"),
        ("Code,Olus tarihi,Olus zamani", "{t:%Y%m%d%H%M%S},{t:%Y.%m.%d},{t:%H:%M:%S}.00"),
        ("Año,Mes,Día,Hora,Minuto,Segundo", "{t:%Y,%m,%d,%H,%M,%S}"),
        ("Rok,Miesiąc,Dzień,Godzina,Minuta,Sekunda", "{t:%Y,%m,%d,%H,%M,%S}"),
        ("Nap,Hó,Év,Idő", "{t:%d,%m,%Y,%H:%M:%S}"),
        ("y,mo,d,h,m,s", "{t:%Y,%m,%d,%H,%M,%S}"),
        ("year,month,day,Idő", "{t:%Y,%m,%d,%H:%M:%S}"),
        ("Last update,Hetki", "{later:%Y-%m-%dT%H:%M:%SZ},{t:%Y-%m-%d %H:%M:%S}"),
        ("time,Päivitetty", "{t:%Y-%m-%d %H:%M:%S},{later:%Y-%m-%dT%H:%M:%SZ}"),
        ("Year,Month,Date,Hours,Minutes,Seconds", "{t:%Y,%m,%d,%H,%M,%S}"),
        ("date,note,Tunti,Minuutti,Sekunti", "{t:%Y-%m-%d},a,{t:%H,%M,%S}"),
        ("date,Luku", "{t:%Y-%m-%d},{epoch}"),
        ("Date - Time (Philippine Time)", "{local:%d %B %Y - %I:%M:%S %p}"),
        # Local time beside UTC.
        ("time,epoch", "{local:%Y-%m-%d %H:%M:%S},{epoch}"),
        ("yr,mo,dy,hr,mi,se,date_utc,time_utc", "{local:%Y,%m,%d,%H,%M,%S},{t:%Y-%m-%d,%H:%M:%S}"),
        ("yr,mo,dy,hr,mi,se,note,time_utc", "{local:%Y,%m,%d,%H,%M,%S},a,{t:%H:%M:%S}"),
        ("Data,Ora,Data UTC,Ora UTC", "{local:%Y-%m-%d,%H:%M:%S},{t:%Y-%m-%d,%H:%M:%S}"),
        ("date,time,Päivä (UTC),Kello (UTC)", "{local:%Y-%m-%d,%H:%M:%S},{t:%Y-%m-%d,%H:%M:%S}"),
        ("UTC Date,UTC Time,Perth Date,Perth Time", "{t:%Y-%m-%d,%H:%M:%S},{local:%Y-%m-%d,%H:%M:%S}"),
        ("date,time,Hetki GMT", "{local:%Y-%m-%d,%H:%M:%S},{t:%Y-%m-%d %H:%M:%S}"),
        ("Fecha local,Fecha UTC", "{local:%Y-%m-%d %H:%M:%S},{t:%Y-%m-%d %H:%M:%S}"),
        ("Heure locale,Heure TU", "{local:%Y-%m-%d %H:%M:%S},{t:%Y-%m-%d %H:%M:%S}"),
        ("Fecha,Hora,Hora UTC", "{local:%Y-%m-%d,%H:%M:%S},{t:%H:%M:%S}"),
        ("Fecha,Hora UTC,Hora Local", "{t:%Y-%m-%d,%H:%M:%S},{local:%H:%M:%S}"),
        ("FECHA,HORA,FECHA_UTC,HORA_UTC", "{local:%Y%m%d,%H%M%S},{t:%Y%m%d},{hms}"),
        ("时间,世界时", "{local:%Y-%m-%d %H:%M:%S},{t:%Y-%m-%d %H:%M:%S}"),
        ("time,Hetki", "{local:%Y-%m-%d %H:%M:%S},{t:%Y-%m-%dT%H:%M:%SZ}"),
        ("time,Maailmanaika", "{local:%Y-%m-%d %H:%M:%S},{t:%Y-%m-%d %H:%M:%S}"),
        ("year,month,day,hour,min,sec,UTC", "{local:%Y,%m,%d,%H,%M,%S},{t:%Y-%m-%d %H:%M:%S}"),
        ("发震时刻(北京时间)", "{local:%Y-%m-%d %H:%M:%S}"),
        ("Tanggal,Jam", "{local:%d %b %Y},{local:%H:%M:%S} WITA"),
    ],
)
def test_the_whole_time_is_found_in_utc(read, header, row):
    assert_same(read(written(f"{header},{NAMES}", f"{row},{REST}")))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Leveys,Pituus,Syvyys,Voimakkuus", REST),
        ("Voimakkuus,Pituus,Leveys,Syvyys", "{m},{x},{y},{z}"),
        ("Syvyys (km),Pituus,Leveys,Voimakkuus", "{z},{x}E,{y}N,{m}"),
        ("LatM,LatErr,LatDef,LonDef,DepDef,ErMwDef,MwDef", "1.5,0.25,{y},{x},{z},0.2,{m}"),
        ("LATITUD (grados),LONGITUD (grados),PROF. (Km),Tipo Mag.,MAGNITUD Ml", "{y},{x},{z} kms.,4,{m} Ml"),
        ("Lintang,Bujur,Kedalaman,Magnitudo", "{y} LU,{x} BT,{z} Km,M{m}"),
        ("震央北緯,震央東経,震源の深さ,規模Ｍ", "北緯{y}度,東経{x}度,{z}ｋｍ,{m}"),
        ("lat,lon,nst,rms,Der(km),xM", "{y},{x},{i},1.{i},{z},{m}"),
        ("lat,lon,z,M,Voimakkuus", "{y},{x},{z},w,{m}"),
    ],
)
def test_places_depths_and_magnitudes_are_found(read, header, row):
    assert_same(read(written(f"time,{header}", "{t:%Y-%m-%dT%H:%M:%S}," + row)))


@pytest.mark.parametrize(
    "text",
    [
        written("", "{t:%Y %m %d %H %M %S}.0 {y} {x} {z} {m}"),
        written("Hetki Leveys Pituus Syvyys Voimakkuus", "{t:%Y-%m-%d %H:%M:%S} {y} {x} {z} {m}"),
        written("Datum Kello Lat Lon Tiefe ML Ort", "{t:%Y-%m-%d %H:%M:%S} {y} {x} {z} {m} A Place"),
        written(
            "", "{i} {y} {x} {z} 3.0 9.0 1.0 2.0 2.0 ****** {t:%Y %m %d %H %M %S}.00 {m} 1 2 3 4 .1 .2 1"
        ),
        written(
            "", "{t:%Y %m %d %H %M %S}.000 {i} {y} {x} {z} {m}" + " 1" * 6 + " 0.01" * 5 + " 23.0 121.0 9.0"
        ),
        written("DATE TIME LAT. LONG. DEPTH MAG", "{t:%Y %b %d  %H %M %S}.0 {y} {x} {z} {m}"),
        written(
            "Kod no\tOlus tarihi\tOlus zamani\tLat\tLon\tDer\tML",
            "{i}\t{t:%Y.%m.%d\t%H:%M:%S}\t{y}\t{x}\t{z}\t{m}",
        ),
    ],
    ids=["no header", "one heading over two", "free text", "hypoDD", "GrowClust", "spaced date", "tabs"],
)
def test_columns_between_spaces(read, text):
    assert_same(read(text))


def test_a_guess_is_said_and_can_be_overruled(read):
    text = written("Hetki,A,B,C,D", "{t:%Y-%m-%dT%H:%M:%S}," + REST)
    with pytest.warns(UserWarning, match="told by their values: time 'Hetki', latitude 'A', longitude 'B'"):
        read(text)
    assert read(text, columns={"magnitude": False})["magnitude"].isna().all()
    with pytest.warns(UserWarning, match="Either of 'A' and 'B' could be the latitude"):
        read(written("time,A,B", "{t:%Y-%m-%dT%H:%M:%S},{y},{y}"))


def test_a_frame_and_parquet_are_told_by_values_too(read):
    frame = EVENTS.set_axis(["Hetki", "Pituus", "Leveys", "Syvyys", "Voimakkuus"], axis=1)
    assert_same(read_frame(frame).rows)
    assert_same(read(frame.assign(picks=[[1, 2]] * len(frame), shape=b"\xff").to_parquet()))


def test_errors_and_counts_are_not_taken_for_what_is_missing(read):
    text = written("time,lat,lon,depthError,rms,magNst", "{t:%Y-%m-%dT%H:%M:%S},{y},{x},{z},{m},{i}")
    with pytest.warns(UserWarning, match="No depths were found.*'depthError'"):
        assert read(text)[["depth", "magnitude"]].isna().all(axis=None)


def test_a_time_of_day_is_never_the_whole_time(read):
    with pytest.raises(OmoriError, match=r"'TIME' seems to hold times of day.*`columns.date`"):
        read(written(f"TIME,{NAMES}", "{hms}," + REST))


def test_elapsed_time_beside_a_date_stays_elapsed_time(read):
    events = read("date,time\n" + "".join(f"2016-02-{day + 1:02},{day}.75\n" for day in range(20)))
    assert events["days"].tolist() == [day + 0.75 for day in range(20)]


def test_a_zone_set_for_local_columns_does_not_shift_their_utc_twins(read):
    text = written(f"time,time UTC,{NAMES}", "{local:%Y-%m-%d %H:%M:%S},{t:%Y-%m-%d %H:%M:%S}," + REST)
    assert_same(read(text, timezone="Asia/Taipei"))
    assert_same(read(text, timezone="Asia/Taipei", columns={"time": "time"}))
    parts = "year,month,day,hour,minute,second"
    header = f"{parts},{parts.replace(',', '_utc,')}_utc,{NAMES}"
    assert_same(read(written(header, "{local:%Y,%m,%d,%H,%M,%S},{t:%Y,%m,%d,%H,%M,%S}," + REST), timezone=8))


def test_hemispheres_in_columns_of_their_own(read):
    found = read(written("time,lat,NS,lon,EW,depth,mag", "{t:%Y-%m-%dT%H:%M:%S},{y},S,{x},W,{z},{m}"))
    assert_same(found, EVENTS.assign(latitude=-EVENTS["latitude"], longitude=-EVENTS["longitude"]))


def test_minutes_in_columns_of_their_own(read):
    found = read("days,lat_deg,lat_min,lon_deg,lon_min\n1,-0,30,120,15.0\n")
    assert found[["latitude", "longitude"]].to_numpy().tolist() == [[-0.5, 120.25]]


def test_a_planar_catalog_stays_planar(read):
    assert read("days,x,y,late,long_term\n1,5,6,0.25,1.25\n")[["x", "y"]].to_numpy().tolist() == [[5, 6]]


def test_a_column_of_zones_is_pointed_out(read):
    with pytest.warns(UserWarning, match="read as UTC, though column 'time zone' says 'JST'"):
        read("time,time zone\n2016-02-01 10:00,JST\n")


@pytest.mark.parametrize("blank", ["", "0.0", "-9.9", "-.-"])
@pytest.mark.parametrize("names", ["Mw,ML", "magnitude,mb", "MAG_MW,MAG_MD"])
def test_the_fuller_magnitude_column_is_taken_and_named(read, names, blank):
    sparse, full = names.split(",")
    rows = (f"{i},{6.5 if i == 7 else blank},{3 + i / 10}\n" for i in range(10))
    text = f"days,{names}\n" + "".join(rows)
    with pytest.warns(UserWarning, match=f"come from column '{full}', which has 10 of 10.*'{sparse}' .1."):
        assert read(text)["magnitude"].tolist() == [3 + i / 10 for i in range(10)]
    with pytest.warns(
        UserWarning, match=f"'{full}' .10. is fuller. 9 events have a magnitude only in another"
    ):
        assert read(text, columns={"magnitude": sparse})["magnitude"].count() == 1


def test_of_columns_as_full_moment_magnitude_is_taken(read):
    with pytest.warns(UserWarning, match="come from column 'Mw'.*No column is fuller"):
        assert read("days,ML,Mw\n1,4.0,4.2\n2,5.0,5.3\n")["magnitude"].tolist() == [4.2, 5.3]


def test_rows_that_list_further_magnitudes(read):
    lines = written(
        "id,date,time,lat,lon,depth,author,type,mag", "{i},{t:%Y-%m-%d,%H:%M:%S},{y},{x},{z},AA,mb,{m}"
    )
    ragged = [line + ",BB ,ML , 2.0" * (i % 3) for i, line in enumerate(lines.splitlines())]
    with pytest.warns(UserWarning, match="10 rows list further values"):
        events = read("\n".join([*ragged, "", "STOP", "Collected in 2018 by the network"]))
    assert_same(events)
    assert "event_type" not in events


def test_ordinary_values_are_kept(read, recwarn):
    events = read(
        "id,date,time,depth\nNA,2016-02-01,10:60:05,12 Km.\nNone,2016-02-01,12:00:75,7 km\n"
        "c,2016-02-02T01:02:03Z,2016-02-02T10:02:03+09:00,500 m\nd,2016-02-03 04:05:06,,8.5±1.2\n"
    )
    assert events["id"].tolist() == ["NA", "None", "c", "d"]
    assert events["time"].dt.strftime("%d %T").tolist() == [
        "01 11:00:05",
        "01 12:01:15",
        "02 01:02:03",
        "03 04:05:06",
    ]
    assert events["depth"].tolist() == [12, 7, 0.5, 8.5]
    assert not recwarn
