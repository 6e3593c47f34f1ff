"""Loopback servers that keep each agency's caps, bounds and conventions, and fail when told to."""

import io
import threading
import zipfile
from collections import deque
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd


def random_events(n, seed=0, start="2001-01-01", days=900, west=170.0, width=20.0):
    """Events in ComCat's columns. Some fall on a new year's midnight, where requests meet."""
    rng = np.random.default_rng(seed)
    time = pd.Timestamp(start) + pd.to_timedelta(rng.integers(0, days * 86_400_000, n), unit="ms")
    time = time.where(np.arange(n) >= 3, pd.Timestamp(pd.Timestamp(start).year + 1, 1, 1))
    return pd.DataFrame(
        {
            "time": time.strftime("%Y-%m-%dT%H:%M:%S.%f").str[:-3] + "Z",
            "latitude": rng.uniform(-45, -35, n).round(4),
            "longitude": ((west + rng.uniform(0, width, n) + 180) % 360 - 180).round(4),
            "depth": rng.uniform(1, 60, n).round(2),
            "mag": (3 + rng.exponential(0.45, n)).round(1),
            "id": [f"ev{i}" for i in range(n)],
            "type": "earthquake",
        }
    )


class Agency:
    """Answers queries from a table, with `cap` events at most."""

    def __init__(self, table, cap):
        self.table, self.cap = table, cap
        self.time = pd.to_datetime(table.filter(regex="^(origin)?time$").iloc[:, 0]).dt.tz_localize(None)
        self.lon, self.lat = table["longitude"].astype(float), table["latitude"].astype(float)
        self.mag = table.filter(regex="^mag(nitude)?$").iloc[:, 0].astype(float)

    def within(self, query):
        times = self.time.between(pd.Timestamp(query["starttime"]), pd.Timestamp(query["endtime"]))
        return times & self.lat.between(
            float(query.get("minlatitude", -90)), float(query.get("maxlatitude", 90))
        )


class ComCat(Agency):
    """Inclusive bounds, longitudes from -360 to 360, 400 above the cap, and a bare header for no events."""

    def __call__(self, path, query):
        method = path.removeprefix("/fdsnws/event/1/"), query["format"]
        if method not in (("query", "csv"), ("count", "geojson")):
            return 404, b"no such page"
        west, east = float(query.get("minlongitude", -180)), float(query.get("maxlongitude", 180))
        if not -360 <= west <= east <= 360:
            return 400, b"Bad longitude"
        inside = np.any([(self.lon + turn).between(west, east) for turn in (-360, 0, 360)], axis=0)
        found = self.table[self.within(query) & inside & (self.mag >= float(query.get("minmagnitude", -9)))]
        if method[0] == "count":
            return 200, f'{{"count":{len(found)},"maxAllowed":{self.cap}}}'.encode()
        if len(found) > self.cap:
            return 400, f"{len(found)} matching events exceeds search limit of {self.cap}.".encode()
        return 200, found[::-1].to_csv(index=False).encode()


class QuakeSearch(Agency):
    """The box excludes its edges, and east may pass 180. It stops at its cap without saying so."""

    def __call__(self, path, query):
        if path != "/csv":
            return 404, b"no such page"
        west, south, east, north = map(float, query.get("bbox", "0,-90,360,90").split(","))
        keep = self.time.between(pd.Timestamp(query["startdate"]), pd.Timestamp(query["enddate"]), "left")
        keep &= (self.lon % 360).between(west, east, "neither") & self.lat.between(south, north, "neither")
        keep &= self.mag >= float(query.get("minmag", -9))
        return 200, self.table[keep].head(self.cap).to_csv(index=False).encode()


class StrictFdsn(Agency):
    """As GeoNet's: strict magnitudes, longitudes compared from 0 to 360, 413 above the cap, 204 for none."""

    def __call__(self, path, query):
        if path != "/fdsnws/event/1/query":
            return 404, b"no such page"
        if query.keys() & {"limit", "offset", "catalog"} or query["starttime"].endswith("Z"):
            return 400, b"unsupported parameter"
        keep = self.within(query) & (self.mag > float(query.get("minmagnitude", -9)))
        if "minlongitude" in query:
            west, east = float(query["minlongitude"]), float(query["maxlongitude"])
            if max(abs(west), abs(east)) > 180:
                return 400, b"longitude out of range"
            keep &= (self.lon % 360).between(west % 360, east % 360)
        if keep.sum() > self.cap:
            return 413, b"too much"
        ids = self.table.filter(regex="id$").iloc[:, 0]
        columns = (ids, self.time, self.lon, self.lat, self.table["depth"].astype(float), self.mag)
        return (200, quakeml(zip(*(c[keep] for c in columns), strict=True))) if keep.any() else (204, b"")


def quakeml(events):
    body = "".join(
        f'<event publicID="{name}"><origin><time><value>{time.isoformat()}Z</value></time>'
        f"<longitude><value>{lon}</value></longitude><latitude><value>{lat}</value></latitude>"
        f"<depth><value>{depth * 1000:.1f}</value></depth></origin>"
        f"<magnitude><mag><value>{mag}</value></mag></magnitude></event>"
        for name, time, lon, lat, depth, mag in events
    )
    return (
        '<?xml version="1.0"?><q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" '
        f'xmlns="http://quakeml.org/xmlns/bed/1.2"><eventParameters>{body}</eventParameters></q:quakeml>'
    ).encode()


def jma_record(time, latitude=" 383000", longitude=" 1421500", depth=" 2450", magnitude="52", kind="1"):
    return f"J{time:<16}    {latitude}    {longitude}    {depth}   {magnitude}J     {kind}".ljust(96)


def archives(files):
    """Serves each list of records as a zip archive."""

    def answer(path, query):
        name = path.strip("/").removesuffix(".zip")
        if name not in files:
            return 404, b"no such page"
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            archive.writestr(name, "\n".join(files[name]) + "\n")
        return 200, content.getvalue()

    return answer


def _half(body):
    return body[: body.rfind(b"\n", 0, len(body) // 2) + 1 or len(body) // 2]


SPOILT = {
    "empty": lambda body: b"",
    "blank": lambda body: b"\n",
    "page": lambda body: b"<!DOCTYPE html><html>Down for maintenance</html>",
    "error text": lambda body: b"Error 500: no index on latitude, longitude, time\n",
    "error after rows": lambda body: _half(body) + b"Fatal error: out of memory\n",
    "cut within a row": lambda body: _half(body)[:-25],
    "cut within the last field": lambda body: _half(body)[:-3],
    "cut between rows": _half,
    "header alone": lambda body: body.partition(b"\n")[0] + b"\n",
}
"""Replies that come with the status 200 and their true length. Only a count shows the last two."""


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, address = self.server, urlsplit(self.path)
        server.asked.append(self.path)
        status, body = server.answer(address.path, dict(parse_qsl(address.query)))
        # Faults wait for a reply with events in it, which they can spoil.
        fault = server.faults.popleft() if server.faults and status == 200 and len(body) > 400 else None
        if fault == "stall":
            server.closing.wait(5)
        if fault in ("drop", "stall"):
            return
        if fault in SPOILT:
            body = SPOILT[fault](body)
        if isinstance(fault, int):
            status, body = fault, b"busy"
        self.send_response(status)
        if fault == 429:
            self.send_header("Retry-After", "7")
        if fault not in ("no length", "cut with no length"):
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        cut = fault in ("cut", "cut with no length")
        self.wfile.write(_half(body) if cut else body)

    def log_message(self, *_):
        pass


@contextmanager
def serving(answer, faults=()):
    """A running server, with its `url`, the paths it was `asked` for, and the `faults` still to come."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
    server.answer, server.faults, server.asked = answer, deque(faults), []
    server.url, server.closing = f"http://127.0.0.1:{server.server_port}", threading.Event()
    thread = threading.Thread(target=server.serve_forever, args=(0.01,))
    thread.start()
    try:
        yield server
    finally:
        server.closing.set()
        server.shutdown()
        server.server_close()
        thread.join()
