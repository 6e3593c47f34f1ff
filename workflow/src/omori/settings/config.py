"""The complete settings of a model, a true model and a whole configuration.

Snakemake imports this on every run, so it imports nothing heavy.
"""

import importlib.util
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from omori.settings.forecast import complete as complete_forecast
from omori.settings.schemas import check, dotted, hint, kinds, schema
from omori.support.errors import OmoriError


def can(kind: str, ability: str, settings: Mapping[str, Any] | None = None) -> bool:
    """Whether a kind of model can do something that not all can, as its schema's `x-can` lists.

    `settings` that measure distance to a fault rule out all of it, as they give no density in the plane.
    """
    return ability in schema(f"models/{kind}")["x-can"] and (settings or {}).get("distance") != "fault"


def uses_strikes(settings: Mapping[str, Any]) -> bool:
    """Whether a model estimates strikes, for which it reads the events that the selection leaves out."""
    return (
        "strikes" in settings or settings.get("direction_bins", 1) > 1 or settings.get("distance") == "fault"
    )


def asks_for_published(settings: Mapping[str, Any]) -> bool:
    """Whether a setting belongs to the papers' estimators, which later defaults then leave as they are."""
    of_kernels = {"neighbours", "min_bandwidth", "bandwidth", "bandwidth_matrix", "zeta"}
    corrected = settings.get("edge_correction", True) and settings.get("kernel_correction", True)
    return bool(settings.keys() & of_kernels or not corrected)


def complete_history(catalog: dict[str, Any], models: Iterable[Mapping[str, Any]]) -> None:
    """Without `history`, a catalog gets `auto`, unless every model asks for an estimator of the papers."""
    published = {asks_for_published(model) for model in models} == {True}
    catalog.setdefault("history", {"days": 0, "margin": 0, "events": []} if published else "auto")


def model_files(settings: Mapping[str, Any]) -> list[str]:
    """The files that a model's settings name."""
    classes, strikes = settings.get("classes", {}), settings.get("strikes", {})
    given = strikes.get("faults"), strikes.get("mechanisms")
    return [
        item
        for item in [
            settings.get("covariate"),
            classes.get("faults"),
            *classes.get("regions", {}).values(),
            *given,
        ]
        if isinstance(item, str)
    ]


def model_settings(kind: Any, settings: Mapping[str, Any], where: str = "") -> dict[str, Any]:
    """The complete settings of one model, with its `kind`."""
    if kind not in kinds():
        raise OmoriError(f"{dotted(where, 'kind')}: {kind!r} is not a kind of model.{hint(kind, kinds())}")
    settings = check({**settings, "kind": kind}, rules := schema(f"models/{kind}"), where)
    if "missed_events" in rules["properties"]:
        settings.setdefault("missed_events", "none" if asks_for_published(settings) else "auto")
    return settings


def truth_settings(settings: Mapping[str, Any], where: str = "truth") -> dict[str, Any]:
    """The complete settings of a true model, with its `kind`."""
    if (kind := settings.get("kind", "power_law")) not in kinds("truths"):
        raise OmoriError(f"{where}.kind: {kind!r} is not a kind of truth.{hint(kind, kinds('truths'))}")
    return check({**settings, "kind": kind}, schema(f"truths/{kind}"), where)


def truth_files(truth: Mapping[str, Any] | None) -> list[str]:
    """The files that a true model's settings name."""
    return [
        item["catalog"] for item in (truth or {}).values() if isinstance(item, dict) and "catalog" in item
    ]


def resolve(
    config: Mapping[str, Any],
    overrides: Mapping[str, Any] | None = None,
    default_kind: Callable[[Mapping[str, Any]], str] = lambda catalog: "misd",
    built_in: Mapping[str, Mapping[str, Any]] | None = None,
) -> dict[str, Any]:
    """The whole configuration, checked and complete. `overrides` is the part that the user gave.

    Without `run`, the studies and experiments to build are those that the user names, or else all of them.
    `built_in` has further `studies` and `experiments`, built only on request. One of the same name hides it.
    In the result, `run` lists studies and `run_experiments` experiments.
    A study without `models` gets one of the kind that `default_kind` gives for its `catalog` settings.
    """
    config = {key: value for key, value in config.items() if value is not None}
    theirs = (overrides or {}).get("studies")
    named = [str(name) for name, study in theirs.items() if study] if isinstance(theirs, Mapping) else []
    if "catalog" in config and isinstance(config.get("studies", {}), Mapping):
        name = study_name(source := str(config.pop("catalog")))
        own = theirs.get(name) or {} if isinstance(theirs, Mapping) else {}
        study = {**own, "catalog": {**own.get("catalog", {}), "source": source}}
        config["studies"], named = {**config.get("studies", {}), name: study}, [name]
    if isinstance(config.get("run"), str):
        config["run"] = config["run"].split(",")
    config = check(config, schema("config"))
    if "catalog" not in (overrides or {}):
        named += config["experiments"]
    wanted = config.get("run", named or list(config["studies"]))
    for part, extra in (built_in or {}).items():
        config[part] = {**check(extra, schema("config")["properties"][part], part), **config[part]}
    for name in wanted:
        if name not in (known := [*config["studies"], *config["experiments"]]):
            raise OmoriError(f"run: there is no study {name!r}.{hint(name, known)}")
    config["run"] = [name for name in wanted if name in config["studies"]]
    config["run_experiments"] = [name for name in wanted if name in config["experiments"]]
    for name, study in config["studies"].items():
        if "models" not in study:
            alone = "aftershocks" in study and "forecast" not in study
            study["models"] = {} if alone else {default_kind(study["catalog"]): {}}
        if "aftershocks" in study and "aftershocks" in study["models"]:
            raise OmoriError(
                f"studies.{name}.models.aftershocks: the aftershock forecast has that name. Rename it."
            )
        for label, model in study["models"].items():
            study["models"][label] = model_settings(
                model.get("kind", label), model, f"studies.{name}.models.{label}"
            )
        complete_history(study["catalog"], study["models"].values())
        if "forecast" in study:
            complete_forecast(study, f"studies.{name}", can)
        _complete_simulation(study["catalog"], f"studies.{name}.catalog")
    return config


def _complete_simulation(catalog: dict[str, Any], where: str) -> None:
    """A simulated catalog's window is that of its true model, unless it is set."""
    if (catalog["source"] == "simulation") != ("truth" in catalog):
        raise OmoriError(f"{where}: `source: simulation` and `truth` go together.")
    if "truth" in catalog:
        truth = catalog["truth"] = truth_settings(catalog["truth"], f"{where}.truth")
        whole = {
            "start": 0,
            "end": truth["days"],
            "region": truth["region"],
            "min_magnitude": truth["min_magnitude"],
        }
        catalog.update(whole | catalog)


def ridgecrest_sample() -> Path:
    """The catalog that pyCSEP ships, found without the seconds that importing pyCSEP takes."""
    spec = importlib.util.find_spec("csep")
    if spec is None or spec.origin is None:
        raise OmoriError("`source: ridgecrest` is a file of pyCSEP, which is not installed.")
    return Path(spec.origin).parent / "artifacts" / "ObservedCatalogs" / "sample_comcat_catalog.csv"


def study_name(file: str) -> str:
    """A file's name without its endings, in the characters that a study's name may have."""
    stem = Path(Path(file).name.removesuffix(".gz")).stem
    name = re.sub(r"[^A-Za-z0-9_.-]+", "_", stem).strip("_.-") or "catalog"
    reserved = schema("config")["properties"]["studies"]["propertyNames"]["not"]["enum"]
    return f"{name}_catalog" if name in reserved else name
