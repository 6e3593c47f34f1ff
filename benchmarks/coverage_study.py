"""How often 95% intervals cover: `python benchmarks/coverage_study.py [DESIGN [CATALOGS [REPLICATES]]]`.

Each catalog is fitted as a user's would be, so default bins are its own. They are pooled by their place from
the nearer end. `percentile` is taken from the same replicates, which are too few for it by default.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, cast

import numpy as np
import pandas as pd

from omori.experiments.trial import Trial, draw
from omori.experiments.truths import Truth
from omori.experiments.truths.power_law import PowerLawTruth
from omori.kernels.threads import set_threads
from omori.models import model_class
from omori.settings import config
from omori.settings.papers import FOLDER, read_yaml
from omori.support.seeds import generator
from omori.uncertainty.bootstrap import replicate
from omori.uncertainty.location import LocationErrors

FOX = read_yaml(FOLDER / "fox2016" / "paper.yaml")["experiments"]["fox2016-coverage"]
STINDL = read_yaml(FOLDER / "stindl2022" / "paper.yaml")["anchors"]["truth"] | {"days": 250}
# The truth, the model, the number of catalogs, and the error that their epicentres have.
DESIGNS: dict[str, tuple[dict, dict, int, float]] = {
    "default": (FOX["truth"], {"kind": "misd"}, 200, 0),
    "grid": (FOX["truth"], FOX["estimators"]["corrected"], 200, 0),
    "faults": ({"kind": "faults", "mainshocks": 300}, {"kind": "misd"}, 80, 0),
    "retas": (STINDL, {"kind": "retas"}, 100, 0),
    "retas-kernel": (STINDL, {"kind": "retas", "zeta": [0.5, 1, 1.5, 2, 2.5, 3]}, 80, 0),
    "located": (FOX["truth"], {"kind": "misd"}, 60, 0.05),
}
ENDS = {"kappa": 3, "g": 6, "h": 4}


def unlinked(trial: Trial, model: Any) -> int:
    """The aftershocks whose parent is outside the region, or beyond the reach of the bins."""
    events, linked = trial.events, trial.parent >= 0
    child, parent = events[linked], events[trial.parent[linked]]
    far = np.hypot(child.x - parent.x, child.y - parent.y) > model.layout.rings[-1]
    return int(np.sum(trial.parent == -2) + np.sum(far | (child.t - parent.t > model.layout.lag_edges[-1])))


def outcomes(name: str, number: int, replicates: int, truth: Truth) -> Iterator[tuple[str, str, Any]]:
    """For each statistic and kind of interval, whether each of its elements holds the truth."""
    _, settings, _, error = DESIGNS[name]
    whole = {"start": 0, "region": list(truth.window.plane.bounds), "history": {"days": 0, "margin": 0}}
    trial, kind = draw(truth, whole, (1, f"coverage/{name}"), number), settings["kind"]
    settings = config.model_settings(kind, settings)
    model: Any = model_class(kind).fit(trial.events, trial.window, settings)
    if error:
        dx, dy = generator(1, "errors", number).normal(0, error, (2, len(trial.events)))
        seen = trial.events.of(trial.events.t, trial.events.x + dx, trial.events.y + dy, trial.events.m)
        model = model_class(kind).fit(
            seen[trial.window.plane.contains(seen.x, seen.y)], trial.window, settings
        )
    bootstrap = replicate(model, 1, f"{name}/{number}", range(replicates))
    kinds = {
        "adjusted": bootstrap.interval,
        "percentile": lambda s: bootstrap.percentiles(bootstrap.values[s]),
    }
    if error:
        errors = LocationErrors.of(model, error)
        kinds["location_error"] = replicate(
            model, 1, f"{name}/{number}", range(replicates), errors=errors
        ).interval
    values = truth.values(model)
    true = [(key, key, value) for key, value in values.items() if key in bootstrap.values]
    if kind == "misd" and "kappa" in values:  # the truth's last bin has no upper end, and the report's has
        edges, law = model.layout.magnitude_edges, cast(PowerLawTruth, truth)
        share = law.mean_productivity(edges) / law.mean_productivity(np.append(edges[:-1], np.inf))
        true.append(("kappa, over the bins as drawn", "kappa", values["kappa"] * share))
    if kind == "misd":
        true.append(
            (
                "n_background, with the unlinked",
                "n_background",
                values["n_background"] + unlinked(trial, model),
            )
        )
    for label, statistic, value in true:
        for interval, bounds in kinds.items():
            low, high = bounds(statistic)
            covers = np.where(np.isnan(low), np.nan, (low <= value) & (value <= high)).ravel()
            if covers.size > 1 and "lag_bins" not in settings:
                covers = covers[np.r_[: ENDS[statistic], -ENDS[statistic] : 0]]
            yield label, interval, covers


def study(name: str, catalogs: int | None = None, replicates: int = 19) -> None:
    truth, catalogs = Truth.of(config.truth_settings(DESIGNS[name][0])), catalogs or DESIGNS[name][2]
    found = defaultdict(list)
    for number in range(catalogs):
        for label, interval, covers in outcomes(name, number, replicates, truth):
            found[label, interval].append(covers)
    error = 100 * np.sqrt(0.95 * 0.05 / catalogs)
    print(f"{name}: {catalogs} catalogs, {replicates} replicates. Near 95%, a share is good to {error:.1f}.")
    for (label, interval), rows in found.items():
        shares = 100 * pd.DataFrame(rows).mean()
        each = " ".join(f"{share:.0f}" for share in shares) if len(shares) > 1 else ""
        print(f"  {label:32}{interval:15}{shares.mean():6.1f}   {each}", flush=True)


if __name__ == "__main__":
    set_threads(1)
    for design in sys.argv[1:2] or DESIGNS:
        study(design, *map(int, sys.argv[2:]))
