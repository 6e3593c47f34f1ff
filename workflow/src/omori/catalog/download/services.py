"""How each agency wants to be asked."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise
from typing import ClassVar
from urllib.parse import parse_qsl, urlencode, urlsplit

from omori.catalog.download.query import Query
from omori.catalog.reading.options import Options
from omori.support.errors import OmoriError

_SECOND = timedelta(seconds=1)


@dataclass(frozen=True)
class Request:
    """One piece of a download: a span of time, and for some services a span of longitude."""

    start: datetime
    end: datetime
    longitudes: tuple[float, float] | None = None

    def halves(self) -> list["Request"]:
        """The same request in two, split at a whole second."""
        middle = (self.start + (self.end - self.start) / 2).replace(microsecond=0)
        return [replace(self, end=middle), replace(self, start=middle)] if middle > self.start else []


@dataclass(frozen=True)
class Service(ABC):
    """An agency's interface at one base URL."""

    base: str
    name: ClassVar[str]
    suffix: ClassVar[str] = ".csv"
    years_per_request: ClassVar[int] = 1
    # Stated, because a small piece could mislead the reader's guesses.
    options: ClassVar[Options] = Options(depth_unit="km", depth_positive="down")
    # An archive is a fixed file: it cannot be split, and the selection is made here and not by the server.
    is_archive: ClassVar[bool] = False

    @abstractmethod
    def url(self, request: Request, query: Query) -> str:
        """The address of one piece."""

    def requests(self, query: Query, end: datetime) -> Iterator[Request]:
        """The pieces to try first, in time order."""
        step = self.years_per_request
        years = range(query.start.year // step * step + step, end.year + 1, step)
        last = end.replace(microsecond=0) + (_SECOND if end.microsecond else timedelta())
        edges = sorted({query.start.replace(microsecond=0), *(datetime(year, 1, 1) for year in years), last})
        for start, stop in pairwise(edges):
            yield from (Request(start, stop, span) for span in self._longitudes(query))

    def count_url(self, request: Request, query: Query) -> str | None:
        """The address that says how many events a piece has, if the service has one."""
        return None

    def instead(self, request: Request) -> list[Request]:
        """What to try if there is nothing at the address of `request`."""
        return []

    def _longitudes(self, query: Query) -> list[tuple[float, float] | None]:
        return [query.longitudes]

    def _address(self, path: str, parameters: dict[str, object]) -> str:
        """`path` under the base URL. Parameters of the base URL, such as a choice of catalog, are kept."""
        base = urlsplit(self.base)
        given = {key: value for key, value in parameters.items() if value is not None}
        query = urlencode(dict(parse_qsl(base.query)) | given, safe=":,")
        return base._replace(path=base.path.rstrip("/") + path, query=query, fragment="").geturl()


class Fdsn(Service):
    """Any FDSN event service. QuakeML is the one format that all have, unrounded and with event types."""

    name = "fdsn"
    suffix = ".xml"
    options = Options(depth_positive="down")
    # Servers differ on whether bounds are inclusive, so ask for a little more.
    _slack: ClassVar[tuple[timedelta, float]] = (_SECOND, 0.05)
    _format: ClassVar[str | None] = None

    def url(self, request: Request, query: Query) -> str:
        time_slack, magnitude_slack = self._slack
        west, east = request.longitudes or (None, None)
        south, north = query.latitudes or (None, None)
        lowest = None if query.min_magnitude is None else round(query.min_magnitude - magnitude_slack, 6)
        parameters: dict[str, object] = {
            "starttime": (request.start - time_slack).isoformat(),
            "endtime": (request.end + time_slack).isoformat(),
            "minlatitude": south,
            "maxlatitude": north,
            "minlongitude": west,
            "maxlongitude": east,
            "minmagnitude": lowest,
            "format": self._format,
        }
        # The base URL may stop at the host, or anywhere along the standard path.
        path = urlsplit(self.base).path.rstrip("/")
        standard = "/fdsnws/event/1/query"
        given = re.search(r"/fdsnws(/event(/1)?)?$", path)
        rest = "" if path.endswith("/query") else "/query" if path.endswith("/1") else standard
        return self._address(standard.removeprefix(given[0]) if given else rest, parameters)

    def _longitudes(self, query: Query) -> list[tuple[float, float] | None]:
        """Each server crosses the antimeridian its own way, but all take a box on either side of it."""
        if query.longitudes is None:
            return [None]
        west, east = query.longitudes
        spans = [(west, east)] if east <= 180 else [(west, 180.0), (-180.0, round(east - 360, 9))]
        # GeoNet compares longitudes from 0 to 360, and would find nothing in a box that reaches Greenwich.
        if any(west < 0 <= east and max(-west, east) > 160 for west, east in spans):
            return [None]
        return list(spans)


class ComCat(Fdsn):
    """The USGS's catalog. Its CSV is unrounded and has event types, and its bounds are inclusive."""

    name = "usgs"
    suffix = ".csv"
    years_per_request = 5
    options = Service.options
    _slack = (timedelta(), 0.0)
    _format = "csv"

    def count_url(self, request: Request, query: Query) -> str | None:
        address = urlsplit(self.url(request, query))
        parameters = urlencode(dict(parse_qsl(address.query)) | {"format": "geojson"}, safe=":,")
        return address._replace(path=address.path.removesuffix("query") + "count", query=parameters).geturl()

    def _longitudes(self, query: Query) -> list[tuple[float, float] | None]:
        """Bounds may run from -360 to 360."""
        span = query.longitudes
        return [(span[0] - 360, span[1] - 360) if span and span[1] > 360 else span]


class QuakeSearch(Service):
    """GeoNet's Quake Search. GeoNet's FDSN text would round times to seconds and magnitudes to tenths."""

    name = "geonet"

    def url(self, request: Request, query: Query) -> str:
        box = None
        if request.longitudes and query.latitudes:
            (west, east), (south, north) = request.longitudes, query.latitudes
            shift = 360 if west < 0 else 0  # its longitudes run on past 180
            if not west < 0 <= east <= 180 and east + shift <= 360:
                pad = 1e-4  # the box excludes all four of its edges
                edges = (west + shift - pad, max(south - pad, -90), east + shift + pad, min(north + pad, 90))
                box = ",".join(str(round(float(edge), 6)) for edge in edges)
        dates = {"startdate": request.start.isoformat(), "enddate": request.end.isoformat()}
        return self._address("/csv", {"bbox": box, "minmag": query.min_magnitude, **dates})


class Jma(Service):
    """The Japan Meteorological Agency's zipped hypocentre files."""

    name = "jma"
    suffix = ".zip"
    is_archive = True
    _JST = timedelta(hours=9)

    def requests(self, query: Query, end: datetime) -> Iterator[Request]:
        """Several years to a file until 1982, then one a year, and two for 1997."""
        years = (1919, 1951, 1961, 1967, *range(1983, min(end.year + 3, 9999)))
        edges = sorted([datetime(1997, 10, 1), *(datetime(year, 1, 1) for year in years)])
        for start, stop in pairwise(edge - self._JST for edge in edges):
            if start < end and stop > query.start:
                yield Request(start, stop)

    def instead(self, request: Request) -> list[Request]:
        """The newest year comes out a month at a time."""
        if (request.end - request.start).days not in (365, 366):
            return []
        year = (request.start + self._JST).year
        edges = [datetime(year + month // 12, month % 12 + 1, 1) - self._JST for month in range(13)]
        return [Request(start, stop) for start, stop in pairwise(edges)]

    def url(self, request: Request, query: Query) -> str:
        first = request.start + self._JST
        whole_years = (request.end - request.start).days >= 365
        return self._address(f"/h{first.year}.zip" if whole_years else f"/h{first:%Y%m}.zip", {})


SERVICES: dict[str, type[Service]] = {kind.name: kind for kind in (ComCat, QuakeSearch, Jma, Fdsn)}
DEFAULT_URLS = {
    "usgs": "https://earthquake.usgs.gov/fdsnws/event/1",
    "geonet": "https://quakesearch.geonet.org.nz",
    "jma": "https://www.data.jma.go.jp/eqev/data/bulletin/data/hypo",
}


def service_for(source: str, url: str | None = None) -> Service:
    """The service for usgs, geonet or jma, at `url` if given, or the FDSN service at the URL `source`."""
    base = url or DEFAULT_URLS.get(source, source)
    if not re.match(r"(?i)https?://[^/\s?#]", base):
        raise OmoriError(f"{base!r} is not an http or https URL, or one of: {', '.join(DEFAULT_URLS)}.")
    return SERVICES[source if source in DEFAULT_URLS else "fdsn"](base)
