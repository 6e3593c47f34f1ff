"""Fits with and without `missed_events`: simulated networks with known rules, and real sequences.

python benchmarks/missed_events.py [networks | periods | real] [KIND ...]
"""

import dataclasses
import sys
import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from timing import shared

import omori
from omori.catalog.window import Completeness

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from detection import networks as rules

REAL: dict[str, tuple[str, dict[str, Any]]] = {
    "Ridgecrest, 2015 to 2019": (
        "comcat-california-1979-2019",
        {"start": "2015-01-01", "region": [-118, -117.2, 35.3, 36.3], "min_magnitude": 2.5},
    ),
    "Mojave, 1985 to 2004": (
        "comcat-california-1979-2019",
        {
            "start": "1985-01-01",
            "end": "2005-01-01",
            "region": [-117.2, -116, 33.7, 35],
            "min_magnitude": 2.5,
        },
    ),
    "Tohoku, from 4.5": ("tohoku", {"min_magnitude": 4.5}),
}


def measured(model: Any, drawn: Any, truth: Any) -> dict[str, float]:
    found, largest = model.summary()["detection"], drawn.events[[np.argmax(drawn.events.m)]]
    shown = np.array(model.window.duration - largest.t)
    children = [
        law.productivity(largest) * law.lag_cdf(shown) for law in (model.triggering, truth.triggering)
    ]
    return {
        "alpha": model.parameters.get("alpha", np.nan),
        "b": found["b_value"],
        "background": model.background.total * model.window.duration / np.sum(drawn.parent == -1),
        "largest": (children[0] / children[1]).item(),
        "missed": found["missed"] / len(drawn.events),
        "truly missed": 1 - model.n_events / len(drawn.events),
    }


def networks(kind: str, replicates: int = 40) -> None:
    """Means over the replicates. The background and the largest shock's aftershocks are over their truths."""
    rows = []
    for number in range(replicates):
        drawn, truth = rules.simulated(number)
        kept = {"complete": slice(None), "blind time": rules.by_blind_time(drawn.events)}
        for network, recorded in (kept | {"curve": rules.by_curve(drawn.events)}).items():
            for how in ("none", "auto")[network == "complete" :]:
                model = rules.fit(kind, drawn.events[recorded], truth.window, missed_events=how)
                rows.append({"network": network, "missed_events": how, **measured(model, drawn, truth)})
    cases = pd.DataFrame(rows).groupby(["network", "missed_events"])
    found = cases.mean().join(cases["background"].agg(["sem", "min"]).add_prefix("background "))
    print(kind, found.round(3).to_string(), sep="\n", flush=True)


def periods(kind: str, replicates: int = 8) -> None:
    """The cutoff falls from 4 to 3 half-way. Each half's background count, over the true one."""
    rows = []
    for number in range(replicates):
        drawn, truth = rules.simulated(number, 2000)
        window = dataclasses.replace(
            truth.window, completeness=Completeness(np.array([0, 5e3]), np.array([4, 3]))
        )
        recorded = (drawn.events.t >= 5000) | (drawn.events.m >= 4)
        model = rules.fit(kind, events := drawn.events[recorded], window)
        found, true = (
            np.bincount(events.t >= 5000, p) for p in (model.p_background, drawn.parent[recorded] == -1)
        )
        rows.append(
            {"first half": found[0] / true[0], "second": found[1] / true[1]} | measured(model, drawn, truth)
        )
    print(kind, pd.DataFrame(rows).agg(["mean", "sem"]).round(3).to_string(), sep="\n", flush=True)


def described(catalog: pd.DataFrame, kind: str, **settings: Any) -> str:
    """One timed fit, in a line."""
    began = time.process_time()
    fit = omori.fit(catalog, kind, **settings)
    seconds, found = time.process_time() - began, fit.summary()["detection"]
    return (
        f"{fit}, growth {growth(fit):.2f}, b {found['b_value']:.2f}, {found['missed']:,.0f} missed, "
        f"epicentral {fit.parameters.get('epicentral', 1):.2f}, "
        f"log-likelihood {fit.log_likelihood:.0f}, {seconds:.1f} CPU s"
    )


def growth(fit: omori.Fit) -> float:
    """Of productivity with magnitude: alpha, or its like in MISD."""
    return fit.parameters.get("alpha", fit.parameters.get("productivity_growth", np.nan))


def real(kind: str) -> None:
    for name, (file, selection) in REAL.items():
        catalog = omori.read_catalog(shared(f"data/{file}.csv.gz"))
        for how in ("none", "auto"):
            print(f"{name}, {how}:", described(catalog, kind, missed_events=how, **selection), flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    checks = {check.__name__: check for check in (networks, periods, real)}
    for chosen in sys.argv[1:2] or checks:
        for chosen_kind in sys.argv[2:] or ("etas", "misd"):
            checks[chosen](chosen_kind)  # type: ignore[operator]
