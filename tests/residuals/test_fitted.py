from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.kernels.close_pairs import count_close_pairs
from omori.models import model_class
from omori.process.backgrounds.grid import GridBackground
from omori.process.magnitudes import GutenbergRichter
from omori.process.simulator import Cascade, fixed_mainshocks
from omori.process.triggering.power_law import PowerLawTriggering
from omori.residuals.fitted import fit_residuals
from omori.residuals.l_function import l_function
from omori.residuals.thinning import SuperThinned, super_thin
from omori.residuals.transformed import transform_times
from omori.residuals.voronoi import tessellate
from omori.settings import config

SETTINGS = {"windows": 4, "voronoi_cells": 20}
ELL = Region.from_shape(shapely.box(0, 0, 4, 4) - shapely.box(2, 2, 4, 4) - shapely.box(0.5, 0.5, 1, 1))


@pytest.fixture(scope="module")
def model():
    rng, region = np.random.default_rng(0), Region.box(0, 4, 0, 4)
    mainshocks = GridBackground(region, np.array([[0.02], [0.005]])).mainshocks(rng, 1, 0, 1000)[0]
    triggering = PowerLawTriggering(0.3, 1.0, 1.3, 0.02, 0.002, 2.0)
    events = (
        Cascade(fixed_mainshocks(mainshocks), triggering, GutenbergRichter(0, 1), region)
        .simulate(rng, 0, 1000)
        .events
    )
    settings = config.model_settings("misd", {"background": "grid", "grid": [2, 1]})
    return model_class("misd").fit(events, Window.planar(1000, region, 0.0), settings)


def test_a_models_own_simulations_pass_and_a_poisson_model_fails(model):
    rng = np.random.default_rng(1)
    runs = [fit_residuals(rng, model, SETTINGS, model.replicate(rng)).tests() for _ in range(20)]
    for name in runs[0]:
        assert sum(run[name].rejected for run in runs) <= 4, name
    background = replace(model.background, rates=model.background.rates * model.n_events / model.n_background)
    poisson = replace(
        model, background=background, triggering=replace(model.triggering, kappa=0 * model.triggering.kappa)
    )
    tests = fit_residuals(rng, poisson, SETTINGS).tests()
    assert tests["transformed_gaps"].p_value < 1e-6 and tests["l_function"].rejected


@pytest.mark.parametrize("limit", [20, 1000])
def test_voronoi_cells_account_for_every_event_and_the_whole_integral(model, limit):
    residuals = fit_residuals(np.random.default_rng(2), model, SETTINGS | {"voronoi_cells": limit})
    assert len(residuals.voronoi.expected) == min(limit, model.n_events)
    assert residuals.voronoi.tessellation.counts.sum() == model.n_events
    assert residuals.voronoi.expected.sum() == pytest.approx(residuals.transformed.total, rel=1e-9)


def test_a_sample_of_transformed_times_is_poisson_at_its_own_rate(model):
    rng = np.random.default_rng(3)
    events = model.replicate(rng)
    every, some = (transform_times(rng, model, events, limit) for limit in (10**6, 100))
    assert 60 < len(some.tau) < 140 and some.tau == pytest.approx(every.tau[np.isin(every.t, some.t)])
    assert some.tests()["transformed_gaps"].p_value > 0.001


@pytest.mark.parametrize("limit", [10**6, 2000])
@pytest.mark.parametrize("region", [None, Region.box(0, 1, 0, 2)])
def test_super_thinning_flattens_a_ramp_only_with_the_true_intensity(region, limit):
    rng, area = np.random.default_rng(4), 2 if region else 1
    n = rng.poisson(10_000)
    events = Events.of(np.sort(10 * np.sqrt(rng.random(n))), rng.random(n), 2 * rng.random(n))
    true = super_thin(rng, events, lambda t, x, y: 200 * t / area, 10, region, 10_000, limit)
    wrong = super_thin(rng, events, lambda t, x, y: 100 * (5 + t) / area, 10, region, 10_000, limit)
    assert min(outcome.p_value for outcome in true.tests().values()) > 0.001
    assert true.observed.mean() == pytest.approx(0.75, abs=0.04)
    assert wrong.tests()["thinned_times"].p_value < 1e-4


def test_close_pairs_match_all_pairs():
    rng = np.random.default_rng(5)
    x, y, group = rng.random(200), rng.random(200), rng.integers(2, size=200)
    counts = np.zeros((3, 10), np.int64)
    count_close_pairs(x, y, group, 0.03, counts)
    for row, chosen in enumerate([group >= 0, group == 0, group == 1]):
        distances = pdist(np.column_stack([x, y])[chosen])
        assert counts[row].tolist() == np.histogram(distances, 0.03 * np.arange(11))[0].tolist()


def test_l_function_is_ripleys_and_finds_the_window_that_clusters():
    rng, square = np.random.default_rng(6), Region.box(0, 1, 0, 1)
    t, (x, y) = (np.arange(600) + 0.5) / 600, square.sample(rng, 600)
    x[400:430], y[400:430] = rng.normal(0.5, 0.01, (2, 30))
    result = l_function(rng, SuperThinned(t, x, y, t > 0, 1.0, 600, 1.0), square, 3, 0.2)
    r = result.r
    share = np.mean(pdist(np.column_stack([x, y]))[:, None] < r, axis=0)
    within = np.pi * r**2 - 8 / 3 * r**3 + r**4 / 2  # the chance for two uniform points of a unit square
    assert result.centred[0] == pytest.approx(r * np.sqrt(share / within) - r, abs=3e-4)
    assert result.extreme_z[3] > 10 > np.abs(result.extreme_z[1:3]).max()
    assert (result.lower < 0).all() and (result.upper > 0).all()


@given(
    st.lists(st.tuples(st.integers(0, 8), st.integers(0, 8)), max_size=25), st.sampled_from([0, 1e-12, 1e-5])
)
def test_cells_tile_a_region_with_a_hole(places, jitter):
    rng = np.random.default_rng(7)
    x, y = (np.reshape(places, (-1, 2)) / 2 + jitter * rng.random((len(places), 2))).T
    inside = ELL.contains(x, y)
    tessellation = tessellate(rng, x[inside], y[inside], ELL, 100)
    cells = tessellation.shapes
    assert shapely.is_valid(cells).all() and shapely.area(cells).sum() == pytest.approx(ELL.area)
    assert shapely.dwithin(cells[tessellation.cell], shapely.points(x[inside], y[inside]), 1e-8).all()
