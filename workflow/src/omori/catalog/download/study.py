"""What a study needs to have downloaded."""

from collections.abc import Mapping
from dataclasses import asdict
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from omori.catalog.download.query import Query
from omori.catalog.region import make_region
from omori.catalog.select import default_margin
from omori.catalog.window import to_time
from omori.support.errors import OmoriError

_OLDEST_HISTORY = datetime(1500, 1, 1)


def download_settings(study: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords of `fetch.download` for a study, in JSON's types. They decide the result alone."""
    query = query_for(study)
    times = {"start": query.start.isoformat(), "end": query.end and query.end.isoformat()}
    return {key: study["catalog"].get(key) for key in ("source", "url", "snapshot")} | asdict(query) | times


def query_for(study: Mapping[str, Any]) -> Query:
    """The window with its history, and as late and as small as the events that are forecast or scored."""
    settings = study["catalog"]
    later = {name: study.get(name, {}) for name in ("forecast", "evaluation")}
    start, end = (_time(key, settings.get(key)) for key in ("start", "end"))
    assert start is not None  # the schema demands it of a download
    if end is not None:
        if start >= end:
            raise OmoriError(f"start ({settings['start']}) must come before end ({settings['end']}).")
        end = max(end, *(_time(f"{name}.end", part.get("end")) or end for name, part in later.items()))
        end = max(end, _time("aftershocks.issued", study.get("aftershocks", {}).get("issued")) or end)
    region = make_region(settings["region"]) if "region" in settings else None
    if (history := settings.get("history", {})) == "auto":
        history = {"days": 365, "margin": default_margin(region)}
    start -= timedelta(days=min(history.get("days", 0), max(0, (start - _OLDEST_HISTORY).days)))
    start = min(start, _time("evaluation.start", later["evaluation"].get("start")) or start)
    box = None
    if region is not None:
        west, east, south, north = region.bounds
        margin = history.get("margin", 0)
        west, east, south, north = (
            round(float(edge), 9) for edge in (west - margin, east + margin, south - margin, north + margin)
        )
        box = (west, east, south, north)
    lowest = [settings[key] for key in ("min_magnitude", "download_magnitude") if key in settings]
    if lowest:
        strikes = [model.get("strikes", {}) for model in study.get("models", {}).values()]
        lowest += [
            np.min(part["min_magnitude"]) for part in (*later.values(), *strikes) if "min_magnitude" in part
        ]
    return Query(start, end, box, float(min(lowest)) if lowest else None)


def _time(key: str, value: Any) -> datetime | None:
    if isinstance(value, int | float):
        raise OmoriError(f"{key} is {value!r}, but a download needs a date, such as 2011-03-11.")
    return None if value is None else to_time(value).tz_localize(None).to_pydatetime()
