"""Every kind of model either forecasts, or is refused when the configuration is checked."""

import dataclasses

import numpy as np
import pytest
from scipy import stats

import omori
from omori.catalog.events import Events
from omori.forecast.direct import make_forecast
from omori.process.magnitudes import ObservedMagnitudes
from omori.settings import config, schemas
from omori.support.errors import OmoriError

MODELS = {kind: {"kind": kind} for kind in schemas.kinds() if config.can(kind, "simulate")} | {
    "uncorrected": {"kind": "misd", "edge_correction": False, "background": "grid", "grid": [2, 2]},
    "variants": {"kind": "misd", "direction_bins": 2, "classes": {"magnitude": 4}, "background": "uniform"},
}


@pytest.fixture(scope="module", params=MODELS)
def model(request, quakes, selection):
    return omori.fit(quakes, **MODELS[request.param], **selection | {"start": "2002-06-01"}).model


def test_mean_counts_equal_the_mean_integral_of_the_intensity(model):
    """A count less its compensator has mean 0 and the compensator's mean as variance."""
    start = model.events.t[model.events.m.argmax()] + 0.01
    end, history, n = start + 100, model.events[model.events.t < start], 40
    history = dataclasses.replace(history, id=None, strike=None)
    sampler = model.continuations(start, end, history, ObservedMagnitudes(model.events.m), 10**5)
    drawn, integral = sampler(np.random.default_rng(1), n), 0.0
    for number in range(n):
        events = Events.join([history, drawn.events[drawn.catalog == number]])
        integral += model.integrate(np.array([start, end]), events=events[np.argsort(events.t)]).sum()
    assert integral > 2000
    assert abs(len(drawn.events) - integral) < stats.norm.isf(1e-4) * np.sqrt(integral)


def test_each_kind_forecasts_about_as_many_events_as_came(model, quakes):
    forecast = make_forecast(
        model, quakes, start="2004-02-09", end="2004-05-19", step=50, simulations=200, cell_size=0.25
    )
    table = forecast.table().groupby("window").head(1)
    assert table["low"].sum() <= (quakes["time"] >= "2004-02-09").sum() <= table["high"].sum()
    assert not any("held-out" in warning for warning in forecast.warnings)
    if model.in_space:
        assert forecast.gridded().counts.min() > 0
        assert forecast.gridded().total == pytest.approx(table["expected"].sum())
    else:
        with pytest.raises(OmoriError, match="time alone"):
            forecast.gridded()


def study(models=None, catalog=None, **forecast):
    settings = {
        "catalog": {"source": "quakes.csv", **(catalog or {})},
        "models": models or {"misd": {}},
        "forecast": {"start": "2020-01-01", "end": "2021-01-01"} | forecast,
    }
    return config.resolve({"studies": {"s": settings}})["studies"]["s"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"models": {"hybrid_kernel": {}}}, "kind hybrid_kernel, which cannot simulate"),
        ({"models": {"misd": {"distance": "fault"}}}, "`distance: fault`, which cannot simulate"),
        ({"catalog": {"end": "2020-01-02"}}, "the fit would see"),
        ({"end": "2020-01-01"}, "must come before end"),
        ({"end": 365}, "both be dates"),
        ({"start": "2020-13-45"}, r"forecast\.start"),
        ({"step": 0.001}, "windows are too many"),
    ],
)
def test_what_cannot_be_forecast_is_refused_with_the_configuration(settings, message):
    with pytest.raises(OmoriError, match=message):
        study(**settings)


def test_the_fit_ends_where_the_forecast_starts_unless_it_ends_sooner():
    assert study()["catalog"]["end"] == "2020-01-01"
    assert study(catalog={"end": "2019-06-01"})["catalog"]["end"] == "2019-06-01"
