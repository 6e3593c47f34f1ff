"""The baseline of productivity in `etas`, and the large shocks' own productivities after a fit."""

import dataclasses
import json
from functools import cache

import numpy as np
import pandas as pd
import pytest

import omori
from footprints import ruptured
from footprints.ruptured import CHILDREN, END, START
from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.estimation.own_productivity import courses
from omori.forecast.ensemble import Ensemble
from omori.forecast.plan import make_plan
from omori.process.magnitudes import GutenbergRichter
from omori.process.triggering.footprints import Course, Footprints
from omori.settings import schemas
from omori.settings.forecast import for_plan
from omori.support.records import decode, encode

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
each_kind = pytest.mark.parametrize("kind", ["misd", "etas"])
fitted = cache(ruptured.fitted)
SHOCK = complex(7, END + 10)


def day(days):
    return START + pd.Timedelta(days=days)


def events_with(model, children):
    catalog = ruptured.catalog(children)
    return model.window.events(catalog, catalog[:0])


@cache
def with_baseline():
    """A catalog from a law with alpha 2 and a baseline of 8."""
    values = {"mu": 1.0, "K": 0.004, "c": 0.01, "alpha": 2.0, "p": 1.15, "d": 2.0, "q": 1.7, "gamma": 1.0}
    truth = ruptured.fitted("etas", fixed=values, background="uniform", missed_events="none").model
    rule = Footprints(5.0, 3.0, 1.0, 0.05, truth.region)
    law = dataclasses.replace(truth.triggering, footprints=rule, baseline=8.0)
    shocks = Events.of([100.0, 400.0, 700.0], [-50.0, 60.0, 0.0], 0.0, [7.0, 6.5, 6.0])
    simulation = dataclasses.replace(truth, triggering=law).simulate(
        np.random.default_rng(0), 0, END, shocks, GutenbergRichter(3, 1, 6)
    )
    return truth.window.frame(simulation.events).drop(columns="id", errors="ignore")


def refitted(**settings):
    given = {"region": ruptured.REGION, "min_magnitude": 3, "background": "uniform", "missed_events": "none"}
    return omori.fit(with_baseline(), "etas", **given, **settings)


def test_a_baseline_is_found_and_leaves_alpha_right():
    fit = refitted()
    assert fit.parameters["baseline"] == pytest.approx(8, rel=0.35)
    assert fit.parameters["alpha"] == pytest.approx(2, abs=0.1)
    assert refitted(ruptures="points").parameters["alpha"] < 1.7


def test_the_productivity_is_the_formula_whatever_the_reference_magnitude():
    m, fits = np.array([3.0, 4.5, 7.0]), {m0: refitted(reference_magnitude=m0) for m0 in (3.0, 5.0)}
    for m0, fit in fits.items():
        k, alpha, baseline, c, p, a = (
            fit.parameters[name] for name in ["K", "alpha", "baseline", "c", "p", "A"]
        )
        cutoff, area = fit.model.events.targets.m.min(), c ** (1 - p) / (p - 1)
        wanted = (
            k * area * (np.exp(alpha * (np.append(m, m0) - m0)) + baseline * np.exp(alpha * (cutoff - m0)))
        )
        assert [*fit.model.triggering.kappa(m), a] == pytest.approx(wanted)
    assert fits[5].model.triggering.kappa(m) == pytest.approx(fits[3].model.triggering.kappa(m), rel=0.02)


@pytest.mark.parametrize("fixed", [{"alpha": 2.0}, {"K": 0.01}])
def test_a_productivity_that_is_held_keeps_the_usual_form(fixed):
    parameters = refitted(fixed=fixed).parameters
    assert "epicentral" in parameters and "baseline" not in parameters


@each_kind
def test_a_factor_is_the_mean_of_its_posterior_written_out(kind):
    model, now = fitted(kind).model, END + 10.5
    events, law = events_with(model, 100), model.triggering
    events = dataclasses.replace(events, m=np.where(events.m < 7, np.minimum(events.m, 4.4), 7))
    course = courses(model, events, np.array([now]))[SHOCK]
    points = events[(events.t > SHOCK.imag) & (events.t < now)]
    shock, (rule, share) = events[events.t == SHOCK.imag], model.footprints
    # The rate is linear in `epicentral`, which singles out the footprint's part.
    plain = [
        dataclasses.replace(law, epicentral=one).rate(events[events.t >= END], points) for one in (1, 0.5)
    ]
    others = dataclasses.replace(law, epicentral=1).rate(shock, points)
    own = share * (2 * (plain[1] - plain[0]) + others)
    rest = model.background.at(points) + law.rate(events, points) - own
    expected = share * law.expected(
        shock, np.array([SHOCK.imag, now]), rule.shares(shock, rule.region)[:, None]
    )
    logs, spread = np.linspace(-5, 5, 2001), 0.4 * np.log(10)
    heights = np.log(rest + np.exp(logs)[:, None] * own).sum(axis=1) - np.exp(logs) * expected.item()
    chances = np.exp(heights - heights.max() - (logs + spread**2 / 2) ** 2 / 2 / spread**2)
    assert course.at(np.array([now])) == pytest.approx(np.average(np.exp(logs), weights=chances), rel=0.01)
    assert course.spreads[course.days == now] == pytest.approx(
        np.cov(logs, aweights=chances, ddof=0) ** 0.5, rel=0.02
    )


@each_kind
@pytest.mark.parametrize("ratio", [0.1, 1, 5])
def test_a_later_shock_gets_the_productivity_that_it_had(kind, ratio):
    model, children = fitted(kind).model, int(CHILDREN * ratio)
    events = events_with(model, children)
    course = courses(model, events, np.empty(0))[SHOCK]
    inside = np.sum((events.t > SHOCK.imag) & (abs(events.y) < 5) & (events.x > 100))
    assert course.at(np.array([END + 5, SHOCK.imag])) == pytest.approx([1, 1], abs=1e-3)
    assert course.at(np.array([END + 110.0])) == pytest.approx(inside / CHILDREN, rel=0.25)


@each_kind
def test_the_score_gains_after_a_feeble_shock_and_hardly_loses_after_a_usual_one(kind, monkeypatch):
    def scores():
        return [fitted(kind).score(ruptured.catalog(n), day(END), day(END + 100))["total"] for n in (40, 500)]

    learnt = scores()
    monkeypatch.setattr("omori.estimation.hawkes.courses", lambda *_: {})
    feeble, usual = np.subtract(learnt, scores())
    assert feeble > 2 and abs(usual) < 0.03


@each_kind
def test_the_rate_in_time_integrates_to_the_count(kind):
    model = fitted(kind).model
    events, edges = events_with(model, 40), END + 10 + np.geomspace(1e-3, 50, 20_001)
    counts = model.rate_in_time((edges[1:] + edges[:-1]) / 2, events) * np.diff(edges)
    expected = model.integrate(edges[::10_000], None, events)[:, 0]
    assert counts.reshape(2, -1).sum(axis=1) == pytest.approx(expected, rel=2e-3)


@each_kind
def test_a_forecast_simulates_what_was_learnt_by_each_windows_start(kind, monkeypatch):
    model, catalog = fitted(kind).model, ruptured.catalog(2000)
    model = dataclasses.replace(model, triggering=dataclasses.replace(model.triggering, epicentral=0.3))
    given = {"start": day(END + 7).isoformat(), "end": day(END + 17).isoformat(), "step": 5}
    checked = schemas.check(given | {"smoothing": {"bandwidth": 0}}, schemas.schema("forecast"), "forecast")
    plan = make_plan(model, catalog, for_plan({"forecast": checked}, lambda count: count), (1, "forecast"))
    draws, (start, end) = decode(encode(plan.draws, arrays := {}), arrays), plan.times[1:]
    before, after = draws.shocks.means[:, draws.shocks.keys == SHOCK].ravel()
    assert before == pytest.approx(1, abs=1e-3) and after > 3
    held = {SHOCK: Course(np.array([start]), np.array([after]), np.zeros(1))}
    monkeypatch.setattr("omori.estimation.hawkes.courses", lambda *_: held)
    ensemble = Ensemble(model, dataclasses.replace(draws, steps=0 * draws.steps), 400, 100_000)
    blocks = ensemble.blocks(
        np.random.default_rng(1), range(400), (start, end), plan.history, plan.magnitudes
    )
    direct = Events.join([one.events[one.parent < len(plan.history)] for _, one in blocks])
    far = plan.history.x[plan.history.m == 7][-1] + 44
    for cell in Region.box(far - 6, far + 2, -2, 4), model.region:
        expected = model.integrate(np.array([start, end]), [cell], plan.history).item()
        assert cell.contains(direct.x, direct.y).sum() / 400 == pytest.approx(expected, rel=0.05)


def test_a_forecast_lists_the_shocks_unless_it_takes_the_fit_as_it_is(tmp_path):
    def forecast(**settings):
        quick = {"simulations": 200, "smoothing": {"bandwidth": 0}}
        return fitted("etas").forecast(
            day(END + 11), day(END + 18), ruptured.catalog(40), **quick, **settings
        )

    learnt, plain = forecast(), forecast(uncertainty=False)
    assert learnt.table["median"].iloc[0] < 0.3 * plain.table["median"].iloc[0]
    learnt.save(tmp_path / "learnt")
    plain.save(tmp_path / "plain")
    learnt, plain = (
        json.loads((tmp_path / name / "forecast.json").read_text()) for name in ("learnt", "plain")
    )
    latest = [shock for shock in learnt["shocks"] if shock["magnitude"] == 7][-1]
    assert pd.Timestamp(latest["time"]) == day(END + 10) and latest["factor"] < 0.2
    assert "shocks" not in plain


@each_kind
def test_a_shock_larger_than_any_in_a_quiet_fit_gets_a_footprint(kind, tmp_path):
    catalog, quick = ruptured.catalog(), {"simulations": 200, "smoothing": {"bandwidth": 0}}
    quiet = with_baseline().query("magnitude < 4.9")
    whole = pd.concat([quiet, catalog[catalog.time > day(END)].drop(columns=["id", "depth"])])
    window = {"start": START, "end": day(END), "region": ruptured.REGION, "min_magnitude": 3}
    default, points = (omori.fit(whole, kind, **window, ruptures=form) for form in ("auto", "points"))
    assert default.model.footprints is None and default.log_likelihood == points.log_likelihood

    def scores(last):
        return [fit.score(whole, day(END), day(END + last))["total"] for fit in (default, points)]

    assert scores(9.9)[0] == pytest.approx(scores(9.9)[1], abs=1e-3)
    assert scores(20)[0] > scores(20)[1] + 0.3
    default.forecast(day(END + 11), day(END + 12), whole, **quick).save(tmp_path)
    assert json.loads((tmp_path / "forecast.json").read_text())["shocks"][0]["magnitude"] == 7


@each_kind
def test_the_shocks_of_replicates_differ_lognormally_about_the_fitted_mean(kind):
    model, rng = fitted(kind).model, np.random.default_rng(0)
    share, shocks = model.footprints[1], Events.of(rng.uniform(0, END, 20_000), 0.0, 0.0, 7.0)
    gains = model.replicated(rng).productivity(shocks) / model.triggering.productivity(shocks)
    assert gains.mean() == pytest.approx(1, abs=0.03)
    assert np.log10((gains - 1) / share + 1).std() == pytest.approx(0.4, abs=0.02)
    assert model.replicated(rng).gains(dataclasses.replace(shocks, m=shocks.m - 3)).tolist() == [1] * 20_000


def test_a_shock_that_replicates_keep_has_about_its_aftershocks_but_not_the_same_number():
    model, rng = fitted("etas").model, np.random.default_rng(1)
    given = Events.of([0.0], 0.0, 0.0, 7.0)
    plain = model.triggering.productivity(given)[0] * model.triggering.lag_cdf(np.array(100.0))
    drawn = (model.replicated(rng).simulate(rng, 0, 100, given) for _ in range(300))
    logs = np.log10([np.sum(one.parent == 0) / plain for one in drawn])
    assert abs(np.median(logs)) < 0.1 and logs.std() == pytest.approx(0.4, abs=0.07)
