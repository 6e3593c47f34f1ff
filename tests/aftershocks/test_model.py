"""The likelihood, the prior and the simulations, each against a plain calculation."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from scipy.special import softmax

from aftershocks import sequences
from omori.aftershock_forecast import simulation
from omori.aftershock_forecast.likelihood import Likelihood
from omori.aftershock_forecast.posterior import Magnitudes, Posterior, branching_ratio, update
from omori.aftershock_forecast.prior import HIGH, LOW, Prior
from omori.aftershock_forecast.regimes import ANYWHERE, REGIMES, Etas
from omori.aftershock_forecast.sequence import cut_sequence
from omori.catalog.events import Events
from omori.settings.schemas import schema

UNSHIFTED = Etas(-2.5, 0.4, lowest=2.5)
TRUTH = np.array([-2.4, -2.6, 1.1, np.log10(0.003), 1.0, -3.0])


def likelihood_of(t, m, end, row=0, published=UNSHIFTED):
    return Likelihood(cut_sequence(Events.of(t, 20.0, 40.0, m), row, end, 1500, 2.0, 2.5), published)


def drawn(seed, magnitude, days, **parameters):
    rng = np.random.default_rng(seed)
    t, m, seen = sequences.sequence(rng, magnitude + 1e-4, days, blind=1e-3, **parameters)
    return t[seen], m[seen], int((~seen).sum())


@pytest.mark.parametrize("values", [TRUTH, np.array([-2.0, -2.3, 1.0, -4.0, 0.8, -2.2])])
def test_likelihood_and_gradient_match_plain_sums(values):
    t, m, _ = drawn(0, 5.8, 3)
    t, m = np.append([-200, -0.5], t), np.append([3.1, 4.4], m)
    likelihood = likelihood_of(t, m, 3, row=2)
    a_main, a, p, c, b, blind = *values[:3], 10 ** values[3], values[4], 10 ** values[5]
    strength = np.where(t == 0, 10 ** (a_main + m - 2.5), 10 ** (a + b * (m - 2.5)))

    def rate(at):
        return likelihood.sequence.background + strength[t < at] @ (at - t[t < at] + c) ** -p

    x, rates = 10 ** (-b * (m[3:] - 2.5)), np.array([rate(at) for at in t[3:]])
    plain = np.sum(np.log(b * np.log(10) * x * rates) - blind * rates * x)
    for gap in itertools.pairwise([*t[2:], 3]):
        plain += quad(lambda at: np.expm1(-blind * rate(at)) / blind, *gap, limit=200)[0]
    height, gradient = likelihood(values)
    assert height == pytest.approx(plain, abs=0.02)
    steps = 1e-5 * np.eye(6)
    slopes = [(likelihood.height(values + step) - likelihood.height(values - step)) / 2e-5 for step in steps]
    assert gradient == pytest.approx(slopes, rel=1e-4, abs=1e-3)


def test_posterior_finds_the_truth_though_most_events_are_missed():
    t, m, missed = drawn(1, 7.2, 1)
    likelihood = likelihood_of(t, m, 1)
    magnitudes = Magnitudes.of(likelihood, 8.2, np.array([3.0]))
    posterior = update(Prior.generic(UNSHIFTED), likelihood, magnitudes, np.random.default_rng(0))
    assert missed > len(t)
    assert (np.abs(posterior.mean - TRUTH) < 3 * posterior.deviations).all()
    assert posterior.deviations[0] < 0.15
    assert likelihood.missed(posterior.mean) == pytest.approx(missed, rel=0.4)


def test_posterior_matches_weighted_draws_from_the_prior():
    likelihood = likelihood_of([0, 0.01, 0.03], [6.01, 3.52, 2.83], 1 / 24)
    prior, rng = Prior.generic(UNSHIFTED), np.random.default_rng(0)
    magnitudes = Magnitudes.of(likelihood, 8.0, np.array([3.0]))
    draws = rng.multivariate_normal(prior.mean, prior.covariance, 8000)
    draws = draws[((draws > LOW) & (draws < HIGH)).all(axis=1)]
    draws = draws[[branching_ratio(likelihood, magnitudes, values) < 0.9 for values in draws]]
    plain = Posterior(likelihood, magnitudes, draws, softmax([likelihood.height(each) for each in draws]))
    posterior = update(prior, likelihood, magnitudes, rng)
    assert (np.abs(posterior.mean - plain.mean) < 0.2 * plain.deviations).all()
    assert posterior.deviations == pytest.approx(plain.deviations, rel=0.15)


def test_earlier_sequences_move_the_prior_but_never_pin_it():
    generic = Prior.generic(UNSHIFTED)
    assert generic.moved_by([]).covariance == pytest.approx(generic.covariance)
    for a_main in (-3.1, -1.9):
        earlier = [likelihood_of(*drawn(seed, 6, 30, a_main=a_main)[:2], 30) for seed in range(8)]
        one, many = generic.moved_by(earlier[:1]), generic.moved_by(earlier)
        moved = [(prior.mean[0] + 2.5) / (a_main + 2.5) for prior in (one, many)]
        assert 0 < moved[0] < 0.55 < moved[1] < 1.1
        assert 2 / 3 < many.covariance[0, 0] / generic.covariance[0, 0] < 0.8


@pytest.mark.parametrize(("p", "b"), [(1.15, 1.0), (0.9, 0.85)])
def test_counts_match_cascades_drawn_event_by_event(monkeypatch, p, b):
    monkeypatch.setattr(simulation, "DRIFT", 0.0)
    t, m, now = np.array([0, 0.2, 0.49]), np.array([5.9001, 3.3001, 4.6001]), 0.5
    likelihood, thresholds = likelihood_of(t, m, now), np.array([2.0, 2.5, 3.1, 5.0, 6.5])
    values, rng = np.array([-2.5, -2.4, p, -2.3, b, -3.0]), np.random.default_rng(0)
    posterior = Posterior(likelihood, Magnitudes.of(likelihood, 7.0, thresholds), values[None], np.ones(1))
    counts = simulation.simulate(posterior, thresholds, 20_000, rng)

    strength = 10 ** np.where(t == 0, -2.5 + m - 2.5, -2.4 + b * (m - 2.5))
    longest = (np.log10(2 * likelihood.sequence.zone.radius) + 3.22) / 0.69
    law = 10**-2.4, p, 10**-2.3, b, 2.5, 7.0, longest
    futures = [sequences.cascade(rng, t, strength, now, now + 365, *law) for _ in range(4000)]
    plain = np.array(
        [
            (at[:, None] < now + np.array([1, 7, 30, 365])).T @ (1 * (size[:, None] >= thresholds))
            for at, size in futures
        ]
    )
    for k, share in ((3, 0.025), (98, 0.5), (178, 0.9)):
        assert counts.fractiles[:, 1:3, k] == pytest.approx(
            np.quantile(plain, share, axis=0)[:, 1:3], rel=0.07, abs=1
        )
    chance = (plain > 0).mean(axis=0)
    assert (np.abs(counts.probability - chance) < 4 * np.sqrt(chance * (1 - chance) / 4000) + 1e-3).all()
    error = plain.std(axis=0) / np.sqrt(4000)
    assert (np.abs(counts.expected - plain.mean(axis=0)) < 4 * error + 1e-3)[:, 1:].all()
    assert counts.fractiles[:, 0, 98] / counts.fractiles[:, 1, 98] == pytest.approx(10 ** (b / 2), rel=0.1)


def test_a_supercritical_draw_does_not_run_away():
    likelihood, thresholds = likelihood_of([0], [6.0001], 0.1), np.array([2.5])
    values = np.array([-2.5, -0.5, 1.1, -2.5, 1.0, -3.0])
    posterior = Posterior(likelihood, Magnitudes.of(likelihood, 8.0, thresholds), values[None], np.ones(1))
    assert branching_ratio(likelihood, posterior.magnitudes, values) > 10
    direct = 10 * (0.1**-0.1 - 365**-0.1) / 0.1
    counts = simulation.simulate(posterior, thresholds, 2000, np.random.default_rng(0))
    assert direct < counts.expected[-1, 0] < direct / (1 - 0.95)


def test_the_schema_lists_the_regimes():
    assert set(schema("aftershocks")["properties"]["regime"]["enum"]) == set(REGIMES)


def test_the_regimes_hold_the_published_values(shared):
    etas = pd.read_csv(shared / "field/usgs-etas-generic.csv", index_col=0)[["a", "asig", "mref", "mmax"]]
    generic = pd.read_csv(shared / "field/usgs-rj-generic.csv", index_col=0)
    networks = pd.read_csv(shared / "field/usgs-completeness.csv", index_col=0)[["m_cat", "F", "G", "H"]]
    assert set(generic.index) == set(REGIMES)
    assert ANYWHERE.etas == tuple(etas.loc["GLOBAL-AVERAGE"])
    for name, regime in REGIMES.items():
        assert regime.etas == tuple(etas.loc["CALIFORNIA" if name.startswith("CAL") else name])
        assert regime.generic == tuple(generic.loc[name, ["a_mean", "a_sigma0", "a_sigma1", "p", "c_days"]])
        assert regime.network == tuple(networks.loc[name if name.startswith("CAL") else "WORLD"])


def test_the_prior_has_the_decay_and_the_mainshocks_offset_of_the_domestic_one(shared):
    row = pd.read_csv(shared / "field/usgs-etas-mixed-prior.csv", index_col=0).loc["GLOBAL"]
    x = np.linspace(-2, 1, 3001)
    knee, height = (np.where(x < 0, row[f"{name}1"], row[f"{name}2"]) for name in ("rtx", "rty"))
    fall = (row["rty0"] - height) * (x / knee - 1)
    density = np.where(fall < 0, height - fall, height * np.exp(-fall / height))
    prior, offset = Prior.generic(ANYWHERE.etas), np.array([1, -1, 0, 0, 0, 0])
    assert offset @ prior.mean == pytest.approx(np.average(x, weights=density), abs=0.005)
    assert (offset @ prior.covariance @ offset) ** 0.5 == pytest.approx(
        np.cov(x, aweights=density) ** 0.5, abs=0.005
    )
    assert prior.mean[2] == row["bv_pmu"]


@pytest.mark.parametrize(("change", "cutoff"), [(1000, 2.5), (-400, 4.0), (0, 4.0)])
def test_the_cutoff_follows_a_catalog_that_drops_small_events(change, cutoff):
    rng = np.random.default_rng(0)
    t = np.concatenate([np.linspace(-3000, -1, 600), [0], np.linspace(0.1, 1, 30)])
    m = np.where(t < change, 2.45, 3.95) + rng.exponential(1 / np.log(10), len(t))
    events = Events.of(t, 20.0, 40.0, np.where(t == 0, 6.5, m.round(1)))
    assert cut_sequence(events, 600, 1, 1500, 2.0).cutoff == pytest.approx(cutoff)
    if change:
        assert cut_sequence(events[:601], 600, 0, 1500, 2.0).cutoff == pytest.approx(cutoff, abs=0.31)
