"""The pieces of a download in one archive, and reading them as one catalog."""

import hashlib
import json
import zipfile
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd

from omori.catalog.download.query import Query
from omori.catalog.download.services import SERVICES
from omori.catalog.reading import limits
from omori.catalog.reading.formats import read_table
from omori.catalog.reading.interpret import interpret
from omori.catalog.reading.read import Reading
from omori.catalog.reading.unpack import DAMAGE
from omori.support.errors import OmoriError
from omori.support.files import PathLike, atomic, check_version

FORMAT_VERSION = 1
_MANIFEST = "manifest.json"


def write_archive(archive: PathLike, manifest: dict[str, Any], folder: Path) -> None:
    """Zip `manifest` with the pieces that it lists. The same content gives the same bytes."""
    with atomic(archive) as partial, zipfile.ZipFile(partial, "w") as zipped:

        def add(name: str, content: bytes | str) -> None:
            member = zipfile.ZipInfo(name)  # which bears no date
            member.external_attr = 0o644 << 16
            zipped.writestr(member, content, zipfile.ZIP_DEFLATED)

        add(_MANIFEST, json.dumps({"format_version": FORMAT_VERSION, **manifest}, indent=1))
        for piece in manifest["pieces"]:
            add(piece["file"], (folder / piece["file"]).read_bytes())


def read_manifest(archive: PathLike) -> dict[str, Any]:
    """The query of a download, and the address, date and checksum of each of its `pieces`."""
    manifest: dict[str, Any] = json.loads(_member(archive, _MANIFEST))
    check_version(archive, manifest["format_version"], FORMAT_VERSION)
    return manifest


def _member(archive: PathLike, name: str, sha256: str | None = None) -> bytes:
    try:
        with zipfile.ZipFile(archive) as zipped:
            limits.check_size(zipped.getinfo(name).file_size)
            data = zipped.read(name)
        if sha256 not in (None, hashlib.sha256(data).hexdigest()):
            raise OmoriError(f"{name} has another checksum")
    except (OmoriError, KeyError, *DAMAGE) as error:
        raise OmoriError(
            f"{archive} has changed since it was downloaded ({error}). Delete it, and any copy in "
            "Snakemake's cache, and run again."
        ) from error
    return data


def read_download(archive: PathLike) -> Reading:
    """Every row of the pieces in `archive`, less the rows that neighbouring pieces share."""
    content = read_manifest(archive)
    service = SERVICES[content["service"]]
    start, end = (content[key] and datetime.fromisoformat(content[key]) for key in ("start", "end"))
    query = Query(start, end, content["box"], content["min_magnitude"])
    frames, notes = [], list(content["notes"])
    for piece in (piece for piece in content["pieces"] if piece["n_rows"]):
        data = _member(archive, piece["file"], piece["sha256"])
        try:
            table = read_table(data, service.options)
            rows = interpret(table, service.options).assign(file=piece["file"])
        except OmoriError as error:
            raise OmoriError(f"Cannot read {piece['file']} in {archive}: {error}") from error
        frames.append(rows[~query.excludes(rows)] if service.is_archive else rows)
        notes += table.notes
    if not sum(map(len, frames)):
        raise OmoriError(
            f"{content['url']} has no events for this selection. Check its times, region and cutoff."
        )
    rows = pd.concat(frames, ignore_index=True)
    for name in {"event_type", "updated"} & set(rows):
        rows[name] = rows[name].fillna("")
    # Of the pieces that hold an id, the last one's rows stay.
    named = rows[(rows["id"] != "") & rows["id"].duplicated(keep=False)]
    overlap = named.index[named["file"] != named.groupby("id")["file"].transform("last")]
    return Reading.of(rows.drop(overlap), notes)
