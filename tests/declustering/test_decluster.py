"""`decluster` as a user calls it, and the methods in a config."""

import doctest

import numpy as np
import pandas as pd
import pytest

import omori
from declustering import dense
from omori.api import declustering
from omori.api.declustering import decluster
from omori.settings.config import resolve
from omori.settings.declustering import study_methods

METHODS = ["gardner_knopoff", "gruenthal", "uhrhammer", "reasenberg", "nearest_neighbour"]
pytestmark = pytest.mark.filterwarnings("ignore:The threshold")


def test_the_docstring_example():
    outcome = doctest.testmod(declustering)
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize("method", METHODS)
def test_every_event_is_flagged_and_each_cluster_keeps_its_largest(method):
    catalog = dense.clustered(0, 400)
    catalog.loc[::7, "magnitude"] -= 3.5  # below completeness, and below 0
    catalog.loc[0, "time"] = pd.Timestamp("1200-01-01", tz="UTC")
    flags = decluster(catalog.sample(frac=1, random_state=0), method)
    assert list(flags) == ["id", "mainshock", "cluster"] and flags["id"].equals(catalog["id"])
    assert list(flags["cluster"].unique()) == list(range(1, flags["mainshock"].sum() + 1))
    assert set(catalog.groupby(flags["cluster"])["magnitude"].idxmax()) == set(
        np.flatnonzero(flags["mainshock"])
    )


@pytest.mark.parametrize("method", METHODS)
def test_two_events(method):
    def flags(longitudes, magnitudes):
        return list(decluster(dense.frame([0, 0.01], longitudes, 10, magnitudes), method)["mainshock"])

    assert flags([179.999, -179.999], [4, 5]) == [False, True]
    assert flags([20, 20], [5, 5]) == [True, False]
    assert flags([20, 60], [5, 4]) == [True, True]


@pytest.mark.parametrize("method", METHODS)
def test_history_claims_but_is_not_listed(method):
    catalog = dense.frame([0, 0.6, 3000], [20, 20.01, 50], 10, [7, 4, 4])
    start = "2000-01-01T12:00"
    assert list(decluster(catalog, method, start=start)["mainshock"]) == [True, True]
    flags = decluster(catalog, method, start=start, history={"days": 1})
    assert flags.to_dict("list") == {"id": ["1", "2"], "mainshock": [False, True], "cluster": [1, 2]}


def test_cleaning_and_selection():
    catalog = dense.clustered(0, 100, centre=(0, 0))
    with pytest.warns(UserWarning, match=r"removed 3 rows: duplicates \(3\)"):
        flags = decluster(
            pd.concat([catalog, catalog[:3]]), min_magnitude=3.5, max_depth=4, region=[0, 9, -9, 9]
        )
    assert list(flags["id"]) == list(
        catalog.query("magnitude >= 3.5 and not depth > 4 and longitude >= 0")["id"]
    )


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_kind_of_model_is_a_method():
    catalog, settings = dense.clustered(0, 200), {"min_magnitude": 3, "lag_bins": 6}
    expected = omori.fit(catalog, "temporal_misd", **settings).decluster()[["id", "mainshock", "cluster"]]
    assert decluster(catalog, "temporal_misd", **settings).equals(expected)


def test_without_magnitudes_the_nearest_neighbour_keeps_first_events():
    flags = decluster(dense.clustered(0, 400).assign(magnitude=np.nan), "nearest_neighbour")
    assert flags["mainshock"].equals(~flags["cluster"].duplicated()) and flags["mainshock"].mean() < 0.5


NOWHERE = {"longitude": np.nan, "latitude": np.nan}


@pytest.mark.parametrize(
    ("change", "method", "settings", "message"),
    [
        ({"magnitude": np.nan}, "gruenthal", {}, "gruenthal cannot be used: it needs magnitudes"),
        ({"magnitude": np.nan}, "reasenberg", {}, "needs magnitudes"),
        ({"magnitude": np.nan}, "nearest_neighbour", {}, "too few to estimate its `threshold`"),
        (NOWHERE, "nearest_neighbour", {}, "needs places"),
        ({**NOWHERE, "x": 1.0, "y": np.arange(10.0)}, "gardner_knopoff", {}, "distances are in km"),
        ({}, "gardner-knopoff", {}, "Did you mean 'gardner_knopoff'"),
        ({}, "reasenberg", {"foreshock_fraction": 0}, "foreshock_fraction: there is no such setting"),
        ({}, "reasenberg", {"tau_min": 20}, "tau_min: it must not exceed tau_max"),
        ({}, "uhrhammer", {"foreshock_fraction": -1}, "foreshock_fraction: -1"),
        ({}, "uhrhammer", {"min_magnitude": 11}, "keeps none"),
    ],
)
def test_refusals(change, method, settings, message):
    with pytest.raises(omori.OmoriError, match=message):
        decluster(dense.clustered(0, 10).assign(**change), method, **settings)


def listed(**settings):
    config = resolve({"studies": {"s": {"catalog": {"source": "a.csv"}, "declustering": settings}}})
    return study_methods(config["studies"]["s"], "s")


def test_methods_in_a_config():
    assert listed() == {"gardner_knopoff": ("gardner_knopoff", {"foreshock_fraction": 1})}
    found = listed(methods=["misd", {"method": "nearest_neighbour", "name": "nn", "threshold": "1e-5"}])
    assert list(found) == ["nn"] and found["nn"][1]["threshold"] == 1e-5


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"methods": ["etas"]}, "Put it under `models`"),
        ({"methods": ["gruenthal", {"method": "gruenthal"}]}, "methods.1: gruenthal is listed twice"),
        ({"methods": [{"gruenthal": {}}]}, "such as {method: gruenthal"),
        ({"methods": [{"method": "gruenthal", "name": "../x"}]}, "a name of letters"),
        ({"methods": "gruenthal"}, "expected a list"),
        ({"catalogs": 10001}, "10000"),
    ],
)
def test_wrong_configs(settings, message):
    with pytest.raises(omori.OmoriError, match=message):
        listed(**settings)
