"""From an experiment's settings to its cases. Snakemake imports this on every run, so it is light."""

import copy
import itertools
from collections.abc import Mapping, Sequence
from typing import Any

from omori.settings import config, schemas
from omori.support.errors import OmoriError

_PARTS = ("truth", "observed", "estimators")


def cases(experiment: Mapping[str, Any], name: str) -> list[dict[str, Any]]:
    """For each point of the grid: what is `varied`, and the complete `truth`, `observed` and `estimators`."""
    where, grid = f"experiments.{name}", experiment["grid"]
    if isinstance(grid, Mapping):
        grid = [dict(zip(grid, values, strict=True)) for values in itertools.product(*grid.values())]
    return [_case(experiment, varied, where) for varied in grid]


def files(cases: Sequence[Mapping[str, Any]]) -> list[str]:
    """The files that the cases name."""
    named = [config.truth_files(case["truth"]) for case in cases]
    named += [config.model_files(model) for case in cases for model in case["estimators"].values()]
    return sorted({file for some in named for file in some})


def _case(experiment: Mapping[str, Any], varied: Mapping[str, Any], where: str) -> dict[str, Any]:
    case = copy.deepcopy({part: experiment[part] for part in _PARTS})
    for path, value in varied.items():
        _set(case, path, value, f"{where}.grid")
    rules = schemas.schema("experiment")["properties"]["observed"]
    truth = config.truth_settings(case["truth"], f"{where}.truth")
    observed = {"region": truth["region"], **schemas.check(case["observed"], rules, f"{where}.observed")}
    _check_window(observed, truth, f"{where}.observed")
    estimators = {}
    for label, model in case["estimators"].items():
        here = f"{where}.estimators.{label}"
        model = estimators[label] = config.model_settings(model.get("kind", label), model, here)
        if experiment["bootstrap"]["replicates"] and not config.can(model["kind"], "simulate", model):
            raise OmoriError(f"{here}: this model cannot simulate, so it has no bootstrap.")
        if "aftershocks" in observed and (model["kind"] != "misd" or model["edge_correction"]):
            raise OmoriError(f"{here}: observed.aftershocks needs kind: misd, with edge_correction: false.")
    return {"varied": dict(varied), "truth": truth, "observed": observed, "estimators": estimators}


def _set(case: dict[str, Any], path: str, value: Any, where: str) -> None:
    *parents, key = path.split(".")
    if not parents or parents[0] not in _PARTS:
        raise OmoriError(f"{where}: {path!r} must start with truth., observed. or estimators.NAME.")
    if parents[0] == "estimators" and (len(parents) < 2 or parents[1] not in case["estimators"]):
        names = ", ".join(case["estimators"])
        raise OmoriError(f"{where}: {path!r} is not a setting of one of the estimators, which are {names}.")
    for parent in parents:
        case = case.setdefault(parent, {})
        if not isinstance(case, dict):
            raise OmoriError(f"{where}: in {path!r}, {parent} has no settings of its own.")
    case[key] = value


def _check_window(observed: Mapping[str, Any], truth: Mapping[str, Any], where: str) -> None:
    (west, east, south, north), whole = observed["region"], truth["region"]
    if not (whole[0] <= west < east <= whole[1] and whole[2] <= south < north <= whole[3]):
        raise OmoriError(f"{where}.region: {observed['region']} is not a box within the truth's {whole}.")
    if observed["start"] >= truth["days"]:
        raise OmoriError(f"{where}.start: it must come before the truth's last day, {truth['days']:g}.")
    if "aftershocks" in observed and observed["history"]["margin"]:
        raise OmoriError(f"{where}: events around the region are either history or aftershocks, not both.")
