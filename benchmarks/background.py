"""The default background against the kernel one: random times, held-out years, sequences and known truths.

python benchmarks/background.py [random_times | held_out | sequences | truths] [KIND ...]
"""

import dataclasses
import sys
import warnings
from typing import Any

import numpy as np
from timing import shared

import omori
from omori.declustering.random_times import with_random_times
from omori.experiments.truths import Truth
from omori.models import model_class
from omori.settings import config
from omori.support.seeds import generator

CATALOGS = [("california", 4), ("new-zealand", 4.7), ("tohoku", 4.9), ("global", 6), ("california", 3)]
RIDGECREST, LANDERS = [-118, -117.2, 35.3, 36.3], [-117.2, -116, 33.7, 35]
SEQUENCES = [
    ("Ridgecrest, a week", RIDGECREST, "2019-07-04", "2019-07-11", 3),
    ("Ridgecrest, a month", RIDGECREST, "2019-07-04", "2019-08-04", 2.7),
    ("Ridgecrest, 2019", RIDGECREST, "2019-01-01", "2020-01-01", 2.7),
    ("Landers, to 1994", LANDERS, "1992-04-01", "1994-01-01", 3),
    ("Landers, to 2002", LANDERS, "1992-04-01", "2002-01-01", 3),
    ("Landers, from day 17", LANDERS, "1992-07-15", "1999-01-01", 2.7),
]
GAUSSIAN = {
    "kind": "retas",
    "days": 10_000,
    "region": [0, 500, 0, 500],
    "renewal": "gamma",
    "kappa": 1,
    "beta": 10,
    "p": 1.25,
    "c": 0.01,
    "A": 0.17,
    "alpha": 1.8,
    "b_value": 1,
    "sigma1_sq": 4,
    "sigma2_sq": 4,
}
"""The `faults` truth's productivity and decay, with aftershocks in a Gaussian of 2 km."""


def read(name: str) -> Any:
    return omori.read_catalog(shared(f"data/{name}.csv.gz"))


def random_times(kind: str) -> None:
    """The background's share, in ten draws of the times. The right answer is 1."""
    for name, cutoff in CATALOGS:
        catalog, shares = read(name), []
        real = omori.fit(catalog, "temporal_etas", min_magnitude=cutoff, start=catalog["time"].min()).model
        for draw in range(10 if real.n_events < 10_000 else 1):
            events = with_random_times(generator(1, name, draw), real.events, real.window.duration)
            null = model_class(kind).fit(events, real.window, config.model_settings(kind, {}))
            shares.append(
                f"{null.n_background / null.n_events:.1%}{'' if null.converged else ' (unsettled)'}"
            )
        print(f"{kind}, {name} from {cutoff}, {real.n_events} events:", *shares, flush=True)


def held_out(kind: str) -> None:
    """Fitted to the first three quarters of the time, and scored on the rest in nats per event."""
    for name, cutoff in CATALOGS[:4]:
        catalog = read(name)
        whole = omori.fit(catalog, "temporal_etas", min_magnitude=cutoff).model.window
        cut, end = whole.times(np.array([0.75, 1]) * whole.duration)
        assert whole.region is not None
        for background in ("kernel", "auto"):
            region = whole.region.bounds
            fit = omori.fit(
                catalog, kind, end=cut, region=region, min_magnitude=cutoff, background=background
            )
            print(
                f"{kind}, {name}, {background}: {fit.score(catalog, cut, end)['total']:.3f} nats,",
                f"{fit.n_background / fit.n_events:.1%} background,",
                f"ratio {fit.branching_ratio_in_window:.2f} ({fit.branching_ratio:.2f} over all lags)",
                flush=True,
            )


def sequences(kind: str) -> None:
    """Background counts where nearly everything is an aftershock."""
    catalog = read("comcat-california-1979-2019")
    for name, region, start, end, cutoff in SEQUENCES:
        selection: dict[str, Any] = {"region": region, "start": start, "end": end, "min_magnitude": cutoff}
        fits = {
            key: omori.fit(catalog, kind, background=key, **selection)
            for key in ("uniform", "kernel", "auto")
        }
        counts = ", ".join(f"{key} {fit.n_background:.0f}" for key, fit in fits.items())
        print(f"{kind}, {name}, {fits['auto'].n_events} events: {counts}", flush=True)


def truths(kind: str, replicates: int = 20) -> None:
    """The background count over the true one. Each replicate has faults of its own.

    `retas` chooses between two kernels, so it also gets the wrong one, and aftershocks that suit the other.
    """
    cases: list[tuple[int, str, dict]] = [(faults, "power-law", {}) for faults in (8, 0)]
    if kind == "retas":
        cases += [(faults, "power-law", {"spatial_kernel": "gaussian"}) for faults in (8, 0)]
        cases += [(faults, "Gaussian", {}) for faults in (8, 0)]
    gaussian = Truth.of(config.truth_settings(GAUSSIAN)).triggering
    for faults, aftershocks, given in cases:
        ratios, settings = [], config.model_settings(kind, given)
        for number in range(replicates):
            truth = Truth.of(config.truth_settings({"kind": "faults", "faults": faults, "layout": number}))
            if aftershocks == "Gaussian":
                truth = dataclasses.replace(truth, triggering=gaussian)
            drawn = truth.simulate(generator(1, "background", number))
            model = model_class(kind).fit(drawn.events, truth.window, settings)
            ratios.append(model.n_background / np.sum(drawn.parent == -1))
        error = np.std(ratios, ddof=1) / np.sqrt(replicates)
        print(
            f"{kind}, {faults} faults, {aftershocks} aftershocks, {given or 'defaults'}:",
            f"{np.mean(ratios):.3f} +- {error:.3f}",
            flush=True,
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    checks = {check.__name__: check for check in (random_times, held_out, sequences, truths)}
    for chosen in sys.argv[1:2] or checks:
        for kind in sys.argv[2:] or ("misd", "etas", "retas"):
            checks[chosen](kind)  # type: ignore[operator]
