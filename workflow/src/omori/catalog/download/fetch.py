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

from omori.catalog.download.client import Client, NotFound, Patience, TooLarge
from omori.catalog.download.pieces import FORMAT_VERSION, count_events, write_archive
from omori.catalog.download.query import Box, Query
from omori.catalog.download.services import Request, Service, service_for
from omori.catalog.reading import limits
from omori.support.errors import OmoriError
from omori.support.files import PathLike, atomic, checksum, read_json, write_json

log = logging.getLogger(__name__)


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


@dataclass(frozen=True)
class _Downloader:
    service: Service
    query: Query
    folder: Path
    client: Client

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
        record = self._stored(stem) or self._fetched(url, stem)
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
            whole = record.get("too_large") or checksum(self.folder / record["file"]) == record["sha256"]
        except (OSError, ValueError, KeyError):
            return None
        return record if whole else None

    def _fetched(self, url: str, stem: str) -> dict[str, Any]:
        record: dict[str, Any] = {"format_version": FORMAT_VERSION, "url": url, "retrieved": _now()}
        try:
            body, n_rows = self.client.get(url, lambda body: count_events(body, self.service))
            # Some servers stop at their cap without a word, and caps are round numbers.
            if n_rows and n_rows % 500 == 0 and not self.service.is_archive:
                raise TooLarge
        except TooLarge:
            log.info("splitting %s", url)
            record["too_large"] = True
        else:
            name = stem + self.service.suffix
            with atomic(self.folder / name) as partial:
                partial.write_bytes(body)
            record |= {"file": name, "sha256": hashlib.sha256(body).hexdigest(), "n_rows": n_rows}
        write_json(self.folder / f"{stem}.json", record)
        return record


def _utc(time: str | datetime) -> datetime:
    stamp = pd.Timestamp(time)
    return (stamp.tz_convert(None) if stamp.tzinfo else stamp).to_pydatetime()


def _now() -> str:
    return f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]
