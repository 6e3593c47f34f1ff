"""What a study's `catalog` settings mean for its aftershock forecast."""

from collections.abc import Mapping
from typing import Any

from omori.aftershock_forecast.outlook import Outlook, make_outlook
from omori.catalog.reading.read import Reading
from omori.catalog.region import make_region
from omori.catalog.window import to_time
from omori.support.errors import OmoriError


def study_outlook(reading: Reading, study: Mapping[str, Any], seed: int, until: str | None = None) -> Outlook:
    """`until` is the time at which a download ends.

    Of the selection, `end` is the default of `issued`, `region` is where the mainshock is sought, and
    `max_depth` holds. Earlier and smaller events than the selection's still tell of the region and the
    sequence.
    """
    catalog, settings = study["catalog"], dict(study["aftershocks"])
    if ends := [to_time(end) for end in (catalog.get("end"), until) if end is not None]:
        settings.setdefault("issued", min(ends).isoformat())
    if until is not None and to_time(settings["issued"]) > to_time(until):
        raise OmoriError(
            f"aftershocks.issued ({settings['issued']}) comes after the download, which ends at {until}. Set "
            "an earlier time, move `catalog.end`, or change `catalog.snapshot` to download again."
        )
    if "max_depth" in catalog:
        deeper = reading.rows["depth"] > catalog["max_depth"]
        if deeper.all():
            raise OmoriError(f"every event is deeper than max_depth ({catalog['max_depth']:g} km).")
        note = f"Events deeper than {catalog['max_depth']:g} km are left out."
        reading = Reading(reading.rows[~deeper], [*reading.notes, note])
    search = "region" in catalog and reading.rows["longitude"].notna().any()
    return make_outlook(reading, settings, seed, make_region(catalog["region"]) if search else None)
