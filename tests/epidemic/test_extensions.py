"""taper and context, against quadrature, finite differences and sums written out."""

import dataclasses

import numpy as np
import pytest
from scipy.integrate import quad

import omori
from detection import networks
from omori.catalog.events import Events
from omori.experiments.truths import Truth
from omori.models.etas.extensions import ExtendedLikelihood
from omori.process.triggering.context import FEATURES, spacing
from omori.process.triggering.extended import SLOPES
from omori.process.triggering.tapered import TaperedTriggering
from omori.settings import config
from omori.uncertainty.bootstrap import replicate


@pytest.fixture(scope="module")
def drawn():
    truth = Truth.of(config.truth_settings({"kind": "faults", "mainshocks": 350}))
    return truth.simulate(np.random.default_rng(3), "drop").events, truth.window


@pytest.fixture(scope="module")
def model(drawn):
    events, window = drawn
    events = dataclasses.replace(events, depth=np.random.default_rng(1).uniform(0, 20, len(events)))
    return networks.fit("etas", events, window, taper=True, context=True, depth=True, missed_events="none")


@pytest.mark.parametrize("p", [0.6, 1.0, 1.4])
def test_the_tapered_law_agrees_with_quadrature(p):
    law = TaperedTriggering(1.0, 0.003, 1.0, p, 0.0, tau=200.0)
    lags = np.array([1e-4, 0.1, 30, 900])
    areas = [
        quad(lambda u: np.exp(u) * law.decay(np.exp(u)), -40, np.log(x), limit=200)[0] for x in [*lags, 2e4]
    ]
    shares = np.array(areas[:-1]) / areas[-1]
    assert law.lag_cdf(lags) == pytest.approx(shares, rel=1e-5)
    assert law.lag_quantile(shares) == pytest.approx(lags, rel=2e-3)
    assert law.expected(Events.of([0.0], m=0), np.append(0, lags), np.ones((1, 1))).cumsum() == pytest.approx(
        areas[:-1]
    )


def test_spacing_is_the_distance_to_the_eighth_nearest_earlier_point():
    x, y = np.random.default_rng(2).normal(size=(2, 900)).round(1)
    wanted = [np.sort(np.hypot(x[:k] - x[k], y[:k] - y[k]))[7] if k >= 8 else np.inf for k in range(900)]
    assert spacing(x, y) == pytest.approx(wanted)


def test_the_gradient_agrees_with_finite_differences(model):
    depths = dataclasses.replace(model.depths, unrelated=0.3)
    like = dataclasses.replace(model.triggering, depths=depths, least=2 * model.triggering.d)
    likelihood = ExtendedLikelihood(model.events, model.window, model.settings, like)
    values = np.array([*(model.estimate.values | {"tau": 300} | dict.fromkeys(SLOPES, 0.07)).values()])
    steps = np.diag(values * 1e-5)
    slopes = [(likelihood(values + step)[0] - likelihood(values - step)[0]) / 2e-5 for step in steps]
    assert likelihood(values)[1] * values == pytest.approx(slopes, rel=1e-3, abs=1e-3)


def test_rates_agree_with_a_sum_written_out(model):
    events, v = model.events, model.parameters
    points = Events.of(events.t[50::60] + 0.01, events.x[50::60] + 0.1, events.y[50::60])
    k, d, c, p = (v[n] * np.exp(events.context @ [v.get(f"{n}_by_{f}", 0) for f in FEATURES]) for n in "Kdcp")
    m, lag = events.m - model.settings["reference_magnitude"], points.t[:, None] - events.t
    s, squared = (
        d * np.exp(v["gamma"] * m),
        (points.x[:, None] - events.x) ** 2 + (points.y[:, None] - events.y) ** 2,
    )
    in_time = (lag > 0) * k * np.exp(v["alpha"] * m - np.abs(lag) / v["tau"]) * (np.abs(lag) + c) ** -p
    wanted = np.sum(
        in_time * (v["q"] - 1) / np.pi / s * (1 + squared / s) ** -v["q"], axis=1
    ) + model.background.at(points)
    assert model.intensity(points.t, points.x, points.y) == pytest.approx(wanted, rel=1e-9)
    assert model.intensity_grid(points.t, points.x, points.y).diagonal() == pytest.approx(wanted, rel=1e-9)
    assert model.triggering.in_time(events, points.t) == pytest.approx(in_time.sum(axis=1), rel=1e-6)
    assert model.integrate(np.array([0, model.window.duration])).item() == pytest.approx(
        model.n_events, rel=1e-3
    )


def test_a_context_is_that_of_sums_written_out(model):
    events, context = model.events, model.triggering.context
    law, lag = context.reference, events.t[:, None] - events.t
    s, m = law.d * np.exp(law.gamma * (events.m - law.m0)), events.m - law.m0
    wide = s + (events.x[:, None] - events.x) ** 2 + (events.y[:, None] - events.y) ** 2
    terms = (lag > 0) * law.K * np.exp(law.alpha * m) * (np.abs(lag) + law.c) ** -law.p
    terms *= (law.q - 1) / np.pi / s * (wide / s) ** -law.q
    rate = terms.sum(axis=1) + context.floor
    usual = np.average(np.log(wide), weights=terms / rate[:, None])
    offset = ((terms * np.log(wide)).sum(axis=1) + context.floor * usual) / rate
    for column, raw in (0, np.log(rate)), (2, offset):
        exact = np.clip((raw - raw[8:].mean()) / raw[8:].std(), -2.5, 2.5)
        assert events.context[:, column] == pytest.approx(exact, abs=0.26)
    assert np.array_equal(events.context[:, 3], events.context[:, 0] ** 2)


def test_no_context_collapses_onto_repeated_epicentres(drawn):
    events, window = drawn
    step = 3 * np.sqrt(networks.fit("etas", *drawn, missed_events="none").parameters["d"])
    coarse = dataclasses.replace(
        events, x=np.round(events.x / step) * step, y=np.round(events.y / step) * step
    )
    inside = coarse[window.plane.contains(coarse.x, coarse.y)]
    fit = networks.fit("etas", inside, window, context=True, missed_events="none")
    scales = fit.triggering.of(fit.events).scale(fit.events.m)
    assert scales.min() / (fit.triggering.q - 1) > step**2 / 10


def test_a_context_never_looks_ahead(model):
    early = dataclasses.replace(model.events[:200], context=None)
    assert np.array_equal(model.parents(early).context, model.events.context[:200])


def test_the_bootstrap_knows_that_slopes_have_a_sign(model):
    assert replicate(model, 1, "s", []).signed == list(SLOPES)


def test_nothing_is_found_where_the_truth_has_nothing(model, drawn):
    plain = networks.fit("etas", *drawn, missed_events="none")
    assert (
        model.log_likelihood - plain.log_likelihood < 20
    )  # 17 more parameters; chance passes it once in 750
    assert model.n_background == pytest.approx(plain.n_background, rel=0.06)


def test_it_is_stored_simulated_refitted_and_forecast_from(model, tmp_path):
    model.save(tmp_path / "model.npz")
    fit = omori.load(tmp_path / "model.npz")
    assert fit.summary()["standard_errors"] == model.summary()["standard_errors"]
    counts = [len(fit.simulate(0, model.window.duration, seed)) for seed in range(12)]
    assert np.median(counts) == pytest.approx(model.n_events, rel=0.2)
    assert fit.bootstrap(2)["low"].notna().all()
    end = model.window.duration
    table = fit.forecast(end, 1.1 * end, simulations=100, smoothing={"bandwidth": 5}).table
    assert table["median"].iloc[0] == pytest.approx(model.n_events / 10, rel=0.35)


def test_busy_contexts_do_not_run_away_where_the_average_one_is_safe(model):
    law, end = model.triggering, model.window.duration
    law = dataclasses.replace(law, K=law.K / 2, slopes=np.diag([2.0, 0, 0, 0]))
    fit, settings = (
        omori.Fit(dataclasses.replace(model, triggering=law)),
        {"simulations": 100, "max_events": 20_000},
    )
    settings |= {"smoothing": {"bandwidth": 5}, "magnitudes": "empirical"}
    assert law.kappa(model.events.m).mean() < 0.5
    with pytest.raises(omori.OmoriError, match="ran past max_events"):
        fit.forecast(end, 1.1 * end, uncertainty=False, **settings)
    with pytest.warns(UserWarning, match="in busy contexts"):
        row = fit.forecast(end, 1.1 * end, **settings).table.iloc[0]
    assert row["high"] < model.n_events  # in a tenth of the time


def test_a_taper_is_recovered(drawn):
    plain = networks.fit("etas", *drawn, missed_events="none", background="uniform")
    law = TaperedTriggering(0.02, 0.01, 1.0, 0.8, plain.triggering.m0, d=1.0, q=2.0, tau=20.0)
    truth = dataclasses.replace(plain, triggering=law, background=plain.background.scaled(3))
    found = networks.fit(
        "etas", truth.replicate(np.random.default_rng(4)), drawn[1], taper=True, background="uniform"
    )
    errors = found.estimate.standard_errors
    assert abs(np.log(found.parameters["tau"] / 20)) < 3 * errors["tau"] / found.parameters["tau"] < 1.5
    assert abs(found.parameters["p"] - 0.8) < 3 * errors["p"]
