"""Whether forecasts hold on catalogs that are simulated from a known model, and then fitted.

python benchmarks/forecast_calibration.py [FITS] [SCENARIO...]

Each fit is set against several futures of the true process. The errors are standard errors over the fits,
which are independent as the futures of one fit are not.
"""

import sys
import time
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.evaluation.candidates import Candidate
from omori.evaluation.catalog_tests import catalog_tests
from omori.evaluation.comparison import compare
from omori.forecast.direct import make_forecast
from omori.models import model_class
from omori.process.backgrounds.grid import GridBackground
from omori.process.magnitudes import GutenbergRichter
from omori.process.simulator import Cascade
from omori.process.triggering.power_law import PowerLawTriggering
from omori.settings import config
from omori.support.errors import OmoriError

DAYS, AHEAD = 1000, 500
REGION = Region.box(0, 4, 0, 4)
WINDOW = Window.planar(DAYS, REGION, 0.0)
TRUTH = Cascade(
    GridBackground(REGION, np.array([[0.02], [0.005]])).mainshocks,
    PowerLawTriggering(0.3, 1.2, 1.3, 0.02, 0.002, 2.0),
    GutenbergRichter(0, 1, 4),
    REGION,
)
"""Some 450 events in 1,000 days, with a branching ratio of 0.62."""
GRID = {"background": "grid", "grid": [2, 1]}
SCENARIOS: dict[str, tuple[str, dict[str, Any], int]] = {
    "etas": ("etas", GRID, 1),
    "misd": ("misd", {}, 1),
    "etas-series": ("etas", GRID, 10),
}
"""The kind, its settings, and the windows in the 500 days."""
COUNTED, TESTED = 100, 4  # futures of each fit


def forecast(model: Any, catalog: pd.DataFrame, seed: int, windows: int, uncertainty: bool = True) -> Any:
    settings: dict[str, Any] = {
        "start": DAYS,
        "end": DAYS + AHEAD,
        "step": AHEAD / windows,
        "uncertainty": uncertainty,
    }
    settings |= {
        "simulations": 1000 if windows == 1 else 400,
        "cell_size": 0.5,
        "smoothing": {"bandwidth": 0},
    }
    return make_forecast(model, catalog, (seed,), **settings)


def futures(rng: np.random.Generator, past: Events, n: int) -> Iterator[Events]:
    drawn = TRUTH.sampler(DAYS, DAYS + AHEAD, past)(rng, n)
    for number in range(n):
        events = drawn.events[drawn.catalog == number]
        yield events[np.argsort(events.t)]


def fitted(seed: int, kind: str, settings: dict[str, Any]) -> tuple[np.random.Generator, Events, Any]:
    rng = np.random.default_rng(seed)
    past = TRUTH.simulate(rng, 0, DAYS).events
    return rng, past, model_class(kind).fit(past, WINDOW, config.model_settings(kind, settings))


def trial(seed: int, kind: str, settings: dict[str, Any], windows: int) -> dict[str, float]:
    """The share of one fit's futures that its ranges hold, and that each test rejects."""
    rng, past, model = fitted(seed, kind, settings)
    later = list(futures(rng, past, COUNTED if windows == 1 else 1))  # a series sees its one future
    catalog = WINDOW.frame(Events.join([past, later[0]]))
    made = forecast(model, catalog, seed, windows)
    counts = np.array([np.histogram(events.t, made.times)[0] for events in later])

    def held(one: Any) -> float:
        low, high = one.table().groupby("window").head(1)[["low", "high"]].to_numpy().T
        return float(np.mean((low <= counts) & (counts <= high)))

    shares = {"ranges hold": held(made)}
    shares["without uncertainty"] = held(forecast(model, catalog, seed, windows, uncertainty=False))
    candidate = Candidate.of_forecast("", made)
    tests = [catalog_tests(rng, candidate, candidate.targets(WINDOW.frame(one)))[0] for one in later[:TESTED]]
    return shares | {name: float(np.mean([one[name].rejected for one in tests])) for name in tests[0]}


def calibration(name: str, fits: int) -> None:
    rows, refused, began = [], 0, time.process_time()
    for seed in range(fits):
        try:
            rows.append(trial(seed, *SCENARIOS[name]))
        except OmoriError:
            refused += 1
    table = pd.DataFrame(rows)
    print(f"{name}: {len(table)} fits, {refused} refused, {time.process_time() - began:.0f} s of CPU")
    for column in table:
        print(f"  {column}: {table[column].mean():.1%} ± {table[column].sem():.1%}", flush=True)


def gains(n: int) -> None:
    """One forecast against a uniform one. The true gain is that of all the futures together."""
    rng, past, model = fitted(0, "etas", GRID)
    ours = Candidate.of_forecast("", forecast(model, WINDOW.frame(past), 0, 1))
    pairs: list[Any] = [
        compare(rng, ours, ours.uniform(), WINDOW.frame(one), voronoi_cells=1)
        for one in futures(rng, past, n)
    ]
    true = np.average([pair.gain.value for pair in pairs], weights=[pair.n_events for pair in pairs])
    blocks = np.mean([pair.gain.lower <= true <= pair.gain.upper for pair in pairs])
    t_test = np.mean([pair.gain.t_lower <= true <= pair.gain.t_upper for pair in pairs])
    print(
        f"gains, {n} futures: the interval holds the true gain in {blocks:.1%}, the T test's in {t_test:.1%}"
    )


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 100
    warnings.simplefilter("ignore", UserWarning)
    for scenario in sys.argv[2:] or [*SCENARIOS, "gains"]:
        gains(4 * count) if scenario == "gains" else calibration(scenario, count)
