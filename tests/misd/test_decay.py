"""Aftershocks at longer lags than a brief window shows."""

import numpy as np
import pytest

from omori import models
from omori.catalog.events import HISTORY, Events
from omori.catalog.region import Region
from omori.catalog.window import Window

BOX = Region.box(-50, 50, -50, 50)
MAINSHOCK = Events.of([0.0], 0.0, 0.0, 4.0)


def sequence(seed, first=0.0):
    """One shock on day 0, and 2,000 (t + 0.01)^-1.2 / 12.5 aftershocks a day, which have none themselves."""
    rng = np.random.default_rng(seed)
    t = np.append(0, np.sort(0.01 * (rng.random(2000) ** -5 - 1)))
    x, y = np.insert(rng.normal(0, 5, (2, 2000)), 0, 0, axis=1)
    events = Events.of(t - first, x, y, np.append(4, rng.exponential(0.2, 2000)))
    events.role[t < first] = HISTORY
    return events


def fitted(fit, events, days, **settings):
    given = {"background": "uniform", "missed_events": "none", **settings}
    return fit(events[events.t < days], Window.planar(days, BOX, 0.0), **given)


@pytest.fixture(scope="module")
def model(fit):
    return fitted(fit, sequence(0), 3)


def test_a_sequence_goes_on_as_it_really_did(fit):
    ratios = {"auto": [], "none": []}
    for seed in range(5):
        events = sequence(seed)
        for prior, found in ratios.items():
            law = fitted(fit, events, 3, prior=prior).triggering
            expected = law.expected(
                events[events.t < 30], np.array([3.0, 30]), np.ones((sum(events.t < 30), 1))
            )
            found.append(expected.item() / np.sum((events.t > 3) & (events.t < 30)))
    assert np.mean(ratios["auto"]) == pytest.approx(1, abs=0.25) and np.mean(ratios["none"]) < 0.75


def test_rates_counts_and_simulated_lags_agree_beyond_the_bins(model):
    law, edges, rng = model.triggering, np.array([1.0, 3, 10, 300]), np.random.default_rng(0)
    assert model.details()["decay"] == pytest.approx(1.2, abs=0.2)
    counts = law.expected(MAINSHOCK, edges, np.ones((1, 1)))[:, 0]
    assert counts == pytest.approx(law.productivity(MAINSHOCK) * np.diff(law.lag_cdf(edges)))
    assert law.lag_quantile(law.lag_cdf(edges)) == pytest.approx(edges)
    t = np.linspace(10, 300, 20_000)
    assert np.trapezoid(law.in_time(MAINSHOCK, t), t) == pytest.approx(counts[2], rel=1e-3)
    points = Events.of(np.tile([2.9, 50], 5), *np.repeat(rng.normal(0, 5, (2, 5)), 2, axis=1))
    early, late = law.rate(MAINSHOCK, points).reshape(-1, 2).T
    assert late / early == pytest.approx(np.divide(*law.in_time(MAINSHOCK, np.array([2.9, 50]))[::-1]))


def test_it_is_stored_and_changes_nothing_within_the_window(model, tmp_path):
    model.save(tmp_path / "model.npz")
    assert models.load(tmp_path / "model.npz").triggering.decay == model.triggering.decay
    assert model.triggering.lag_cdf(3.0) == pytest.approx(1)
    assert model.integrate(np.array([0, 3.0])).item() == pytest.approx(model.n_events, rel=0.01)


def test_bins_that_stop_short_have_none(fit):
    assert fitted(fit, sequence(0), 3, max_lag=1).triggering.decay is None


def test_the_ratio_in_the_window_leaves_out_the_lags_of_the_history(fit):
    model = fitted(fit, sequence(0, first=10), 20)
    edges = model.layout.lag_edges
    share = model.parameters["g"] @ np.diff(np.minimum(edges, 20))
    assert edges[-1] == 30 and share < 0.99
    assert model.branching_ratio_in_window == pytest.approx(share * model.branching_ratio)
