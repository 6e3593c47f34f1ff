"""Other readings of three published numbers that omori misses: `python benchmarks/unexplained.py [TASK]`.

The tasks are `angle` (the chi-squared of Gordon 2017), `fault` (appendix E of Fox et al. 2016) and `waits`
(Table 4 of Stindl and Chen 2022). The first two use a plain iteration, which takes any angle or distance.
"""

import dataclasses
import sys
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from timing import shared

import omori
from omori.experiments.scores import area_under_roc
from omori.experiments.truths import Truth
from omori.kernels.threads import set_threads
from omori.models.misd.comparisons import pearson
from omori.models.retas.model import Retas
from omori.process.backgrounds.choice import background_estimator
from omori.settings import config
from omori.settings.papers import FOLDER, read_yaml
from omori.support.arrays import Floats
from omori.support.bins import bin_of
from omori.support.seeds import generator

Measure = Callable[[Floats, Floats, Floats], tuple[Floats, Any, Floats]]
"""From offsets and the parents' slopes: the distance to bin, the direction bin, and the r of 2 pi r."""


def papers_fit(paper: str, study: str, name: str, file: str) -> Any:
    own = read_yaml(FOLDER / paper / "paper.yaml")["studies"][study]
    selection = {key: value for key, value in own["catalog"].items() if key != "source"}
    catalog = omori.read_catalog(shared(f"data/{file}.csv.gz"))
    return omori.fit(catalog, projection="degrees", **selection, **own["models"][name]).model


def iterate(model: Any, measure: Measure, rings: Floats, floor: float, sides: int) -> tuple[float, Floats]:
    """The background count, and the pairs by distance and direction, with the model's other bins."""
    events, lags, slope = model.events, model.layout.lag_edges, np.tan(model.events.strike)
    size, floor = model.layout.magnitude_bin(events), max(floor, rings[1] * 1e-6)
    shape, rows = (len(lags) - 1, size.max() + 1, len(rings) - 1, sides), []
    for i, n in enumerate(np.searchsorted(events.t, events.t)):
        distance, side, r = measure(events.x[i] - events.x[:n], events.y[i] - events.y[:n], slope[:n])
        cell = bin_of(events.t[i] - events.t[:n], lags) * shape[1] + size[:n]
        cell = (cell * shape[2] + bin_of(np.maximum(distance, floor), rings)) * sides + side
        rows.append(sparse.csr_array(np.bincount(cell, 1 / np.maximum(r, floor), np.prod(shape))[None] * 1.0))
    sums = sparse.vstack(rows, "csr") * sides / (2 * np.pi)
    estimator = background_estimator(events, model.window, model.settings, False)
    chance, mass = (
        np.full(len(events), 0.5),
        model.pair_mass.sum(axis=(2, 3, 4))[..., None, None] * np.ones(shape),
    )
    mass /= shape[2] * sides
    for _ in range(300):
        g, h = mass.sum(axis=(1, 2, 3)) / np.diff(lags), mass.sum(axis=(0, 1)) / np.diff(rings)[:, None]
        kappa = mass.sum(axis=(0, 2, 3)) / np.bincount(size).clip(1)
        table, mu = (
            np.einsum("k,a,rd->kard", g, kappa, h).ravel() / mass.sum() ** 2,
            estimator.at_events(chance),
        )
        intensity = mu + sums @ table
        mass, change = (
            (table * (sums.T @ (1 / intensity))).reshape(shape),
            np.abs(mu / intensity - chance).max(),
        )
        chance = mu / intensity
        if change < 1e-3:
            break
    return float(chance.sum()), mass.sum(axis=(0, 1))


def package_bins(model: Any) -> Floats:
    """As in Gordon's R package, which floors distances at 1e-6 degrees."""
    return np.geomspace(1e-7, np.hypot(*model.window.plane.sides) + 0.5, len(model.layout.rings))


def angle() -> None:
    def true(dx: Floats, dy: Floats, slope: Floats) -> tuple[Floats, Any, Floats]:
        r = np.sqrt(dx * dx + dy * dy)
        return r, np.abs(dy - slope * dx) > np.abs(dx + slope * dy), r

    def printed(dx: Floats, dy: Floats, slope: Floats) -> tuple[Floats, Any, Floats]:
        r = np.sqrt(dx * dx + dy * dy)
        return r, np.abs(dy - slope * dx) > np.abs(dx), r

    model = papers_fit("gordon2017", "gordon2017-fits", "directions-2", "california")
    print(f"omori: {model.n_background:,.0f} background, {model.comparisons['direction']}")
    for measure in (true, printed):
        for name, rings, floor in (
            ("our", model.layout.rings, model.layout.min_distance),
            ("the package's", package_bins(model), 1e-6),
        ):
            count, pairs = iterate(model, measure, rings, floor, 2)
            tests = (pearson(pairs.T, np.ones(pairs.T.shape), free) for free in (False, True))
            print(
                f"{measure.__name__} angle, {name} bins: {count:,.0f} background; with level, then without:"
            )
            print(" ", *tests, f"{pairs[:, 1].sum() / pairs.sum():.0%} across", flush=True)


def fault() -> None:
    def across(dx: Floats, dy: Floats, slope: Floats) -> tuple[Floats, Any, Floats]:
        distance = np.abs(dy - slope * dx) / np.sqrt(1 + slope**2)
        return distance, 0, distance

    def over_epicentral(dx: Floats, dy: Floats, slope: Floats) -> tuple[Floats, Any, Floats]:
        return across(dx, dy, slope)[0], 0, np.sqrt(dx * dx + dy * dy)

    model = papers_fit("fox2016", "tohoku", "fault", "tohoku")
    print(f"omori: {model.n_background:,.0f} mainshocks, with a floor of {model.layout.min_distance:g}")
    ours = model.layout.rings, model.layout.min_distance
    for name, measure, rings, floor in (
        ("as omori", across, *ours),
        ("the package's bins", across, package_bins(model), 1e-6),
        ("a floor of 0.02 degrees", across, ours[0], 0.02),
        ("2 pi r from the epicentre", over_epicentral, *ours),
    ):
        print(f"{name}: {iterate(model, measure, rings, floor, 1)[0]:,.0f}", flush=True)


def waits(catalogs: int = 30) -> None:
    """The mean AUC by RETAS, by its filtered probabilities and by ETAS. Published: 0.885, 0.814 and 0.607."""
    stated = read_yaml(FOLDER / "stindl2022" / "paper.yaml")["anchors"]["truth"]
    readings: dict[str, tuple[dict, dict, int | None]] = {
        "as stated": ({}, {}, None),
        "zeta 0.5": ({}, {"zeta": 0.5}, None),
        "kappa 0.1": ({"kappa": 0.1, "beta": 10}, {}, None),
        "500 days": ({"days": 500}, {}, None),
        "times to 3 decimals": ({}, {}, 3),
    }
    for name, (other, own, decimals) in readings.items():
        truth, areas = (
            Truth.of(config.truth_settings(stated | {"days": 250, "kappa": 0.2, "beta": 5} | other)),
            [],
        )
        for number in range(catalogs):
            drawn = truth.simulate(generator(1, "waits", number))
            events = dataclasses.replace(drawn.events, t=drawn.events.t.round(decimals or 15))
            retas, etas = (
                Retas.fit(
                    events,
                    truth.window,
                    config.model_settings("retas", {"zeta": 1.5, **own, **law}),
                    errors=False,
                )
                for law in ({}, {"renewal": "exponential"})
            )
            chances = retas.p_background, retas.p_filtered(as_published=True), etas.p_background
            areas.append([area_under_roc(one, drawn.parent == -1) for one in chances])
        print(name, np.mean(areas, 0).round(3), "+-", (np.std(areas, 0) / catalogs**0.5).round(3), flush=True)


if __name__ == "__main__":
    set_threads(1)
    warnings.simplefilter("ignore", UserWarning)
    tasks: dict[str, Callable[[], None]] = {"angle": angle, "fault": fault, "waits": waits}
    for task in sys.argv[1:] or tasks:
        tasks[task]()
