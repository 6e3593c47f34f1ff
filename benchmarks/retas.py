"""RETAS: `python benchmarks/retas.py [speed | values | recovery [CATALOGS]]`.

`values` sets the New Zealand fit beside the paper's, and the likelihood and bandwidths beside those of
RHawkes and ks. `recovery` fits simulations of section 4.1 of Stindl and Chen (2022), over 500 days:
CATALOGS with the background known, and a quarter as many with it estimated.
"""

import json
import sys
import time
from typing import Any

import numpy as np
import pandas as pd
from timing import shared, timed

import omori
from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.experiments.truths import Truth
from omori.kernels.threads import set_threads
from omori.models.retas.bandwidth import plug_in_matrix
from omori.models.retas.likelihood import NAMES, Likelihood
from omori.models.retas.model import Retas
from omori.settings import config
from omori.support.seeds import generator

NEW_ZEALAND: dict[str, Any] = {
    "start": "1980-01-01",
    "end": "2020-01-01",
    "region": [165, 180, -48, -35],
    "min_magnitude": 5,
    "projection": "degrees",
}
PAPER_ZETAS = [0.1, 0.25, 0.5, 1, 2, 3, 4]
PAPER_MATRIX = [[0.176, 0.135], [0.135, 0.118]]
PAPER_ESTIMATES = [0.848, 27.25, 1.115, 0.0045, 0.0172, 0.00911, 0.264, 1.506]
TRUTH = dict(zip(NAMES, [0.8, 1.25, 1.2, 0.01, 0.01, 0.02, 0.5, 1.0], strict=True))
SIMULATION_ZETAS = [0.5, 1, 1.5, 2, 2.5, 3]


def new_zealand(**settings: Any) -> Any:
    catalog = omori.read_catalog(shared("data/new-zealand.csv.gz"))
    return lambda: omori.fit(catalog, "retas", **NEW_ZEALAND, **settings).model


def simulated_fit(number: int, days: float, known: bool, errors: bool = True, **settings: Any) -> Retas:
    plane = {"days": days, "region": [-30, 30, -30, 30], "mainshock_variances": [0.05, 0.10]}
    laws: dict[str, Any] = {"kind": "retas", "renewal": settings.get("renewal"), "b_value": 5 / np.log(10)}
    truth = Truth.of(config.truth_settings(TRUTH | plane | laws))
    events, settings = (
        truth.simulate(generator(1, "retas", number)).events,
        config.model_settings("retas", {"spatial_kernel": "gaussian", **settings}),
    )
    return Retas.fit(events, truth.window, settings, truth.background if known else None, errors)


def speed() -> None:
    table = pd.read_csv(shared("reference/tohoku_jma_1926_1995.csv"))
    events = Events.of(table["t_days"], table["lon"], table["lat"], table["mag"])
    window, settings = Window.planar(25_567, Region.box(141, 145, 36, 42), 4.5), {"zeta": 1}
    model = Retas.fit(events, window, config.model_settings("retas", settings), errors=False)
    nu = model.background.density(events.x, events.y)
    label = f"one likelihood with its gradient, {len(events):,} events, at the estimates (RHawkes: 8.1 s)"
    fresh = [Likelihood(events, window, False, 4.5) for _ in range(5)]  # each keeps its last rates
    timed(label, lambda: fresh.pop()(model.parameters, nu), repeats=5)
    timed("their plug-in bandwidth matrix (ks: 2.3 s)", lambda: plug_in_matrix(events.x, events.y))
    timed("New Zealand over seven zetas", new_zealand(zeta=PAPER_ZETAS))
    timed("simulate and fit 250 days, known background", lambda: simulated_fit(0, 250, True))
    timed("the same, one zeta, no standard errors", lambda: simulated_fit(0, 250, False, False, zeta=1.5))
    timed("simulate and fit 500 days, known background", lambda: simulated_fit(0, 500, True))
    timed("the same, six zetas", lambda: simulated_fit(0, 500, False, zeta=SIMULATION_ZETAS))


def values() -> None:
    model = new_zealand(bandwidth_matrix=PAPER_MATRIX, zeta=1)()
    print(f"New Zealand with the paper's matrix: {model}")
    columns = {"ours": model.parameters, "error": model.estimate.standard_errors}
    print(pd.DataFrame(columns).assign(paper=PAPER_ESTIMATES).to_string(float_format="{:.4g}".format))
    model = new_zealand(zeta=PAPER_ZETAS)()
    print(f"With the plug-in matrix {np.round(model.settings['bandwidth_matrix'], 3).tolist()}:")
    print(pd.DataFrame(model.smoothing).drop(columns=["parameters", "standard_errors"]).round(3).to_string())

    outputs = json.loads(shared("reference/rhawkes_mllRH.json").read_text())["outputs"]
    events = Events.of(pd.read_csv(shared("reference/rhawkes_quake.csv"))["t_days"], 0, 0, 0)
    window = Window.planar(outputs["cens"], Region.box(-9, 9, -9, 9))
    for law in ("gamma", "weibull"):
        for case in outputs[f"omori_{law}"]:
            kappa, beta, c, ratio = case["par"]  # with every event at one place, where f = nu = 1
            given = dict(zip(NAMES, [kappa, beta, 1.2, c, 0.5 / np.pi, 0.5 / np.pi, ratio, 0], strict=True))
            ours = Likelihood(events, window, law == "weibull", 0.0)(given, np.ones(len(events)))
            print(f"RHawkes, {law} {case['par']}: differs by {ours.log_likelihood + case['neg_loglik']:.1e}")

    for name, case in json.loads(shared("reference/ks_Hpi.json").read_text())["cases"].items():
        x, y = pd.read_csv(shared(f"reference/{case['input']}")).to_numpy().T
        for like_ks in (True, False):
            error = np.abs(plug_in_matrix(x, y, like_ks) / case["H_default"] - 1).max()
            print(f"ks, {name}, like_ks={like_ks}: entries differ by up to {error:.1%}")


def recovery(catalogs: str = "200") -> None:
    set_threads(1)
    designs: dict[str, tuple[bool, dict[str, Any]]] = {
        "gamma waits, known background": (True, {}),
        "Weibull waits, known background": (True, {"renewal": "weibull"}),
        "gamma waits, zeta by AICc": (False, {"zeta": SIMULATION_ZETAS}),
    }
    for label, (known, settings) in designs.items():
        began = time.process_time()
        fits = [
            simulated_fit(number, 500, known, **settings)
            for number in range(int(catalogs) // (1 if known else 4))
        ]
        estimates = pd.DataFrame([fit.parameters for fit in fits])
        errors = pd.DataFrame([fit.estimate.standard_errors for fit in fits], dtype=float)
        covered = (estimates - pd.Series(TRUTH)).abs() < 1.96 * errors  # a missing error is a miss
        rows = [pd.Series(TRUTH), estimates.mean(), estimates.std(), errors.mean(), covered.mean()]
        print(
            f"{label}: {sum(fit.converged for fit in fits)} of {len(fits)} converged, "
            f"{np.mean([fit.n_events for fit in fits]):.0f} events and "
            f"{(time.process_time() - began) / len(fits):.2f} s of CPU each"
        )
        table = pd.DataFrame(rows, index=["truth", "mean", "sd", "mean error", "coverage"])
        print(table.to_string(float_format="{:.4g}".format), flush=True)
        if not known:
            by_zeta = pd.DataFrame([row for fit in fits for row in fit.smoothing]).groupby("zeta")
            means = by_zeta[["background_degrees_of_freedom", "aicc"]].mean()
            print(means.assign(chosen=pd.Series([fit.zeta for fit in fits]).value_counts()).to_string())


if __name__ == "__main__":
    tasks: dict[str, Any] = {"speed": speed, "values": values, "recovery": recovery}
    name, *arguments = sys.argv[1:] or ["speed"]
    tasks[name](*arguments) if name in tasks else sys.exit(__doc__)
