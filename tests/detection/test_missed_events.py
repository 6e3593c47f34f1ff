"""Missed events: against quadrature and finite differences, and with networks of known rules."""

import dataclasses
import re

import numpy as np
import pytest
from scipy import integrate, special

import omori
from detection import networks
from omori.catalog.events import HISTORY, Events
from omori.catalog.region import Region
from omori.catalog.window import Recording, Window
from omori.estimation.following import followed
from omori.estimation.network import _Joint, magnitudes_log_likelihood, with_load, without_load
from omori.estimation.omori_fit import likelihood_in_time
from omori.process.detection import recorded_share
from omori.process.triggering.omori import OmoriLaw
from omori.report.model import describe
from omori.report.section import Section
from omori.settings import config
from omori.support.files import read_json

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def whole():
    return networks.simulated(2, 700)


@pytest.fixture(scope="module")
def model(whole):
    drawn, truth = whole
    return networks.fit("misd", drawn.events[networks.by_curve(drawn.events)], truth.window)


@pytest.mark.parametrize("sharpness", [0.7, 1, 4, 30])
def test_the_recorded_share_is_the_integral_of_the_chances(sharpness):
    loads = np.array([0, 1e-3, 0.3, 1, 7, 300])
    exact = [
        integrate.quad(
            lambda x, n=n: np.exp(-(min(n * x, 9e3) ** sharpness)),
            0,
            0.6,
            points=np.array([0.8, 1, 1.2]) / (n + 3),
        )[0]
        for n in loads
    ]
    np.testing.assert_allclose(recorded_share(loads, sharpness, 0.6), exact, rtol=1e-5)


def test_exposures_are_sums_over_the_intervals():
    rng, law = np.random.default_rng(0), OmoriLaw(1.0, 0.01, 1.0, 1.1, 0.0)
    days, shares = np.array([0, *np.sort(rng.uniform(0, 50, 30)), 50]), rng.random(31)
    parents = Events.of(np.sort([*rng.uniform(-5, 50, 40), days[3], 0.0]))
    lags = np.maximum(days[:, None] - parents.t, 0)
    plain = [shares @ part for part in law.area_slopes(lags[:-1], lags[1:])]
    window = dataclasses.replace(Window.planar(50, None), recording=Recording(days, shares))
    np.testing.assert_allclose(law.exposures(parents, window), plain, rtol=1e-6)


def test_the_joint_likelihood_is_that_of_the_fit_in_time_and_has_its_gradient(model):
    events, window = model.events, dataclasses.replace(model.window, recording=None)
    detection = dataclasses.replace(model.detected.detection, in_time=None)
    mu, law = model.detected.detection.in_time
    network = detection.beta, detection.blind_time, detection.sharpness, detection.response
    values = np.array([mu, law.K, law.c, law.alpha, law.p, *network])
    likelihood, recorded = (
        _Joint(events, window, detection),
        dataclasses.replace(window, recording=detection.recording(events, 0, window.duration)),
    )
    likelihood.use(detection.periods, detection.factors)
    apart = likelihood_in_time(events, recorded, law.m0)(values[:5])[0] + magnitudes_log_likelihood(
        events, detection
    )
    assert likelihood(values)[0] == pytest.approx(apart, abs=0.01 * model.n_events)
    steps = 1e-5 * np.diag(values := values * 1.05)
    slopes = [
        (likelihood(values + step)[0] - likelihood(values - step)[0]) / (2 * step.sum()) for step in steps
    ]
    np.testing.assert_allclose(likelihood(values)[1], slopes, rtol=1e-3)
    likelihood._weights *= 0  # which leaves the events' own terms
    np.testing.assert_allclose(likelihood.scores(values).sum(axis=1), likelihood(values)[1], rtol=1e-9)


@pytest.mark.parametrize("rule", [networks.by_blind_time, networks.by_curve])
def test_alpha_and_b_are_recovered(whole, rule):
    drawn, truth = whole
    kept = rule(drawn.events)
    plain, mended = (
        networks.fit("temporal_etas", drawn.events[kept], truth.window, missed_events=how)
        for how in ("none", "auto")
    )
    found = mended.summary()["detection"]
    assert plain.parameters["alpha"] < 1.8 and mended.parameters["alpha"] == pytest.approx(2, abs=0.15)
    assert found["b_value"] == pytest.approx(1, abs=0.07)
    assert 0.4 < found["missed"] / (~kept).sum() < 2.5  # the count is an extrapolation, and is rough
    assert plain.summary()["detection"]["missed"] == 0


def test_a_limit_that_falls_more_slowly_than_the_rate_is_followed():
    """One sequence, with p = 1.3 and a limit that falls by 0.75 for each tenfold of time."""
    rng = np.random.default_rng(0)
    t = np.sort(0.003 * ((1 - 0.9 * rng.random(8000)) ** (-1 / 0.3) - 1))
    m = 3 + rng.exponential(1 / np.log(10), len(t))
    events = Events.of(np.append(-1e-9, t), m=np.append(8.0, m))
    events = dataclasses.replace(events, role=np.where(events.t < 0, np.int8(HISTORY), events.role))
    events = events[(events.t < 0) | (events.m >= 2.7 - 0.75 * np.log10(np.abs(events.t)))]
    window = Window.planar(t[-1], None, 3.0)
    times = np.array([0.01, 0.03, 0.1])  # well beyond c, where both are powers of time
    free, held = (
        with_load(events, window, without_load(events, window), response).limit(events, times)
        - (2.7 - 0.75 * np.log10(times))
        for response in (None, 1.0)
    )
    assert np.abs(free).max() < min(0.1, np.abs(held).max() / 2)


def test_a_complete_catalog_is_fitted_as_before(whole):
    drawn, truth = whole
    plain, auto = (
        networks.fit("temporal_etas", drawn.events, truth.window, missed_events=how)
        for how in ("none", "auto")
    )
    assert auto.detected is None and auto.parameters == plain.parameters


def test_a_setting_of_the_published_estimator_turns_it_off_unless_it_is_asked_for():
    chosen = [
        config.model_settings("misd", given)["missed_events"]
        for given in ({}, {"neighbours": 50}, {"neighbours": 50, "missed_events": "auto"})
    ]
    assert chosen == ["auto", "none", "auto"]


def test_the_rate_and_its_integral_are_those_of_the_recorded_events(model):
    assert model.integrate(np.array([0, model.window.duration])).item() == pytest.approx(
        model.n_events, rel=0.01
    )
    shock = model.events.t[model.events.m.argmax()]
    times = shock + np.geomspace(1e-3, 3, 4001)
    expected = np.trapezoid(model.rate_in_time(times), times)
    assert model.integrate(times[[0, -1]]).item() == pytest.approx(expected, rel=0.01)
    assert model.integrate(times[[0, -1]], None, model.events[:]).item() == pytest.approx(expected, rel=0.03)
    halves = [Region.box(0, 250, 0, 500), Region.box(250, 500, 0, 500)]
    assert model.integrate(times[[0, -1]], halves).sum() == pytest.approx(expected, rel=0.01)
    assert model.recorded(times[:1]) < 0.2 and model.recorded(np.array([shock - 1])) > 0.9


def test_a_replicate_misses_events_as_the_catalog_did_and_is_refitted_for_that(model):
    detection, rng = model.detected.detection, np.random.default_rng(1)
    full = model.simulate(rng, 0, model.window.duration).events
    largest = dataclasses.replace(full, m=np.where(np.arange(len(full)) == 500, 7.3, full.m))[:501]
    after = model.simulate(rng, largest.t[-1] + 1e-9, model.window.duration, largest).events
    recorded = model.as_recorded(rng, after)
    refitted = model.refit(dataclasses.replace(recorded, role=0 * recorded.role))
    assert refitted.detected.missed == pytest.approx(len(after) - len(recorded), rel=0.5)
    assert refitted.detected.detection.b_value == pytest.approx(detection.b_value, abs=0.1)


def test_it_is_stored_and_reported(model, tmp_path):
    model.save(tmp_path / "model.npz")
    loaded = omori.load(tmp_path / "model.npz").model
    assert (
        loaded.summary()["detection"] == model.summary()["detection"]
        and loaded.log_likelihood == model.log_likelihood
    )
    with Section("Model", tmp_path / "section") as section:
        describe(section, loaded, None, None)
    assert "The network missed about" in " ".join(read_json(tmp_path / "section/section.json")["findings"])
    assert (tmp_path / "section/detection.png").is_file()


def test_a_followed_blind_time_is_the_posterior_of_the_times_and_magnitudes(model):
    detection, events = model.detected.detection, model.events
    shock, (mu, law) = int(events.m.argmax()), detection.in_time
    detection = dataclasses.replace(detection, periods=np.zeros(1), factors=np.ones(1))
    run, changes = events[shock + 1 : shock + 11], np.arange(-5, 2.01, 0.25)
    lags = np.geomspace(1e-9, 1, 500) * np.diff(events.t[shock : shock + 11])[:, None]
    times, heights = (events.t[shock : shock + 10, None] + lags).ravel(), []
    for change in changes:
        moved = dataclasses.replace(detection, factors=np.exp([change]))
        rate = (mu + law.in_time(events, times)) * moved.share_at(events, times)
        hidden = moved.load_at(events, run.t) * 10 ** (-moved.b_value * (run.m - moved.lowest))
        heights.append(-np.sum(hidden**moved.sharpness) - np.trapezoid(rate, times) - (change / 1.5) ** 2 / 2)
    found = followed(detection, events, events.t[shock] + 1e-9).factors[1]
    assert np.log(found) == pytest.approx(special.softmax(heights) @ changes, abs=0.02)


def test_a_network_that_improves_after_the_fit_is_followed_without_looking_ahead():
    drawn, truth = networks.simulated(0)
    slow = drawn.events[networks.by_blind_time(drawn.events, 600)]
    detection = networks.fit("temporal_etas", slow, truth.window).detected.detection
    quick = drawn.events[networks.by_blind_time(drawn.events, 30)]
    whole = followed(detection, quick, 0.0)
    just_after = whole.period_of(quick.t[[quick.m.argmax() + 150]])
    assert whole.factors[just_after] < 0.3 * detection.factors[-1]
    early = followed(detection, quick[:995], 0.0)
    assert early.factors == pytest.approx(whole.factors[: len(early.factors)], rel=1e-6)


def test_a_failed_trial_says_what_it_would_have_changed(shared):
    quakes = omori.read_catalog(shared / "data/comcat-california-1979-2019.csv.gz")
    northridge = {"start": "1994-01-17", "end": "1995-01-17", "region": [-119, -118, 33.8, 34.6]}
    with pytest.warns(UserWarning, match="so this fit does not") as caught:
        fit = omori.fit(quakes, "etas", ruptures="points", **northridge)
    said = next(str(each.message) for each in caught if "In a trial" in str(each.message))
    b, other_b, direct, other_direct = map(float, re.findall(r"(?:from|to) (\d+(?:\.\d+)?)", said))
    assert b == pytest.approx(fit.summary()["detection"]["b_value"], abs=0.01) and other_b > b + 0.1
    assert (
        direct == pytest.approx(fit.model.triggering.kappa(np.array([6.7]))[0], abs=1)
        and other_direct > direct
    )


def test_a_plain_loss_spares_the_trial_and_changes_nothing(whole, model, monkeypatch):
    drawn, truth = whole
    events, fits, plain = drawn.events[networks.by_curve(drawn.events)], [], type(model)._fit
    monkeypatch.setattr(type(model), "_fit", lambda *given: fits.append(plain(*given)) or fits[-1])
    spared = networks.fit("misd", events, truth.window)
    monkeypatch.setattr("omori.estimation.missed_events._BEYOND_DOUBT", np.inf)
    assert len(fits) == 1
    assert networks.fit("misd", events, truth.window).log_likelihood == spared.log_likelihood
    assert len(fits) > 2
