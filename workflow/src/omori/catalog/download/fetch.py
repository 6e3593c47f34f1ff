"""Downloading a query in pieces, each of which is kept as it came."""

import hashlib
import json
import logging
from collections import deque
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pandas as pd

from omori.catalog.download.client import Client, CutOff, GaveUp, NotFound, Overloaded, Patience, TooLarge
from omori.catalog.download.pieces import FORMAT_VERSION, write_archive
from omori.catalog.download.query import Box, Query
from omori.catalog.download.replies import count_events, stated_count
from omori.catalog.download.services import Request, Service, service_for
from omori.catalog.reading import limits
from omori.support.errors import OmoriError
from omori.support.files import PathLike, atomic, checksum, read_json, write_json

log = logging.getLogger(__name__)

# After this many halvings with no reply between them, the server is taken to be down rather than overtaxed.
_MOST_FRUITLESS_SPLITS = 8


def download(
    source: str,
    archive: PathLike,
    store: PathLike,
    start: str | datetime,
    end: str | datetime | None = None,
    box: Box | None = None,
    min_magnitude: float | None = None,
    url: str | None = None,
    snapshot: str | None = None,
    patience: Patience = Patience(),  # noqa: B008 (it is frozen)
) -> None:
    """Download a catalog into a folder under `store`, and pack its pieces into the zip file `archive`.

    `source` is usgs, geonet, jma or an FDSN base URL, and `url` replaces an agency's base URL. Times without
    a zone are UTC, and no `end` means the time of the first attempt. `box` is west, east, south and north in
    degrees. Pieces that are already in the store are not asked for again, unless `snapshot`, which is any
    label, has changed. `pieces.read_download` reads the result.
    """
    service = service_for(source, url)
    query = Query(_utc(start), None if end is None else _utc(end), box, min_magnitude)
    origin = {"service": service.name, "url": service.base, "snapshot": snapshot}
    asked = json.loads(json.dumps(origin | asdict(query), default=datetime.isoformat))
    # Queries share a folder, so that a longer window asks only for what is new.
    folder = Path(store, f"{service.name}-{_digest(json.dumps(origin))}")
    record = folder / f"query-{_digest(json.dumps(asked))}.json"
    if not record.exists():
        write_json(record, {"format_version": FORMAT_VERSION, **asked, "began": _now()})
    began = _utc(read_json(record, FORMAT_VERSION)["began"])
    until = min(query.end or began, began)

    downloader = _Downloader(service, replace(query, end=until), folder, Client(patience))
    pieces, unpublished = downloader.all_pieces(until)
    notes = []
    if unchecked := sum(piece.get("count") == "failed" for piece in pieces):
        notes.append(
            f"The service did not say how many events to expect, so {unchecked} of its {len(pieces)} replies "
            "could not be checked for missing ones. Change `snapshot` to download again."
        )
    if unpublished:
        last = f"{source} has published no archive for the time after {unpublished.isoformat()}Z"
        if query.end is not None:
            raise OmoriError(f"{last}. Set `end` no later than that.")
        notes.append(f"{last}, so the catalog ends there.")
    elif query.end is not None and query.end > began:
        notes.append(
            f"The download was made on {began:%Y-%m-%d}, and so lacks the events from then to "
            f"{query.end:%Y-%m-%d}. Change `snapshot` to download again."
        )
    found = {"until": (unpublished or until).isoformat(), "pieces": pieces, "notes": notes}
    write_archive(archive, asked | found, folder)


@dataclass
class _Downloader:
    service: Service
    query: Query
    folder: Path
    client: Client
    fruitless_splits: int = 0
    no_count: str | None = None
    """Why the service is no longer asked for counts: `absent` or `failed`."""

    def all_pieces(self, until: datetime) -> tuple[list[dict[str, Any]], datetime | None]:
        """The record of every reply, and the time at which an archive stops, if that is too early."""
        start = self.query.start
        waiting = deque(self.service.requests(self.query, until) if start < until else [])
        if not waiting:
            raise OmoriError(
                f"{self.service.name} has no events from {start} to {until}. Check `start` and `end`."
            )
        pieces: list[dict[str, Any]] = []
        while waiting:
            request = waiting.popleft()
            try:
                pieces += self.pieces(request)
            except NotFound as error:
                if parts := self.service.instead(request):
                    waiting.extendleft(
                        part for part in parts[::-1] if part.start < until and part.end > start
                    )
                    continue
                if not self.service.is_archive:
                    raise
                if not pieces:
                    raise OmoriError(f"{error} The archive for `start` may not be published yet.") from error
                return pieces, request.start
            total = sum(piece["n_rows"] for piece in pieces)
            log.info("%s rows up to %s; %d requests to go", f"{total:,}", request.end.date(), len(waiting))
            if total > limits.MAX_EVENTS and not self.service.is_archive:
                raise OmoriError(f"The download exceeds {limits.MAX_EVENTS:,} events. Narrow the selection.")
        return pieces, None

    def pieces(self, request: Request) -> list[dict[str, Any]]:
        """The record of each reply that it takes to answer `request`."""
        url = self.service.url(request, self.query)
        stem = f"{request.start:%Y%m%dT%H%M%S}-{_digest(url)}"
        record = self._stored(stem) or self._fetched(request, url, stem)
        if not record.get("too_large"):
            return [record]
        if self.service.is_archive or not request.halves():
            (self.folder / f"{stem}.json").unlink()
            raise OmoriError(f"The reply to {url} is too large, and the request cannot be split any further.")
        return [piece for half in request.halves() for piece in self.pieces(half)]

    def _stored(self, stem: str) -> dict[str, Any] | None:
        """The record of a finished piece, unless it is missing or damaged."""
        try:
            record = read_json(self.folder / f"{stem}.json")
            if record.get("too_large"):
                return record
            file = self.folder / record["file"]
            if "count" not in record:  # kept by a release that took any reply for the truth
                count_events(file.read_bytes() or b"an empty reply", self.service)
            return record if checksum(file) == record["sha256"] else None
        except (OSError, ValueError, KeyError, CutOff):
            return None

    def _fetched(self, request: Request, url: str, stem: str) -> dict[str, Any]:
        record: dict[str, Any] = {"format_version": FORMAT_VERSION, "url": url, "retrieved": _now()}
        divisible = not self.service.is_archive and bool(request.halves())
        try:
            body, (n_rows, count) = self.client.get(
                url,
                lambda body: self._checked(body, request),
                can_split=divisible and self.fruitless_splits < _MOST_FRUITLESS_SPLITS,
            )
        except (TooLarge, Overloaded) as cause:
            log.info("%s; splitting %s", str(cause) or "too many events", url)
            self.fruitless_splits += isinstance(cause, Overloaded)
            record["too_large"] = True
        except GaveUp as error:
            if error.strained and divisible:  # the next run asks for less
                write_json(self.folder / f"{stem}.json", record | {"too_large": True})
            raise
        else:
            self.fruitless_splits = 0
            name = stem + self.service.suffix
            with atomic(self.folder / name) as partial:
                partial.write_bytes(body)
            sha256 = hashlib.sha256(body).hexdigest()
            record |= {"file": name, "sha256": sha256, "n_rows": n_rows, "count": count}
        write_json(self.folder / f"{stem}.json", record)
        return record

    def _checked(self, body: bytes, request: Request) -> tuple[int, int | str]:
        """The rows of a reply, and the service's own count of them, or why there is none."""
        n_rows, count = count_events(body, self.service), self._count(request)
        if isinstance(count, int) and n_rows >= count:
            return n_rows, count
        # Some servers stop at their cap without a word, and caps are round numbers.
        if n_rows and n_rows % 500 == 0 and not self.service.is_archive:
            raise TooLarge
        if isinstance(count, int):
            raise CutOff(f"the reply has {n_rows:,} of the {count:,} events that the service counts")
        return n_rows, count

    def _count(self, request: Request) -> int | str:
        url = self.service.count_url(request, self.query)
        if url is None or self.no_count:
            return self.no_count or "absent"
        patience = self.client.patience
        try:
            return Client(replace(patience, attempts=min(4, patience.attempts))).get(url, stated_count)[1]
        except (OmoriError, TooLarge) as error:
            self.no_count = "absent" if isinstance(error, NotFound) else "failed"
            log.info("%s gives no count, so the replies cannot be checked against one", url)
            return self.no_count


def _utc(time: str | datetime) -> datetime:
    stamp = pd.Timestamp(time)
    return (stamp.tz_convert(None) if stamp.tzinfo else stamp).to_pydatetime()


def _now() -> str:
    return f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]
