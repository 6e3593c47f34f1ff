"""The weak prior on the histograms: against a general optimiser, and against known truths."""

import dataclasses

import numpy as np
import pytest
from scipy import optimize, stats

from omori import models
from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.estimation.histogram.smoothing import LAGS, MAGNITUDES
from omori.experiments.truths import Truth
from omori.settings import config
from omori.support.errors import OmoriError
from omori.uncertainty.bootstrap import replicate

PLACES = np.array([0.2, 0.7, 1.2, 1.7, 2.2, 3.4])
EXPOSURE = np.array([300.0, 90, 30, 0, 3, 1])
SMALL = {"kind": "faults", "mainshocks": 60, "faults": 0}


def settled(prior, places, pairs, exposure):
    heights = np.ones(len(places))
    for _ in range(30):
        heights = prior.estimate(places, pairs, exposure, heights)
    return heights


@pytest.mark.parametrize("seed", range(4))
def test_the_estimate_is_the_mode_of_the_posterior(seed):
    pairs = np.random.default_rng(seed).poisson(0.05 * np.exp(1.3 * PLACES) * EXPOSURE).astype(float)

    def cost(logs):
        around = (PLACES[2:] - PLACES[:-2]) / 2
        bends = np.diff(np.diff(logs) / np.diff(PLACES)) * around
        prior = stats.t.logpdf(bends, 4, scale=0.15 * np.maximum(around / 0.5, 1) ** 1.5).sum()
        prior += stats.norm.logpdf((logs[-1] - logs[0]) / np.ptp(PLACES), 1.5, 0.7)
        return -(pairs @ logs - EXPOSURE @ np.exp(logs) + prior)

    best = np.exp(optimize.minimize(cost, PLACES - 3).x)
    assert settled(MAGNITUDES, PLACES, pairs, EXPOSURE) == pytest.approx(best, rel=1e-3)


def test_many_pairs_give_the_plain_histogram_and_few_a_line():
    places, rates = np.arange(8) * 0.75, np.array([5, 1, 9, 2, 2, 0.1, 7, 1])
    many, few = (settled(LAGS, places, rates * size, np.full(8, size)) for size in (1e5, 0.01))
    assert many == pytest.approx(rates, rel=1e-3)
    assert LAGS.freedom(places, rates * 1e5, many) == pytest.approx(7, abs=0.01)
    assert np.abs(np.diff(np.log(few), 2)).max() < 0.01 and few.sum() == pytest.approx(rates.sum())
    assert LAGS.freedom(places, rates * 0.01, few) < 1


@pytest.mark.parametrize("seed", range(30))
def test_any_counts_give_finite_heights_that_add_up(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(1, 40)
    places = np.cumsum(10 ** rng.uniform(-6, 0.5, n))
    exposure = 10 ** rng.uniform(-8, 8, n) * (rng.random(n) < 0.8)
    pairs = 10 ** rng.uniform(-12, 6, n) * (rng.random(n) < 0.7) * (exposure > 0)
    heights = LAGS.estimate(places, pairs, exposure, rng.integers(2, size=n).astype(float))
    assert np.isfinite(heights).all() and heights @ exposure == pytest.approx(pairs.sum())


def test_small_catalogs_predict_other_catalogs_better(fit):
    truth, gains = Truth.of(config.truth_settings(SMALL)), []
    for seed in range(6):
        events, other = (truth.simulate(np.random.default_rng([seed, k])).events for k in (0, 1))
        scores = []
        for prior in ("none", "auto"):
            model = fit(events, truth.window, background="uniform", prior=prior)
            rates = model.intensity(other.t, other.x, other.y, other)
            expected = model.integrate(np.array([0, truth.window.duration]), events=other).sum()
            scores.append((np.log(rates).sum() - expected) / len(other))
        gains.append(scores[1] - scores[0])
    assert min(gains) > 0 and np.mean(gains) > 0.05


def test_a_shape_that_is_no_power_law_is_still_found(fit):
    """Every aftershock comes about ten days after its parent."""
    rng, n = np.random.default_rng(0), 300
    first = rng.uniform(0, [[1000], [300], [300]], (3, n))
    later = first[:, :150] + [rng.lognormal(np.log(10), 0.3, 150), *rng.normal(0, 1, (2, 150))]
    t, x, y = np.hstack([first, later])
    events = Events.of(t, x, y, rng.exponential(0.43, len(t)))[np.argsort(t)]
    window = Window.planar(1030, Region.box(-5, 305, -5, 305), 0.0)
    model, plain = (fit(events, window, background="uniform", prior=prior) for prior in ("auto", "none"))
    assert model.settings["prior"] == "weak"
    assert np.diff(model.triggering.lag_cdf(np.array([3.0, 30]))).item() > 0.9
    assert abs(model.n_background - n) < abs(plain.n_background - n)


def test_no_bin_is_left_empty_and_each_has_an_interval(fit, tmp_path):
    truth = Truth.of(config.truth_settings(SMALL))
    model = fit(truth.simulate(np.random.default_rng(0)).events, truth.window, background="uniform")
    bins = model.details()["bins"]
    assert model.n_parameters < (len(bins["g"]["pairs"]) + len(bins["h"]["pairs"])) / 2
    bootstrap = replicate(model, 1, "s", range(5))
    for name in ("kappa", "g", "h"):
        low, high = bootstrap.interval(name)
        assert ((low < model.parameters[name]) & (model.parameters[name] < high)).all()
    model.save(tmp_path / "model.npz")
    again = models.load(tmp_path / "model.npz").refit(model.events)
    assert again.parameters["g"] == pytest.approx(model.parameters["g"], rel=0.05)


def test_the_published_estimator_and_events_without_sizes_have_none(fit, events):
    assert fit(growth="none").settings["prior"] == "none"
    assert fit(dataclasses.replace(events, m=0 * events.m)).settings["prior"] == "none"
    with pytest.raises(OmoriError, match="prior: weak needs growth: fitted"):
        fit(growth="none", prior="weak")
