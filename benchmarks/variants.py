"""Direction and classes: `python benchmarks/variants.py [TASK [REPLICATES]]`.

The tasks are `speed`, `recovery`, `alarms`, `rotation`, `significance` and `mapped`.
`recovery` repeats the three simulations of Gordon (2017), section 2.2.3. The error of an estimate of h is
half the sum over bins of its distance from the true probability: 0 if they agree, 1 if they share none.
"""

import dataclasses
import sys
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from timing import shared, timed

import omori
from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.select import select
from omori.catalog.window import Window
from omori.experiments.truths.shaped import Normal
from omori.models.misd.model import Misd
from omori.papers.gordon2017.lags import fit
from omori.process.backgrounds.grid import GridBackground
from omori.process.magnitudes import GutenbergRichter
from omori.process.simulator import Cascade, fixed_mainshocks
from omori.process.triggering.given_strikes import GivenStrikes
from omori.process.triggering.power_law import PowerLawTriggering
from omori.process.triggering.strikes import StrikeField
from omori.support.arrays import Floats
from omori.support.seeds import generator

DAYS, MAINSHOCKS, TURN = 5000.0, 500, 5 * np.pi / 12
NARROW = PowerLawTriggering(A=0.322, alpha=1.0, p=1.5, c=0.0353, d=0.00171, q=1.96)
WIDE = dataclasses.replace(NARROW, d=0.0501, q=2.721)
EDGES = np.append(0, np.geomspace(0.02, 1.5, 10))
SETTINGS: dict[str, Any] = {
    "background": "uniform",
    "distance_bins": EDGES.tolist(),
    "lag_bins": 8,
    "max_lag": 500,
}
METHODS = "pooled", "orthogonal", "regression"
Offsets = Callable[[np.random.Generator, Events], tuple[Floats, Floats]]


@dataclasses.dataclass
class Spread:
    """NARROW's productivity and lags, with other offsets."""

    offsets: Offsets

    def __getattr__(self, name: str) -> Any:
        return getattr(NARROW, name)


elongated = Normal(0.15, 0.05, np.degrees(TURN)).offsets


def curved(rng: np.random.Generator, parents: Events) -> tuple[Floats, Floats]:
    """The same normal, along circles about the middle of the region."""
    dx, dy = elongated(rng, parents)
    offset = (dx + 1j * dy) * np.exp(1j * (np.arctan2(parents.y - 5, parents.x - 5) + np.pi / 2 - TURN))
    return offset.real, offset.imag


def mixed(is_wide: Callable[[Events], Any]) -> Offsets:
    def offsets(rng: np.random.Generator, parents: Events) -> tuple[Floats, Floats]:
        dx, dy = np.where(is_wide(parents), WIDE.offsets(rng, parents), NARROW.offsets(rng, parents))
        return dx, dy

    return offsets


def simulate(
    rng: np.random.Generator, offsets: Offsets, width: float = 6, height: float = 4
) -> tuple[Events, Window]:
    region = Region.box(0, width, 0, height)
    background = GridBackground(region, np.full((1, 1), MAINSHOCKS / DAYS / region.area))
    spread: Any = Spread(offsets)
    mainshocks = background.mainshocks(rng, 1, 0, DAYS)[0]
    simulation = Cascade(fixed_mainshocks(mainshocks), spread, GutenbergRichter(0, 1, 4), region).simulate(
        rng, 0, DAYS
    )
    return simulation.events, Window.planar(DAYS, region, 0.0)


def error(ours: Floats, truth: Floats) -> Floats:
    return np.abs(ours - truth / truth.sum()).sum(axis=(-2, -1)) / 2


def recovery(replicates: int = 200) -> None:
    dx, dy = elongated(generator(1, "truth"), Events.of(np.zeros(2_000_000)))
    angle = np.arccos(np.abs(np.cos(np.arctan2(dy, dx) - TURN)))
    normal = np.histogram2d(np.hypot(dx, dy), angle, [EDGES, np.linspace(0, np.pi / 2, 7)])[0]
    narrow, wide = (np.diff(law.distance_cdf(EDGES))[:, None] for law in (NARROW, WIDE))
    found: dict[str, tuple[Floats, list[Floats]]] = {}

    def keep(name: str, truth: Floats, estimate: Floats) -> None:
        found.setdefault(name, (truth, []))[1].append(estimate)

    def h(events: Events, window: Window, **settings: Any) -> Floats:
        return fit("misd", events, window, **SETTINGS, **settings).triggering.space_mass

    for number in range(replicates):
        events, window = simulate(generator(1, "direction", number), elongated, 10, 10)
        known = dataclasses.replace(events, strike=np.full(len(events), TURN))
        keep("normal, true strike", normal, h(known, window, direction_bins=6)[0])
        for method in METHODS:
            keep(
                f"normal, {method}",
                normal,
                h(events, window, direction_bins=6, strikes={"method": method})[0],
            )
        keep("normal, isotropic fit", normal, h(events, window)[0].repeat(6, axis=1) / 6)
        data = simulate(generator(1, "curved", number), curved, 10, 10)
        for method in METHODS:
            keep(f"curved, {method}", normal, h(*data, direction_bins=6, strikes={"method": method})[0])
        data = simulate(generator(1, "magnitude", number), mixed(lambda parents: parents.m > 1))
        small, large = h(*data, classes={"magnitude": 1})
        data = simulate(generator(1, "region", number), mixed(lambda parents: parents.y <= 2))
        south, north = h(*data, classes={"latitude": 2})
        for row in [("M <= 1", narrow, small), ("M > 1", wide, large), ("north", narrow, north)]:
            keep(*row)
        keep("south", wide, south)
    for name, (truth, estimates) in found.items():
        each, mean = error(np.array(estimates), truth), error(np.mean(estimates, axis=0), truth)
        print(f"{name}: error of the mean {mean:.3f}, of one fit {each.mean():.3f} (sd {each.std():.3f})")


def alarms(replicates: int = 200) -> None:
    """Each catalog draws one null catalog, and its bootstrap p-value is its rank among all of those."""
    two = {"direction_bins": 2}
    rows = []
    cases: list[tuple[str, Offsets, float, dict[str, Any]]] = [
        ("isotropic", NARROW.offsets, 0.0, {**two, "classes": {"magnitude": 1, "latitude": 2}}),
        ("isotropic, earlier only", NARROW.offsets, 0.0, {**two, "strikes": {"earlier_only": True}}),
        ("isotropic, strikes from smaller events", NARROW.offsets, 0.3, two),
        ("isotropic, earlier and smaller", NARROW.offsets, 0.3, {**two, "strikes": {"earlier_only": True}}),
        ("elongated", elongated, 0.0, two),
    ]
    for name, offsets, lowest, settings in cases:
        settings = omori.settings.config.model_settings("misd", SETTINGS | settings)
        for number in range(replicates):
            rng = generator(1, name, number)
            events, window = simulate(rng, offsets)
            model = Misd.fit(events[events.m >= lowest], window, settings, events)
            null = model.refit_null(rng).tests()
            rows += [
                (name, key, test.p_value, test.score, null[key]) for key, test in model.comparisons.items()
            ]
    table = pd.DataFrame(rows, columns=["catalogs", "test", "p", "score", "null"])
    for key, part in table.groupby(["catalogs", "test"], sort=False):
        nominal, ranked = (part["p"] <= 0.05).mean(), (part["score"] > part["null"].quantile(0.95)).mean()
        print(f"{key}: rejected at 5% by the nominal p-value {nominal:.1%}, by the bootstrap {ranked:.1%}")


def rotation(replicates: int = 20) -> None:
    """The region is a disc, so that it turns with the events."""
    ring = 5 * np.exp(2j * np.pi * np.arange(25) / 24)
    window = Window.planar(DAYS, Region((np.column_stack([ring.real, ring.imag]).round(12),)), 0.0)
    changes: dict[tuple[str, int], list[Floats]] = {}
    for number in range(replicates):
        events = simulate(generator(1, "rotation", number), elongated, 10, 10)[0]
        places = events.x - 5 + 1j * (events.y - 5)
        inside = window.plane.contains(places.real, places.imag)
        for method in METHODS:
            fits = {}
            for degrees in (0, 30, 105):
                turned = places * np.exp(1j * np.radians(degrees))
                moved = dataclasses.replace(events, x=turned.real, y=turned.imag)[inside]
                model = fit("misd", moved, window, **SETTINGS, direction_bins=6, strikes={"method": method})
                fits[degrees] = model.triggering.space_mass[0]
                changes.setdefault((method, degrees), []).append(error(fits[degrees], fits[0]))
    for (method, degrees), change in changes.items():
        if degrees:
            print(
                f"{method}, turned {degrees} degrees: mean {np.mean(change):.2g}, most {np.max(change):.2g}"
            )


def california() -> Callable[..., Any]:
    """Fits the catalog of Gordon (2017), section 2.3, with further settings."""
    warnings.simplefilter("ignore", UserWarning)
    catalog = omori.read_catalog(shared("data/california.csv.gz"))
    study: dict[str, Any] = {
        "end": "2005-08-24",
        "region": [-127, -112, 29, 44],
        "min_magnitude": 3,
        "max_depth": 30,
    }
    study |= {"projection": "degrees", "bandwidth": 0.08, "edge_correction": False}
    study |= {"lag_bins": 25, "distance_bins": 25, "magnitude_bins": 8}
    return partial(omori.fit, catalog, "misd", **study)


def significance(replicates: int = 19) -> None:
    """California's comparisons, among those of catalogs with one h for all."""
    classes = {"faults": shared("data/california-faults.geojson")}
    model = california()(direction_bins=2, classes=classes, strikes={"method": "orthogonal"})
    null = pd.DataFrame(
        model.refit_null(generator(1, "california", n)).comparisons for n in range(replicates)
    )
    for name, test in model.comparisons.items():
        higher = sum(other.score >= test.score for other in null[name])
        lowest, highest = np.quantile([other.chi_squared for other in null[name]], [0, 1])
        print(f"{name}: {test}, p {(1 + higher) / (1 + replicates):.2f}, null {lowest:.0f} to {highest:.0f}")


def mapped() -> None:
    """California's estimated strikes against the USGS's traces, for events of M 3 within 2 km of one."""
    warnings.simplefilter("ignore", UserWarning)
    catalog = omori.read_catalog(shared("data/california.csv.gz"))
    selection = select(catalog, {"region": [-127, -112, 29, 44]}, "km")[0]
    events, window = selection.events, selection.window
    faults = GivenStrikes.of(window, {"faults": shared("data/california-faults.geojson")}, 2.0)
    assert faults is not None
    near = events[(events.m >= 3) & faults.reaches(events.x, events.y)]
    true = faults.over(near.x, near.y, 0 * near.x)
    for method in METHODS:
        field = StrikeField.of(
            events, window, {"method": method, "min_neighbours": 10, "earlier_only": False}
        )
        lines: Any = timed(method, partial(field.lines, near.x, near.y), repeats=1)
        off = np.degrees(np.arccos(np.abs(np.cos(lines.strike - true))))
        pool = f", in pools of {field.pool_size}" * (method == "pooled")
        print(
            f"  {len(near):,} events: median {np.median(off):.1f}°, {np.mean(off < 20):.0%} within 20°{pool}"
        )


def speed() -> None:
    """Times include the selection and the strikes."""
    fit_california = california()
    variants: dict[str, dict[str, Any]] = {
        "isotropic": {},
        "2 directions": {"direction_bins": 2},
        "20 directions": {"direction_bins": 20},
        "2 directions, by fault": {
            "direction_bins": 2,
            "classes": {"faults": shared("data/california-faults.geojson")},
        },
    }
    for label, settings in variants.items():
        work = partial(fit_california, **settings)
        model: Any = timed(f"California, {label}", work, 2, repeats=1 if settings else 2)
        print(f"  {model.n_background / model.n_events:.1%} background of {model.n_events:,}")
        print(f"  {model.details()['power_law']} {model.comparisons}")


if __name__ == "__main__":
    tasks: dict[str, Any] = {
        task.__name__: task for task in (speed, recovery, alarms, rotation, significance, mapped)
    }
    tasks[sys.argv[1] if sys.argv[1:] else "speed"](*map(int, sys.argv[2:]))
