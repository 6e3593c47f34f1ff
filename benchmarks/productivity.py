"""What the baseline and the own productivities change: `productivity.py [baseline] [shocks]`."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import nullcontext
from itertools import product
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd
from earthquakenpp import datasets, run

import omori
from aftershocks import CATALOGS, WEEK, catalog_of, mainshocks, range_scored
from omori.kernels.threads import set_threads

HOURS, DAY = (6, 72), pd.Timedelta(days=1)
HALF = {"california": 1.5}  # of the square's side in degrees, which is otherwise 3
QUICK: dict[str, Any] = {"simulations": 1000, "catalogs": 0, "smoothing": {"bandwidth": 0}}


def cases(name: str) -> Iterator[dict[str, Any]]:
    catalog, (_, least_main, least), half = catalog_of(name), CATALOGS[name], HALF.get(name, 3.0)
    for shock, kind in product(mainshocks(catalog, least_main), ["etas", "misd"]):
        x, y = shock.longitude, shock.latitude
        near = catalog[(catalog.longitude - x).abs().lt(half) & (catalog.latitude - y).abs().lt(half)]
        near = near[(near.magnitude >= least) & (near.time > shock.time - 15 * 365 * DAY)]
        if (near.time < shock.time - DAY).sum() < 100:
            continue
        region = [x - half, x + half, y - half, y + half]
        fit = omori.fit(near, kind, end=shock.time - DAY, region=region, min_magnitude=least)
        for hours, own in product(HOURS, (False, True)):
            start = shock.time + pd.Timedelta(hours=hours)
            with nullcontext() if own else mock.patch("omori.forecast.plan.ShockDraws.draw", lambda *_: None):
                table = fit.forecast(start, start + WEEK, near, **QUICK).table
            came = near.magnitude[near.time.between(start, start + WEEK)].to_numpy()
            case = {"shock": f"{shock.time:%Y-%m-%d} M{shock.magnitude:g}", "kind": kind, "own": own}
            yield case | {"hours": hours} | range_scored(table.iloc[0], came)


def shocks() -> None:
    """Forecasts just after the shocks of `aftershocks.py`, by fits to the years before."""
    rows = pd.DataFrame([case for name in CATALOGS for case in cases(name)])
    rows["error"] = np.abs(np.log1p(rows["median"].astype(float)) - np.log1p(rows["count"]))
    cells = rows.groupby(["kind", "own"])
    summary = cells.agg(cases=("score", "size"), holds=("holds", "mean"), score=("score", "mean"))
    print(summary.assign(factor=np.exp(cells.error.median()), worst=np.exp(cells.error.max())).round(3))


def baseline() -> None:
    """EarthquakeNPP's validation years, without a baseline and with one."""
    for name, facts in datasets().items():
        with mock.patch("omori.models.etas.model._wants_baseline", return_value=False):
            usual = run(name, facts, "validation", "etas", {})
        found = run(name, facts, "validation", "etas", {}).parameters
        print(f"  alpha {usual.parameters['alpha']:.2f}, {found['alpha']:.2f}; B {found['baseline']:.1f}")


if __name__ == "__main__":
    set_threads(1)
    warnings.simplefilter("ignore", UserWarning)
    for chosen in sys.argv[1:] or ["baseline", "shocks"]:
        {"baseline": baseline, "shocks": shocks}[chosen]()
