"""Ranges that allow for a background which wanders."""

import dataclasses

import numpy as np
import pytest

from epidemic import cases
from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.forecast.direct import make_forecast
from omori.forecast.drift import drift, log_factors, scatter
from omori.report.forecast import _method

WINDOW = Window.planar(2000.0, None, 0.0)


def untriggered(spread):
    """A steady fit without triggering, to Poisson events whose rate takes a new value every 100 days."""
    rng = np.random.default_rng(0)
    logs = rng.standard_normal(20)
    counts = rng.poisson(100 * np.exp(spread * logs / logs.std(ddof=1)))
    t = np.sort(100 * (np.repeat(np.arange(20), counts) + rng.random(counts.sum())))
    fixed = {"K": 1e-12, "c": 0.01, "alpha": 0, "p": 1.5}
    model = cases.fit("temporal_etas", Events.of(t, m=rng.exponential(0.4, len(t))), WINDOW, fixed=fixed)
    return model, WINDOW.frame(model.events)


@pytest.mark.parametrize("mean", [0.5, 3, 20, 500])
def test_poisson_counts_seldom_show_drift(mean):
    counts = np.random.default_rng(0).poisson(mean, (1000, 20))
    assert np.mean([scatter(row, np.full(20, mean)) > 0 for row in counts]) < 0.12


def test_a_level_that_is_wrong_throughout_is_no_drift():
    assert scatter(np.full(20, 500), np.full(20, 400.0)) == 0


@pytest.mark.parametrize("spread", [0.2, 0.6])
def test_the_scatter_of_gamma_rates_is_found(spread):
    rng, expected = np.random.default_rng(0), np.geomspace(50, 1000, 20)
    counts = rng.poisson(expected * rng.gamma(spread**-2, spread**2, (200, 20)))
    assert np.mean([scatter(row, expected) for row in counts]) == pytest.approx(spread, rel=0.06)


def test_the_factors_average_one_even_over_few_draws():
    factors = np.exp([log_factors(np.random.default_rng(seed), 0.5, 125) for seed in range(200)])
    assert factors.mean() == pytest.approx(1, abs=0.003)
    assert factors[:, :50].mean(axis=1).std() < 0.02
    assert np.log(factors).std() == pytest.approx(0.5, rel=0.02)


def test_a_smaller_background_must_drift_more_to_explain_the_counts():
    model = untriggered(0.3)[0]
    halved = dataclasses.replace(model, p_background=model.p_background / 2)
    assert drift(model) == pytest.approx(0.3, rel=0.15)
    assert np.expm1(drift(halved) ** 2) == pytest.approx(4 * np.expm1(drift(model) ** 2))


@pytest.mark.parametrize("spread", [0.0, 0.4])
def test_a_forecast_is_as_wide_as_the_past_was_and_keeps_its_mean(spread):
    model, catalog = untriggered(spread)
    made = make_forecast(model, catalog, start=2000, end=2100, simulations=4000)
    counts, past = np.repeat(*made.distribution(0)), np.histogram(model.events.t, 20, (0, 2000))[0]
    assert counts.mean() == pytest.approx(past.mean(), rel=0.02)
    assert np.log(counts).std() == pytest.approx(np.hypot(spread, 0.1), rel=0.15)
    assert ("let the background drift" in _method(made)) == (spread > 0)
    as_fitted = make_forecast(model, catalog, start=2000, end=2100, uncertainty=False)
    assert np.repeat(*as_fitted.distribution(0)).std() == pytest.approx(past.mean() ** 0.5, rel=0.1)
