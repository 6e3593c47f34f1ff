"""Aftershock forecasts against what came, beside USGS's formulas, and their speed.

`python benchmarks/aftershocks.py [PART ...]` runs any of `simulated`, `california`, `turkey-comcat`,
`tohoku`, `new-zealand`, `moderate` and `timings`, or else all. Each large shock with none larger nearby in
the month before is forecast at 1, 6, 24 and 72 hours, for the next week. omori has its defaults. USGS's
formulas get the regime that USGS's own map gives the epicentre. Both are scored in omori's zone.
"""

import sys
import tempfile
import warnings
from functools import cache
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import pandas as pd
import shapely
from timing import shared, timed

from omori.aftershock_forecast.likelihood import floor_shift
from omori.aftershock_forecast.outlook import Outlook, make_outlook
from omori.aftershock_forecast.prior import HIGH, LOW, Prior
from omori.aftershock_forecast.rate_map import RateMap
from omori.aftershock_forecast.reasenberg_jones import ReasenbergJones
from omori.aftershock_forecast.regimes import ANYWHERE, REGIMES
from omori.aftershock_forecast.sequence import ON_EDGE
from omori.aftershock_forecast.zone import distances, zone_radius
from omori.api.aftershocks import aftershocks
from omori.catalog.clean import clean
from omori.catalog.events import Events
from omori.catalog.reading.read import read_catalog, read_frame

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "aftershocks"))
import sequences

HOURS = (1, 6, 24, 72)
WEEK = pd.Timedelta(days=7)
CATALOGS = {  # the file, the least mainshock, and the least magnitude counted
    "california": ("comcat-california-1979-2019", 6.0, 3.0),
    "turkey-comcat": ("turkey-comcat", 6.0, 4.5),
    "tohoku": ("tohoku", 7.0, 4.5),
    "new-zealand": ("new-zealand", 6.5, 4.0),
}
OTHER_REGIMES = {
    "the global values": ANYWHERE,
    "those with California's completeness": ANYWHERE._replace(network=REGIMES["CAL-SCSN"].network),
}
SIMULATED = 300


@cache
def catalog_of(name: str) -> pd.DataFrame:
    return clean(read_catalog(shared(f"data/{CATALOGS[name][0]}.csv.gz"))).events


def events_of(catalog: pd.DataFrame) -> Events:
    return Events.of(0.0, catalog["longitude"], catalog["latitude"], catalog["magnitude"])


def mainshocks(catalog: pd.DataFrame, least: float) -> list[Any]:
    """Those from 1984 on, with none larger within 100 km, or within its own zone, in the 30 days before."""
    large, chosen = catalog[catalog["magnitude"] >= least], []
    for shock in large[large["time"].between("1984-01-01", catalog["time"].max() - 2 * WEEK)].itertuples():
        recent = large["time"].between(shock.time - pd.Timedelta(days=30), shock.time, inclusive="left")
        larger = events_of(large[recent & (large["magnitude"] > shock.magnitude)])
        if not (distances(larger, shock.longitude, shock.latitude) <= zone_radius(larger.m).clip(100)).any():
            chosen.append(shock)
    return chosen


@cache
def usgs_regime(longitude: float, latitude: float) -> str:
    regions = geopandas.read_file(shared("field/usgs-regions.geojson")).sort_values("order")
    named = regions[regions["rj_regime"] & regions.contains(shapely.Point(longitude, latitude))]
    if len(named):
        return str(named["name"].iloc[0])
    grid = pd.read_csv(shared("field/usgs-regime-grid.csv.gz"))
    row, column = np.floor(20 * np.array([latitude + 90, longitude + 180]) + 0.5)
    return str(grid["regime"][(grid["row"] == row) & (grid["first_col"] <= column)].iloc[-1])


def forecast(catalog: pd.DataFrame, time: pd.Timestamp, hours: float, least: float, **more: Any) -> Outlook:
    times = {"mainshock": time.isoformat(), "issued": (time + pd.Timedelta(hours=hours)).isoformat()}
    return make_outlook(
        read_frame(catalog), {**times, "min_magnitude": least, "simulations": 10_000, **more}, 1
    )


def range_scored(row: pd.Series, magnitudes: np.ndarray) -> dict[str, Any]:
    """The score is the weighted interval score of log(1 + count), from the median and the 95% range."""
    count = int(np.sum(magnitudes >= row["magnitude"] - ON_EDGE))
    low, median, high, came = np.log1p([row["low"], row["median"], row["high"], count])
    return {
        **row[["low", "median", "high"]],
        "count": count,
        "holds": low <= came <= high,
        "score": (abs(came - median) / 2 + 0.025 * (high - low) + max(low - came, came - high, 0)) / 1.5,
    }


def scored(table: pd.DataFrame, magnitudes: np.ndarray) -> dict[str, Any]:
    week = table[table["window"] == "1 Week"]
    chance = week.set_index("magnitude")["probability"][5.0]
    came = bool(np.any(magnitudes >= 5 - ON_EDGE))
    return range_scored(week.iloc[0], magnitudes) | {"chance": chance, "came": came}


def map_gain(outlook: Outlook, came: Events) -> float:
    """The mean log of the map's density over an even one, at the events that came."""
    rates, region = RateMap.of(outlook, 7.0), outlook.sequence.zone.region
    column = np.searchsorted(rates.longitudes[1:-1], region.unwrap(came.x))
    density = rates.density[np.searchsorted(rates.latitudes[1:-1], came.y), column]
    return float(np.log(density * rates.areas[rates.inside].sum()).mean()) if len(came) else np.nan


def moderate() -> list[Any]:
    """California's shocks from M5.2, but for its large ones and any within 100 km and 60 days of those."""
    large = pd.DataFrame(mainshocks(catalog_of("california"), CATALOGS["california"][1]))

    def is_apart(shock: Any) -> bool:
        recent = events_of(large[(large["time"] - shock.time).abs() < pd.Timedelta(days=60)])
        return not (distances(recent, shock.longitude, shock.latitude) < 100).any()

    return list(filter(is_apart, mainshocks(catalog_of("california"), 5.2)))


def real(name: str, shocks: list[Any] | None = None) -> pd.DataFrame:
    catalog, (_, least_main, least), rows = catalog_of(name), CATALOGS[name], []
    for shock in shocks or mainshocks(catalog, least_main):
        for hours in HOURS:
            ours = forecast(catalog, shock.time, hours, least)
            came = events_of(
                catalog[catalog["time"].between(ours.issued, ours.issued + WEEK, inclusive="right")]
            )
            came = came[ours.sequence.zone.contains(came) & (came.m >= least - ON_EDGE)]
            usgs = ReasenbergJones.of(ours.sequence, REGIMES[usgs_regime(shock.longitude, shock.latitude)])
            theirs = usgs.counts(ours.sequence.elapsed, ours.counts.magnitudes)
            case = {"shock": f"{shock.time:%Y-%m-%d} M{shock.magnitude:g}", "hours": hours}
            rows.append({**case, "model": "omori", **scored(ours.table(ours.counts), came.m)})
            rows[-1] |= {"map_gain": map_gain(ours, came), **ours.facts}
            rows.append({**case, "model": "Reasenberg-Jones", **scored(ours.table(theirs), came.m)})
            for label, regime in OTHER_REGIMES.items() if name == "california" else ():
                theirs = ReasenbergJones.of(ours.sequence, regime).counts(hours / 24, ours.counts.magnitudes)
                rows[-1][label] = scored(ours.table(theirs), came.m)["score"]
    return pd.DataFrame(rows)


def simulated() -> pd.DataFrame:
    """Each sequence draws its parameters from the generic prior, and loses events to its blind time."""
    rng, prior = np.random.default_rng(0), Prior.generic(ANYWHERE.etas)
    rows: list[dict[str, Any]] = []
    while len(rows) < SIMULATED:
        values = rng.multivariate_normal(prior.mean, prior.covariance)
        a_main, a = values[:2] + floor_shift(ANYWHERE.etas, 2.5)
        p, c, b, blind = values[2], 10 ** values[3], values[4], 10 ** values[5]
        ratio = np.log(10) * b * 10**a * 4.9 * ((365 + c) ** (1 - p) - c ** (1 - p)) / (1 - p)
        if ratio > 0.9 or (values < LOW).any() or (values > HIGH).any():
            continue
        hours = HOURS[len(rows) % len(HOURS)]
        t, m, seen = sequences.sequence(rng, rng.uniform(6, 7), hours / 24 + 7, a_main, a, p, c, b, blind)
        ours = forecast(sequences.frame(t[seen], m[seen]), sequences.ORIGIN, hours, 3.0, completeness=2.5)
        rows.append({"hours": hours, "model": "omori", **scored(ours.table(ours.counts), m[t > hours / 24])})
    return pd.DataFrame(rows)


def report(name: str, cases: pd.DataFrame) -> None:
    cases = cases.assign(
        below=cases["count"] < cases["low"],
        above=cases["count"] > cases["high"],
        brier=(cases["chance"] - cases["came"]) ** 2,
    )
    means = cases.groupby("model")[["holds", "below", "above", "score", "chance", "came", "brier"]].mean()
    print(f"\n{name}: {len(cases) // len(means)} cases", means.round(3).to_string(), sep="\n")
    print(cases.pivot_table("score", "model", "hours").round(3).to_string())
    if len(means) > 1:
        sums = cases.pivot_table("score", "shock", "model", "sum")[["omori", "Reasenberg-Jones"]].to_numpy()
        again = sums[np.random.default_rng(0).integers(len(sums), size=(5000, len(sums)))].sum(axis=1)
        without = sums.sum(axis=0) - sums
        low, high = np.quantile(1 - again[:, 0] / again[:, 1], [0.025, 0.975])
        gains = 1 - without[:, 0] / without[:, 1]
        print(
            f"The score is {1 - sums[:, 0].sum() / sums[:, 1].sum():.1%} lower: {low:.0%} to {high:.0%} when "
            f"shocks are resampled, and {gains.min():.1%} to {gains.max():.1%} without any one. The map "
            f"gains {cases['map_gain'].mean():.2f} nats per event over an even one."
        )
    for label in OTHER_REGIMES if name == "california" else ():
        print(f"Reasenberg-Jones with {label} scores {cases[label].mean():.3f}.")


def calibration(cases: pd.DataFrame) -> None:
    bins = pd.cut(cases["chance"], [0, 0.1, 0.3, 0.5, 0.7, 0.9, 1], include_lowest=True)
    table = cases.groupby(["model", bins]).agg(
        cases=("came", "size"), forecast=("chance", "mean"), came=("came", "mean")
    )
    print("\nThe chance of M5 or more in the week", table.round(2).to_string(), sep="\n")


def timings() -> None:
    for name, mainshock, issued in (
        ("california", "2019-07-06T03:19:53", "2019-07-06T04:19:53"),
        ("california", "1992-06-28T11:57:34", "1992-07-28"),
        ("tohoku", "2011-03-11T05:46:24", "2011-03-14"),
    ):
        arguments = catalog_of(name), mainshock, issued
        timed(f"{name} at {issued}, the forecast", lambda a=arguments: aftershocks(*a))  # type: ignore[misc]
        with tempfile.TemporaryDirectory() as folder:
            timed("  with its page", lambda a=arguments: aftershocks(*a).save(folder))  # type: ignore[misc]


def main(parts: list[str]) -> None:
    warnings.simplefilter("ignore", UserWarning)
    if "simulated" in parts:
        report("simulated", cases := simulated())
        calibration(cases)
    if "moderate" in parts:
        report("moderate", cases := real("california", moderate()))
        calibration(cases)
    results = {}
    for name in (name for name in CATALOGS if name in parts):
        results[name] = real(name)
        report(name, results[name])
    if results:
        report("all", together := pd.concat(results, names=["catalog", "case"]).reset_index())
        calibration(together)
        Path("results/benchmarks").mkdir(parents=True, exist_ok=True)
        together.drop(columns="case").to_csv("results/benchmarks/aftershocks.csv", index=False)
    if "timings" in parts:
        timings()


if __name__ == "__main__":
    main(sys.argv[1:] or ["simulated", "moderate", *CATALOGS, "timings"])
