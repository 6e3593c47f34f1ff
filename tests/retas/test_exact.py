"""The likelihood and the probabilities against enumeration, finite differences and RHawkes."""

import dataclasses
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special, stats

from omori.catalog.events import Events
from omori.catalog.region import Region, make_region
from omori.catalog.window import Window
from omori.models.retas.chain import Chain
from omori.models.retas.likelihood import NAMES, Likelihood, components
from omori.process.renewal import Renewal
from retas import cases
from retas.cases import BOX, VALUES

LAWS = [(0.4, False), (1.0, False), (3.0, False), (0.5, True), (2.0, True)]


def small(seed, kappa, weibull, n=9, days=6.0):
    rng = np.random.default_rng(seed)
    values, events = {**VALUES, "kappa": kappa, "c": 0.3}, cases.scatter(rng, n, days)
    nu, phi = rng.uniform(0.05, 0.5, n), cases.pair_rates(events, values).sum(axis=1)
    return values, events, nu, phi, cases.waits(values, weibull)


@given(st.integers(0, 10_000), st.floats(0.2, 5), st.booleans())
def test_likelihood_and_smoothed_probabilities_equal_enumeration(seed, kappa, weibull):
    values, events, nu, phi, law = small(seed, kappa, weibull, n=8)
    labels, weights = cases.labellings(events.targets.t, nu, phi, law, 6.0)
    result = Likelihood(events, Window.planar(6.0, BOX), weibull, 0.0)(values, nu)
    exact = np.log(weights.sum()) - cases.expected_aftershocks(events, values, 6.0)
    assert result.log_likelihood == pytest.approx(exact, abs=1e-10, rel=0)
    assert result.smoothed == pytest.approx(weights @ labels / weights.sum(), abs=1e-10, rel=0)


@pytest.mark.parametrize(("kappa", "weibull"), LAWS)
def test_filters_equal_enumeration_of_the_past(kappa, weibull):
    values, events, nu, phi, law = small(1, kappa, weibull, n=7)
    phi[3], t = 0.0, events.targets.t
    chain = Chain(Renewal(kappa, values["beta"], weibull), t, nu, phi)
    for i in range(len(t)):
        labels, weights = cases.labellings(t[: i + 1], nu[: i + 1], phi[: i + 1], law, t[i])
        assert chain.filtered()[i] == pytest.approx(weights @ labels[:, i] / weights.sum(), abs=1e-10)
        if i + 1 < len(t):
            wait = t[i + 1] - (labels * t[: i + 1]).max(axis=1)
            rate = nu[i + 1] * law.pdf(wait) / law.sf(wait)
            published = weights @ (rate / (rate + phi[i + 1])) / weights.sum()
            assert chain.filtered_as_published()[i + 1] == pytest.approx(published, abs=1e-10)


@pytest.mark.parametrize(("kappa", "weibull"), LAWS)
def test_the_filtered_hazard_gives_the_same_likelihood(kappa, weibull):
    values, events, nu, phi, _ = small(2, kappa, weibull)
    phi[4], t = 0.0, events.targets.t
    chain = Chain(Renewal(kappa, values["beta"], weibull), t, nu, phi)
    by_intensity = np.log(chain.hazard(t) * nu + phi).sum() - chain.integrated_hazard(np.array([6.0]))[0]
    assert by_intensity == pytest.approx(chain.smooth(6.0)[0], abs=1e-10)
    between = t[5] + np.array([0.4, 0.9]) * (t[6] - t[5])
    area = integrate.fixed_quad(chain.hazard, *between, n=20)[0]
    assert np.diff(chain.integrated_hazard(between))[0] == pytest.approx(area, rel=1e-8)


def test_random_labellings_follow_their_joint_law():
    values, events, nu, phi, law = small(3, 4.0, False, n=5, days=20.0)
    t, phi = events.targets.t, phi + 0.02
    labels, weights = cases.labellings(t, nu, phi, law, 20.0)
    chain, rng = Chain(Renewal(4.0, values["beta"]), t, nu, phi), np.random.default_rng(0)
    draws = np.array([chain.sample(rng, 20.0) for _ in range(4000)])
    counts = (draws[:, None] == labels).all(axis=2).sum(axis=0)
    low, high = stats.binom.interval(1 - 1e-4, len(draws), weights / weights.sum())
    assert ((low <= counts) & (counts <= high)).all()


@pytest.mark.parametrize(("kappa", "weibull"), LAWS)
def test_dropping_old_candidates_and_far_pairs_changes_nothing(kappa, weibull):
    values = {**VALUES, "kappa": kappa, "beta": 1 / kappa, "sigma1_sq": 0.002}
    events = cases.simulated(4, 200.0, weibull, **values).events
    nu, phi = np.full(len(events), 0.25), cases.pair_rates(events, values).sum(axis=1)
    exact = cases.untruncated(events.t, nu, phi, cases.waits(values, weibull), 200.0)
    ours = Likelihood(events, Window.planar(200.0, BOX), weibull, 0.0)(values, nu).log_likelihood
    assert ours == pytest.approx(exact - cases.expected_aftershocks(events, values, 200.0), abs=1e-9, rel=0)


@pytest.mark.parametrize(("kappa", "weibull"), LAWS)
@pytest.mark.parametrize("awkward", [False, True])
def test_the_gradient_matches_finite_differences(kappa, weibull, awkward):
    rng = np.random.default_rng(5)
    events, region = cases.scatter(rng, 60, 30.0, history=5), BOX
    if awkward:  # a slanted boundary, tied times, and events at both ends of the window
        region = make_region([[0, 0.4], [1.1, 0.3], [1.2, 1.3], [0.7, 1.02], [0.3, 1.1]], planar=True)
        t = np.where(events.is_target, np.round(events.t * 2) / 2, events.t)
        t[5], t[-1] = 0.0, 30.0
        events = dataclasses.replace(events, t=t)
    likelihood = Likelihood(events, Window.planar(30.0, region), weibull, 0.0)
    values, nu = {**VALUES, "kappa": kappa}, rng.uniform(0.1, 1, 60)
    for name, slope in zip(NAMES, likelihood(values, nu).gradient, strict=True):
        step = 1e-5 * values[name]
        ahead, behind = (likelihood({**values, name: values[name] + s}, nu) for s in (step, -step))
        difference = (ahead.log_likelihood - behind.log_likelihood) / (2 * step)
        assert slope == pytest.approx(difference, rel=1e-6, abs=1e-7), name


def test_no_answer_depends_on_the_calls_before_it():
    values, events, nu, _, _ = small(2, 0.7, False, n=8)
    arguments = events, Window.planar(6.0, BOX), False, 0.0
    used = Likelihood(*arguments)
    other = nu[::-1].copy()
    for change, densities in [({}, nu), ({}, nu), ({"kappa": 2.0}, nu), ({"c": 0.1}, nu), ({}, other)]:
        values |= change
        again, fresh = used(values, densities), Likelihood(*arguments)(values, densities)
        assert again.log_likelihood == fresh.log_likelihood
        np.testing.assert_array_equal(again.gradient, fresh.gradient)


def test_kappa_of_one_is_etas_even_with_ties():
    events = cases.scatter(np.random.default_rng(6), 40, 20.0, history=0)
    events = dataclasses.replace(events, t=np.floor(events.t - events.t[0]))
    values, nu = {**VALUES, "kappa": 1.0}, np.full(40, 0.25)
    rate = nu / values["beta"] + cases.pair_rates(events, values).sum(axis=1)
    etas = np.log(rate).sum() - 20.0 / values["beta"] - cases.expected_aftershocks(events, values, 20.0)
    for weibull in (False, True):
        result = Likelihood(events, Window.planar(20.0, BOX), weibull, 0.0)(values, nu)
        assert result.log_likelihood == pytest.approx(etas, abs=1e-10, rel=0)
        assert result.smoothed == pytest.approx(nu / values["beta"] / rate, abs=1e-10)


def test_gamma_survival_far_in_the_tail():
    wait = np.array([600.0, 800.0, 5e4])
    assert Renewal(2.0, 1.0).log_survival(wait) == pytest.approx(np.log1p(wait) - wait, rel=1e-13)
    half = np.log(2) + special.log_ndtr(-np.sqrt(2 * wait))
    assert Renewal(0.5, 1.0).log_survival(wait) == pytest.approx(half, rel=1e-13)


def test_the_distance_density_is_that_of_the_offsets():
    _, triggering = components({**VALUES, "sigma2_sq": 0.09}, False, 0.0)
    distance = np.hypot(*triggering.offsets(np.random.default_rng(0), Events.of(np.zeros(20_000))))
    for limit in (0.1, 0.3, 3.0):
        share = integrate.quad(triggering.distance_density, 0, limit)[0]
        assert share == pytest.approx(np.mean(distance < limit), abs=0.012)
        assert triggering.distance_cdf(np.array(limit)) == pytest.approx(share, abs=1e-7)


@pytest.mark.parametrize("law", ["gamma", "weibull"])
def test_rhawkes(shared, law):
    """With every event at one place and f = nu = 1 there, RETAS is the renewal Hawkes process."""
    outputs = json.loads((shared / "reference/rhawkes_mllRH.json").read_text())["outputs"]
    events = Events.of(pd.read_csv(shared / "reference/rhawkes_quake.csv")["t_days"], 0, 0, 0)
    window = Window.planar(outputs["cens"], Region.box(-9, 9, -9, 9))
    likelihood = Likelihood(events, window, law == "weibull", 0.0)
    for case in outputs[f"omori_{law}"]:
        kappa, beta, c, productivity = case["par"]
        values = dict(
            zip(NAMES, [kappa, beta, 1.2, c, 0.5 / np.pi, 0.5 / np.pi, productivity, 0], strict=True)
        )
        ours = likelihood(values, np.ones(len(events))).log_likelihood
        assert ours == pytest.approx(-case["neg_loglik"], abs=1e-6, rel=0)
