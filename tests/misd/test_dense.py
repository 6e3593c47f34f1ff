"""The fast fit against a plain one, and against Gordon's R package."""

import dataclasses
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from misd import dense
from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.process.triggering.histogram_pairs import Pairs
from omori.process.triggering.layout import Layout

BINS = {
    "lag_bins": [0, 0.01, 0.1, 1, 10, 100, 400],
    "distance_bins": [0, 0.03, 0.1, 0.3, 1, 2],
    "magnitude_bins": [0, 0.4, 1, 6],
}
BACKGROUNDS = [
    {"background": "uniform"},
    {"background": "grid", "grid": [3, 2], "initial_background": 0.5},
    {"background": "kernel", "neighbours": 15},
    {"background": "kernel", "bandwidth": 0.3},
]


def assert_agrees(model):
    """Every pair's probability is its cell's rate over the child's intensity."""
    events, window = model.events, model.window
    pb, p, intensity, *curves = dense.fit(
        events, window.plane.bounds, window.duration, model.settings, len(model.trace)
    )
    np.testing.assert_allclose(model.p_background, pb, atol=1e-6, rtol=0)
    np.testing.assert_allclose(model.event_intensity, intensity, rtol=1e-5)
    for name, curve in zip(["kappa", "g", "h"], curves, strict=True):
        np.testing.assert_allclose(model.parameters[name], curve, rtol=1e-5, atol=1e-12)

    targets, layout = events.targets, model.layout
    for j in range(len(events)):
        rate, _ = Pairs(layout, events[[j]], targets).expectation(
            model.triggering.table, np.zeros(len(targets))
        )
        ours = rate / model.event_intensity[events.is_target]
        assert np.abs(ours - p[events.is_target, j]).max() < 1e-6

    parent, probability = model.likeliest_parents()
    rows = np.flatnonzero(events.is_target & (pb < 0.5))
    assert len(rows) > 50
    np.testing.assert_allclose(probability[rows], p[rows].max(axis=1), atol=1e-6)
    np.testing.assert_allclose(p[rows, parent[rows]], p[rows].max(axis=1), atol=1e-6)


@pytest.mark.parametrize("corrected", [False, True])
@pytest.mark.parametrize("background", BACKGROUNDS, ids=["uniform", "grid", "variable", "fixed"])
def test_every_probability_is_that_of_the_plain_fit(fit, background, corrected):
    model = fit(**BINS, **background, edge_correction=corrected)
    assert model.converged
    assert_agrees(model)


def test_with_tied_times_and_repeated_epicentres(fit, events):
    """Steps that are powers of two put many pairs exactly on bin edges."""
    t, x, y = np.floor(events.t * 8) / 8, np.ceil(events.x * 16) / 16, np.ceil(events.y * 16) / 16
    bins = {"lag_bins": [0, 0.125, 1, 8, 64], "distance_bins": [0, 0.0625, 0.125, 0.3125, 1]}
    rounded = dataclasses.replace(events, t=t, x=x, y=y)
    model = fit(rounded, **BINS | bins, background="uniform")
    assert model.layout.min_distance == 0.0625
    assert_agrees(model)


def test_without_history_the_uncorrected_fit_is_algorithm_1(fit, events):
    """Each estimate is a sum of probabilities over a count or a bin's width."""
    model = fit(events.targets, **BINS, background="uniform", edge_correction=False, tolerance=1e-6)
    pairs = model.pair_mass[:, :, 0, :, 0]
    expected = {
        "g": pairs.sum(axis=(1, 2)) / pairs.sum() / np.diff(BINS["lag_bins"]),
        "kappa": pairs.sum(axis=(0, 2)) / np.histogram(events.targets.m, BINS["magnitude_bins"])[0],
        "h": pairs.sum(axis=(0, 1)) / pairs.sum() / np.diff(BINS["distance_bins"]),
    }
    for name, values in expected.items():
        np.testing.assert_allclose(model.parameters[name], values, rtol=1e-3, atol=1e-6)


@given(st.integers(0, 2**32), st.sampled_from([0.05, 0.3, 3.0]))
def test_skipping_far_parents_loses_no_pair(seed, reach):
    rng = np.random.default_rng(seed)
    parents = Events.of(np.sort(rng.random(150)), *rng.random((3, 150)))
    children = Events.of(np.sort(rng.random(2500)), *rng.random((3, 2500)))
    layout = Layout(np.array([0, 0.5]), np.array([0.0, 1.0]), np.array([0, reach]))
    lag, r = (
        children.t[:, None] - parents.t,
        np.hypot(children.x[:, None] - parents.x, children.y[:, None] - parents.y),
    )
    expected = np.sum(((lag > 0) & (lag <= 0.5) & (r <= reach)) / (2 * np.pi * r), axis=1)
    found, _ = Pairs(layout, parents, children).expectation(np.ones(1), np.zeros(len(children)))
    np.testing.assert_allclose(found, expected, rtol=1e-6)


@pytest.mark.parametrize(("case", "tolerance"), [("default_eps", 1e-3), ("tight", 1e-6)])
def test_gordons_background_total(shared, fit, case, tolerance):
    """The peer reads its kernel background off a 20 x 30 grid, so the match is not exact."""
    peer = json.loads((shared / "reference/misd_gordon_500.json").read_text())["cases"][case]
    rows = pd.read_csv(shared / "reference/tohoku_jma_1926_1995.csv", nrows=500)
    model = fit(
        Events.of(rows.t_days, rows.lon, rows.lat, rows.mag),
        Window.planar(peer["T_used"], Region.box(141, 145, 36, 42)),
        edge_correction=False,
        background="kernel",
        min_bandwidth=0.02,
        min_distance=1e-6,
        lag_bins=peer["time_breaks"],
        distance_bins=peer["r_breaks"],
        magnitude_bins=peer["mag_breaks"],
        tolerance=tolerance,
    )
    assert model.n_background == pytest.approx(peer["sum_p_background"], rel=0.01)
    assert np.abs(model.p_background - peer["p_background"]).mean() < 0.01
