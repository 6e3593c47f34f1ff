"""Reading whatever a study names as its source."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from omori.catalog.download.pieces import read_download, read_manifest
from omori.catalog.reading.options import KEYS, Options
from omori.catalog.reading.read import Reading, read_frame, read_rows
from omori.catalog.select import read_stored
from omori.support.files import PathLike, checksum


def read_source(
    path: PathLike, settings: Mapping[str, Any], seed: int, downloaded: bool = False
) -> tuple[Reading, dict[str, Any]]:
    """The rows at `path`, and the `source` entry of intake.json.

    `settings` are the study's `catalog` settings. If `downloaded`, `path` is the archive of a download.
    """
    name = settings["source"]
    if downloaded:
        manifest = read_manifest(path)
        retrieved = max(piece["retrieved"] for piece in manifest["pieces"])
        source = {
            "name": name,
            "url": manifest["url"],
            "retrieved": retrieved,
            "until": manifest["until"] + "Z",
        }
        return read_download(path), source
    if name == "simulation":
        reading = read_frame(read_stored(path))
    else:
        reading = read_rows(path, Options.of({key: settings.get(key) for key in KEYS} | {"seed": seed}))
    if name not in ("simulation", "ridgecrest") and Path(name).expanduser() != Path(path):
        reading.notes.insert(0, f"The catalog was read from {path}, and not downloaded from {name}.")
        name = str(path)
    return reading, {"name": name, "sha256": checksum(path)}
