"""The whole product from Python."""

import doctest
import importlib
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import omori
from api.conftest import REGION
from omori.estimation.abilities import Simulates
from omori.models import model_class
from omori.settings import schemas

PLOTS = ("triggering", "background", "clusters", "residuals")
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize("module", ["api.fit", "api.fitting"])
def test_the_examples_in_the_docstrings(module, catalog, fitted, tmp_path):
    names = {"omori": omori, "catalog": catalog, "fit": fitted("etas"), "folder": tmp_path}
    results = doctest.testmod(importlib.import_module(f"omori.{module}"), extraglobs=names)
    assert results.attempted and not results.failed


def test_the_package_is_typed_and_its_schemas_tell_the_truth():
    assert Path(omori.__file__).with_name("py.typed").is_file()
    for kind in schemas.kinds():
        can, model = schemas.schema(f"models/{kind}")["x-can"], model_class(kind)
        assert ("simulate" in can, "space" in can) == (issubclass(model, Simulates), model.in_space)


def test_the_score_of_etas_is_that_of_a_plain_calculation(catalog):
    """Of points: the largest shock comes after the fit, and would get a footprint."""
    fit = omori.fit(catalog, "etas", end="2003-01-01", region=REGION, min_magnitude=4, ruptures="points")
    window, v = fit.model.window, fit.parameters
    t, m = window.days(catalog["time"]), catalog["magnitude"].to_numpy() - 4
    x, y = window.projection.forward(catalog["longitude"].to_numpy(), catalog["latitude"].to_numpy())
    start, end = window.day("2003-02-01"), window.day("2003-12-01")
    scale, strength = v["d"] * np.exp(v["gamma"] * m), v["K"] * np.exp(v["alpha"] * m)

    # The share of each kernel in the region: quantiles of the distance, in evenly spread directions.
    share, angle = (np.arange(4000) + 0.5) / 4000, np.arange(4000) * np.pi * (3 - 5**0.5)
    r = np.sqrt(scale[:, None] * ((1 - share) ** (1 / (1 - v["q"])) - 1))
    inside = window.plane.contains(
        (x[:, None] + r * np.cos(angle)).ravel(), (y[:, None] + r * np.sin(angle)).ravel()
    )
    inside = inside.reshape(r.shape).mean(axis=1)

    rows = (t >= start) & (t < end)
    lag, squared = t[rows, None] - t, (x[rows, None] - x) ** 2 + (y[rows, None] - y) ** 2
    decay = (lag > 0) * strength * (np.abs(lag) + v["c"]) ** -v["p"]
    spread = (v["q"] - 1) / (np.pi * scale) * (1 + squared / scale) ** -v["q"]
    left = [(np.maximum(day - t, 0) + v["c"]) ** (1 - v["p"]) / (v["p"] - 1) for day in (start, end)]
    expected = v["mu"] * (end - start) + np.sum(strength * inside * (left[0] - left[1]))
    total = (
        np.log(fit.model.background.rate(x[rows], y[rows]) + (decay * spread).sum(axis=1)).sum() - expected
    )
    temporal = np.log(v["mu"] + decay @ inside).sum() - expected

    score = fit.score(catalog, "2003-02-01", pd.Timestamp("2003-12-01"))
    assert score["n_events"] == rows.sum()
    assert [score["total"], score["temporal"]] == pytest.approx([total, temporal] / rows.sum(), abs=3e-4)
    assert score["spatial"] == score["total"] - score["temporal"]


@pytest.mark.parametrize("kind", ["misd", "retas", "temporal_misd", "temporal_etas", "analytic"])
def test_the_rate_that_is_scored_in_time_is_the_slope_of_the_expected_count(kind, catalog, fitted):
    model = fitted(kind).model
    events, days = model.window.events(catalog), np.linspace(1100.3, 1400.7, 9)
    slopes = model.integrate((days[:, None] + [-1e-5, 1e-5]).ravel(), None, events)[::2, 0] / 2e-5
    np.testing.assert_allclose(model.rate_in_time(days, events), slopes, rtol=1e-4)
    assert np.isfinite(fitted(kind).score(catalog, "2003-01-01", "2004-01-01")["total"])


def test_a_score_of_the_fitted_period_is_the_likelihood_and_says_so(catalog, fitted):
    fit = fitted("temporal_etas")
    with pytest.warns(UserWarning, match="flatters"):
        score = fit.score(catalog, fit.model.window.start, "2003-01-01")
    assert score["total"] * fit.n_events == pytest.approx(fit.log_likelihood)


@pytest.mark.parametrize("kind", ["misd", "retas", "analytic"])
def test_each_plot_is_a_figure(kind, fitted):
    assert all(isinstance(fitted(kind).plot(name), Figure) for name in PLOTS)


def test_a_simulated_catalog_can_be_fitted_and_follows_its_seed(fitted):
    first, again, other = (fitted("misd").simulate("2003-01-01", "2005-01-01", seed) for seed in (1, 1, 2))
    assert first.equals(again) and not first.equals(other)
    assert first["time"].between("2003-01-01", "2005-01-01").all()
    assert omori.fit(first, "temporal_etas", min_magnitude=4).n_events == len(first)


def test_a_forecast_is_drawn_and_saved(fitted, tmp_path):
    forecast = fitted("misd").forecast(
        "2003-01-01", "2003-03-01", simulations=100, smoothing={"bandwidth": 9}
    )
    forecast.save(tmp_path / "made")
    saved = pd.read_csv(tmp_path / "made/forecast.csv")
    np.testing.assert_allclose(saved["expected"], forecast.table["expected"])
    assert {"forecast.json", "forecast.dat", "forecast_catalogs.csv"} < {p.name for p in tmp_path.glob("*/*")}
    assert isinstance(forecast.plot(), Figure) and isinstance(forecast, omori.Forecast)


def test_what_cannot_be_done_is_said(catalog, fitted):
    hybrid, year = fitted("hybrid_kernel"), ("2003-01-01", "2004-01-01")
    for call, words in [
        (hybrid.bootstrap, "cannot simulate"),
        (lambda: hybrid.forecast(*year), "cannot forecast"),
        (lambda: hybrid.simulate(*year), "cannot simulate"),
        (lambda: hybrid.score(catalog, *year), "cannot be scored"),
        (lambda: hybrid.plot("triggering"), "no triggering function"),
        (lambda: hybrid.plot("cluster"), "Did you mean 'clusters'"),
        (lambda: hybrid.transform(np.ones(1)), "temporal_etas"),
        (lambda: fitted("etas").score(catalog, "2010-01-01", "2011-01-01"), "no event"),
        (lambda: fitted("etas").score(catalog, *year[::-1]), "before end"),
        (lambda: fitted("etas").simulate(0, 10), "give a date"),
        (lambda: fitted("etas").bootstrap(-1), "replicates"),
    ]:
        with pytest.raises(omori.OmoriError, match=words):
            call()


def test_warnings_are_raised_at_the_callers_line_and_stay_text_in_a_notebook(catalog):
    with pytest.warns(UserWarning, match="With only") as caught:
        fit = omori.fit(catalog.head(60), min_magnitude=4)
    assert {warning.filename for warning in caught} == {__file__}
    page = omori.Fit(fit.model.with_warnings(["<script>"]))._repr_html_()
    assert "misd fit" in page and "&lt;script&gt;" in page
    assert pickle.loads(pickle.dumps(fit)).n_background == fit.n_background
