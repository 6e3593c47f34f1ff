"""What a study checks: its fitted models, its forecasts, CSEP files, and the forecasts that pyCSEP ships.

Snakemake imports this on every run, so it imports nothing heavy.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from omori.settings.config import ridgecrest_sample
from omori.settings.forecast import models as forecast_models
from omori.support.errors import OmoriError

SHIPPED = {
    "helmstetter_mainshock": "helmstetter_et_al.hkj-fromXML.dat",
    "helmstetter_aftershock": "helmstetter_et_al.hkj.aftershock-fromXML.dat",
}
"""Helmstetter, Kagan and Jackson (2007), for California: without aftershocks, and with them."""
RELM_DAYS = 1826  # 2006 to 2010


def forecast_path(source: str) -> Path:
    """The file that a `source` setting names."""
    if source not in SHIPPED:
        return Path(source).expanduser()
    return ridgecrest_sample().parents[1] / "ExampleForecasts" / "GriddedForecasts" / SHIPPED[source]


def forecast_days(settings: Mapping[str, Any]) -> float | None:
    """The length of time that a file's counts are for. None is the evaluation's own window."""
    return settings.get("days", RELM_DAYS if settings["source"] in SHIPPED else None)


def checked_models(study: Mapping[str, Any]) -> list[str]:
    """The models whose residuals are reported. A fit to distance from a fault has no rate over the plane."""
    wanted = study["models"] if study["residuals"]["enabled"] else {}
    return [name for name, settings in wanted.items() if settings.get("distance") != "fault"]


def is_wanted(study: Mapping[str, Any]) -> bool:
    """Whether a study has a forecast to evaluate, or settings that only an evaluation would use."""
    settings = study["evaluation"]
    asked = "forecast" in study or settings["forecasts"] or {"start", "end"} & set(settings)
    return bool(settings["enabled"] and asked)


def files(settings: Mapping[str, Any]) -> list[str]:
    """The forecasts, and the polygon file if there is one, that an `evaluation` reads."""
    region = settings.get("region")
    paths = [str(forecast_path(theirs["source"])) for theirs in settings["forecasts"].values()]
    return [*paths, region] if isinstance(region, str) and Path(region).is_file() else paths


def check_studies(config: Mapping[str, Any]) -> None:
    """Check the evaluations of the studies to `run`, before any job starts."""
    for name in config["run"]:
        if is_wanted(study := config["studies"][name]):
            check_settings(study["evaluation"], forecast_models(study), f"studies.{name}.evaluation")


def check_settings(settings: Mapping[str, Any], ours: Sequence[str], where: str = "evaluation") -> None:
    """Refuse what the schema of `evaluation` cannot. `ours` names the models that forecast."""
    if not ours and not settings["forecasts"]:
        raise OmoriError(f"{where}: there is nothing to evaluate. Add a `forecast` section, or `forecasts`.")
    for key in ("start", "end"):
        if not ours and key not in settings:
            raise OmoriError(f"{where}.{key} is needed, because a CSEP file does not say when it is for.")
    for name, theirs in settings["forecasts"].items():
        if name in ours:
            raise OmoriError(f"{where}.forecasts.{name}: a model has that name too. Give it another.")
        if not forecast_path(theirs["source"]).is_file():
            raise OmoriError(
                f"{where}.forecasts.{name}.source: {theirs['source']} is neither a file nor one of "
                f"{' and '.join(SHIPPED)}."
            )
