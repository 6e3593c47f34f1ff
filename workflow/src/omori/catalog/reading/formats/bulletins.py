"""The bulletin formats that ObsPy reads well."""

import re
import tempfile
import warnings
from pathlib import Path
from typing import Any

from omori.catalog.reading import limits
from omori.catalog.reading.formats.quakeml import refuse_entities
from omori.catalog.reading.options import Options
from omori.catalog.reading.table import Table
from omori.support.errors import OmoriError

# ObsPy's name for each format, and how a file in it starts.
_SIGNATURES = {
    "NDK": r"\A\s*.+\n.+\nCENTROID:",
    "CMTSOLUTION": r"\A\s*.+\nevent name:",
    "IMS10BULLETIN": r"(?i)^DATA_TYPE +BULLETIN +IMS1\.0",
    "NORDIC": r"\A [12]\d{3} [ \d]{4}.[ \d]{4} [ \d.]{4}.{59}1$",
    "HYPODDPHA": r"\A# +\d{4}( +-?[\d.]+){12} +\d+ *$",
    "NLLOC_HYP": r'\ANLLOC "',
    "SC3ML": r"\A\s*(<\?xml[^>]*>\s*)?<seiscomp\b",
}
_HEADINGS = ("id", "time", "longitude", "latitude", "depth (m)", "magnitude", "event type")


def recognise(head: str) -> str | None:
    """ObsPy's name for the format of a file that starts with `head`, if it is one of these."""
    head = head[:4000]
    return next((name for name, start in _SIGNATURES.items() if re.search(start, head, re.MULTILINE)), None)


def read(text: bytes, name: str, options: Options) -> Table:
    """Each event's preferred origin and magnitude: for moment tensors, the centroid and Mw."""
    refuse_entities(text)
    limits.check_rows(text.count(b"\n") // 5)
    from obspy import read_events

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)
        path = Path(folder, "bulletin")
        path.write_bytes(text.strip(b"\n") + b"\n")
        try:
            events = read_events(str(path), format=name, check_compression=False)
        except Exception as error:  # ObsPy's readers raise all kinds
            raise OmoriError(f"it looks like {name}, but ObsPy cannot read it ({error}).") from error
    table = Table.of(_HEADINGS, (_row(event, name) for event in events), options)
    if complaints:
        first = " ".join(str(complaints[0].message).split())[:200]
        table.notes.append(
            f"ObsPy gave {len(complaints):,} warnings and may have skipped events. The first: {first}"
        )
    return table


def _row(event: Any, name: str) -> list[object]:
    origin: Any = event.preferred_origin() or next(iter(event.origins), {})
    magnitude: Any = event.preferred_magnitude() or next(iter(event.magnitudes), {})
    # ObsPy makes up a random id where the file has none, and wraps the file's own in a made-up address.
    address = re.sub(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/?", "", str(event.resource_id))
    event_id = address if name == "SC3ML" else address.removesuffix("/event").rpartition("/")[2]
    place = [origin.get(key) for key in ("time", "longitude", "latitude", "depth")]
    return [event_id, *place, magnitude.get("mag"), event.event_type]
