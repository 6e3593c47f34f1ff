"""The classical methods on the SCEDC catalog and on degenerate ones, and the false alarms of their tests."""

import tempfile
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from timing import shared, timed

import omori
from omori.api.declustering import decluster
from omori.catalog.clean import clean
from omori.catalog.select import select
from omori.declustering.poisson import poisson_test
from omori.report.mainshocks import describe
from omori.report.section import Section
from omori.settings.declustering import method_settings

METHODS = ("gardner_knopoff", "gruenthal", "uhrhammer", "reasenberg", "nearest_neighbour")


def every_method(label: str, catalog: pd.DataFrame) -> None:
    for method in METHODS:
        flags = timed(f"{label}, {method}", partial(decluster, catalog, method), repeats=1)
        print(f"    {flags['mainshock'].sum():,} mainshocks of {len(flags):,}")


def degenerate(catalog: pd.DataFrame) -> None:
    """Catalogs on which a search by time alone, or by place alone, is quadratic."""
    first, count = catalog["time"].iloc[0], len(catalog)
    one_place = catalog.assign(longitude=-117.0, latitude=34.0)
    one_day = first + pd.to_timedelta(np.arange(count) * (86_400_000_000 // count), "us")
    every_method("One place", one_place)
    every_method("One instant", catalog.assign(time=first))
    every_method("One place and day", one_place.assign(time=one_day))
    every_method("One place, falling magnitudes", one_place.assign(magnitude=np.linspace(3, 0, count)))


def report_section(catalog: pd.DataFrame) -> None:
    selection = select(catalog, {})[0]
    methods = {"gardner_knopoff": ("gardner_knopoff", method_settings("gardner_knopoff", {}))}
    with tempfile.TemporaryDirectory() as folder, Section("Mainshocks", Path(folder, "section")) as section:
        timed("The default section and files", lambda: describe(section, selection, methods, {}), repeats=1)


def false_alarms() -> None:
    rng = np.random.default_rng(1)
    for n in (20, 100, 1000, 10_000):
        tests = [poisson_test(np.sort(rng.random(n)), 1) for _ in range(5000)]
        print(
            f"Poisson catalogs of {n:,} that fail: {np.mean([not test.passed for test in tests if test]):.1%}"
        )


def random_times(draws: int = 20) -> None:
    """Real epicentres and magnitudes with uniform times, where every event should be a mainshock."""
    rng = np.random.default_rng(1)
    for name, cutoff in ("california", 3), ("new-zealand", 4.7), ("tohoku", 4.9), ("global", 6):
        catalog = omori.read_catalog(shared(f"data/{name}.csv.gz")).query(f"magnitude >= {cutoff}")
        start, end = catalog["time"].min(), catalog["time"].max()
        shares: dict[str, list[float]] = {method: [] for method in METHODS}
        for _ in range(draws):
            times = start + (end - start) * pd.Series(rng.random(len(catalog)), catalog.index)
            for method in METHODS:
                shares[method].append(decluster(catalog.assign(time=times), method)["mainshock"].mean())
        for method, values in shares.items():
            print(f"{name}, random times, {method}: {np.mean(values):.1%}, at least {min(values):.1%}")


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    scedc = omori.read_catalog(shared("data/scedc-1981-2018.csv.gz"))
    for name in METHODS:  # compiles the kernels
        decluster(scedc[:100], name)
    every_method("SCEDC", scedc)
    earthquakes = clean(scedc).events
    report_section(earthquakes)
    degenerate(earthquakes)
    false_alarms()
    random_times()
