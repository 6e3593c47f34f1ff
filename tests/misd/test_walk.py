"""The walk over tiles of children, against every pair taken by itself."""

import numpy as np
import pytest

from omori.catalog.events import HISTORY, TARGET, Events
from omori.process.triggering import histogram_search
from omori.process.triggering.histogram_pairs import Pairs, likeliest_parents
from omori.process.triggering.layout import Layout
from pairs import cases


def each_pair(layout, parents, children, table):
    """Whether it has a cell, which, and its rate. The layout has two magnitude bins."""
    lags, _, _, rings, _ = layout.shape
    r = np.hypot(children.x[:, None] - parents.x, children.y[:, None] - parents.y).clip(layout.min_distance)
    lag = np.searchsorted(layout.lag_edges, children.t[:, None] - parents.t) - 1
    ring = np.searchsorted(layout.distance_edges, r) - 1
    inside = (lag >= 0) & (lag < lags) & (ring >= 0) & (ring < rings)
    cell = np.where(inside, (lag * 2 + (parents.m > layout.magnitude_edges[1])) * rings + ring, 0)
    return inside, cell, inside * table[cell] / (2 * np.pi * r.clip(1e-9))


@pytest.mark.parametrize("share", [0.0, 0.3])
@pytest.mark.parametrize(("n", "rings"), [(1, 1), (16, 3), (17, 4), (100, 5), (1300, 9)])
def test_sums_starts_and_likeliest_parents(n, rings, share):
    rng = np.random.default_rng(n)
    t, (x, y) = np.sort(rng.integers(3 * n, size=n)) / n, rng.normal(size=(2, n)) ** 3
    events = Events.of(t, x, y, rng.exponential(size=n))
    events.role[:] = np.where(rng.random(n) < 0.2, HISTORY, TARGET)
    lag_edges, edges = np.array([0, 0.0123, 0.2345, 2.3456]), np.geomspace(0.01, 5, rings + 1)
    layout = Layout(lag_edges, np.array([0.0, 1.5, 20.0]), edges, 0.0)

    table, background = rng.random(6 * rings), rng.random(n)
    inside, cell, rates = each_pair(layout, events, events, table)

    def by_cell(values):
        return np.bincount(cell.ravel(), values.ravel(), len(table))

    pairs = Pairs(layout, events, events, share)
    intensity, mass = pairs.expectation(table, background)
    np.testing.assert_allclose(intensity, background + rates.sum(axis=1), rtol=1e-6)
    np.testing.assert_allclose(mass, by_cell(rates / intensity[:, None]), rtol=1e-6)

    count = inside.sum(axis=1)
    start = events.is_target * np.where(count > 0, share or 1 / (count + 1), 1.0)
    np.testing.assert_allclose(pairs.start_background, start)
    np.testing.assert_allclose(pairs.start_mass, by_cell(inside * ((1 - start) / count.clip(1))[:, None]))

    parent, rate = likeliest_parents(layout, events, events, table, intensity - background)
    np.testing.assert_array_equal(parent, np.where(count > 0, rates.argmax(axis=1), -1))
    np.testing.assert_allclose(rate, rates.max(axis=1), rtol=1e-6)


@pytest.mark.parametrize("hard", [None, "on a grid", *cases.HARD])
@pytest.mark.parametrize(
    "edges", [[0, 20, 150], [0, 1, 2, 5, 10, 20, 30, 50, 100], [3, 5, 10, 13, 25, 65, 400]]
)
def test_far_parents_are_summed_and_searched_like_any_other(monkeypatch, hard, edges):
    """On the grid, many pairs lie on an edge."""
    monkeypatch.setattr(histogram_search, "_MANY", 0)
    events, rng = cases.clustered(4000, hard), np.random.default_rng(1)
    if hard == "on a grid":
        events = Events.of(events.t.round(), events.x.round(), events.y.round(), events.m)
    rows = np.flatnonzero(np.hypot(events.x - events.x[-1], events.y - events.y[-1]) < 15)[-301:]
    lag_edges, rings, children = np.array([0.0, 1, 30, 900, 2500]), len(edges) - 1, events[rows]
    layout = Layout(lag_edges, np.array([0.0, 1.0, 20.0]), np.array(edges, float), 0.01)
    groups = histogram_search.Search(layout, events, children)._near(children)[1]
    assert groups.most[:, 1:].any()

    table = np.exp(2 * rng.normal(size=8 * rings))
    _, cell, rates = each_pair(layout, events, children, table)

    intensity, mass = Pairs(layout, events, children).expectation(table, np.ones(len(rows)))
    np.testing.assert_allclose(intensity, 1 + rates.sum(axis=1), rtol=2e-5)
    expected = np.bincount(cell.ravel(), (rates / intensity[:, None]).ravel(), len(table))
    np.testing.assert_allclose(mass, expected, rtol=2e-5)
    parent, rate = likeliest_parents(layout, events, children, table, rates.sum(axis=1))
    np.testing.assert_allclose(rate, rates.max(axis=1), rtol=1e-6)
    np.testing.assert_allclose(rates[np.arange(len(rows)), parent], rate, rtol=1e-6)


def test_far_parents_that_barely_beat_a_later_one_are_found(monkeypatch):
    monkeypatch.setattr(histogram_search, "_MANY", 0)
    layout = Layout(np.array([0.0, 10.0, 1000.0]), np.array([0.0, 1.0]), np.array([0.0, 2, 4, 8, 16]), 0.0)
    parents = Events.of([*range(100), 499.0], [*np.linspace(9, 10, 100), 1.0], 0.0, 0.5)
    child, table = Events.of([500.0], 0.0, 0.0), np.array([1, 0, 0, 0, 0, 0, 0, 9.001])
    assert likeliest_parents(layout, parents, child, table, np.full(1, 100.0))[0] == [0]


def test_the_later_of_equal_parents_is_the_likeliest():
    layout = Layout(np.array([0.0, 5.0, 10.0]), np.array([0.0, 1.0, 2.0]), np.array([0.0, 2.0]), 0.0)
    parents, child = (
        Events.of([0.0, 4.0, 5.0, 6.0], 1.0, 0.0, [0.5, 0.5, 1.5, 0.5]),
        Events.of([7.0], 0.0, 0.0),
    )
    assert likeliest_parents(layout, parents, child, np.ones(4), np.ones(1))[0] == [3]
