"""On a small simulated catalog, which stands in for the JMA's."""

import dataclasses

import numpy as np
import pytest

from epidemic import cases
from omori.papers.adelfio2010 import figures, tables, temporal
from omori.papers.scorecard import score
from omori.papers.sheet import Sheet
from omori.settings import papers as paper_settings
from papers import off_tohoku


@pytest.fixture(scope="module")
def fits():
    events, window = off_tohoku.simulated(0, mu=0.005), off_tohoku.WINDOW
    hybrid = cases.fit("hybrid_kernel", events, window)
    etas = cases.fit("etas", events, window, spatial_kernel="elliptical", background="kernel")
    return {"model": hybrid.temporal, "hybrid": hybrid, "etas": etas}


def test_every_item_is_made_and_every_published_number_is_scored(fits, tmp_path, monkeypatch):
    monkeypatch.setattr("omori.plots.saving.save", lambda made, stem: None)  # most of the cost
    inputs, sheet = {name: tmp_path / f"{name}.npz" for name in fits}, Sheet(tmp_path)
    for name, model in fits.items():
        model.save(inputs[name])
    for group in (temporal, tables, figures):
        group.build(sheet, inputs)
    assert set(sheet.items) == set(paper_settings.papers()["adelfio2010"]["items"])
    published = paper_settings.read_yaml(paper_settings.FOLDER / "adelfio2010" / "published.yaml")
    scores = score("adelfio2010", published, sheet.items, None)
    assert set(scores["item"][scores["ours"].isna()]) == {"text-section-7"}  # it has no such earthquakes


def test_table_3_is_in_the_parameters_of_equation_14(fits):
    model = fits["etas"]
    form = tables.paper_form(model)
    _, k, c, alpha, p, d, q = form["Estimate"]
    parent = model.events[:1]
    point = dataclasses.replace(parent, t=parent.t + 2, x=parent.x + 0.3)
    printed = k / (2 + c) ** p * (0.3**2 / np.exp(alpha * (parent.m - 4.5)) + d) ** -q
    law = dataclasses.replace(model.triggering, ellipses=None)
    assert law.sums(parent, point)[0] == pytest.approx(printed, rel=1e-6)

    # The spread of K over small draws from the estimate's distribution.
    values, covariance = list(model.estimate.values.values()), model.estimate.covariance
    _, k, _, _, _, d, q = np.random.default_rng(0).multivariate_normal(values, covariance / 1e6, 20_000).T
    assert np.std(k * (q - 1) * d ** (q - 1) / np.pi) * 1e3 == pytest.approx(form["SE"]["K"], rel=0.03)


def test_a_series_is_the_intensity_at_its_place_on_each_scale(fits):
    clock, days, places = fits["model"], np.array([900.0, 20_000.0]), np.array([[142, 37], [144.5, 40]])
    models = {name: fits[name] for name in ("hybrid", "etas")}
    series = figures.rates_at(models, clock, places, days)
    x, y = np.full(2, 144.5 * np.cos(np.radians(39))), np.full(2, 40.0)
    stretch = (clock.transform(days + 1e-3) - clock.transform(days - 1e-3)) / 2e-3
    for (ordinary, transformed), model in zip(series[1], models.values(), strict=True):
        assert ordinary == pytest.approx(model.intensity(days, x, y), rel=1e-5)
        assert transformed * stretch == pytest.approx(ordinary, rel=1e-5)
