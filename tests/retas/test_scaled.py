"""RETAS with the power-law kernel of ETAS, and the choice between it and the Gaussian."""

import dataclasses

import numpy as np
import pytest
from scipy import integrate

import omori
from omori.catalog.window import Window
from omori.declustering.random_times import with_random_times
from omori.models import model_class
from omori.models.retas.likelihood import Likelihood
from omori.models.retas.process import Process
from omori.settings import config
from retas import cases
from retas.cases import BOX

DAYS = 500.0
TRUE = {"kappa": 2.5, "beta": 0.4, "K": 0.025, "c": 0.02, "alpha": 1.5, "p": 1.3}
TRUE |= {"d": 2e-4, "q": 1.6, "gamma": 1.5}


def density(values, squared, m):
    scale = values["d"] * np.exp(values["gamma"] * m)
    return (values["q"] - 1) / (np.pi * scale) * (1 + squared / scale) ** -values["q"]


def pair_rates(events, values):
    child = events.targets
    lag = child.t[:, None] - events.t
    squared = (child.x[:, None] - events.x) ** 2 + (child.y[:, None] - events.y) ** 2
    in_time = np.where(lag > 0, (np.abs(lag) + values["c"]) ** -values["p"], 0)
    return values["K"] * np.exp(values["alpha"] * events.m) * in_time * density(values, squared, events.m)


@pytest.fixture(scope="module")
def events():
    cascade = Process.of(TRUE, cases.blob(), BOX).cascade(cases.MAGNITUDES, np.zeros(1), np.ones(1))
    return cascade.simulate(np.random.default_rng(0), 0.0, DAYS).events


@pytest.fixture(scope="module")
def model(events):
    return cases.fit(events, DAYS, cases.blob())


@pytest.mark.parametrize("p", [0.9, 1.3])
def test_the_likelihood_equals_enumeration_and_its_gradient_differences(p):
    rng, values = np.random.default_rng(0), TRUE | {"p": p, "d": 0.02, "K": 0.2}
    events, nu = cases.scatter(rng, 8, 6.0), rng.uniform(0.05, 0.5, 8)
    phi, expected = pair_rates(events, values).sum(axis=1), 0.0
    labels, weights = cases.labellings(events.targets.t, nu, phi, cases.waits(values, False), 6.0)
    for t, x, y, m in zip(events.t, events.x, events.y, events.m, strict=True):
        box = -1 - x, 1 - x, -1 - y, 1 - y
        inside = integrate.dblquad(lambda v, u, m=m: density(values, u * u + v * v, m), *box, epsabs=1e-6)[0]
        born = integrate.quad(lambda lag: (lag + values["c"]) ** -p, max(-t, 0), 6 - t)[0]
        expected += values["K"] * np.exp(values["alpha"] * m) * born * inside
    likelihood = Likelihood(events, Window.planar(6.0, BOX), False, 0.0, "scaled")
    result = likelihood(values, nu)
    assert result.log_likelihood == pytest.approx(np.log(weights.sum()) - expected, abs=1e-4, rel=0)
    assert result.smoothed == pytest.approx(weights @ labels / weights.sum(), abs=1e-8, rel=0)
    for name, slope in zip(likelihood.names, result.gradient, strict=True):
        step = 1e-5 * values[name]
        ahead, behind = (likelihood(values | {name: values[name] + s}, nu) for s in (step, -step))
        assert slope == pytest.approx((ahead.log_likelihood - behind.log_likelihood) / (2 * step), rel=1e-5)


def test_a_power_law_is_chosen_and_recovered(model):
    assert model.settings["spatial_kernel"] == "scaled" and model.converged and not model.warnings
    assert model.n_parameters == len(TRUE)
    for name, error in model.estimate.standard_errors.items():
        assert abs(model.parameters[name] - TRUE[name]) < 3.5 * error, name


def test_gaussian_aftershocks_and_the_settings_of_the_paper_get_the_gaussian(events):
    thin = cases.fit(cases.simulated(0, 300.0).events, 300.0)
    for fit in thin, cases.fit(events, DAYS, zeta=2), cases.fit(events, DAYS, spatial_kernel="gaussian"):
        assert fit.settings["spatial_kernel"] == "gaussian" and list(fit.parameters) == list(cases.VALUES)


def test_with_poisson_mainshocks_it_is_etas(events):
    ours = cases.fit(events, DAYS, renewal="exponential")
    etas = model_class("etas").fit(
        events, ours.window, config.model_settings("etas", {"missed_events": "none"})
    )
    assert ours.log_likelihood == pytest.approx(etas.log_likelihood, abs=0.05)
    assert ours.p_background == pytest.approx(etas.p_background, abs=0.01)
    assert ours.branching_ratio_in_window == pytest.approx(etas.branching_ratio_in_window, rel=0.01)


def test_the_parameters_of_the_paper_are_still_given(model, events):
    values, errors, rng = model.parameters, model.details()["standard_errors"], np.random.default_rng(1)
    assert set(cases.VALUES) < set(values) == set(errors)
    assert values["A"] == pytest.approx(values["K"] * values["c"] ** (1 - values["p"]) / (values["p"] - 1))
    weight = np.exp(values["alpha"] * events.m)
    parents = events[np.sort(rng.choice(len(events), 50_000, p=weight / weight.sum()))]
    normal = rng.normal(0, np.sqrt([[values["sigma1_sq"]], [values["sigma2_sq"]]]), (2, 50_000))
    ours = model.triggering.offsets(rng, parents)
    assert np.median(np.hypot(*ours)) == pytest.approx(np.median(np.hypot(*normal)), rel=0.03)
    estimate = model.estimate
    near = rng.multivariate_normal(list(estimate.values.values()), estimate.covariance / 1e4, 400)
    laws = [
        dataclasses.replace(model.triggering, **dict(zip(list(TRUE)[2:], row[2:], strict=True)))
        for row in near
    ]
    assert errors["A"] == pytest.approx(100 * np.std([law.at_reference for law in laws]), rel=0.12)
    variances = [law.median_distance**2 / np.log(4) for law in laws]
    assert errors["sigma1_sq"] == pytest.approx(100 * np.std(variances), rel=0.12)


def test_parents_and_the_intensity_follow_the_plain_rates(model, events):
    rates = pair_rates(events, model.parameters)
    plain = rates / np.maximum(rates.sum(axis=1), 1e-300)[:, None] * (1 - model.p_background[:, None])
    np.testing.assert_allclose(model.parent_probabilities(least=0.0).toarray(), plain, atol=1e-6)
    parent, probability = model.likeliest_parents()
    assert probability == pytest.approx(plain.max(axis=1), abs=1e-6)
    assert (parent == plain.argmax(axis=1))[model.p_background < 0.5].all()
    whole = model.integrate(np.array([0.0, DAYS]))[0, 0]
    height = np.log(model.intensity(events.t, events.x, events.y)).sum() - whole
    assert height == pytest.approx(model.log_likelihood, abs=0.05)


def test_it_is_saved_and_refitted_with_its_kernel(model, tmp_path):
    model.save(tmp_path / "model.npz")
    loaded = omori.load(tmp_path / "model.npz").model
    assert loaded.parameters == model.parameters
    replicate = loaded.replicate(np.random.default_rng(2))
    cold = cases.fit(replicate, DAYS, cases.blob())
    assert loaded.refit(replicate).parameters == pytest.approx(cold.parameters, rel=0.01)


def test_a_slow_decay_is_counted_over_the_window():
    process = Process.of(TRUE | {"p": 0.8, "K": 0.02}, cases.blob(), BOX)
    process = dataclasses.replace(process, triggering=dataclasses.replace(process.triggering, horizon=DAYS))
    drawn = process.cascade(cases.MAGNITUDES, np.zeros(1), np.ones(1)).simulate(
        np.random.default_rng(0), 0.0, DAYS
    )
    fit = cases.fit(drawn.events, DAYS, cases.blob())
    assert fit.parameters["p"] < 1 and "never end" in " ".join(fit.warnings)
    assert fit.branching_ratio == pytest.approx(fit.branching_ratio_in_window)
    assert len(fit.replicate(np.random.default_rng(1))) == pytest.approx(len(drawn.events), rel=0.3)


def test_a_replicate_that_decays_too_slowly_to_end_has_a_branching_ratio_in_the_window(model):
    law = dataclasses.replace(model.triggering, p=0.9)
    slow = dataclasses.replace(model, process=dataclasses.replace(model.process, triggering=law))
    born = integrate.quad(lambda lag: (lag + law.c) ** -0.9, 0, DAYS, points=[law.c, 1.0])[0]
    assert slow.branching_ratio == np.inf
    assert slow.branching_ratio_in_window == pytest.approx(
        law.K * np.exp(law.alpha * model.events.m).mean() * born
    )


def test_at_random_times_it_says_that_the_background_alone_fits_as_well(model, events, tmp_path):
    null = cases.fit(with_random_times(np.random.default_rng(0), events[:600], DAYS), DAYS)
    assert null.settings["spatial_kernel"] == "scaled" and "background alone" in " ".join(null.warnings)
    null.save(tmp_path / "model.npz")
    assert model.shows_triggering and not omori.load(tmp_path / "model.npz").model.shows_triggering


def test_no_magnitudes_and_repeated_epicentres(events):
    coarse = dataclasses.replace(
        events, x=events.x.round(1), y=events.y.round(1), m=np.full(len(events), np.nan)
    )
    fit = cases.fit(coarse, DAYS)
    assert fit.settings["spatial_kernel"] == "scaled"  # a Gaussian without a floor would collapse, and win
    assert fit.parameters["alpha"] == fit.parameters["gamma"] == 0 and fit.n_parameters == 7
    assert fit.parameters["d"] == pytest.approx(0.05**2) and np.isfinite(fit.parameters["sigma1_sq"])
