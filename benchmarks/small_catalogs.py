"""The default priors against none: `python benchmarks/small_catalogs.py [real] [sequences] [simulated]`."""

import sys
import warnings
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from boxes import boxes, later_score
from timing import shared

import omori
from omori.kernels.threads import set_threads
from omori.uncertainty.bootstrap import replicate

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from epidemic import cases

TRUTHS = {
    "usual": {},
    "swarm": {"alpha": 0.3, "K": 0.015, "p": 1.5, "gamma": 0.1},
    "steep": {"alpha": 2.2, "K": 0.006, "p": 1.05, "gamma": 2.0},
}
SEQUENCES = {
    "Coalinga": ("1983-05-02", [-120.7, -120, 35.9, 36.5]),
    "Loma Prieta": ("1989-10-17", [-122.2, -121.4, 36.7, 37.4]),
    "Landers": ("1992-06-28", [-117.2, -116, 33.7, 35]),
    "Northridge": ("1994-01-17", [-119, -118.2, 34, 34.6]),
    "Hector Mine": ("1999-10-16", [-116.7, -115.9, 34.2, 35.1]),
    "Ridgecrest": ("2019-07-04", [-118, -117.2, 35.3, 36.3]),
}
SHAPE = ["c", "alpha", "p", "q", "gamma"]


def scored(fitted: pd.DataFrame, later: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """A row for each kind and prior. The cutoff is the default, so far fewer events than rows may be used."""
    for kind, prior in product(["misd", "temporal_misd", "temporal_etas", "etas", "retas"], ["none", "weak"]):
        fit = omori.fit(fitted, kind, prior=prior)
        yield {
            "kind": kind,
            "prior": prior,
            "events": fit.n_events,
            "score": later_score(fit, fitted, later),
            "branching": fit.branching_ratio_in_window,
            "at_bound": any("bound" in sentence for sentence in fit.warnings),
            "unconverged": not fit.converged,
        }


def real() -> None:
    rows = [row | {"box": number} for number, drawn in enumerate(boxes()) for row in scored(*drawn)]
    table = pd.DataFrame(rows)
    table["gain"] = table.score - table.groupby(["box", "kind"]).score.transform("first")
    etas = table.query("kind == 'etas' and prior == 'weak'").set_index("box").score
    table["over_etas"] = (table.score - table.box.map(etas)).mask(table.kind.str.startswith("temporal"))
    table["size"] = pd.cut(table.events, [0, 100, 300, 1000, np.inf], right=False)
    summary = table.groupby(["kind", "size", "prior"], observed=True).agg(
        boxes=("box", "size"),
        gain=("gain", "mean"),
        error=("gain", "sem"),
        median=("gain", "median"),
        over_etas=("over_etas", "median"),
        at_bound=("at_bound", "sum"),
        supercritical=("branching", lambda ratios: (ratios >= 1).sum()),
        most=("branching", "max"),
        unconverged=("unconverged", "sum"),
    )
    print(summary.to_string(float_format="{:.3f}".format), flush=True)


def sequences() -> None:
    """From M3, the 7 days after a sequence's first 4, and the 90 after its first 30.

    The score is in nats per event, and the count is the forecast's median over what came.
    """
    catalog, rows = omori.read_catalog(shared("data/comcat-california-1979-2019.csv.gz")), []
    fits = [
        *product(["etas", "temporal_etas"], ["auto"]),
        *product(["misd", "temporal_misd"], ["none", "auto"]),
    ]
    for (first, region), days, (kind, prior) in product(SEQUENCES.values(), [(4, 11), (30, 120)], fits):
        start, end, last = (pd.Timestamp(first, tz="UTC") + pd.Timedelta(days=day) for day in (0, *days))
        fit = omori.fit(catalog, kind, start=start, end=end, region=region, min_magnitude=3, prior=prior)
        score, row = fit.score(catalog, end, last), {"days": days[0], "kind": kind, "prior": prior}
        try:
            count = fit.forecast(end, last, simulations=1000).table["median"].iloc[0] / score["n_events"]
        except omori.OmoriError:  # it ran away
            count = np.inf
        rows.append(row | {"first": first, "score": score["total"], "count": count})
    table = pd.DataFrame(rows)
    table["over_etas"] = table.score - table.groupby(
        ["days", "first", table.kind.str.startswith("temporal")]
    ).score.transform("first")
    summary = table.groupby(["kind", "prior", "days"])[["over_etas", "count"]].agg(["median", "min", "max"])
    print(summary.round(2), flush=True)


def simulated(catalogs: int = 100, replicates: int = 19) -> None:
    """Median errors and the coverage of 95% intervals, for truths near the prior and far from it."""
    rows, window = [], (usual := cases.known("scaled", days=300.0)).window
    for name, changes in TRUTHS.items():
        values = cases.IN_SPACE["scaled"] | changes
        truth = cases.fit("etas", usual.events, window, background="uniform", fixed=values)
        for number, prior in product(range(catalogs), ["none", "weak"]):
            events = cases.draw(truth, number).events
            model = cases.fit("etas", events, window, background="uniform", missed_events="none", prior=prior)
            bootstrap = replicate(model, 1, f"{name}/{number}", range(replicates))
            row = {"truth": name, "prior": prior, "events": model.n_events}
            for key in SHAPE:
                low, high = bootstrap.interval(key)
                row[f"error in {key}"] = abs(model.parameters[key] - values[key])
                row[f"covers {key}"] = bool(low <= values[key] <= high)
            rows.append(row)
    cells = pd.DataFrame(rows).groupby(["truth", "prior"])
    print(cells.median().filter(regex="error|events").join(cells.mean().filter(like="covers")).round(3).T)


if __name__ == "__main__":
    set_threads(1)
    warnings.simplefilter("ignore", UserWarning)
    for chosen in sys.argv[1:] or ["real", "sequences", "simulated"]:
        {"real": real, "sequences": sequences, "simulated": simulated}[chosen]()
