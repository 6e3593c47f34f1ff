"""The complete settings of the classical methods of declustering.

Snakemake imports this on every run, so it imports nothing heavy.
"""

from collections.abc import Mapping
from typing import Any

from omori.settings.schemas import check, dotted, hint, kinds, schema
from omori.support.errors import OmoriError

Methods = dict[str, tuple[str, dict[str, Any]]]
"""The method and its settings, for each name."""


def method_settings(method: Any, settings: Mapping[str, Any], where: str = "") -> dict[str, Any]:
    """The complete settings of one classical method."""
    known = schema("declustering")["$defs"]
    if not isinstance(method, str) or method not in known:
        choices = hint(method, [*known, *kinds()])
        raise OmoriError(f"{where or 'method'}: {method!r} is not a method of declustering.{choices}")
    settings = check(settings, known[method], where)
    if settings.get("tau_min", 0) > settings.get("tau_max", 0):
        raise OmoriError(f"{dotted(where, 'tau_min')}: it must not exceed tau_max, {settings['tau_max']}.")
    return settings


def study_methods(study: Mapping[str, Any], where: str) -> Methods:
    """A study's `declustering.methods`.

    The study's models are compared in any case, so one that is listed is passed over.
    """
    methods: Methods = {}
    fitted = {*study["models"], *(model["kind"] for model in study["models"].values())}
    for index, entry in enumerate(study["declustering"]["methods"]):
        here = f"{where}.declustering.methods.{index}"
        settings = {"method": entry} if isinstance(entry, str) else dict(entry)
        method = settings.pop("method")
        if method in fitted and not settings and method not in schema("declustering")["$defs"]:
            continue
        if method in kinds():
            raise OmoriError(f"{here}: {method} is a kind of model. Put it under `models` to compare it.")
        if (name := settings.pop("name", method)) in methods:
            raise OmoriError(f"{here}: {name} is listed twice. Give one of them another `name`.")
        methods[name] = method, method_settings(method, settings, here)
    return methods
