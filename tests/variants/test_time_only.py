import dataclasses

import numpy as np
import pytest
from scipy import optimize, stats

import omori
from omori.catalog.events import HISTORY, Events
from omori.catalog.window import Window
from omori.models.analytic.system import System
from omori.process.magnitudes import GutenbergRichter
from omori.process.simulator import Cascade, fixed_mainshocks
from omori.process.triggering.power_law import PowerLawTriggering
from omori.uncertainty.bootstrap import replicate
from variants import plain

BINS = {"lag_bins": [0, 0.1, 1, 10], "magnitude_bins": [0, 0.7, 3]}
TRUTH = PowerLawTriggering(0.4, 0.0, 2.5, 0.5, 1.0, 2.0)
KINDS = [
    ("temporal_misd", {"background": "kernel"}),
    ("analytic", {}),
    ("analytic", {"estimator": "published"}),
]


def simulated(times, days, seed=0):
    rng = np.random.default_rng(seed)
    events = (
        Cascade(fixed_mainshocks(Events.of(times(rng))), TRUTH, GutenbergRichter(0, 1), None)
        .simulate(rng, 0, days)
        .events
    )
    return {"events": events, "window": Window.planar(days, None, 0.0)}


def pair_rates(model):
    """What each event (columns) adds to the intensity at each other."""
    events, layout = model.events, model.layout
    lag, within = plain.index(events.t[:, None] - events.t, layout.lag_edges)
    return within * model.triggering.g[lag] * model.triggering.productivity(events)


@pytest.mark.parametrize(("corrected", "prior"), [(True, "none"), (False, "auto"), (True, "auto")])
def test_the_fit_is_the_maximum_of_a_dense_likelihood(fit, events, corrected, prior):
    model = fit("temporal_misd", edge_correction=corrected, prior=prior, tolerance=1e-6, **BINS)
    edges, size = np.array(BINS["lag_bins"]), (events.m > 0.7).astype(int)
    lag, within = plain.index(events.t[:, None] - events.t, edges)
    seen = np.diff(np.minimum(edges, np.where(corrected, 1000 - events.t, np.inf)[:, None]))

    def loss(x):
        mu, g, kappa = np.exp(x[0]), np.exp(x[1:4]), np.exp([0, x[4]])[size]
        fitting = np.log(mu + (within * g[lag]) @ kappa).sum() - 1000 * mu - kappa @ seen @ g
        return -fitting - (log_prior(x[1:4], x[4]) if corrected and prior == "auto" else 0)

    def log_prior(logs, rise):
        places = np.log([0.05, 0.1**0.5, 10**0.5])
        around, slopes = np.ptp(places) / 2, np.diff(logs) / np.diff(places)
        bend = stats.t.logpdf(np.ptp(slopes) * around, 4, scale=0.15 * (around * 3 / np.log(10)) ** 1.5)
        slope = stats.norm.logpdf((logs[2] - logs[0]) / np.ptp(places), -1, 1)
        return bend + slope + stats.norm.logpdf(rise / 1.5, 1.5, 0.7)

    best = np.exp(optimize.minimize(loss, np.full(5, -1.0)).x)
    mu, g, kappa = (model.parameters[name] for name in ("mu", "g", "kappa"))
    np.testing.assert_allclose([mu, *(g * kappa[0]), kappa[1] / kappa[0]], best, rtol=2e-3)


@pytest.mark.parametrize(("kind", "settings"), KINDS)
def test_a_saved_model_agrees_with_dense_sums(fit, events, kind, settings, tmp_path):
    shifted = dataclasses.replace(events, t=events.t - 100, role=np.where(events.t < 100, HISTORY, 0))
    fit(kind, shifted, Window.planar(900, None, 0.0), **settings).save(tmp_path / "model.npz")
    model, target = omori.load(tmp_path / "model.npz"), shifted.is_target
    rates, mu = pair_rates(model), model.background.in_time(shifted.t)
    total = mu + rates.sum(axis=1)
    np.testing.assert_allclose(model.intensity(shifted.t), total, rtol=1e-8)
    np.testing.assert_allclose(model.p_background, target * mu / total, rtol=1e-8)
    parent, probability = model.likeliest_parents()
    child = np.flatnonzero(target & (model.p_background < 0.5))
    np.testing.assert_allclose(rates[child, parent[child]], rates.max(axis=1)[child])
    np.testing.assert_allclose(probability[child], (rates.max(axis=1) / total)[child])
    grid = np.arange(0.0005, 100, 0.001)
    assert model.integrate(np.array([0, 100.0])).item() == pytest.approx(
        model.intensity(grid).mean() * 100, rel=0.003
    )


@pytest.mark.parametrize("background", ["histogram", "kernel"])
def test_a_rising_background_is_recovered_and_simulated(fit, background):
    data = simulated(lambda rng: 20_000 * np.sqrt(rng.random(8000)), 20_000)
    model = fit("temporal_misd", background=background, magnitude_bins=1, max_lag=20, **data)
    days = np.array([5000.0, 11_000, 17_000])
    np.testing.assert_allclose(model.background.in_time(days), 0.8 * days / 20_000, rtol=0.15)
    assert model.branching_ratio == pytest.approx(0.4, abs=0.04)
    sample = model.continuations(4000, 6000, data["events"][:0], model.observed_magnitudes, 10**5)
    count = len(sample(np.random.default_rng(0), 50).events) / 50
    mainshocks = np.diff(model.background.cumulative(np.array([4000, 6000.0]))).item()
    assert count == pytest.approx(mainshocks / (1 - model.branching_ratio), rel=0.03)


def test_equation_3_6_matches_a_dense_solution(fit, events):
    few = events[:60]
    model = fit("analytic", few, Window.planar(float(few.t[-1] + 1), None, 0.0), mu=0.1)
    edges = np.append(0, np.sort(np.diff(few.t)) + 1e-10)
    A = np.array([np.histogram(t - few.t[few.t < t], edges)[0] for t in few.t[1:]]).T
    steps = np.linalg.solve(A.T, 1 / np.linalg.solve(A, len(few) * np.diff(edges)) - 0.1)
    np.testing.assert_allclose(model.published.raw, steps, rtol=1e-3)
    assert model.published.condition == pytest.approx(np.linalg.cond(A, 1), rel=0.7)
    assert model.parameters["mu"] == pytest.approx(0.1)
    assert any("negative values" in warning for warning in model.warnings)


def test_equal_gaps_share_a_bin(fit, events):
    days = dataclasses.replace(events, t=np.floor(events.t))
    gaps = np.unique(np.diff(np.unique(days.t)))
    np.testing.assert_allclose(System.of(days, 1000).edges[1:], gaps)
    assert np.isfinite(fit("analytic", days).log_likelihood)


def test_the_stable_estimate_recovers_the_truth(fit):
    model = fit("analytic", **simulated(lambda rng: rng.uniform(0, 20_000, 2000), 20_000))
    lags = np.geomspace(0.01, 10, 20)
    assert np.abs(model.triggering.lag_cdf(lags) - TRUTH.lag_cdf(lags)).max() < 0.05
    assert (model.parameters["mu"], model.parameters["K"]) == pytest.approx((0.1, 0.4), rel=0.1)
    assert model.converged and (model.stable.g > 0).all()


def test_replicates_give_standard_errors_for_both_estimates(fit):
    statistics = replicate(fit("analytic"), 1, "study", range(3)).summary()["statistics"]
    assert 0 < statistics["K"]["sd"] < 0.2 and statistics["g_published"]["sd"].max() > 0


def test_refusals(fit):
    with pytest.raises(omori.OmoriError, match="needs 5 different gaps"):
        fit("analytic", Events.of(np.arange(50.0)))
    burst = np.append(np.linspace(0, 1, 12_000) ** 2, 900)
    with pytest.raises(omori.OmoriError, match="Set a shorter max_lag"):
        fit("analytic", Events.of(burst))


@pytest.mark.parametrize("kind", ["temporal_misd", "analytic"])
@pytest.mark.parametrize(("name", "count"), [("loma-prieta", 5013), ("meningococcal", 636)])
def test_real_catalogs(shared, kind, name, count):
    selection = {"min_magnitude": 2.6} if name == "loma-prieta" else {}
    model = omori.fit(omori.read_catalog(shared / "data" / f"{name}.csv.gz"), kind, **selection)
    assert model.n_events == count and model.converged and 0.1 < model.branching_ratio < 1
    assert model.integrate(np.array([0, model.window.duration])).item() == pytest.approx(count, rel=1e-3)
