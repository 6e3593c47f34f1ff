"""Fits over lists against exact fits, with the size at which lists begin set low."""

import numpy as np
import pytest

import omori
from epidemic.cases import fit
from omori.estimation import pair_control
from pairs import cases

EVENTS = cases.clustered(1500)
USERS = ["process.pairs", "estimation.pair_control", "models.retas.process", "models.hybrid_kernel.model"]


@pytest.fixture
def _early(monkeypatch):
    for module in USERS:
        monkeypatch.setattr(f"omori.{module}.SMALL", 500)
    monkeypatch.setattr("omori.process.pairs._FEW_POINTS", 100)


def both(kind, **settings):
    return (fit(kind, EVENTS, cases.WINDOW, pairs=pairs, **settings) for pairs in ("auto", "exact"))


def assert_same_rates(auto, exact):
    at, days = (EVENTS.t, EVENTS.x, EVENTS.y), EVENTS.t[::5]
    np.testing.assert_allclose(auto.intensity(*at), exact.intensity(*at), rtol=0.03)
    np.testing.assert_allclose(auto.integrate(days), exact.integrate(days), rtol=0.01)


@pytest.mark.usefixtures("_early")
@pytest.mark.parametrize(
    ("kind", "settings"),
    [
        ("etas", {}),
        ("etas", {"spatial_kernel": "elliptical"}),
        ("retas", {}),
        ("retas", {"spatial_kernel": "gaussian"}),
    ],
)
def test_a_fit_over_lists_is_the_exact_fit(kind, settings, tmp_path):
    auto, exact = both(kind, **settings)
    assert exact.summary()["pairs"] == {"exact": True}
    assert 0 < auto.summary()["pairs"]["log_rate_rms"] < 0.003
    for name, error in exact.estimate.standard_errors.items():
        assert error is None or abs(auto.parameters[name] - exact.parameters[name]) < 0.1 * error
    assert auto.estimate.standard_errors == pytest.approx(exact.estimate.standard_errors, rel=0.02)
    np.testing.assert_allclose(auto.p_background, exact.p_background, atol=0.02)
    assert_same_rates(auto, exact)
    (parent, share), (true_parent, true_share) = auto.likeliest_parents(), exact.likeliest_parents()
    clear = (true_share > 0.05) & (exact.p_background < 0.45)
    assert np.mean(parent[clear] == true_parent[clear]) > 0.995  # near ties may go either way
    np.testing.assert_allclose(share[clear], true_share[clear], atol=0.02)

    auto.save(tmp_path / "fit.npz")
    again = omori.load(tmp_path / "fit.npz").model.refit(EVENTS)
    assert again.pair_error.excess <= 1
    np.testing.assert_allclose(again.p_background, exact.p_background, atol=0.02)


@pytest.mark.usefixtures("_early")
def test_cross_validation_over_lists_is_the_exact_one():
    auto, exact = both("hybrid_kernel", kernels=["G-G", "P-P"], edge_correction=True)
    assert auto.pair_error.log_rate_rms > 0
    for name, estimate in exact.candidates.items():
        assert auto.candidates[name].values == pytest.approx(estimate.values, rel=0.005)
    assert auto.log_likelihood == pytest.approx(exact.log_likelihood, abs=1)
    assert_same_rates(auto, exact)


@pytest.mark.usefixtures("_early")
def test_a_fit_tightens_poor_lists_or_else_warns(monkeypatch):
    monkeypatch.setattr(pair_control, "TOLERANCE", 0.3)
    model = fit("etas", EVENTS, cases.WINDOW, background="uniform")
    assert model.pair_error.tolerance < 0.1
    assert model.pair_error.excess <= 1
    monkeypatch.setattr(pair_control, "_MOST_TIGHTENINGS", 0)
    assert "pairs: exact" in fit("etas", EVENTS, cases.WINDOW, background="uniform").warnings[-1]


@pytest.mark.usefixtures("_early")
def test_a_fit_that_is_cut_short_still_tells_its_error():
    assert (
        fit("etas", EVENTS, cases.WINDOW, background="uniform", max_iterations=1).pair_error.log_rate_rms > 0
    )


def test_a_small_catalog_is_exact():
    auto, exact = (
        fit("etas", EVENTS[::4], cases.WINDOW, background="uniform", pairs=pairs)
        for pairs in ("auto", "exact")
    )
    assert auto.parameters == exact.parameters
