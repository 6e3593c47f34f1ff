"""The default background does not take in a real sequence."""

import pytest

import omori
from omori.settings import config

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_a_window_that_is_all_one_incomplete_sequence():
    fit = omori.fit(omori.read_catalog(config.ridgecrest_sample()), end="2019-07-10", min_magnitude=2.5)
    assert fit.settings["background"] == "multiscale" and fit.n_background < 0.06 * fit.n_events


def test_the_background_is_about_as_busy_after_landers_as_before(shared):
    catalog = omori.read_catalog(shared / "data/california.csv.gz")
    fit = omori.fit(
        catalog, region=[-117.2, -116, 33.7, 35], start="1987-07-01", end="1997-07-01", min_magnitude=3
    )
    events = catalog.merge(fit.decluster(), on="id")
    before, after = events.groupby(events["time"] > "1992-06-28")["p_background"].sum()
    assert 0.4 < after / before < 1.5 and fit.n_background < 0.1 * fit.n_events
