"""What the baseline and the own productivities change: `productivity.py [baseline] [shocks] [halves]`."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import nullcontext
from itertools import pairwise, product
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd
from earthquakenpp import datasets, run
from timing import shared

import omori
from aftershocks import CATALOGS, WEEK, catalog_of, mainshocks, range_scored
from omori.kernels.threads import set_threads

HOURS, DAY = (6, 72), pd.Timedelta(days=1)
HALF = {"california": 1.5}  # of the square's side in degrees, which is otherwise 3
PERIODS = {
    "scedc-1981-2018": (3, 4),
    "comcat-california-1979-2019": (3.5, 4),
    "tohoku": (4.5, 2),
    "tohoku-jma": (4.5, 2),
    "new-zealand": (4, 2),
    "geonet-2001-2004": (3.5, 2),
}
"""A cutoff, and a number of equal periods."""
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


def halves() -> None:
    """How often the intervals of two successive periods of a catalog allow them one value."""
    rows = []
    for name, (cutoff, periods) in PERIODS.items():
        catalog = omori.read_catalog(shared(f"data/{name}.csv.gz"))
        window: Any = omori.fit(catalog, "etas", min_magnitude=cutoff).model.window
        edges = window.times(np.linspace(0, window.duration, periods + 1))
        alike: dict[str, Any] = {"region": list(window.region.bounds), "min_magnitude": cutoff}
        fits = [omori.fit(catalog, "etas", start=start, end=end, **alike) for start, end in pairwise(edges)]
        for two in zip(fits[::2], fits[1::2], strict=True):
            apart = two[0].parameters["alpha"] - two[1].parameters["alpha"]
            error = np.hypot(*(fit.summary()["standard_errors"]["alpha"] for fit in two))
            print(f"{name}: alpha differs by {abs(apart):.2f}, or {abs(apart) / error:.1f} standard errors")
            rows += [{"own": own} | agreement(two, own) for own in (False, True)]
    cells = pd.DataFrame(rows).groupby("own")
    print(cells.sum().filter(like="agree").join(cells.median().filter(like="width")).round(3).T)


def agreement(fits: tuple[omori.Fit, ...], own: bool, replicates: int = 39) -> dict[str, float]:
    """The two arms that face each other are added in squares (Zou and Donner 2008)."""
    with nullcontext() if own else mock.patch("omori.estimation.own_productivity._SPREAD", 0.0):
        tables = [fit.bootstrap(replicates).set_index("statistic") for fit in fits]
    row: dict[str, float] = {}
    for name in "alpha", "gamma", "p", "c", "branching_ratio_in_window":
        low, high = sorted((table.loc[name] for table in tables), key=lambda one: one.estimate)
        allowed = np.hypot(low.high - low.estimate, high.estimate - high.low)
        row |= {
            f"agree on {name}": high.estimate - low.estimate <= allowed,
            f"width of {name}": low.high - low.low,
        }
    return row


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
    for chosen in sys.argv[1:] or ["baseline", "shocks", "halves"]:
        {"baseline": baseline, "shocks": shocks, "halves": halves}[chosen]()
