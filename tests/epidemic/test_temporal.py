import dataclasses

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy import stats

from epidemic import cases, plain
from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.estimation.omori_fit import likelihood_in_time
from omori.support.errors import OmoriError
from omori.uncertainty.bootstrap import replicate


def dense_likelihood(values, events, window):
    values = dict(zip(cases.IN_TIME, values, strict=True))
    rates = values["mu"] + plain.omori_terms(values, events, events.targets.t).sum(axis=1)
    triggered = plain.omori_counts(values, events, 0, window.duration).sum()
    return np.log(rates).sum() - values["mu"] * window.duration - triggered


@given(log_c=st.floats(-6, 1), alpha=st.floats(0, 3), p=st.integers(30, 300))
@example(log_c=-2, alpha=1, p=100)
def test_likelihood_and_gradient_equal_the_sum_over_pairs(sample, log_c, alpha, p):
    values = np.array([0.2, 0.02 * 10 ** (log_c * max(p / 100 - 1, 0)), 10**log_c, alpha, p / 100])
    function = likelihood_in_time(*sample, 0.0)
    height, gradient = function(values)
    assert height == pytest.approx(dense_likelihood(values, *sample), rel=1e-8, abs=1e-5)
    scale = np.where(np.arange(5) == 3, 1.0, values)
    numeric = plain.slopes(lambda u: function(values + scale * (u - 1))[0], np.ones(5))
    np.testing.assert_allclose(gradient * scale, numeric, rtol=1e-5, atol=1e-3)


@pytest.mark.parametrize(
    "name, case",
    [("tohoku", "exact_M45"), ("main2003JUL26", "exact_mu_start_1"), ("main2003JUL26", "exact_doc_start")],
)
def test_fit_matches_sapp(shared, name, case):
    events, window, settings, peer = cases.sapp(shared / "reference", name, case)
    model = cases.fit("temporal_etas", events, window, missed_events="none", prior="none", **settings)
    assert model.converged and model.n_events == peer["n_target"]
    assert model.parameters == pytest.approx(peer["param"], rel=5e-5)
    assert model.log_likelihood == pytest.approx(-peer["neg_loglik"], abs=1e-5)


@pytest.fixture(scope="module")
def likeliest(sample):
    return cases.fit("temporal_etas", *sample, prior="none")


def test_standard_errors_come_from_the_observed_information(sample, likeliest):
    def gradient(values):
        return plain.slopes(lambda v: dense_likelihood(v, *sample), values, 1e-3)

    information = -plain.slopes(gradient, list(likeliest.parameters.values()), 1e-3)
    errors = list(likeliest.estimate.standard_errors.values())
    np.testing.assert_allclose(errors, np.sqrt(np.diag(np.linalg.inv(information))), rtol=2e-3)


def test_transform_is_the_integral_and_its_inverse_undoes_it(temporal):
    events, values = temporal.events, temporal.parameters
    days = np.random.default_rng(0).permutation([0, 1000, *events.targets.t[::5], *np.linspace(1, 999, 30)])
    expected = [values["mu"] * day + plain.omori_counts(values, events, 0, day).sum() for day in days]
    np.testing.assert_allclose(temporal.transform(days), expected, rtol=1e-7)
    np.testing.assert_allclose(temporal.inverse_transform(temporal.transform(days)), days, atol=1e-4)
    assert max(expected) == pytest.approx(temporal.n_events, abs=1e-2)
    with pytest.raises(OmoriError, match="lie outside"):
        temporal.inverse_transform(np.array([-1.0]))


def test_parents_and_background_probabilities(temporal):
    targets = temporal.events.is_target
    terms = plain.omori_terms(temporal.parameters, temporal.events, temporal.events.targets.t)
    rates, (parent, share) = temporal.parameters["mu"] + terms.sum(axis=1), temporal.likeliest_parents()
    np.testing.assert_allclose(temporal.p_background[targets], temporal.parameters["mu"] / rates, rtol=1e-7)
    np.testing.assert_array_equal(parent[targets], terms.argmax(axis=1))
    np.testing.assert_allclose(share[targets], terms.max(axis=1) / rates, rtol=1e-6)


def test_simulations_are_poisson_in_transformed_time_and_give_back_the_parameters():
    truth = cases.known(days=20_000.0)
    events = cases.draw(truth, 0).events
    gaps = truth.integrate(np.append(0.0, events.t), events=events)[:, 0]
    assert stats.kstest(gaps, "expon").pvalue > 0.001
    model = cases.fit("temporal_etas", events, truth.window)
    for name, error in model.estimate.standard_errors.items():
        assert abs(model.parameters[name] - cases.IN_TIME[name]) < 3.5 * error < cases.IN_TIME[name]


def test_the_unit_of_time_and_the_reference_magnitude_only_rescale_the_fit(sample, likeliest):
    (events, _), (mu, k, c, alpha, p) = sample, likeliest.parameters.values()
    slow = dataclasses.replace(events, t=events.t * 100), Window.planar(100_000.0, None)
    expected = [mu / 100, k * 100 ** (p - 1) * np.exp(2 * alpha), c * 100, alpha, p]
    model = cases.fit("temporal_etas", *slow, reference_magnitude=2, prior="none")
    np.testing.assert_allclose(list(model.parameters.values()), expected, rtol=1e-3)


def test_without_magnitudes_all_events_trigger_alike(sample):
    events, window = sample
    model = cases.fit("temporal_etas", dataclasses.replace(events, m=events.m * np.nan), window)
    assert model.parameters == pytest.approx(
        cases.fit("temporal_etas", events, window, fixed={"alpha": 0}, prior="none").parameters
    )
    assert model.n_parameters == 4


def test_doubts_are_put_in_words(sample):
    even = Events.of(np.arange(200) + 0.5, m=np.random.default_rng(0).exponential(0.4, 200))
    assert "No triggering" in " ".join(cases.fit("temporal_etas", even, Window.planar(200, None)).warnings)
    endless = cases.fit("temporal_etas", *sample, fixed={"p": 1})
    assert "never end" in endless.warnings[0]
    assert endless.branching_ratio == endless.branching_ratio_in_window
    stable = cases.fit("temporal_etas", *sample, fixed={"p": 1.005})
    assert stable.branching_ratio > 1 > stable.branching_ratio_in_window and not stable.warnings
    explosive = cases.fit("temporal_etas", *sample, fixed={"K": 0.03, "c": 0.02, "alpha": 1.1, "p": 1.25})
    explosive = dataclasses.replace(explosive, triggering=dataclasses.replace(explosive.triggering, K=0.1))
    assert "is supercritical" in explosive.cautions()[0]


def test_an_interval_is_unbounded_if_replicates_have_endless_aftershocks():
    truth = cases.known(days=300.0)
    near_one = cases.fit("temporal_etas", cases.draw(truth, 0).events, truth.window, fixed={"p": 1.05})
    free = dataclasses.replace(near_one, settings=near_one.settings | {"fixed": {}})
    bootstrap = replicate(free, 1, "study", range(20))
    low, high = bootstrap.interval("branching_ratio")
    assert (bootstrap.values["p"] < 1).sum() > 1 and 0 < low < 10 and high == np.inf
    assert np.isfinite(bootstrap.interval("branching_ratio_in_window")).all()


def test_what_cannot_be_fitted_is_refused(sample):
    events, window = sample
    with pytest.raises(OmoriError, match="too few"):
        cases.fit("temporal_etas", events.targets[:5], window)
    with pytest.raises(OmoriError, match="nothing can have caused the first event"):
        cases.fit("temporal_etas", events.targets, window, fixed={"mu": 0})
    with pytest.raises(OmoriError, match=r"fixed\.gamma"):
        cases.fit("etas", events, window, spatial_kernel="power_law", fixed={"gamma": 1})
    for kind in ("etas", "hybrid_kernel"):
        with pytest.raises(OmoriError, match="needs places"):
            cases.fit(kind, Events.of(events.targets.t), window)
