"""Simulating and fitting the replicates of an experiment."""

import importlib
import json
from collections.abc import Iterator, Mapping, Sequence
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from omori.estimation.abilities import Declusters, Simulates, able
from omori.estimation.hawkes import Hawkes
from omori.estimation.model import Model
from omori.experiments import scores
from omori.experiments.trial import Trial, draw
from omori.experiments.truths import Truth
from omori.models import model_class
from omori.process.backgrounds.base import Map
from omori.settings import schemas
from omori.support.arrays import Floats
from omori.support.errors import OmoriError
from omori.support.progress import Progress
from omori.uncertainty import intervals
from omori.uncertainty.bootstrap import Bootstrap, replicate

Columns = dict[str, Any]


def run(design: Mapping[str, Any], numbers: Sequence[int]) -> pd.DataFrame:
    """The rows of `replicates.parquet` for these replicates, each of which has its own generator.

    `design` has the `cases`, the `key` of the generators, the `bootstrap` settings, and perhaps a `hook`:
    the name of a module with `fit(trial, label, settings)`, `measure(model, trial, label)` or both.
    """
    truths: dict[str, Truth] = {}
    parts, progress = [], Progress(30)
    for index, case in enumerate(design["cases"]):
        if (text := json.dumps(case["truth"])) not in truths:
            truths[text] = Truth.of(case["truth"])
        truth = truths[text]
        estimators = [_Estimator(design, case, label, truth) for label in case["estimators"]]
        for number in numbers:
            for estimator in estimators:
                labels = {"case": index, "estimator": estimator.label, "replicate": number}
                parts += [labels | columns for columns in estimator.outcome(number)]
            progress(f"case {index + 1} of {len(design['cases'])}, replicate {number + 1}")
    return _stacked(parts)


class _Estimator:
    """One estimator in one case."""

    def __init__(self, design: Mapping[str, Any], case: Mapping[str, Any], label: str, truth: Truth):
        self.label, self._design, self._observed, self._truth = label, design, case["observed"], truth
        self._hook = importlib.import_module(design["hook"]) if design["hook"] else None
        self._settings = case["estimators"][label]
        self._true_rates: Floats | None = None
        self._settle_bins()

    def _settle_bins(self) -> None:
        """Bins that are left to the data are chosen once, on an extra catalog, so that replicates compare."""
        known = schemas.schema(f"models/{self._settings['kind']}")["properties"]
        keys = [key for key in ("lag_bins", "distance_bins", "magnitude_bins") if key in known]
        if not all(isinstance(self._settings.get(key), list) for key in keys):
            try:
                chosen = self._fit(self._draw("pilot")).settings
            except OmoriError as error:
                raise OmoriError(f"{self.label}: on the catalog that chooses the bins, {error}") from None
            self._settings = {**self._settings, **{key: chosen[key] for key in keys}}

    def _draw(self, number: int | str) -> Trial:
        return draw(self._truth, self._observed, self._design["key"], number)

    def _fit(self, trial: Trial) -> Model:
        own = getattr(self._hook, "fit", lambda *_: None)(trial, self.label, self._settings)
        return own or model_class(self._settings["kind"]).fit(trial.events, trial.window, self._settings)

    def outcome(self, number: int) -> list[Columns]:
        try:
            trial = self._draw(number)
            model = self._fit(trial)
        except OmoriError as error:
            return [{"quantity": "failed", "estimate": np.ones(1), "note": str(error)}]
        measured = self._scores(model, trial)
        if hasattr(self._hook, "measure"):
            measured |= self._hook.measure(model, trial, self.label)  # type: ignore[union-attr]
        rows = [{"quantity": name, "estimate": np.ravel(value)} for name, value in measured.items()]
        return [*self._estimates(model, number), *rows]

    def _estimates(self, model: Model, number: int) -> Iterator[Columns]:
        count, level = (self._design["bootstrap"][key] for key in ("replicates", "level"))
        seed, name = self._design["key"]
        bootstrap = (
            replicate(
                able(model, Simulates, "so it has no bootstrap"), seed, f"{name}/{number}", range(count)
            )
            if count
            else None
        )
        bootstrap = bootstrap and Bootstrap.gather([bootstrap], count, level)
        true, details = self._truth.values(model), model.details()
        for quantity, value in model.statistics().items():
            columns: Columns = {"estimate": value}
            if quantity in true and true[quantity].shape == value.shape:
                columns["truth"] = true[quantity]
            if quantity in details.get("bins", {}) and value.ndim == 1:
                edges = details["bins"][quantity]["edges"]
                columns["from"], columns["to"] = edges[:-1], edges[1:]
            if (error := details.get("standard_errors", {}).get(quantity)) is not None:
                reach = NormalDist().inv_cdf((1 + level) / 2) * error
                columns |= {"se": error, "low_wald": value - reach, "high_wald": value + reach}
            for kind in intervals.KINDS if bootstrap else ():
                bounds = intervals.interval(value, bootstrap.values[quantity], level, kind)  # type: ignore[union-attr]
                columns[f"low_{kind}"], columns[f"high_{kind}"] = bounds
            if bootstrap:
                columns["low_adjusted"], columns["high_adjusted"] = bootstrap.interval(quantity)
            yield {"quantity": quantity, **{key: np.ravel(column) for key, column in columns.items()}}
        if bootstrap:
            yield {"quantity": "bootstrap_failed", "estimate": np.array([bootstrap.failed / count])}

    def _scores(self, model: Model, trial: Trial) -> dict[str, Any]:
        found: Columns = {"failed": 0, "converged": model.converged, "n_events": model.n_events}
        found |= {"n_mainshocks": np.sum(trial.parent[trial.events.is_target] == -1)}
        if isinstance(model, Declusters):
            found |= scores.classification(trial, model.p_background, model.likeliest_parents()[0])
        if isinstance(model, Hawkes) and isinstance(model.background, Map):
            if self._true_rates is None:
                self._true_rates = self._truth.background.rate(*scores.pixels(trial.window))
            found["background_rmse"] = scores.background_rmse(
                model.background, model.window, self._true_rates
            )
        return found


def _stacked(parts: Sequence[Columns]) -> pd.DataFrame:
    """A row for each element of each quantity."""
    sizes = [len(part["estimate"]) for part in parts]
    table: Columns = {
        name: pd.Series([part.get(name, "") for part in parts]).repeat(sizes).to_numpy()
        for name in ("case", "estimator", "replicate", "quantity", "note")
    }
    table["element"] = np.concatenate([np.arange(size) for size in sizes])
    numeric = dict.fromkeys(["from", "to", "truth", "estimate", *(name for part in parts for name in part)])
    for name in [name for name in numeric if name not in table]:
        values = [np.broadcast_to(part.get(name, np.nan), n) for part, n in zip(parts, sizes, strict=True)]
        table[name] = np.concatenate(values, dtype=float)
    note = table.pop("note")
    return pd.DataFrame(table | {"note": note})
