"""ETAS and the hybrid kernel: the peers' values, timings, and recovery from simulations.

python benchmarks/etas.py [peers] [tohoku] [hybrid] [recovery]
"""

import sys
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from timing import shared, timed

import omori
from omori.kernels.threads import set_threads
from omori.models.etas.fitting import Likelihood
from omori.uncertainty.bootstrap import replicate

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from epidemic import cases

LIKELIEST = {"missed_events": "none", "prior": "none"}
DESIGNS = [(None, "", 200), *((name, "uniform", 200) for name in cases.IN_SPACE), ("scaled", "kernel", 100)]
"""The spatial kernel, the background that is fitted, and the number of catalogs."""


def show(table: Any) -> None:
    print(pd.DataFrame(table).to_string(float_format="{:.7g}".format), end="\n\n", flush=True)


def peers() -> None:
    """SAPP's exact fits, and the ETAS package's fit to Iran."""
    reference = shared("reference")
    miyagi = [("main2003JUL26", "exact_mu_start_1"), ("main2003JUL26", "exact_doc_start")]
    for name, case in [("tohoku", "exact_M45"), *miyagi]:
        events, window, settings, peer = cases.sapp(reference, name, case)
        work = partial(cases.fit, "temporal_etas", events, window, **settings | LIKELIEST)
        model = timed(f"temporal ETAS, {name}, {len(events):,} events", work, repeats=5)
        ours = model.parameters | {"log-likelihood": model.log_likelihood}
        table = pd.DataFrame({"omori": ours, "SAPP": peer["param"] | {"log-likelihood": -peer["neg_loglik"]}})
        show(table.assign(relative=table["omori"] / table["SAPP"] - 1))

    events, window, settings, peer = cases.iran(reference)
    model = timed("space-time ETAS, Iran", partial(cases.fit, "etas", events, window, **settings))
    likelihood = Likelihood(events, window, model.settings)
    likelihood.density = np.array(peer["u_at_events"]) * window.duration / peer["integ0"]
    at_theirs = likelihood(np.array(list(peer["values"].values())))[0]
    print(f"log-likelihood: ETAS {peer['loglik']:.5f}; omori at that fit {at_theirs:.5f}", end="; ")
    print(f"omori at its own {model.log_likelihood:.5f}")
    estimate = model.estimate
    table = pd.DataFrame({"omori": estimate.values, "ETAS": peer["values"], "se": estimate.standard_errors})
    show(table.assign(in_errors=(table["omori"] - table["ETAS"]) / table["se"]))


def tohoku() -> None:
    """Each spatial kernel on the JMA catalog, and the cost of a bootstrap replicate."""
    catalog, selection = cases.tohoku_jma(shared("data"))
    omori.fit(catalog, "etas", **selection | {"min_magnitude": 6})  # compiles
    fits = {"temporal_etas": partial(omori.fit, catalog, "temporal_etas", **selection)}
    for kernel in cases.IN_SPACE:
        fits[kernel] = partial(omori.fit, catalog, "etas", spatial_kernel=kernel, **selection)
    table = {}
    for name, work in fits.items():
        model: Any = timed(f"{name}, tohoku-jma", work, repeats=1).model
        bootstrap = timed("  three replicates", partial(replicate, model, 1, name, range(3)), repeats=1)
        print(
            f"  {bootstrap.failed} failed, {bootstrap.unconverged} unconverged", *model.warnings, sep="\n  "
        )
        summary = model.summary()
        shown = ["n_background", "branching_ratio", "branching_ratio_in_window", "log_likelihood", "aic"]
        table[name] = model.parameters | {key: summary[key] for key in shown}
    show(table)


def hybrid() -> None:
    """Table 2 of Adelfio and Ogata (2010), and its ranking under other splits."""
    catalog, selection = cases.tohoku_jma(shared("data"))
    omori.fit(catalog, "hybrid_kernel", **selection | {"min_magnitude": 6})  # compiles
    for seed in range(1, 6):
        work = partial(omori.fit, catalog, "hybrid_kernel", seed=seed, **selection)
        model: Any = timed(f"hybrid kernel, tohoku-jma, seed {seed}", work, repeats=1)
        rows = {name: {"score": fit.log_likelihood} | fit.values for name, fit in model.candidates.items()}
        show(pd.DataFrame(rows).T.sort_values("score", ascending=False))
    timed("40 x 60 x 400 voxels", model.voxels, repeats=1)


def recovery() -> None:
    """Fits to a model's own simulations, and how often 1.96 standard errors reach the truth.

    The intervals are on the scale that is searched: log(q - 1), alpha, gamma, and the logarithm of the rest.
    """
    set_threads(1)
    for kernel, background, count in DESIGNS:
        truth = cases.known(kernel, days=5000.0)
        settings = {"spatial_kernel": kernel, "background": background} if kernel else {}
        fits = [
            cases.fit(truth.kind, cases.draw(truth, seed).events, truth.window, **settings)
            for seed in range(count)
        ]
        values = pd.DataFrame([fit.estimate.values for fit in fits])
        errors = pd.DataFrame([fit.estimate.standard_errors for fit in fits], dtype=float)
        true = pd.Series(truth.estimate.values)
        origin = pd.Series({name: float(name == "q") for name in values})
        gap = np.log((values - origin) / (true - origin)) * (values - origin)
        linear = values.columns.intersection(["alpha", "gamma"])
        gap[linear] = (values - true)[linear]
        size, converged = np.mean([fit.n_events for fit in fits]), sum(fit.converged for fit in fits)
        print(f"{truth.kind} {settings}: {count} catalogs of {size:.0f} events, {converged} converged")
        spread = {"sd": values.std(), "se": errors.mean(), "coverage": (gap.abs() < 1.96 * errors).mean()}
        show({"truth": true, "mean": values.mean()} | spread)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (peers, tohoku, hybrid, recovery)}
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
