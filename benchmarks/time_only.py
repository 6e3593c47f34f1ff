"""The estimators of time alone: `python benchmarks/time_only.py [speed | accuracy [REPLICATES]]`.

`accuracy` simulates the four densities of Gordon (2017), section 3.4. The error of an estimate of g is half
its integrated absolute difference from the truth: 0 if they agree, and 1 if they share no mass.
"""

import sys
import time
import warnings
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats
from timing import shared, timed

import omori
from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.models.analytic import stable
from omori.models.analytic.system import System
from omori.papers.gordon2017.lags import DENSITIES, Triggering, by_equation, by_iteration, fit, simulate
from omori.support.arrays import Floats
from omori.support.seeds import generator


def error(edges: Floats, g: Floats, density: Any) -> float:
    grid = np.union1d(edges, density.ppf(np.linspace(0, 1, 2000, endpoint=False)))
    ours = np.interp(grid, edges, np.append(0, np.cumsum(g * np.diff(edges))))
    return float(np.abs(np.diff(ours - density.cdf(grid))).sum() + density.sf(grid[-1])) / 2


def estimates(events: Events, window: Window) -> dict[str, Any]:
    """For each estimator, a function that gives its edges, g and K."""
    last = np.diff(events.t).max()

    analytic, misd = partial(by_equation, events, window), partial(by_iteration, events, window)

    def smooth() -> tuple[Floats, Floats, float]:
        system = System.of(events, window.duration)
        curve = system.curve(stable.estimate(system)[0], None, None)
        return system.edges, curve.g, curve.K

    return {
        "published, n/4 bins": lambda: analytic(smoothing="bins"),
        "published, n/20 bins": lambda: analytic(smoothing="bins", bandwidth=len(events) / 20),
        "published, days": lambda: analytic(smoothing="days"),
        "stable": smooth,
        "MISD, same lags": lambda: misd(max_lag=last),
        "MISD, defaults": misd,
    }


def accuracy(replicates: int = 50) -> None:
    rows = []
    for days, count in [(1e5, replicates), (1e6, replicates // 10)]:
        for name, density in DENSITIES.items():
            for number in range(count):
                data = simulate(generator(1, name, int(days), number), Triggering(density, 0.3), days)
                for estimator, estimate in estimates(*data).items():
                    start = time.process_time()
                    edges, g, K = estimate()
                    spent = time.process_time() - start
                    rows.append((int(days), name, estimator, error(edges, g, density), K, 1000 * spent))
    table = pd.DataFrame(rows, columns=["days", "density", "estimator", "error", "K", "cpu_ms"])
    summary = table.groupby(["days", "density", "estimator"], sort=False).agg(
        curves=("error", "count"),
        error=("error", "mean"),
        error_sd=("error", "std"),
        K=("K", "mean"),
        K_sd=("K", "std"),
        cpu_ms=("cpu_ms", "median"),
    )
    print(summary.round(3).to_string())


def speed() -> None:
    events, window = simulate(generator(1, "speed"), Triggering(stats.lomax(0.5, scale=2), 0.33, 1.0), 4.3e6)
    for background in ("constant", "kernel"):
        label = f"temporal_misd, {len(events):,} events, {background} background"
        print(timed(label, partial(fit, "temporal_misd", events, window, background=background), 2))
    warnings.simplefilter("ignore", UserWarning)
    for name in ("loma-prieta", "meningococcal"):
        catalog = omori.read_catalog(shared(f"data/{name}.csv.gz"))
        selection: dict[str, Any] = {"min_magnitude": 2.1} if name == "loma-prieta" else {}
        fits: list[tuple[str, dict[str, Any]]] = [
            ("temporal_misd", {}),
            ("temporal_misd", {"magnitude_bins": 1}),
            ("analytic", {}),
        ]
        for kind, settings in fits:
            work = partial(omori.fit, catalog, kind, **selection, **settings)
            model = timed(f"{kind} {settings}, {name}", work, 2, repeats=2)
            print(model, *model.warnings, sep="\n  ")


if __name__ == "__main__":
    accuracy(*map(int, sys.argv[2:])) if sys.argv[1:2] == ["accuracy"] else speed()
