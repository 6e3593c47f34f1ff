"""The optional parts of the process, on known truths and on held-out years.

python benchmarks/parts.py [varying | history | depth | held_out] [KIND ...]
"""

import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from timing import shared

import omori
from omori.declustering import random_times

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from backgrounds import truths  # type: ignore[attr-defined]
from detection.networks import fit

REPLICATES = 8
REAL: dict[str, dict[str, Any]] = {
    "tohoku-jma": {
        "min_magnitude": 4.5,
        "start": "1965-01-01",
        "end": "1997-01-01",
        "region": [130, 145, 28, 45],
    },
    "global": {"min_magnitude": 6, "end": "2010-01-01", "region": [-180, 180, -90, 90]},
}


def show(title: str, rows: list[dict[str, float]]) -> None:
    print(title, pd.DataFrame(rows).agg(["mean", "sem"]).round(3).to_string(), sep="\n", flush=True)


def varying(kind: str) -> None:
    """The background count over the true one, where the level changes fivefold and where it is steady."""
    rows = []
    for number in range(REPLICATES):
        truth = truths.faults(number, 1200)
        steady = truth.simulate(np.random.default_rng(number), "drop"), truth.window
        row = {}
        for name, (drawn, window) in {"varying": truths.rising_and_falling(number), "steady": steady}.items():
            choices = [{"background_in_time": how} for how in ("constant", "smooth")]
            for settings in choices + [{"background": "spline"}] * (name == "steady"):
                found = fit(kind, drawn.events, window, **settings).n_background
                row[f"{name}, {next(iter(settings.values()))}"] = found / np.sum(drawn.parent == -1)
        rows.append(row)
    show(kind, rows)


def history(kind: str) -> None:
    """The same in the middle quarter of a region and the later half of its time, and without
    any triggering.
    """
    rows = []
    for number in range(REPLICATES):
        truth = truths.faults(number, 5000, faults=0)
        drawn, days, row = truth.simulate(np.random.default_rng(number), "drop"), truth.window.duration, {}
        whole = truth.window.frame(drawn.events)
        first = whole[drawn.parent == -1]
        for name, catalog in {"triggering": whole, "none": first}.items():
            for label, given in ("no history", {"days": 0}), ("auto", "auto"):
                limits: dict[str, Any] = {"start": days / 2, "end": days, "region": [125, 375, 125, 375]}
                model = omori.fit(catalog, kind, **limits, history=given)
                true = model.decluster()["id"].isin(first["id"]).sum()
                row[f"{name}, {label}"] = model.n_background / true
        rows.append(row)
    show(kind, rows)


def depth(kind: str) -> None:
    """The share of aftershocks whose likeliest parent is the true one, in a crust over a slab."""
    rows = []
    for number in range(REPLICATES // 2):
        (drawn, window), row = truths.layered(number), {}
        for flag in (False, True):
            model = fit(kind, drawn.events, window, depth=flag)
            row[f"right parent, {flag}"] = np.mean(
                (model.likeliest_parents()[0] == drawn.parent)[drawn.parent >= 0]
            )
            row[f"background, {flag}"] = model.n_background / np.sum(drawn.parent == -1)
        rows.append(row)
    show(kind, rows)


def held_out(kind: str) -> None:
    """Nats per event of the times and epicentres after the fit's end, and the false triggering."""
    for name, limits in REAL.items():
        catalog = omori.read_catalog(shared(f"data/{name}.csv.gz"))
        choices: list[dict[str, Any]] = [
            {},
            {"depth": True},
            {"background": "spline"},
            {"projection": "uncut_km"},
        ]
        for settings in choices[: 4 if name == "global" else 3]:
            one = omori.fit(catalog, kind, **limits, **settings)
            score = one.score(catalog, limits["end"], catalog["time"].max())["total"]
            false = random_times.check(np.random.default_rng(1), one.model)["triggered_share"]
            print(f"{name}, {settings}: {one}, {score:.3f}; at random times {false:.1%}", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    checks = {check.__name__: check for check in (varying, history, depth, held_out)}
    for chosen_check in sys.argv[1:2] or checks:
        for chosen_kind in sys.argv[2:] or ("misd", "etas"):
            checks[chosen_check](chosen_kind)
