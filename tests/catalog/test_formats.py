"""Each file format, from real exports and from small files written here."""

import bz2
import gzip
import io
import json
import lzma
import re
from datetime import date, datetime
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from catalog.agencies import jma_record, quakeml
from catalog.workbooks import ods, with_part, xls, zipped
from omori.catalog.clean import clean
from omori.catalog.reading import limits
from omori.catalog.reading.read import read_catalog
from omori.support.errors import OmoriError

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
VALUES = ["longitude", "latitude", "depth", "magnitude"]
CSV = b"time,lon,lat,depth,mag\n2011-03-11T05:46:24.12Z,142.373,38.297,29,9.1\n"


def package_folder(name):
    return Path(find_spec(name).origin).parent


def test_every_real_export_reads_as_its_table_states(shared):
    lines = (shared / "formats" / "README.md").read_text().splitlines()
    rows = [[cell.strip(" `") for cell in line.split("|")] for line in lines if line.startswith("| `")]
    assert len(rows) >= 17
    for _, name, _, count, first, *_ in rows:
        events = read_catalog(shared / "formats" / name)
        time, *values = first.replace("none", "nan").split(", ")
        same_time = events["time"].dt.floor("us" if "T" in time else "D") == pd.Timestamp(time, tz="UTC")
        same_values = np.isclose(events[VALUES], np.array(values, float), rtol=0, atol=5e-5, equal_nan=True)
        assert len(events) == int(count), name
        assert (same_time & same_values.all(axis=1)).sum() == 1, name
        assert events["id"].is_unique and events["time"].is_monotonic_increasing, name


@pytest.mark.parametrize(
    "name", ["tohoku", "tohoku-jma", "california", "new-zealand", "loma-prieta", "meningococcal"]
)
def test_real_catalogs_keep_every_row_and_their_longitudes(shared, name):
    path = shared / "data" / f"{name}.csv.gz"
    events = clean(read_catalog(path)).events
    longitudes = pd.read_csv(path, dtype=str).filter(regex="^lon").iloc[:, 0].map(float)
    assert np.array_equal(np.sort(events["longitude"]), np.sort(longitudes))
    assert "x" not in events and not events["depth"].median() < 0


def test_pycsep_sample_agrees_with_pycsep():
    from csep.utils.readers import csep_ascii

    path = package_folder("csep") / "artifacts" / "ObservedCatalogs" / "sample_comcat_catalog.csv"
    theirs = sorted(row[1:] for row in csep_ascii(str(path)))
    ours = read_catalog(path)
    assert np.array_equal(ours[["latitude", "longitude", "depth", "magnitude"]], [row[1:] for row in theirs])
    assert np.allclose(ours["time"].astype("int64") / 1000, [row[0] for row in theirs], rtol=0, atol=1)


@pytest.mark.parametrize("name", ["QUAKEML", "ZMAP", "SC3ML", "NORDIC", "EVENTTXT"])
def test_what_obspy_writes_is_read_back(tmp_path, name):
    from obspy import read_events

    written = read_events()
    written.write(str(tmp_path / "events"), format=name)
    events = read_catalog(tmp_path / "events")[::-1]
    origins = [event.origins[0] for event in written]
    expected = [
        (o.longitude, o.latitude, o.depth / 1000, e.magnitudes[0].mag)
        for o, e in zip(origins, written, strict=True)
    ]
    assert np.allclose(events[VALUES], expected, atol=1e-3)
    assert np.allclose(
        events["time"].astype("int64") / 1e6, [o.time.timestamp for o in origins], rtol=0, atol=0.06
    )


@pytest.mark.parametrize(
    "pack", [gzip.compress, bz2.compress, lzma.compress, lambda data: zipped({"a": data})]
)
def test_compression_is_undone(read, pack):
    pd.testing.assert_frame_equal(read(pack(CSV)), read(CSV))


def test_parquet_with_a_zone_and_short_floats(read):
    table = pd.read_csv(io.BytesIO(CSV)).astype({"mag": "float32"})
    table["time"] = pd.to_datetime(table["time"]).dt.tz_convert("Asia/Tokyo")
    pd.testing.assert_frame_equal(read(gzip.compress(table.set_index("time").to_parquet())), read(CSV))


def workbook(*rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes on the next sheet"])
    sheet = book.create_sheet("events")
    for row in rows:
        sheet.append(row)
    book.save(content)
    return content.getvalue()


def test_workbook_with_a_title_and_typed_cells(read):
    when = datetime(2011, 3, 11, 5, 46, 24, 120000)
    values, names = [142.373, 38.297, 29, 9.1], ["Lon", "Lat", "Depth (km)", "Mag"]
    whole = workbook(["Earthquakes"], [], ["Time", *names], [when, *values])
    split = workbook(["Date", "Time", *names], [when.date(), when.time(), *values])
    for content in (whole, split, gzip.compress(whole)):
        pd.testing.assert_frame_equal(read(content), read(CSV))
    with pytest.warns(UserWarning, match="no time of day"):
        read(workbook(["Date", *names], [date(2011, 3, 11), *values]))


def test_workbooks_of_other_kinds(read):
    rows = [["time", "lon", "lat", "depth", "mag"], ["2011-03-11T05:46:24.12Z", 142.373, 38.297, 29, 9.1]]

    def markup(row, cell):
        return "".join(row.format("".join(map(cell.format, cells))) for cells in rows)

    def spoil(styles):
        return re.sub(rb"<color [^>]*>", b'<color rgb="F0"/><unheardOf/>', styles)

    text_cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    excel = '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Table>'
    for content in (
        with_part(workbook(*rows), "xl/styles.xml", spoil),
        xls([rows[0], [datetime(2011, 3, 11, 5, 46, 24, 120000), *rows[1][1:]]]),
        ods(markup("<table:table-row>{}</table:table-row>", text_cell)),
        "<html><table>" + markup("<tr>{}</tr>", "<td><b>{}</b></td>") + "</table></html>",
        excel + markup("<Row>{}</Row>", "<Cell><Data>{}</Data></Cell>") + "</Table></Workbook>",
    ):
        pd.testing.assert_frame_equal(read(content), read(CSV))


def test_a_workbook_keeps_midnight_long_ids_and_the_places_of_cells(read):
    times = [datetime(2016, 2, 1, 23, 59), datetime(2016, 2, 2)]
    rows = [[None, time, 20160201235901 + i, "deep"] for i, time in enumerate(times)]
    with pytest.warns(UserWarning, match="row 4: 'deep'"):
        events = read(workbook([], [], [None, "time", "no", "depth"], *rows), columns={"id": 3})
    assert events["time"].dt.tz_convert(None).tolist() == times
    assert events["id"].tolist() == ["20160201235901", "20160201235902"]


def test_json_tables_of_other_shapes(read):
    table = pd.read_csv(io.BytesIO(CSV))
    nested = json.dumps({"status": "ok", "result": {"list": table.to_dict("records")}})
    for content in (
        table.to_json(),
        table.to_json(orient="split"),
        json.dumps(table.to_dict("list")),
        nested,
    ):
        pd.testing.assert_frame_equal(read(content), read(CSV))


def test_the_json_that_pycsep_writes(tmp_path):
    from csep.core.catalogs import CSEPCatalog

    CSEPCatalog(data=[("1", 1299822384120, 38.25, 142.5, 29.0, 9.0)]).write_json(tmp_path / "events")
    expected = ["1", pd.Timestamp("2011-03-11T05:46:24.12Z"), 142.5, 38.25, 29, 9]
    assert read_catalog(tmp_path / "events").to_numpy().tolist() == [expected]


def test_json_features_records_and_lines(read):
    record = {"time": "2011-03-11T05:46:24.12Z", "mag": 9.1}
    feature = {"type": "Feature", "properties": record, "geometry": {"coordinates": [142.373, 38.297, 29]}}
    flat = record | {"lon": 142.373, "lat": 38.297, "depth": 29}
    pd.testing.assert_frame_equal(
        read(json.dumps({"type": "FeatureCollection", "features": [feature]})), read(CSV)
    )
    pd.testing.assert_frame_equal(read(json.dumps([flat], indent=1)), read(CSV))
    assert read(f"{json.dumps(flat)}\n{json.dumps(flat | {'mag': 5})}\n")["magnitude"].tolist() == [9.1, 5]


def test_json_that_was_copied_with_a_comment_and_a_fence(read):
    text = '```json\n// one event\n[{"time": "2011-03-11T05:46", "mag": 9.1}]'
    assert read(text + "\n```\n")["magnitude"].tolist() == [9.1]


def test_jma_fields_with_blank_decimals_and_coded_magnitudes(read):
    events = read(
        "\n".join(
            [
                jma_record("19260108000012  ", latitude=" 3830  ", depth=" 50  ", magnitude="A3"),
                jma_record("192601090900", latitude="- 03000", longitude="-1781500", magnitude="-4"),
                jma_record("1926011009000150", depth="     ", magnitude="  ", kind="3"),
            ]
        )
    )
    times = ["1926-01-07T15:00:12Z", "1926-01-09T00:00:00Z", "1926-01-10T00:00:01.5Z"]
    assert events["time"].tolist() == [pd.Timestamp(time) for time in times]
    expected = [[142.25, 38.5, 50, -1.3], [-178.25, -0.5, 24.5, -0.4], [142.25, 38.5, np.nan, np.nan]]
    assert np.array_equal(events[VALUES], expected, equal_nan=True)
    assert clean(events).rejected["reason"].tolist() == ["not an earthquake: artificial event"]


def test_jma_low_frequency_events_are_not_earthquakes(read):
    events = read("\n".join(jma_record(f"20160201090{kind}", kind=kind) for kind in "125"))
    assert clean(events).rejected["reason"].tolist() == ["not an earthquake: low-frequency earthquake"]


def test_zmap_year_that_rounds_up(read):
    events = read("7.2 46.2 1990.800 10 19 2.0 3.0 19 4\n7.2 46.2 1991.000 12 31 2.0 3.0 23 4\n")
    assert events["time"].iloc[1] == pd.Timestamp("1990-12-31T23:04Z")


def test_quakeml_takes_the_preferred_magnitude(read):
    text = quakeml([("a", datetime(2011, 3, 11), 142.0, 38.0, 29.0, 7.9)]).decode()
    better = '<magnitude publicID="w"><mag><value>9.1</value></mag></magnitude>'
    text = text.replace("</event>", f"{better}<preferredMagnitudeID>w</preferredMagnitudeID></event>")
    assert read(text.encode("utf-16"))[VALUES].to_numpy().tolist() == [[142, 38, 29, 9.1]]


@pytest.mark.parametrize("root", ["quakeml", "seiscomp"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_xml_entities_are_refused(read, root, encoding):
    with pytest.raises(OmoriError, match="XML entities"):
        read(f'<?xml version="1.0"?><!DOCTYPE a [<!ENTITY e "x">]><{root}>&e;</{root}>'.encode(encoding))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"time,lon,lat\n", "no events"),
        (gzip.compress(CSV)[:-12], "cut short"),
        (zipped({"a": CSV, "b": CSV}), "zip archive of 2 files"),
        (zipped({"[Content_Types].xml": "?"}), "not a readable xlsx"),
        (b"PAR1 and no more", "not a readable Parquet"),
        (b"<!DOCTYPE html><html></html>", "web page"),
        (b'<?xml version="1.0"?><kml/>', "root is <kml>"),
        (b'<?xml version="1.0"?><quakeml><event>', "not well-formed"),
        (b'{"features": [', "not valid JSON"),
        (b"[" * 100_000, "not valid JSON"),
        (bytes(range(256)) * 4, "not text"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_are_no_catalog_are_named_with_the_cause(read, content, message):
    with pytest.raises(OmoriError, match=f"Cannot read .*catalog: .*{message}"):
        read(content)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(OmoriError, match="no such file"):
        read_catalog(tmp_path / "absent.csv")
    with pytest.raises(OmoriError, match="not a file"):
        read_catalog(tmp_path)


def test_limits(read, tmp_path, monkeypatch):
    with open(tmp_path / "huge.csv", "wb") as sparse:
        sparse.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(OmoriError, match="bytes, and the limit"):
        read_catalog(tmp_path / "huge.csv")
    with pytest.raises(OmoriError, match="unpacks to more"):
        read(gzip.compress(b"0" * 2**20) * 100)
    monkeypatch.setattr(limits, "MAX_EVENTS", 10)
    for content in (b"time\n" + b"1\n" * 11, pd.DataFrame({"time": range(11)}).to_parquet()):
        with pytest.raises(OmoriError, match="11 rows, and the limit is 10"):
            read(content)
