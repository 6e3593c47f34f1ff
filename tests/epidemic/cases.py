"""The peers' catalogs as they fitted them, and models with known parameters. Benchmarks use them too."""

import dataclasses
import json

import numpy as np
import pandas as pd

import omori
from omori.catalog.events import HISTORY, TARGET, Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.models import model_class
from omori.process.magnitudes import GutenbergRichter
from omori.settings import config

IN_TIME = {"mu": 0.2, "K": 0.02, "c": 0.02, "alpha": 1.1, "p": 1.25}
IN_SPACE = {
    "power_law": IN_TIME | {"d": 0.02, "q": 1.8},
    "scaled": IN_TIME | {"d": 0.01, "q": 1.8, "gamma": 0.8},
    "elliptical": IN_TIME | {"d": 0.01, "q": 1.8},
}
SEQUENCE = IN_SPACE["scaled"] | {"mu": 0.1, "K": 0.012, "alpha": 1.8}
MAGNITUDES = GutenbergRichter(0.0, 1.0, 4.5)
NOTCHED = Region((np.array([[0, 0], [6, 0], [6, 2], [3, 2.5], [3, 5], [0, 5], [0, 0]], float),))


def fit(kind, events, window, **settings):
    return model_class(kind).fit(events, window, config.model_settings(kind, settings))


def known(kernel=None, days=2000.0):
    """A model that has the parameters above, over a uniform background. Without a `kernel`, in time alone."""
    rng, window = np.random.default_rng(0), Window.planar(days, NOTCHED, 0.0)
    events = Events.of(np.linspace(0, days, 20, endpoint=False), *NOTCHED.sample(rng, 20), rng.random(20))
    if kernel is None:
        return fit("temporal_etas", events, window, fixed=IN_TIME)
    return fit("etas", events, window, spatial_kernel=kernel, background="uniform", fixed=IN_SPACE[kernel])


def draw(model, seed):
    return model.simulate(np.random.default_rng(seed), 0.0, model.window.duration, None, MAGNITUDES)


def sequence(seed):
    """A fit to 60 days of `SEQUENCE`, with a shock of magnitude 4 on day 5. No other passes 3."""
    usual, shock = known("scaled", 60.0), Events.of([5.0], 2.0, 2.0, 4.0)
    truth = fit("etas", usual.events, usual.window, background="uniform", fixed=SEQUENCE)
    events = truth.simulate(np.random.default_rng(seed), 0.0, 60.0, shock, GutenbergRichter(0, 1, 3)).events
    events = dataclasses.replace(events, role=np.full(len(events), TARGET, np.int8))
    return fit("etas", events, usual.window, background="uniform", missed_events="none")


def sapp(reference, name, case):
    """The events, window and settings of a case of the R package SAPP, and its results."""
    peer = json.loads((reference / f"sapp_{name}.json").read_text())["cases"][case]
    given = peer["settings"]
    table = pd.read_csv(reference / ("tohoku_jma_1926_1995.csv" if name == "tohoku" else f"sapp_{name}.csv"))
    table = table[(table["mag"] >= given["threshold"]) & (table["t_days"] <= given["zte"])]
    t = table["t_days"].to_numpy() - given["tstart"]
    events = Events.of(t, m=table["mag"], role=np.where(t < 0, HISTORY, TARGET))
    fixed = {"mu": 0} if given["parami"][0] == 0 else {}  # SAPP cannot leave a start at 0
    settings = {"reference_magnitude": given["reference"], "fixed": fixed}
    return events, Window.planar(given["zte"] - given["tstart"], None), settings, peer


def iran(reference):
    """The same for the R package ETAS. Its estimates are also given in omori's form, as `values`."""
    peer = json.loads((reference / "etas_iran_nojitter.json").read_text())["outputs"]
    table, (start, end) = pd.read_csv(reference / "etas_iran_nojitter.csv"), peer["target_period_days"]
    role = np.where(table["flag"] == 1, TARGET, HISTORY)
    events = Events.of(table["t_days"] - start, table["x"], table["y"], table["mag_minus_m0"], role)
    window = Window.planar(end - start, Region((np.array(peer["polygon_xy"], float),)), 0.0)
    mu, a, c, alpha, p, d, q, gamma = peer["param"].values()
    values = {"mu": mu * peer["integ0"] / window.duration, "K": a * (p - 1) * c ** (p - 1), "c": c}
    values |= {"alpha": alpha, "p": p, "d": d, "q": q, "gamma": gamma}
    settings = {"background": "kernel", "neighbours": 5, "min_bandwidth": 0.05, "kernel_correction": False}
    return events, window, settings, peer | {"values": values}


def tohoku_jma(data):
    """The catalog of Adelfio and Ogata (2010), and their selection. Japan's clock is taken as it stands."""
    selection = {"start": "1926-01-01", "end": "1996-01-01", "region": [141, 145, 36, 42]}
    return omori.read_catalog(data / "tohoku-jma.csv.gz", depth_positive="up"), selection | {
        "min_magnitude": 4.5,
        "projection": "cosine",
    }
