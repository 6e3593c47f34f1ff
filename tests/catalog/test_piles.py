"""Many events at one epicentre that the network assigned."""

import numpy as np
import pytest

import omori
from omori.catalog.piles import pile
from omori.experiments.truths import Truth

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_an_assigned_place_is_found_but_rounding_and_missing_places_are_not():
    x, y = np.random.default_rng(0).standard_t(3, (2, 2000))
    assert pile(x.round(), y.round()) == pile(x, y) == pile(x * np.nan, y * np.nan) == (0, 0)
    x[100:200], y[100:200] = 0.3, 0.1
    assert pile(x, y) == (100, 100)


def test_the_kernel_does_not_collapse_onto_it():
    law = {"A": 0.35, "alpha": 1.1, "p": 1.3, "c": 0.03, "d": 4.0, "q": 2.0, "b_value": 1}
    truth = Truth.of({"days": 900, "region": [0, 60, 0, 60], "mu": [[1e-4]], "min_magnitude": 4, **law})
    located = truth.catalog(np.random.default_rng(0))
    piled = located.copy()
    piled.loc[piled.index[200:320], ["x", "y"]] = 30.0
    with pytest.warns(UserWarning, match=r"120 of the \d+ events have exactly one epicentre, \(30, 30\)"):
        fit = omori.fit(piled, "etas")
    assert fit.n_events == len(located)
    assert fit.model.parameters["d"] > 100 * omori.fit(piled, "etas", min_distance=0.05).model.parameters["d"]


def test_fiordland_is_not_supercritical(shared):
    quakes = omori.read_catalog(shared / "data/geonet-2001-2004.csv.gz")
    with pytest.warns(UserWarning, match=r"241 of the .* \(166.85, -45.2\)"):
        fit = omori.fit(quakes, "etas", start="2003-08-21", region=[166, 167.7, -45.9, -44.5])
    assert fit.branching_ratio_in_window < 1.05 and fit.model.parameters["q"] > 1.4
