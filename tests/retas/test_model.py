"""Fitting, declustering and simulating."""

import dataclasses
import json

import numpy as np
import pytest
from scipy import stats

import omori
from omori.catalog.events import HISTORY, Events
from omori.catalog.region import Region
from omori.declustering.clusters import event_table
from omori.experiments.truths import Truth
from omori.models.retas.likelihood import components
from omori.models.retas.model import Retas
from omori.process.renewal import Renewal
from omori.settings import config
from omori.support.errors import OmoriError
from omori.support.files import write_json
from retas import cases
from retas.cases import VALUES

DAYS = 300.0


@pytest.fixture(scope="module")
def events():
    return cases.simulated(0, DAYS).events


@pytest.fixture(scope="module")
def model(events):
    return cases.fit(events, DAYS, zeta=[0.5, 1.5, 8])


@pytest.mark.parametrize(("renewal", "kappa"), [("gamma", 0.4), ("gamma", 3.0), ("weibull", 1.6)])
def test_parameters_are_recovered(renewal, kappa):
    truth = {**VALUES, "kappa": kappa, "beta": 1 / kappa}
    events = cases.simulated(1, 1000.0, renewal == "weibull", **truth).events
    fitted = cases.fit(events, 1000.0, cases.blob(), renewal=renewal)
    assert fitted.converged and not fitted.warnings
    for name, error in fitted.details()["standard_errors"].items():
        assert abs(fitted.parameters[name] - truth[name]) < 3.5 * error < truth[name], name


def test_the_background_is_the_kernel_estimate_of_its_own_probabilities(model, events):
    matrix = model.zeta * np.array(model.settings["bandwidth_matrix"])
    points = np.column_stack([events.x, events.y])
    plain = stats.multivariate_normal(cov=matrix).pdf(points[:, None] - points) @ model.p_background
    ratio = model.background.rate(events.x, events.y) / plain
    assert ratio == pytest.approx(ratio.mean(), rel=2e-3)
    assert model.background.total == pytest.approx(1 / model.details()["wait_mean"])


def test_zeta_has_the_least_aicc_whatever_else_is_tried(model, events):
    n = len(events)
    for row in model.smoothing:
        k = 8 + row["background_degrees_of_freedom"]
        assert row["aicc"] == pytest.approx(
            -2 * row["log_likelihood"] + 2 * k + 2 * k * (k + 1) / (n - k - 1)
        )
    assert model.aicc == min(row["aicc"] for row in model.smoothing)
    alone = cases.fit(events, DAYS, zeta=model.zeta)
    assert alone.parameters == pytest.approx(model.parameters, rel=5e-3)
    assert "Add smaller values" in cases.fit(events, DAYS, zeta=[8, 16]).warnings[-1]


def test_intensity_and_its_integral_give_the_likelihood(model, events):
    rates = model.intensity(events.t, events.x, events.y)
    whole = model.integrate(np.array([0.0, DAYS]))[0, 0]
    assert np.log(rates).sum() - whole == pytest.approx(model.log_likelihood, abs=1e-3)
    halves = [Region.box(-1, 0.2, -1, 1), Region.box(0.2, 1, -1, 1)]
    assert model.integrate(np.linspace(0, DAYS, 7), halves).sum() == pytest.approx(whole)


def test_the_ratio_in_the_window_leaves_out_later_aftershocks(model, events):
    p, c, a, alpha = (model.parameters[name] for name in ("p", "c", "A", "alpha"))
    within = np.mean(a * np.exp(alpha * events.m)) * stats.lomax.cdf(DAYS, p - 1, scale=c)
    assert model.summary()["branching_ratio_in_window"] == pytest.approx(within)


def test_intensity_ignores_the_future_and_roles(model, events):
    past = events[events.t < 100]
    past = dataclasses.replace(past, role=np.full(len(past), HISTORY, np.int8))
    points = np.array([10.0, 55.5, 100.0]), np.zeros(3), np.zeros(3)
    assert model.intensity(*points, past) == pytest.approx(model.intensity(*points), rel=1e-5)


def test_parents_share_what_is_not_background(model, events):
    rates = cases.pair_rates(events, model.parameters)
    for p_background in (model.p_background, model.p_filtered()):
        plain = rates / np.maximum(rates.sum(axis=1), 1e-300)[:, None] * (1 - p_background[:, None])
        assert model.parent_probabilities(p_background, 0.0).toarray() == pytest.approx(plain, abs=1e-6)
        parent, probability = model.likeliest_parents(p_background)
        assert probability == pytest.approx(plain.max(axis=1), abs=1e-6)
        assert (parent == plain.argmax(axis=1))[p_background < 0.5].all()


def test_smoothing_finds_more_mainshocks_than_filtering():
    simulation = cases.simulated(2, 600.0, kappa=5.0, beta=0.2)
    fitted, truth = cases.fit(simulation.events, 600.0, cases.blob()), simulation.parent == -1
    smoothed, filtered = (np.mean((p - truth) ** 2) for p in (fitted.p_background, fitted.p_filtered()))
    assert smoothed < filtered
    assert fitted.sample_background(np.random.default_rng(0)).sum() == pytest.approx(truth.sum(), rel=0.1)


@pytest.mark.parametrize("renewal", [Renewal(0.4, 2.0), Renewal(5.0, 0.3), Renewal(2.5, 1.5, True)])
def test_simulation_continues_the_filtered_hazard(model, events, renewal):
    """The first event after a history comes at the intensity's rate: a mean over the latest mainshock."""
    faint = components({**VALUES, "c": 1.0}, False, 0.0)[1]
    changed = dataclasses.replace(
        model, process=dataclasses.replace(model.process, renewal=renewal, triggering=faint)
    )
    start, rng = events.t[40] + 0.05, np.random.default_rng(3)
    history, times = events[:41], start + np.array([0.0, 0.1, 0.4, 1.0])
    singly = [changed.simulate(rng, start, times[-1], history).events.targets.t for _ in range(150)]
    drawn = changed.continuations(start, times[-1], history, cases.MAGNITUDES, 1000)(rng, 20_000)
    together = np.full(20_000, np.inf)
    np.minimum.at(together, drawn.catalog, drawn.events.t)
    chances = -np.expm1(-np.cumsum(changed.integrate(times, events=history)))
    for firsts in (np.array([t.min(initial=np.inf) for t in singly]), together):
        low, high = stats.binom.interval(1 - 1e-4, len(firsts), chances)
        counts = np.sum(firsts[:, None] < times[1:], axis=0)
        assert ((low <= counts) & (counts <= high)).all()


@pytest.mark.parametrize("kappa", [0.2, 3.0])
def test_mainshock_counts_follow_the_renewal_law(kappa):
    """There are at least k arrivals if the sum of k waits, which is gamma too, is within the window."""
    t, catalog = Renewal(kappa, 1 / kappa).arrivals(np.random.default_rng(0), np.full(5000, 2.0), 2.0, 12.0)
    counts, k = np.bincount(catalog, minlength=5000), np.arange(1, 40)
    low, high = stats.binom.interval(1 - 1e-5, 5000, stats.gamma.cdf(10, k * kappa, scale=1 / kappa))
    reached = np.sum(counts[:, None] >= k, axis=0)
    assert ((low <= reached) & (reached <= high)).all() and 2 <= t.min() < t.max() < 12


def test_a_true_retas_is_simulated_and_fitted_with_its_known_background():
    given = {"kind": "retas", "days": DAYS, "region": [-3, 7, -5, 5], "mainshock_variances": [0.05, 0.10]}
    truth = Truth.of(config.truth_settings(VALUES | given))
    simulation = truth.simulate(np.random.default_rng(0))
    main = simulation.events[simulation.parent == -1]
    assert stats.kstest(np.append((main.x - 2) / 0.05**0.5, main.y / 0.10**0.5), "norm").pvalue > 1e-3
    assert stats.kstest(np.diff(main.t), cases.waits(VALUES, False).cdf).pvalue > 1e-3
    settings = config.model_settings("retas", {})
    full, quick = (
        Retas.fit(simulation.events, truth.window, settings, truth.background, e) for e in (True, False)
    )
    true = truth.values(full)
    assert {name: true[name].item() for name in VALUES} == pytest.approx(VALUES)
    assert true["n_background"] == pytest.approx(DAYS / (VALUES["kappa"] * VALUES["beta"]))
    assert "kappa" not in truth.values(dataclasses.replace(full, settings={"renewal": "weibull"}))
    with pytest.raises(OmoriError, match="dwarf the region"):
        Truth.of(config.truth_settings(VALUES | given | {"mainshock_variances": [1e9, 1e9]}))
    assert quick.parameters == pytest.approx(full.parameters, rel=1e-3)
    assert set(quick.estimate.standard_errors.values()) == {None}
    assert full.n_parameters == 8 and full.aicc == pytest.approx(16 - 2 * full.log_likelihood, abs=0.5)


def test_a_refit_is_the_fit_at_the_chosen_smoothing(model):
    replicate = model.replicate(np.random.default_rng(4))
    cold = cases.fit(replicate, DAYS, zeta=model.zeta, bandwidth_matrix=model.settings["bandwidth_matrix"])
    assert model.refit(replicate).parameters == pytest.approx(cold.parameters, rel=5e-3)


def test_a_saved_model_is_the_same(model, events, tmp_path):
    model.save(tmp_path / "model.npz")
    loaded = omori.load(tmp_path / "model.npz")
    assert loaded.decluster().equals(event_table(model))
    write_json(tmp_path / "fit.json", loaded.summary())
    summary = json.loads((tmp_path / "fit.json").read_text())
    assert list(summary["parameters"]) == list(VALUES) == list(summary["standard_errors"])


def test_exponential_waits_are_nested_in_gamma_waits(model, events):
    etas = cases.fit(events, DAYS, cases.blob(), renewal="exponential")
    assert etas.parameters["kappa"] == 1 and etas.details()["standard_errors"]["kappa"] is None
    assert etas.p_filtered() == pytest.approx(etas.p_background, abs=1e-9)
    assert etas.log_likelihood < cases.fit(events, DAYS, cases.blob()).log_likelihood


def test_awkward_catalogs_are_fitted_and_explained(events):
    days = dataclasses.replace(events, t=np.floor(events.t - events.t[0]), m=np.full(len(events), np.nan))
    fitted = cases.fit(days, DAYS, zeta=2)
    assert np.isfinite(fitted.log_likelihood) and fitted.parameters["alpha"] == 0
    assert "share a time" in " ".join(fitted.warnings) and "alpha is held" in " ".join(fitted.warnings)
    assert np.isfinite(fitted.integrate(np.append(days.t, DAYS))).all()
    assert len(fitted.replicate(np.random.default_rng(0))) > 100
    assert not cases.fit(events, DAYS, zeta=1, max_iterations=2).converged


def test_a_catalog_without_triggering_says_so():
    grid = np.linspace(-0.9, 0.9, 8)
    x, y = np.random.default_rng(0).permutation(np.reshape(np.meshgrid(grid, grid), (2, -1)), axis=1)
    lattice = Events.of(np.arange(64) + 0.5, x, y, np.arange(64) % 3)
    fitted = cases.fit(lattice, 64.0, background="uniform")
    assert fitted.n_background > 63.9
    assert any("kappa ended at its upper bound" in sentence for sentence in fitted.warnings)


@pytest.mark.parametrize("matrix", [[[1, 2], [2, 1]], [[1, 0.5], [0, 1]], [[-1, 0], [0, -1]]])
def test_a_bad_bandwidth_matrix_is_refused(events, matrix):
    with pytest.raises(OmoriError, match="not a covariance"):
        cases.fit(events, DAYS, bandwidth_matrix=matrix)


def test_new_zealand(shared):
    """The values are from a separate implementation, whose background was not rescaled to the region."""
    fitted = omori.fit(
        omori.read_catalog(shared / "data/new-zealand.csv.gz"),
        "retas",
        start="1980-01-01",
        end="2020-01-01",
        region=[165, 180, -48, -35],
        min_magnitude=5,
        projection="degrees",
        bandwidth_matrix=[[0.176, 0.135], [0.135, 0.118]],
        zeta=1,
    )
    assert fitted.n_events == 1220
    assert fitted.n_background / 1220 == pytest.approx(0.55, abs=0.01)
    others = [0.82, 26.3, 1.124, 0.0037, 0.0150, 0.0074, 0.259, 1.57]
    for (name, error), other in zip(fitted.details()["standard_errors"].items(), others, strict=True):
        assert fitted.parameters[name] == pytest.approx(other, abs=error / 4)
