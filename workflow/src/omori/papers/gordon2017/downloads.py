"""The USGS's Quaternary faults, and the RELM forecasts on Zenodo."""

import hashlib
import io
import json
import tempfile
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path, PurePosixPath
from typing import Any

import shapely

from omori.catalog.download.client import Client, NotFound, Patience, TooLarge
from omori.catalog.reading import limits
from omori.catalog.reading.unpack import DAMAGE
from omori.catalog.region import read_shapes
from omori.support.errors import OmoriError
from omori.support.files import atomic

_LAYER = "Qfaults_US_Database"
_MARGIN, _DETAIL = 1.0, 0.001  # degrees: how far around the region faults are kept, and how finely
_PATIENCE = Patience()


def fetch_faults(url: str, region: Sequence[float], path: Path, patience: Patience = _PATIENCE) -> None:
    """Write the lines in and around `region` (west, east, south, north) as GeoJSON."""
    west, east, south, north = region
    around = shapely.box(west - _MARGIN, south - _MARGIN, east + _MARGIN, north + _MARGIN)
    shapes = _get(Client(patience), url, _shapes, path)[1]
    lines = [one for one in shapes if one and one.geom_type == "LineString" and around.intersects(one)]
    if not lines:
        raise OmoriError(f"{url} has no fault line in {list(region)}.")
    with atomic(path) as partial:
        partial.write_text(
            shapely.to_geojson(shapely.MultiLineString(lines).simplify(_DETAIL, preserve_topology=False))
        )


def fetch_forecast(record: str, path: Path, patience: Patience = _PATIENCE) -> None:
    """Write the file of a Zenodo record that has the name of `path`, if it has the record's checksum."""
    client = Client(patience)
    listed = _get(client, record, _files, path)[1]
    if path.name not in listed:
        raise OmoriError(f"{record} has no {path.name}. It has {', '.join(listed) or 'no files'}.")
    url, checksum = listed[path.name]

    def verify(body: bytes) -> None:
        if f"md5:{hashlib.md5(body, usedforsecurity=False).hexdigest()}" != checksum:
            raise OmoriError("its checksum is not the record's")

    body = _get(client, url, verify, path)[0]
    with atomic(path) as partial:
        partial.write_bytes(body)


def _get(client: Client, url: str, parse: Callable[[bytes], Any], path: Path) -> tuple[bytes, Any]:
    try:
        return client.get(url, parse)
    except NotFound:
        cause = f"There is nothing at {url} (404)."
    except TooLarge:
        cause = f"The reply from {url} is too large."
    except OmoriError as error:
        cause = str(error)
    raise OmoriError(f"{cause} With `--config data=DIR`, this file is read from DIR/{path.name}.")


def _files(body: bytes) -> dict[str, tuple[str, str]]:
    try:
        return {file["key"]: (file["links"]["self"], file["checksum"]) for file in json.loads(body)["files"]}
    except (ValueError, KeyError, TypeError):
        raise OmoriError("it is not a Zenodo record") from None


def _shapes(body: bytes) -> list[Any]:
    with tempfile.TemporaryDirectory() as folder:
        try:
            archive = zipfile.ZipFile(io.BytesIO(body))
            members = {PurePosixPath(member.filename).name: member for member in archive.infolist()}
            if f"{_LAYER}.shp" not in members:
                raise OmoriError(f"it has no {_LAYER}.shp")
            for name in {_LAYER + end for end in (".shp", ".shx", ".prj")} & set(members):
                limits.check_unpacked(members[name].file_size, len(body))
                Path(folder, name).write_bytes(archive.read(members[name]))
        except DAMAGE as error:
            raise OmoriError(f"it cannot be unpacked ({error})") from None
        return read_shapes(Path(folder, f"{_LAYER}.shp"), planar=False)
