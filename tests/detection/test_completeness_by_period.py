"""A catalog whose cutoff falls by a whole unit, half-way through."""

import numpy as np
import pandas as pd
import pytest

import omori
from omori.experiments.truths import Truth
from omori.settings import config

SETTINGS = {"kind": "faults", "min_magnitude": 3, "mainshocks": 3000, "alpha": 1.6}
TABLE = [[0, 4.0], [5000, 3.0]]
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def catalog():
    events = Truth.of(config.truth_settings(SETTINGS)).catalog(np.random.default_rng(0))
    return events[(events["days"] > 5000) | (events["magnitude"] >= 4)].reset_index(drop=True)


@pytest.mark.parametrize("kind", ["temporal_etas", "misd"])
def test_the_background_is_steady(catalog, kind):
    fit = omori.fit(catalog, kind, completeness=TABLE)
    early, late = fit.decluster().groupby((catalog["days"] > 5000).to_numpy())["p_background"].sum()
    assert fit.model.background.total * 10_000 == pytest.approx(3000, rel=0.08)
    assert early * 10 == pytest.approx(late, rel=0.25)
    assert fit.summary()["detection"]["b_value"] == pytest.approx(1, abs=0.05)
    again = fit.simulate(0, 10_000)
    assert again["magnitude"][again["days"] < 5000].min() >= 4 > again["magnitude"].min()


def test_it_is_estimated_or_else_warned_of(catalog):
    found = omori.fit(catalog, "temporal_etas", completeness="auto").model.window.completeness
    assert found.magnitudes == pytest.approx([4, 3], abs=0.11) and found.days[1] == pytest.approx(
        5000, abs=150
    )
    with pytest.warns(UserWarning, match="Completeness plainly changes"):
        omori.fit(catalog, "temporal_etas", start=0, min_magnitude=3)
    with pytest.warns(UserWarning, match="takes no account of completeness"):
        omori.fit(catalog.head(400), "analytic", completeness=TABLE)


def test_with_nothing_set_a_network_that_got_worse_is_cut_at_its_worst():
    events = Truth.of(config.truth_settings(SETTINGS)).catalog(np.random.default_rng(0))
    worse = events[(events["days"] < 5000) | (events["magnitude"] >= 4)]
    with pytest.warns(UserWarning, match="completeness plainly changes.*the cutoff is 4,"):
        fit = omori.fit(worse, "temporal_etas")
    assert fit.n_background == pytest.approx(
        omori.fit(events, "temporal_etas", min_magnitude=4).n_background, rel=0.01
    )
    with pytest.warns(UserWarning, match="a fit will take that for a change in the rate"):
        assert omori.fit(worse, "temporal_etas", completeness="none").n_events == len(worse)


def test_turkey_with_nothing_set_has_about_the_mainshocks_of_the_window_method(shared):
    turkey = omori.read_catalog(shared / "data/turkey-comcat.csv.gz")
    fit = omori.fit(turkey, "etas")
    windows = omori.decluster(turkey, "gardner_knopoff", min_magnitude=fit.model.window.min_magnitude)
    assert fit.model.window.min_magnitude > 4 and fit.branching_ratio_in_window < 1
    assert fit.n_background == pytest.approx(windows["mainshock"].sum(), rel=0.25)


def test_a_column_of_the_file_is_used(catalog, tmp_path):
    table = {
        "time": (pd.Timestamp("1990-01-01") + pd.to_timedelta(catalog["days"], "D")),
        "latitude": 40 + catalog["y"] / 111,
        "longitude": 10 + catalog["x"] / 85,
        "magnitude": catalog["magnitude"],
        "mc_current": np.where(catalog["days"] > 5000, 3.2, 4.0),
    }
    pd.DataFrame(table).to_csv(tmp_path / "quakes.csv", index=False)
    read = omori.read_catalog(tmp_path / "quakes.csv")
    with pytest.warns(UserWarning, match="column of completeness, from 3.2 to 4"):
        fit = omori.fit(read, "temporal_etas")
    assert fit.n_events == (catalog["magnitude"] >= 3.2).sum() and fit.summary()["detection"]["missed"] > 500
    assert omori.fit(read, "temporal_etas", completeness="none").model.window.completeness is None


def test_events_before_the_table_are_history_and_bad_tables_are_refused(catalog):
    fit = omori.fit(catalog, "temporal_etas", completeness=[[2000, 4.0], [5000, 3.0]])
    assert len(fit.model.events.history) == (catalog["days"] < 2000).sum()
    for table, words in [
        ([["1990-01-01", 4]], "give a number"),
        ([[0, 4], [0, 3]], "two rows"),
        ([[0]], "rows of"),
    ]:
        with pytest.raises(omori.OmoriError, match=words):
            omori.fit(catalog, "temporal_etas", completeness=table)
