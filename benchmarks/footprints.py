"""Footprints against points: `python benchmarks/footprints.py [regions] [null] [later_years]`."""

import sys
import warnings
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from background import read
from boxes import boxes, later_score
from missed_events import REAL, described, growth
from small_catalogs import SEQUENCES

import omori
from omori.kernels.threads import set_threads
from omori.support.seeds import generator

COMCAT = "comcat-california-1979-2019"
REGIONS: dict[str, tuple[str, dict[str, Any]]] = {
    **REAL,
    "Southern California, from 3": ("scedc-1981-2018", {"min_magnitude": 3}),
    "Southern California, from 2": ("scedc-1981-2018", {"min_magnitude": 2}),
    "New Zealand, from 3.5": ("geonet-2001-2004", {"min_magnitude": 3.5}),
    "Turkey, from 4.5": ("turkey-comcat", {"min_magnitude": 4.5}),
}
FORMS = list(product(["etas", "misd"], ["points", "auto"]))


def regions() -> None:
    """The growth of productivity with magnitude. The fit in time alone needs no kernel in space."""
    for name, (file, selection) in REGIONS.items():
        catalog = read(file)
        print(f"{name}: alpha {growth(omori.fit(catalog, 'temporal_etas', **selection)):.2f} in time alone")
        for kind, ruptures in FORMS:
            print(f"  {ruptures}:", described(catalog, kind, ruptures=ruptures, **selection), flush=True)


def null() -> None:
    """Real sequences from M3, with new times by Omori's law. The mainshock then triggers every event."""
    catalog, rows = read(COMCAT), []
    for name, (first, (west, east, south, north)) in SEQUENCES.items():
        near = catalog.query(
            f"{west} < longitude < {east} and {south} < latitude < {north} and magnitude >= 3"
        )
        month = near[(near.time - pd.Timestamp(first, tz="UTC")).dt.days.between(0, 30)]
        events = month.loc[month.magnitude.idxmax() :]
        lags = 0.01 * np.expm1(generator(1, name).random(len(events)) * np.log1p(30 / 0.01))
        lags[0], start = 0, events.time.iloc[0]
        events = events.assign(time=start + pd.to_timedelta(lags, "D")).sort_values("time")
        for kind, ruptures in FORMS:
            window = {
                "start": start,
                "end": start + pd.Timedelta(days=30),
                "region": [west, east, south, north],
            }
            model: Any = omori.fit(events, kind, ruptures=ruptures, min_magnitude=3, **window).model
            law, shock = model.triggering, model.events[:1]
            direct = law.expected(shock, np.array([0, 30.0]), law.shares(shock, model.region)[:, None]).item()
            rows.append(
                {"sequence": name, "kind": kind, "ruptures": ruptures, "share": direct / (len(lags) - 1)}
            )
    print(pd.DataFrame(rows).pivot(index="sequence", columns=["kind", "ruptures"], values="share").round(2))


def later_years() -> None:
    """The random boxes in which some shock has a footprint, scored on the events that came next."""
    rows = []
    for (number, (fitted, later)), kind in product(enumerate(boxes()), ["etas", "misd"]):
        if "epicentral" not in (fit := omori.fit(fitted, kind)).parameters:
            continue
        for ruptures, one in ("points", omori.fit(fitted, kind, ruptures="points")), ("auto", fit):
            score = later_score(one, fitted, later)
            row = {"box": number, "kind": kind, "ruptures": ruptures, "score": score, "growth": growth(one)}
            rows.append(
                row | {"supercritical": one.branching_ratio_in_window >= 1, "converged": one.converged}
            )
    table = pd.DataFrame(rows)
    table["gain"] = table.score - table.groupby(["box", "kind"]).score.transform("first")
    wanted = {"gain": ["size", "mean", "sem", "median", "min", "max"], "growth": "median"}
    cells = table.groupby(["kind", "ruptures"])
    print(cells.agg(wanted | {"supercritical": "sum", "converged": "sum"}).round(3).to_string(), flush=True)


if __name__ == "__main__":
    set_threads(1)
    warnings.simplefilter("ignore", UserWarning)
    checks = {check.__name__: check for check in (regions, null, later_years)}
    for chosen in sys.argv[1:] or checks:
        checks[chosen]()
