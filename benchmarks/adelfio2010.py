"""Adelfio and Ogata (2010): where the scorecard's tolerances come from, and what lies behind its differences.

python benchmarks/adelfio2010.py [tolerances] [differences]
"""

import sys
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from timing import shared

import omori
from omori.kernels.threads import set_threads
from omori.papers.adelfio2010.tables import cross_validated, paper_form
from omori.settings.papers import papers

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from epidemic import cases
from papers import off_tohoku

EVENTS, SPLITS = 4333, 10


def show(title: str, table: Any) -> None:
    print(title, pd.DataFrame(table).to_string(float_format="{:.5g}".format), "", sep="\n", flush=True)


def tolerances() -> None:
    """Errors on a catalog simulated from the published model, scaled to the paper's count of events."""
    events, window = off_tohoku.simulated(1), off_tohoku.WINDOW
    shrink = np.sqrt(len(events) / EVENTS)
    in_time = cases.fit("temporal_etas", events, window).estimate
    shares = pd.Series(in_time.standard_errors) / pd.Series(in_time.values)
    show("Table 1: standard error over value", [shares * shrink])
    round_kernels = {"spatial_kernel": "elliptical", "background": "uniform", "ellipse_magnitude": 10}
    form = paper_form(cases.fit("etas", events, window, **round_kernels))
    show("Table 3: standard error over value", [form["SE"] / form["Estimate"] * shrink])
    fits = [cases.fit("hybrid_kernel", events, window, seed=seed) for seed in range(SPLITS)]
    splits = pd.concat(map(cross_validated, fits)).groupby(level=0)
    shares = (splits.std() / splits.mean() * shrink).drop(columns="score")
    show("Table 2: SD between splits over value", shares)
    show("Table 2: SD between splits", splits.std()["score"] / shrink)


def differences() -> None:
    """The paper's values on today's catalog, and how ours move with our own choices."""
    study = papers()["adelfio2010"]["studies"]["tohoku-jma"]
    selection = {key: value for key, value in study["catalog"].items() if key not in ("source", "timezone")}
    catalog = omori.read_catalog(shared("data/tohoku-jma.csv.gz"), timezone="+09:00", depth_positive="up")
    hybrid: Any = omori.fit(catalog, "hybrid_kernel", kernels=["P-P"], projection="cosine", **selection)
    events, window, end = hybrid.events, hybrid.window, np.array([hybrid.window.duration])

    in_time = partial(cases.fit, "temporal_etas", missed_events="none")
    fits = {"ours": hybrid.temporal, "without 1933": in_time(events.targets, window)}
    for mu in (0.48032, 0.048032):
        fixed = {"mu": mu, "K": 0.014816, "c": 0.029113, "alpha": 1.55, "p": 1.0362}
        fits[f"published, {mu}"] = in_time(events, window, fixed=fixed)
    show(
        "Table 1",
        {
            name: fit.estimate.values | {"ln L": fit.log_likelihood, "expected": fit.transform(end)[0]}
            for name, fit in fits.items()
        },
    )

    rows = {}
    for seed in range(1, 6):
        kept = np.random.default_rng(seed).permutation(len(events)) < EVENTS
        for size, chosen in (("all", events), ("thinned", events[kept | ~events.is_target])):
            fit = cases.fit("hybrid_kernel", chosen, window, kernels=["P-P"], seed=seed)
            rows[size, seed] = cross_validated(fit).loc["P-P"]
    show(
        "Table 2, P-P, by split, and thinned at random to the paper's count",
        pd.DataFrame(rows).T.sort_index(),
    )

    elliptical = {"spatial_kernel": "elliptical", "background": "spline", "missed_events": "none"}
    fits = {
        background: cases.fit("etas", events, window, **elliptical | {"background": background})
        for background in ("spline", "kernel", "uniform")
    }
    fits["without 1933"] = cases.fit("etas", events.targets, window, **elliptical)
    shape = {name: off_tohoku.TABLE_3[name] for name in ("d", "q")}
    fits["published d, q"] = cases.fit("etas", events, window, **elliptical, fixed=shape)
    show(
        "Table 3",
        {name: {**paper_form(fit)["Estimate"], "ln L": fit.log_likelihood} for name, fit in fits.items()},
    )


if __name__ == "__main__":
    set_threads(1)
    parts = {part.__name__: part for part in (tolerances, differences)}
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
