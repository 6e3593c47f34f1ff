"""The default prior against maximum likelihood: `python benchmarks/small_catalogs.py [real] [simulated]`."""

import sys
import warnings
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from boxes import boxes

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
SHAPE = ["c", "alpha", "p", "q", "gamma"]


def scored(fitted: pd.DataFrame, later: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """A row for each kind and prior. The cutoff is the default, so far fewer events than rows may be used."""
    period = fitted.time.max() + pd.Timedelta(seconds=1), later.time.max()
    for kind, prior in product(["temporal_etas", "etas", "retas"], ["none", "weak"]):
        fit = omori.fit(fitted, kind, prior=prior)
        try:
            score = fit.score(pd.concat([fitted, later]), *period)["total"]
        except omori.OmoriError:  # no later event is in the fit's region and magnitudes
            score = np.nan
        yield {
            "kind": kind,
            "prior": prior,
            "events": fit.n_events,
            "score": score,
            "branching": fit.branching_ratio_in_window,
            "at_bound": any("bound" in sentence for sentence in fit.warnings),
            "unconverged": not fit.converged,
        }


def real() -> None:
    rows = [row | {"box": number} for number, drawn in enumerate(boxes()) for row in scored(*drawn)]
    table = pd.DataFrame(rows)
    table["gain"] = table.score - table.groupby(["box", "kind"]).score.transform("first")
    table["size"] = pd.cut(table.events, [0, 100, 300, 1000, np.inf], right=False)
    summary = table.groupby(["kind", "size", "prior"], observed=True).agg(
        boxes=("box", "size"),
        gain=("gain", "mean"),
        error=("gain", "sem"),
        median=("gain", "median"),
        at_bound=("at_bound", "sum"),
        supercritical=("branching", lambda ratios: (ratios >= 1).sum()),
        most=("branching", "max"),
        unconverged=("unconverged", "sum"),
    )
    print(summary.to_string(float_format="{:.3f}".format), flush=True)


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
    for chosen in sys.argv[1:] or ["real", "simulated"]:
        {"real": real, "simulated": simulated}[chosen]()
