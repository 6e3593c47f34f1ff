"""Range and productivity that grow with magnitude: against known truths, and against plain sums."""

import numpy as np
import pytest

from misd import dense
from omori import models
from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.experiments.truths import Truth
from omori.process.magnitudes import GutenbergRichter
from omori.settings import config
from omori.support.errors import OmoriError
from pairs import cases


def simulated(fit, **given):
    truth = Truth.of(config.truth_settings({"kind": "faults", "alpha": 2, "A": 0.11, **given}))
    return truth, fit(truth.simulate(np.random.default_rng(1)).events, truth.window)


@pytest.fixture(scope="module")
def growing(fit):
    return simulated(fit, gamma=1)


def test_the_growth_and_the_largest_shocks_are_found(growing):
    truth, model = growing
    largest = model.events[np.sort(np.argsort(model.events.m)[-3:])]
    assert model.parameters["range_growth"] == pytest.approx(0.5, abs=0.1)
    assert model.parameters["productivity_growth"] == pytest.approx(2, abs=0.2)
    assert model.triggering.productivity(largest) == pytest.approx(
        truth.triggering.productivity(largest), rel=0.3
    )


def test_zones_that_do_not_grow_are_found_so(fit):
    assert simulated(fit, gamma=0)[1].parameters["range_growth"] < 0.1


def test_the_intensity_is_a_plain_sum_over_parents(growing):
    model = growing[1]
    events, law, layout = model.events, model.triggering, model.layout
    points = events[::10]
    r = np.maximum(np.hypot(points.x[:, None] - events.x, points.y[:, None] - events.y), 1e-300)
    lag, has_lag = dense.index(points.t[:, None] - events.t, layout.lag_edges)
    ring, has_ring = dense.index(r, layout.rings)
    h = law.zones.masses(layout.rings, layout.centres) / np.diff(layout.rings)
    pairs = has_lag * has_ring * law.productivity(events) * law.g[lag] * h[layout.magnitude_bin(events), ring]
    triggered = (model.event_intensity * (1 - model.p_background))[::10]
    assert np.sum(pairs / (2 * np.pi * r), axis=1) == pytest.approx(triggered, rel=1e-5)
    expected = model.integrate(np.array([0, model.window.duration])).item()
    assert expected == pytest.approx(model.n_events, rel=2e-3)


@pytest.mark.parametrize("excess", [-1, 1.1])
def test_rates_counts_and_simulations_agree_for_any_parent(growing, excess):
    truth, model = growing
    law, rng, n = model.triggering, np.random.default_rng(0), 40_000
    parent, box = (
        Events.of([0.0], 250.0, 250.0, model.events.m.max() + excess),
        Region.box(252, 270, 245, 260),
    )
    assert law.productivity(parent) == pytest.approx(truth.triggering.productivity(parent), rel=0.4)
    dx, dy = law.offsets(rng, parent[np.zeros(n, int)])
    share = law.shares(parent, box).item()
    assert box.contains(250 + dx, 250 + dy).mean() == pytest.approx(share, rel=0.06)
    rate = law.rate(parent, Events.of(np.ones(n), *box.sample(rng, n))).mean() * box.area
    assert rate == pytest.approx(law.in_time(parent, np.ones(1), share).item(), rel=0.04)


def test_growth_goes_on_above_the_largest_and_then_stops(growing):
    model = growing[1]
    parents = Events.of(np.zeros(6), 250.0, 250.0, model.events.m.max() + np.array([0, 0.1, 1, 2.9, 3.1, 9]))
    kappa = model.triggering.productivity(parents)
    assert (np.diff(kappa[:5]) > 0).all() and kappa[4] == kappa[5]
    assert (np.diff(model.triggering.shares(parents, Region.box(240, 260, 240, 260))[1:5]) < 0).all()
    sampler = model.continuations(1e4, 1.01e4, model.events, GutenbergRichter(0, 1, 6), 100_000)
    assert not sampler(np.random.default_rng(0), 1000).cut_short.any()


def test_a_refit_of_a_stored_fit_ends_where_that_did(growing, tmp_path):
    model = growing[1]
    model.save(tmp_path / "model.npz")
    again = models.load(tmp_path / "model.npz").refit(model.events)
    assert np.abs(again.p_background - model.p_background).max() < 0.03
    assert again.triggering.zones.rate == pytest.approx(model.triggering.zones.rate, abs=0.01)


def test_the_accelerated_iteration_ends_where_the_published_one_does(fit):
    given = {"background": "uniform", "magnitude_bins": 1, "tolerance": 1e-6, "prior": "none"}
    quick, published = fit(**given), fit(**given, growth="none")
    assert np.abs(quick.p_background - published.p_background).max() < 1e-3
    assert len(quick.trace) < len(published.trace)


@pytest.mark.parametrize(
    "settings", [{"edge_correction": False}, {"distance_bins": [0, 0.1, 1]}, {"classes": {"magnitude": 1}}]
)
def test_the_settings_of_the_papers_keep_their_estimator(fit, settings):
    model = fit(**settings, background="uniform")
    assert model.settings["growth"] == "none" and model.layout.centres is None


def test_growth_and_classes_are_refused_together(fit):
    with pytest.raises(OmoriError, match="growth: fitted needs one h"):
        fit(growth="fitted", classes={"magnitude": 1})


@pytest.mark.parametrize("hard", [None, "one place", "one sequence"])
def test_a_sample_of_the_far_parents_moves_no_probability_far(fit, hard):
    events = cases.clustered(30_000, hard)
    auto, exact = (fit(events, cases.WINDOW, pairs=pairs) for pairs in ("auto", "exact"))
    assert 0 < np.abs(auto.p_background - exact.p_background).max() < 0.01
    assert auto.log_likelihood == pytest.approx(exact.log_likelihood, abs=0.5)
