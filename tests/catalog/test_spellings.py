"""Random catalogs, written as people write them, read back as the same events."""

import calendar
import csv
import gzip
import io
from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from omori.catalog.reading.read import read_catalog
from omori.support.files import write_csv

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
INDIA = timezone(timedelta(hours=5, minutes=30))


def seconds(t):
    return t.second + t.microsecond / 1e6


def decimal_year(t):
    return t.year + (t - datetime(t.year, 1, 1, tzinfo=UTC)) / timedelta(365 + calendar.isleap(t.year))


def local(t):
    return t.astimezone(ZoneInfo("Asia/Kolkata")).replace(tzinfo=None).isoformat()


# Headings, the cells for a time, and the settings that they need.
TIMES = {
    "iso": (["time"], lambda t: [t.isoformat().replace("+00:00", "Z")], {}),
    "space": (["Origin Time (UTC)"], lambda t: [f"{t:%Y-%m-%d %H:%M:%S.%f}"], {}),
    "offset": (["datetime"], lambda t: [t.astimezone(INDIA).isoformat()], {}),
    "zone setting": (["time"], lambda t: [local(t)], {"timezone": "Asia/Kolkata"}),
    "offset setting": (
        ["time"],
        lambda t: [(t - timedelta(hours=8)).isoformat()[:-6]],
        {"timezone": "-08:00"},
    ),
    "two columns": (["date", "time"], lambda t: [f"{t:%Y/%m/%d}", f"{t:%H:%M:%S.%f}"], {}),
    "day first": (["date", "time"], lambda t: [f"{t:%d.%m.%Y}", f"{t:%H:%M:%S.%f}"], {"date_order": "dmy"}),
    "american": (["time"], lambda t: [f"{t.month}/{t.day}/{t:%Y %I:%M:%S.%f %p}"], {"date_order": "mdy"}),
    "month name": (["time"], lambda t: [f"{t:%d %b %Y %H:%M:%S.%f}"], {}),
    "compact": (["time"], lambda t: [f"{t:%Y%m%dT%H%M%S.%f}"], {}),
    "compact pair": (["date", "time"], lambda t: [f"{t:%Y%m%d}", f"{t:%H%M%S.%f}"], {}),
    "six": (
        ["year", "month", "day", "hour", "minute", "second"],
        lambda t: [*t.timetuple()[:5], seconds(t)],
        {},
    ),
    "six short": (["yyyy", "mm", "dd", "hh", "mm", "ss"], lambda t: [*t.timetuple()[:5], seconds(t)], {}),
    "day of year": (["yr", "doy", "time"], lambda t: [t.year, t.timetuple().tm_yday, f"{t:%H:%M:%S.%f}"], {}),
    "epoch seconds": (["time"], lambda t: [(t - EPOCH).total_seconds()], {}),
    "epoch milliseconds": (["timestamp"], lambda t: [(t - EPOCH) // timedelta(milliseconds=1)], {}),
    "decimal years": (["decimal_year"], lambda t: [decimal_year(t)], {}),
    "days": (["t_days"], lambda t: [(t - EPOCH) / timedelta(1)], {}),
}
LONGITUDES = [("longitude", 180), ("Lon (°E)", 0), ("long", 0), ("lon_deg", 180), ("LNG", 180)]
DEPTHS = [
    ("depth", 1),
    ("Depth/km", 1),
    ("depth", -1),
    ("depth_m", 1000),
    ("Depth [m]", -1000),
    ("dep", 1000),
]


def random_catalog(seed, first_year):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(3, 12))
    offsets = np.sort(rng.integers(0, 20 * 365 * 86_400_000, n))
    start = datetime(first_year, 1, 1, tzinfo=UTC)
    return pd.DataFrame(
        {
            "id": [f"é{i}" for i in range(n)],
            "time": pd.Series([start + timedelta(milliseconds=int(ms)) for ms in offsets], dtype=object),
            "longitude": rng.uniform(-179.9, 179.9, n).round(4),
            "latitude": rng.uniform(-90, 90, n).round(4),
            "depth": rng.uniform(1, 600, n).round(2),
            "magnitude": rng.uniform(-1, 8, n).round(2),
        }
    )


@st.composite
def files(draw, time_spelling):
    """A catalog, its bytes in a random spelling, and the settings to read them with."""

    def pick(*choices):
        return draw(st.sampled_from(choices))

    events = random_catalog(draw(st.integers(0, 10**6)), pick(1500, 1930, 1960, 2001))
    time_headings, time_cells, options = TIMES[time_spelling]
    (longitude, below_zero), (depth, factor) = pick(*LONGITUDES), pick(*DEPTHS)
    separator = pick(",", ";", "\t", "|", " ")
    mark = pick(".", ",")
    groups = [
        ([pick("id", "EventID", "event_id")], lambda e: [e.id]),
        (time_headings, lambda e: time_cells(e.time)),
        ([longitude], lambda e: [round((e.longitude + below_zero) % 360 - below_zero, 4)]),
        ([pick("latitude", "lat", "Latitude (deg)")], lambda e: [e.latitude]),
        ([depth], lambda e: [round(e.depth * factor, 2)]),
        ([pick("magnitude", "mag", "Mw", "ML", "M")], lambda e: [e.magnitude]),
        (["place"], lambda e: ['Off "Cape" Añil, far; away']),
    ]
    groups = draw(st.permutations(groups[: 6 if separator == " " else 7]))
    case = pick(str, str.upper, str.lower, str.title)
    rows = [[case(heading) for headings, _ in groups for heading in headings]]
    for event in draw(st.permutations(list(events.itertuples()))):
        cells = [cell for _, cells_of in groups for cell in cells_of(event)]
        rows.append([str(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in cells])
    text = io.StringIO()
    quoting = pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    csv.writer(text, delimiter=separator, quoting=quoting, lineterminator="\n").writerows(rows)
    lines = text.getvalue().splitlines()
    lines.insert(2, pick("", "  ", "# checked up to here", separator * 5, lines[0]))
    titles = pick([], ["Earthquakes by date and magnitude", ""], ["# time is UTC, depth is km", "Rows: 12"])
    data = pick("\n", "\r\n", "\r").join([*titles, *lines, *pick([], [""], ["# end", ""])])
    encoded = data.encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"))
    return events, pick(bytes, gzip.compress)(encoded), options


@pytest.mark.parametrize("time_spelling", TIMES)
@settings(max_examples=6, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(data=st.data())
def test_any_spelling_gives_the_same_events(read, time_spelling, data):
    events, content, options = data.draw(files(time_spelling))
    found = read(content, **options)
    pd.testing.assert_frame_equal(
        found[events.columns].drop(columns="time"), events.drop(columns="time"), check_exact=True
    )
    assert str(found["time"].dtype) == "datetime64[us, UTC]"
    micro = [(time - EPOCH) // timedelta(microseconds=1) for time in events["time"]]
    # A float of days or seconds cannot hold every microsecond of five centuries.
    assert np.abs(found["time"].astype("int64") - micro).max() <= (
        3 if time_spelling in ("days", "epoch seconds") else 0
    )


@pytest.mark.parametrize(
    "source",
    [
        "id,time,lon,lat,depth,mag,type\n=1+1,1650-03-04 01:02:03.456789,-180,0.1,-1.5,3,@x\n"
        "#7,2001-01-01 00:00,0.30000000000000004,2,-0.5,,\n"
        '"\'-a,b",2001-01-01 00:00,180,2,0.2,4,eq\n',
        "t_days,x,y\n0.1234567890123456,1e-9,-4000.5\n1500.5,2,3\n",
        "time\n3\n4\n",
    ],
    ids=["awkward ids", "planar days", "times alone"],
)
def test_omori_reads_its_own_table_back_exactly(read, tmp_path, source):
    events = read(source)
    write_csv(tmp_path / "catalog.csv", events)
    pd.testing.assert_frame_equal(read_catalog(tmp_path / "catalog.csv"), events, check_exact=True)
