"""Checking a study's `forecast` section against the rest of the study.

Snakemake imports this on every run, so it imports nothing heavy.
"""

import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from omori.support.errors import OmoriError
from omori.support.times import parse_time

CSEP_REGIONS = {
    "california": "RELMTestArea.dat",
    "italy": "italy.testing.nodes.dat",
    "new_zealand": "nz.testing.nodes.dat",
}
"""The testing regions, and pyCSEP's files of their cell centres."""
MOST_WINDOWS = 9999


def complete(study: dict[str, Any], where: str, can: Callable[[str, str], bool]) -> None:
    """Name the models to forecast with, and end the catalog no later than the forecast starts."""
    forecast, catalog, models = study["forecast"], study["catalog"], study["models"]
    for name in forecast.setdefault("models", list(models)):
        if name not in models:
            raise OmoriError(
                f"{where}.forecast.models: there is no model {name!r}. The choices are {', '.join(models)}."
            )
        to_fault = models[name].get("distance") == "fault"
        if to_fault or not can(models[name]["kind"], "simulate"):
            cause = "has `distance: fault`" if to_fault else f"is of the kind {models[name]['kind']}"
            raise OmoriError(
                f"{where}.forecast: the model {name!r} {cause}, which cannot simulate forward, so it cannot "
                "forecast. List the others under forecast.models."
            )
    window_count(forecast, f"{where}.forecast")
    start = forecast["start"]
    simulated = catalog.get("truth", {}).get("days", math.inf)
    end = catalog.setdefault("end", start if isinstance(start, str) else min(start, simulated))
    if isinstance(end, str) != isinstance(start, str):
        raise OmoriError(f"{where}: catalog.end and forecast.start must both be dates, or both plain days.")
    if _day(start, f"{where}.forecast.start") < _day(end, f"{where}.catalog.end"):
        raise OmoriError(
            f"{where}.forecast.start ({start}) comes before catalog.end ({end}), so the fit would see the "
            "events that it is to forecast. Remove catalog.end, or make it no later than forecast.start."
        )


def models(study: Mapping[str, Any]) -> list[str]:
    """The models that a complete study forecasts with."""
    return study.get("forecast", {}).get("models", [])


def grid_file(study: Mapping[str, Any]) -> list[str]:
    """The polygon file that bounds the grid, if one does. A missing one is for the plan to report."""
    grid = study.get("forecast", {}).get("grid")
    return [grid] if isinstance(grid, str) and grid not in CSEP_REGIONS and Path(grid).is_file() else []


def csep_files(forecast: Mapping[str, Any]) -> list[str]:
    """What a model with places writes beside its table."""
    if "step" in forecast:
        return ["forecast.dat", "forecasts"] if forecast["window_files"] else ["forecast.dat"]
    return ["forecast.dat", "forecast_catalogs.csv"] if forecast["catalogs"] else ["forecast.dat"]


def for_plan(study: Mapping[str, Any], capped: Callable[[int], int]) -> dict[str, Any]:
    """The settings that a forecast depends on, with the simulations capped. A cap of 0 leaves up to 100."""
    if "forecast" not in study:
        raise OmoriError("this study has no `forecast` section.")
    settings = {
        key: value
        for key, value in study["forecast"].items()
        if key not in ("models", "jobs", "window_files")
    }
    if csep_files(study["forecast"]) == ["forecast.dat"]:
        settings["catalogs"] = 0
    return settings | {"simulations": capped(settings["simulations"]) or min(settings["simulations"], 100)}


def window_count(forecast: Mapping[str, Any], where: str = "forecast") -> int:
    """The windows from `start` to `end`. The last may be shorter than `step`."""
    start, end = forecast["start"], forecast["end"]
    if isinstance(start, str) != isinstance(end, str):
        raise OmoriError(f"{where}: start and end must both be dates, or both plain days.")
    days = _day(end, f"{where}.end") - _day(start, f"{where}.start")
    if days <= 0:
        raise OmoriError(f"{where}: start ({start}) must come before end ({end}).")
    count = max(math.ceil(days / forecast.get("step", days) - 1e-6), 1)
    if count > MOST_WINDOWS:
        raise OmoriError(f"{where}.step: {count:,} windows are too many. The most is {MOST_WINDOWS:,}.")
    return count


def _day(value: str | float, where: str) -> float:
    if not isinstance(value, str):
        return value
    try:
        return parse_time(value).timestamp() / 86400
    except OmoriError as error:
        raise OmoriError(f"{where}: {error}") from None
