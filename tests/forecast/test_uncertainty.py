"""The error of the fit in a forecast, and the guard against running away."""

import dataclasses
import re

import numpy as np
import pytest

import omori
from omori.forecast import uncertainty
from omori.forecast.direct import make_forecast
from omori.forecast.magnitudes import ForecastMagnitudes
from omori.support.errors import OmoriError

START, END = "2004-02-09", "2005-02-09"


@pytest.fixture(scope="module")
def temporal(quakes, selection):
    return omori.fit(quakes, "temporal_etas", **selection).model


def test_the_draws_spread_as_the_fits_own_standard_errors_say(temporal):
    draws = uncertainty.draw(np.random.default_rng(1), temporal)
    spread, errors = (
        dict(zip(draws.names, draws.steps.std(axis=0), strict=True)),
        temporal.estimate.standard_errors,
    )
    for name in ("mu", "c", "p"):
        assert spread[name] == pytest.approx(errors[name] / temporal.parameters[name], rel=0.25)
    assert spread["alpha"] == pytest.approx(errors["alpha"], rel=0.25)


def test_a_histograms_draws_spread_as_its_bootstrap_does(quakes, selection):
    fit = omori.fit(quakes, "misd", background="grid", grid=[2, 2], **selection | {"start": "2002-01-01"})
    rng = np.random.default_rng(1)
    refits = [fit.model.refit(fit.model.replicate(rng)).n_background for _ in range(30)]
    errors = uncertainty.draw(rng, fit.model).errors()
    assert errors["background"] == pytest.approx(np.log(refits).std(), rel=0.35)


def test_what_was_held_fixed_is_not_drawn(quakes, selection):
    model = omori.fit(quakes, "temporal_etas", fixed={"p": 1.3, "mu": 0.3}, **selection).model
    assert uncertainty.draw(np.random.default_rng(1), model).names == ["b_value", "level", "c", "alpha"]


def test_a_rate_known_from_few_events_gives_a_negative_binomial_count(quakes, selection, monkeypatch):
    """With no triggering, n events and a window of m expected, the variance is m + m^2 / n."""
    monkeypatch.setattr(uncertainty, "drift", lambda model: 0.0)  # these events do cluster
    model = omori.fit(quakes, "temporal_etas", **selection | {"start": "2003-11-01"}).model
    chances, law = 1.0 * model.events.is_target, dataclasses.replace(model.triggering, K=0.0)
    model = dataclasses.replace(model, triggering=law, p_background=chances)
    for drawn in (True, False):
        made = make_forecast(model, quakes, start=START, end="2007-02-09", uncertainty=drawn)
        counts, mean = np.repeat(*made.distribution(0)), model.background.total * 1096
        assert "11 times as long as the fit's" in made.warnings[-1]
        assert counts.mean() == pytest.approx(mean, rel=0.02)
        assert counts.var() == pytest.approx(mean + drawn * mean**2 / model.n_events, rel=0.25)


def test_a_fit_to_one_sequence_says_that_it_forecasts_too_many(shared, quakes, temporal):
    catalog = omori.read_catalog(shared / "data/comcat-california-1979-2019.csv.gz")
    limits = {"region": [-116.7, -115.9, 34.2, 35.1], "start": "1999-10-16", "end": "1999-10-20"}
    fit = omori.fit(catalog, min_magnitude=3, **limits)
    with pytest.warns(UserWarning, match="little but one sequence"):
        fit.forecast("1999-10-20", "1999-10-21", simulations=100)
    made = make_forecast(temporal, quakes, start=START, end=END, simulations=100)
    assert "one sequence" not in " ".join(made.warnings)


def test_the_law_of_magnitudes_is_the_mean_of_its_draws():
    from scipy.special import ndtri

    magnitudes = ForecastMagnitudes(np.array([3.0]), 2.95, 0.1, 1.0, 8.0, False, b_events=30)
    thresholds, deviates = np.array([4.0, 6.0]), ndtri((np.arange(2000) + 0.5) / 2000)
    mean = np.mean([magnitudes.drawn(one).above(thresholds) for one in deviates], axis=0)
    assert magnitudes.law.above(thresholds) == pytest.approx(mean, rel=0.01)
    assert mean[1] > 1.8e-3


def with_law(model, **changes):
    return dataclasses.replace(model, triggering=dataclasses.replace(model.triggering, **changes))


def test_magnitudes_beyond_those_fitted_cannot_make_cascades_run_away(temporal, quakes):
    steep = with_law(temporal, alpha=3.2)
    steep = with_law(steep, K=steep.triggering.K * 0.8 / steep.branching_ratio)
    settings = {"start": START, "end": END, "simulations": 200, "max_events": 30_000}
    with pytest.raises(
        OmoriError, match="Set `uncertainty: true`, which limits them, or `magnitudes: empirical`"
    ):
        make_forecast(steep, quakes, uncertainty=False, b_value=0.8, **settings)
    make_forecast(steep, quakes, uncertainty=False, magnitudes="empirical", **settings)
    made = make_forecast(steep, quakes, b_value=0.8, **settings)
    assert made.details["cut_short"] < 10 and "are given fewer aftershocks" in made.warnings[0]


def test_a_supercritical_fit_is_refused_with_a_length_that_works(temporal, quakes):
    model = with_law(temporal, K=temporal.triggering.K * 1.6 / temporal.branching_ratio)
    settings = {"start": START, "simulations": 100, "max_events": 5000}
    with pytest.raises(OmoriError, match="need not die out") as error:
        make_forecast(model, quakes, end=END, **settings)
    days = float(re.search(r"at most (\S+) days", str(error.value))[1])
    end = model.window.times(model.window.day(START) + days)[0].isoformat()
    assert make_forecast(model, quakes, end=end, **settings).details["cut_short"] == 0
