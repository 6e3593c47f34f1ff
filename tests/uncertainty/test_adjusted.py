"""Adjusted intervals, against laws whose truth is known."""

import dataclasses

import numpy as np
import pytest

from omori.catalog.events import Events
from omori.estimation.histogram.last_bin import long_run_factors
from omori.experiments.truths import Truth
from omori.models import model_class
from omori.process.magnitudes import GutenbergRichter
from omori.process.triggering.histogram import HistogramTriggering
from omori.process.triggering.layout import Layout
from omori.settings import config
from omori.uncertainty.bootstrap import Bootstrap, replicate
from omori.uncertainty.intervals import adjusted


def covered(truth, bounds):
    return np.mean((bounds[0] <= truth) & (truth <= bounds[1]))


@pytest.mark.parametrize("replicates", [19, 200])
@pytest.mark.parametrize("bias", [0, 2])
def test_normal_estimates_are_covered_though_replicates_show_half_their_bias(replicates, bias):
    rng = np.random.default_rng(1)
    estimate = rng.normal(-50 + bias, 1, 4000)
    values = rng.normal(estimate + bias / 2, 1, (replicates, 4000))
    assert 0.935 < covered(-50, adjusted(estimate, values, 0.95)) < 0.98


@pytest.mark.parametrize("mean", [0.1, 1, 2.6, 8, 100])
def test_a_poisson_rate_is_covered_however_few_the_counts(mean):
    rng = np.random.default_rng(2)
    counts = rng.poisson(mean, 2000)
    bounds = adjusted(counts / 7, rng.poisson(counts, (200, 2000)) / 7, 0.95, np.full(2000, 1 / 7))
    assert covered(mean / 7, bounds) > 0.9 and (bounds[1] > 0).all() and (bounds[0] >= 0).all()


def test_failed_equal_and_infinite_replicates():
    values = np.array([[1.0, 0, 1], [np.nan, 0, 2], [np.nan, 0, np.inf], [np.nan, np.nan, 3]])
    low, high = adjusted(np.array([1.0, 0, 2]), values, 0.95)
    assert np.isnan(low[0]) and low[1] == high[1] == 0 and 0 <= low[2] < 1 and high[2] == np.inf


def test_the_last_bins_factor_recovers_the_long_run_productivity():
    """With kappa = exp(m) and b = 1, the mean over m > 2 is e^2 beta / (beta - 1)."""
    beta, edges = np.log(10), np.array([0, 1, 2, 12.0])
    m = GutenbergRichter(0, 1, 2.3).sample(np.random.default_rng(3), 4000)
    bins = np.digitize(m, edges) - 1
    pairs = np.bincount(bins, np.exp(m))
    layout = Layout(np.array([0, 1.0]), edges, None)
    law = HistogramTriggering(layout, pairs / np.bincount(bins), np.ones(1), np.ones((1, 1, 1)))
    factors, _ = long_run_factors(law, pairs, Events.of(0 * m, m=m))
    assert law.kappa[-1] * factors[-1] == pytest.approx(np.exp(2) * beta / (beta - 1), rel=0.07)
    assert factors[:2].tolist() == [1, 1] and factors[2] > 1.3
    # A bin that holds only history lies on the same line, and so changes nothing.
    more = Layout(layout.lag_edges, np.append(-2, edges), None)
    law = HistogramTriggering(more, np.append(np.exp(-1), law.kappa), law.lag_mass, law.space_mass)
    again, _ = long_run_factors(law, np.append(100, pairs), Events.of(0 * m, m=m + 1e-6))
    assert again[-1] == pytest.approx(factors[-1], rel=0.02)


def fitted(truth, **settings):
    truth = Truth.of(config.truth_settings(truth))
    events, settings = truth.simulate(np.random.default_rng(4)).events, config.model_settings(**settings)
    return model_class(settings["kind"]).fit(events, truth.window, settings)


def test_a_bin_without_pairs_has_an_upper_end_and_percentiles_stay_as_they_were(tmp_path):
    own = {"lag_bins": [0, 1e-7, 0.1, 10, 1000], "background": "uniform", "prior": "none"}
    model = fitted({"kind": "faults", "mainshocks": 150, "faults": 0}, kind="misd", settings=own)
    pairs = model.details()["bins"]
    for name in ("kappa", "g"):
        counts = model.parameters[name] / model.per_count()[name]
        np.testing.assert_allclose(counts, pairs[name]["pairs"], rtol=0.03, atol=0.05)
    replicate(model, 1, "s", range(5)).save(tmp_path / "bootstrap.npz")
    assert Bootstrap.load(tmp_path / "bootstrap.npz").interval("g")[1][0] > 1e4
    old = replicate(model, 1, "s", range(5), "percentile")
    np.testing.assert_allclose(old.interval("g"), np.quantile(old.values["g"], [0.025, 0.975], axis=0))


def test_a_retas_replicate_chooses_its_own_zeta():
    law = {
        "kappa": 1,
        "beta": 1,
        "p": 1.3,
        "c": 0.01,
        "sigma1_sq": 0.01,
        "sigma2_sq": 0.01,
        "A": 0.3,
        "alpha": 1,
    }
    truth = {"kind": "retas", "days": 120, "region": [-9, 9, -9, 9], "mainshock_variances": [1, 1], **law}
    model = fitted(truth, kind="retas", settings={"zeta": [0.1, 0.4, 1.5, 20]})
    for zeta in (0.1, 20.0):
        assert dataclasses.replace(model, zeta=zeta).refit_choosing(model.events).zeta == model.zeta == 1.5


def test_a_signed_statistic_may_pass_zero_though_no_replicate_does():
    """Replicates of 0.01 that lie about 0.05 show a bias of 0.04, so the truth may be as low as -0.07."""
    values = {"slope": np.random.default_rng(4).normal(0.05, 0.001, (200, 1))}
    rate = Bootstrap(
        {"slope": np.array([0.01])}, values, np.ones(200, bool), [""] * 200, intervals="adjusted"
    )
    assert rate.interval("slope")[0] == 0
    assert dataclasses.replace(rate, signed=["slope"]).interval("slope")[0] == pytest.approx(
        -0.072, abs=0.001
    )
