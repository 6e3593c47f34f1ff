import json
import socket
import time
import zipfile
from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from catalog.agencies import (
    SPOILT,
    ComCat,
    QuakeSearch,
    StrictFdsn,
    archives,
    jma_record,
    random_events,
    serving,
)
from omori.catalog.clean import clean
from omori.catalog.download import client
from omori.catalog.download.client import Patience
from omori.catalog.download.fetch import download
from omori.catalog.download.pieces import read_download, read_manifest
from omori.catalog.download.query import Query
from omori.catalog.download.services import Request, service_for
from omori.support.errors import OmoriError
from omori.support.files import checksum

EVENTS = random_events(1500)
HASTY = Patience(first_wait=0)


@pytest.fixture
def get(tmp_path):
    def get(source, url, start="2001-01-01", end="2004-01-01", patience=HASTY, **bounds):
        archive = tmp_path / "download.zip"
        download(source, archive, tmp_path / "store", start, end, url=url, patience=patience, **bounds)
        return read_download(archive)

    return get


@pytest.mark.parametrize("box", [(175, 185, -43, -36), (175, -175, -43, -36), (-185, -175, -43, -36)])
@pytest.mark.parametrize(
    ("source", "agency", "cap"), [("usgs", ComCat, 90), ("geonet", QuakeSearch, 500), (None, StrictFdsn, 40)]
)
def test_each_event_comes_once_across_the_antimeridian(get, source, agency, cap, box):
    with serving(agency(EVENTS, cap)) as server:
        rows = get(source or server.url, server.url, box=box, min_magnitude=3.2).rows
    inside = (
        (EVENTS["longitude"].abs() >= 175) & EVENTS["latitude"].between(-43, -36) & (EVENTS["mag"] >= 3.2)
    )
    wanted = EVENTS[inside].set_index("id")
    assert sorted(rows["id"]) == sorted(wanted.index)
    wanted = wanted.loc[rows["id"]]
    assert np.array_equal(rows[["longitude", "depth", "magnitude"]], wanted[["longitude", "depth", "mag"]])
    assert rows["time"].tolist() == pd.to_datetime(wanted["time"]).tolist()


@pytest.mark.parametrize(("source", "agency"), [("geonet", QuakeSearch), (None, StrictFdsn)])
@pytest.mark.parametrize("box", [None, (-180, 180, -90, 90), (-179.99, 179.99, -60, 0)])
def test_the_whole_world_with_a_silent_cap_and_shared_boundaries(get, source, agency, box):
    with serving(agency(EVENTS, 500)) as server:
        rows = get(source or server.url, server.url, start="2000-01-01", box=box).rows
    assert sorted(rows["id"]) == sorted(EVENTS["id"])


@pytest.mark.parametrize(
    "faults",
    [["drop", "cut", 503, 429, "page"], ["cut with no length", "no length", "no length"]],
    ids=str,
)
def test_setbacks_are_retried(get, monkeypatch, faults):
    waits = []
    monkeypatch.setattr(client.time, "sleep", waits.append)
    with serving(ComCat(EVENTS, 2000), faults) as server:
        rows = get("usgs", server.url, patience=Patience()).rows
        assert not server.faults
    assert sorted(rows["id"]) == sorted(EVENTS["id"])
    assert waits[0] == 1
    if 429 in faults:
        assert waits == [1, 2, 4, 8, 16]


@pytest.mark.parametrize(
    ("source", "agency", "fault"),
    [("usgs", ComCat, fault) for fault in SPOILT]
    + [
        (*service, fault)
        for service in (("geonet", QuakeSearch), (None, StrictFdsn))
        for fault in [*SPOILT][:-2]
    ],
)
def test_a_spoilt_reply_of_200_is_asked_for_again(get, source, agency, fault):
    with serving(agency(EVENTS[:200], 2000), [fault]) as server:
        reading = get(source or server.url, server.url)
        assert not server.faults
    assert sorted(reading.rows["id"]) == sorted(EVENTS["id"][:200]) and not reading.notes


@pytest.mark.parametrize("fault", ["empty", "cut within a row", "cut between rows"])
def test_a_reply_that_is_always_spoilt_is_never_kept(get, tmp_path, fault):
    with serving(ComCat(EVENTS, 2000), [fault] * 50) as server:
        with pytest.raises(OmoriError, match="Gave up"):
            get("usgs", server.url)
        assert not list(tmp_path.glob("store/*/*.csv"))
        server.faults.clear()
        assert len(get("usgs", server.url).rows) == len(EVENTS)


def test_a_spoilt_piece_that_an_earlier_release_kept_is_replaced(get, tmp_path):
    with serving(ComCat(EVENTS, 2000)) as server:
        get("usgs", server.url)
        (piece,) = tmp_path.glob("store/*/*.csv")
        piece.write_bytes(b"")
        record = {"format_version": 1, "file": piece.name, "sha256": checksum(piece), "n_rows": 0}
        piece.with_suffix(".json").write_text(json.dumps(record))
        assert len(get("usgs", server.url).rows) == len(EVENTS)


@pytest.mark.parametrize(("status", "noted"), [(404, False), (500, True)])
def test_a_mirror_without_counts_still_serves(get, status, noted):
    agency = ComCat(EVENTS, 900)
    with serving(lambda path, query: (status, b"no") if "count" in path else agency(path, query)) as server:
        reading = get("usgs", server.url)
    assert len(reading.rows) == len(EVENTS)
    assert any("could not be checked" in note for note in reading.notes) == noted


@pytest.mark.parametrize("strain", [503, 504, "timeout"])
def test_a_request_that_strains_the_server_is_halved(get, strain):
    agency = ComCat(EVENTS, 400)

    def answer(path, query):
        status, body = agency(path, query)
        if status == 400 and strain == "timeout":
            time.sleep(1.1)
        return (504 if strain == "timeout" else strain, b"") if status == 400 else (status, body)

    with serving(answer) as server:
        rows = get("usgs", server.url, patience=Patience(first_wait=0, silence=1)).rows
    assert sorted(rows["id"]) == sorted(EVENTS["id"])


def test_an_outage_ends_in_a_message_and_is_not_split_for_ever(get):
    with serving(lambda *_: (503, b"down")) as server:
        with pytest.raises(OmoriError, match=r"Gave up.*503.*run again"):
            get("usgs", server.url)
        assert len(server.asked) < 30
        server.answer = ComCat(EVENTS, 2000)
        assert sorted(get("usgs", server.url).rows["id"]) == sorted(EVENTS["id"])


@pytest.mark.parametrize(
    ("source", "agency"), [("usgs", ComCat), ("geonet", QuakeSearch), (None, StrictFdsn)]
)
def test_events_on_each_edge_of_the_box_come(get, source, agency):
    edges = EVENTS[:4].assign(longitude=[172, 178, 175, 175], latitude=[-40, -40, -43, -36])
    with serving(agency(edges, 100)) as server:
        assert len(get(source or server.url, server.url, box=(172, 178, -43, -36)).rows) == 4


def test_retry_after_is_obeyed(get, monkeypatch):
    waits = []
    monkeypatch.setattr(client.time, "sleep", waits.append)
    with serving(ComCat(EVENTS, 2000), [429]) as server:
        get("usgs", server.url)
    assert waits == [7]


def test_finished_pieces_survive_and_are_fetched_again_only_when_asked(get, tmp_path):
    with serving(ComCat(EVENTS, 400), [None, None, *[500] * HASTY.attempts]) as server:
        with pytest.raises(OmoriError, match=r"Gave up.*500.*run again"):
            get("usgs", server.url)
        assert not (tmp_path / "download.zip").exists()
        before = set(server.asked[: -HASTY.attempts])
        server.asked.clear()
        assert len(get("usgs", server.url).rows) == len(EVENTS)
        assert not before & set(server.asked)

        server.asked.clear()
        first = checksum(archive := tmp_path / "download.zip")
        get("usgs", server.url)
        assert not server.asked and checksum(archive) == first

        piece = read_manifest(archive)["pieces"][0]
        (raw,) = tmp_path.glob(f"store/*/{piece['file']}")
        assert checksum(raw) == piece["sha256"]
        assert piece["url"].startswith(server.url) and pd.Timestamp(piece["retrieved"]).tzinfo
        raw.write_text("spoilt")
        get("usgs", server.url)
        assert [path.partition("?")[0][-5:] for path in server.asked] == ["query", "count"]

        get("usgs", server.url, snapshot="second")
        assert before <= set(server.asked)


def test_an_archive_that_was_edited_or_cut_is_refused(get, tmp_path):
    with serving(ComCat(EVENTS, 2000)) as server:
        get("usgs", server.url)
    whole, edited, cut = (tmp_path / name for name in ("download.zip", "edited.zip", "cut.zip"))
    with zipfile.ZipFile(whole) as source, zipfile.ZipFile(edited, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b",3.1,", b",7.1,"))
    cut.write_bytes(whole.read_bytes()[:-100])
    for archive in (edited, cut):
        with pytest.raises(OmoriError, match="changed since it was downloaded"):
            read_download(archive)


def test_no_network_names_the_way_out(get):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(OmoriError, match=r"no network.*data=DIR"):
            get("usgs", f"http://127.0.0.1:{closed.getsockname()[1]}")


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ((400, b"<b>Bad</b> minmagnitude"), "status 400: Bad minmagnitude"),
        ((404, b""), "nothing at"),
        ((413, b""), "cannot be split"),
        ((204, b""), "no events"),
        ((200, b"time,latitude,longitude\n"), "no events"),
        ((200, b"Error 12\n"), "not a catalog"),
    ],
)
def test_hopeless_replies_end_in_a_message(get, answer, message):
    with serving(lambda *_: answer) as server, pytest.raises(OmoriError, match=message):
        get("usgs", server.url)
    assert len(server.asked) < 40


def test_jma_archives_are_chosen_in_japan_time_and_cut_to_the_selection(get):
    files = {
        "h1996": [jma_record("199605010000 000"), jma_record("1996123123000000")],
        "h199701": [jma_record("1997020112000000", kind="3"), jma_record("1997020212000000", magnitude="21")],
        "h199710": [jma_record("1997110112000000", longitude=" 1301500")],
        "h1998": [jma_record("1998010103000000")],
    }
    bounds = {"start": "1996-06-01", "box": (141, 145, 36, 42), "min_magnitude": 4}
    with serving(archives(files)) as server:
        reading = get("jma", server.url, end="1998-01-01", **bounds)
        assert server.asked == [f"/{name}.zip" for name in files]
        times = clean(reading.rows).events["time"].dt.strftime("%Y-%m-%d %H")
        assert times.tolist() == ["1996-12-31 14", "1997-12-31 18"]
        assert "no archive" in get("jma", server.url, end=None, **bounds).notes[0]
        with pytest.raises(OmoriError, match=r"no archive.*Set `end`"):
            get("jma", server.url, end="2001-01-01", **bounds)
        files["h199901"] = [jma_record("1999011503000000")]
        reading = get("jma", server.url, end=None, **bounds)
        assert reading.rows["time"].max() == pd.Timestamp("1999-01-14T18:00Z")
        assert "after 1999-01-31T15:00:00Z" in reading.notes[0]
        assert server.asked.count("/h1996.zip") == 1


@pytest.mark.parametrize("path", ["", "/", "/fdsnws", "/fdsnws/event/1/", "/fdsnws/event/1/query"])
def test_a_base_url_may_stop_anywhere_and_keeps_its_parameters(path):
    request = Request(datetime(2001, 1, 1), datetime(2002, 1, 1))
    url = service_for(f"http://127.0.0.1{path}?catalog=DD").url(request, Query(request.start))
    assert url.startswith("http://127.0.0.1/fdsnws/event/1/query?catalog=DD&starttime=")


def test_only_web_addresses_are_accepted():
    with pytest.raises(OmoriError, match="not an http or https URL"):
        service_for("usgs", "quakes/folder")


def test_real_geonet_events_through_its_fdsn_conventions(get, shared):
    table = pd.read_csv(shared / "data" / "geonet-2001-2004.csv.gz", dtype=str)
    with serving(StrictFdsn(table, 30), ["cut", 503]) as server:
        rows = get(server.url, None, end="2005-01-01", box=(164, 182, -48, -35), min_magnitude=5).rows
    assert (rows["magnitude"] >= 5).sum() == 103
