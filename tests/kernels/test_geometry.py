"""Rings and Gaussians in polygons, and sums of Gaussians, against brute force."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from omori.catalog.region import Region
from omori.kernels import mesh
from omori.kernels.rings import ring_fractions
from omori.process.backgrounds.gaussian_sums import GaussianSum, mass_inside, spatial_order
from omori.process.neighbours import Neighbours, neighbour_distances
from omori.support.arrays import stable_order

SEEDS = st.integers(0, 2**32)


def star(rng):
    """A polygon that is not convex, with a hole."""
    angle, radius = (np.arange(9) + rng.random(9)) * 2 * np.pi / 9, rng.uniform(0.8, 2, 9)
    outline = shapely.Polygon(np.column_stack([radius * np.cos(angle), radius * np.sin(angle)]))
    return Region.from_shape(outline - shapely.box(-0.2, -0.1, 0.3, 0.2))


def share_inside(region, x, y, radii, angles):
    return shapely.contains_xy(
        region.shape, x + np.outer(radii, np.cos(angles)), y + np.outer(radii, np.sin(angles))
    )


@given(SEEDS, st.sampled_from([1, 3]), st.booleans())
def test_ring_fractions(seed, directions, on_vertex):
    rng = np.random.default_rng(seed)
    region, strike = star(rng), rng.uniform(-np.pi, np.pi, 1)
    x, y = region.edges[0, :2] if on_vertex else rng.uniform(-2, 2, 2)
    out = np.empty((1, 1, directions))
    ring_fractions(np.array([x]), np.array([y]), strike, np.array([0.3, 1.5]), region.edges, out)
    angles = (np.arange(1200) + 0.5) * 2 * np.pi / 1200
    inside = share_inside(region, x, y, 0.3 + (np.arange(60) + 0.5) / 50, angles + strike).mean(axis=0)
    sector = (np.arccos(np.abs(np.cos(angles))) / (np.pi / 2) * directions).astype(int)
    np.testing.assert_allclose(out[0, 0], np.bincount(sector, inside) / np.bincount(sector), atol=5e-3)


@given(SEEDS, st.floats(0.1, 3))
def test_a_gaussians_mass_in_a_polygon(seed, width):
    rng = np.random.default_rng(seed)
    region, (x, y) = star(rng), rng.uniform(-2, 2, (2, 1))
    radii = width * np.sqrt(-2 * np.log((np.arange(300) + 0.5) / 300))
    expected = share_inside(region, x, y, radii, np.arange(300) * 2 * np.pi / 300).mean()
    assert mass_inside(x, y, np.array([width]), region)[0] == pytest.approx(expected, abs=3e-3)


@pytest.mark.parametrize("leave_out", [False, True])
@pytest.mark.parametrize(("n", "through_mesh"), [(700, False), (12_000, True)])
def test_sums_of_gaussians(n, through_mesh, leave_out):
    """Dense clusters in a sparse field, far from the origin, with weights over six decades."""
    rng = np.random.default_rng(0)
    x, y = 5000 + rng.integers(3, size=(2, n)) * 40 + rng.normal(size=(2, n)) * rng.choice([1, 8, 40], n)
    width, weights = np.maximum(neighbour_distances(x, y, 100), 1.5), 10 ** rng.uniform(-6, 0, n)
    summation = GaussianSum(x, y, width, x, y, leave_out)
    assert bool(summation._meshes) == through_mesh
    rows = np.arange(0, n, n // 500)
    squared = (x[rows, None] - x) ** 2 + (y[rows, None] - y) ** 2
    terms = np.exp(-squared / (2 * width**2)) / (2 * np.pi * width**2)
    terms[np.arange(len(rows)), rows] *= not leave_out
    np.testing.assert_allclose(summation(weights)[rows], terms @ weights, rtol=5e-6)


@pytest.mark.parametrize("widths", [(1, 2, 4.5, 9), (1, 1.99, 2, 30)])
def test_coarse_meshes_are_read_through_the_finest(widths):
    rng = np.random.default_rng(1)
    (x, y), width, weights = rng.uniform(0, 20, (2, 8000)), rng.choice(widths, 8000), rng.random(8000)
    summation = GaussianSum(x, y, width, x, y)
    assert [meshed._host is None for _, meshed in summation._meshes] == [True] + [False] * (
        3 - (30 in widths)
    )
    rows = [*range(200), x.argmin(), x.argmax(), y.argmin(), y.argmax()]
    terms = np.exp(-((x[rows, None] - x) ** 2 + (y[rows, None] - y) ** 2) / (2 * width**2)) / (
        2 * np.pi * width**2
    )
    for alone in widths:
        own = weights * (width == alone)
        np.testing.assert_allclose(summation(own)[rows], terms @ own, rtol=1e-6)


@pytest.mark.parametrize(("height", "together"), [(10, False), (100, True), (400, True)])
def test_threads_that_share_a_mesh_write_to_different_rows(height, together):
    rng = np.random.default_rng(2)
    x, y = rng.uniform(0, 10, 20_000), rng.uniform(0, height, 20_000)
    width, weights = rng.uniform(1, 1.99, 20_000), rng.random(20_000)
    summation = GaussianSum(x, y, width, x, y)
    ((_, meshed),) = summation._meshes
    assert any(len(turn) > 1 for turn in meshed._turns) == together
    for turn in meshed._turns:
        writers = np.zeros(meshed.shape[0])
        for rows in turn:
            nodes = np.zeros(meshed.shape)
            mesh.spread(meshed._x[rows], meshed._y[rows], meshed._width[rows], weights[rows], nodes)
            writers += nodes.any(axis=1)
        assert writers.max() == 1
    terms = np.exp(-((x[:200, None] - x) ** 2 + (y[:200, None] - y) ** 2) / (2 * width**2)) / width**2
    np.testing.assert_allclose(summation(weights)[:200], terms @ weights / (2 * np.pi), rtol=5e-6)


def test_neighbour_distances():
    x, y = np.random.default_rng(0).random((2, 200))
    ranked = np.sort(np.hypot(x[:, None] - x, y[:, None] - y))
    np.testing.assert_allclose(neighbour_distances(x, y, 7), ranked[:, 7])
    np.testing.assert_allclose(neighbour_distances(x, y, 500), ranked[:, -1])


@pytest.mark.parametrize("layout", ["clusters", "grid", "line", "pile"])
@pytest.mark.parametrize("n, count", [(1, 1), (17, 17), (700, 2), (700, 65), (4500, 20)])
def test_neighbours_are_the_nearest(layout, n, count):
    rng = np.random.default_rng(n + count)
    x, y = rng.normal(size=(2, n)) * 10.0 ** rng.integers(-9, 3, n) + rng.integers(3, size=(2, n))
    x, y = {
        "clusters": (x, y),
        "grid": rng.integers(12, size=(2, n)) / 10,
        "line": (x, 0 * y),
        "pile": np.where(rng.random(n) < 0.9, 5.0, [x, y]),
    }[layout]
    search = Neighbours(x, y)
    first, (x, y) = n // 3, np.array([x, y])[:, search.order]
    apart, near = search.of(first, n, count)
    distances = np.hypot(x[first:, None] - x, y[first:, None] - y)
    np.testing.assert_allclose(apart, np.sort(distances)[:, :count], rtol=1e-9)
    np.testing.assert_allclose(apart, np.take_along_axis(distances, near, 1), rtol=1e-12)
    assert np.all(np.diff(np.sort(near).astype(int)) > 0)


@given(SEEDS, st.integers(0, 300), st.sampled_from([5, 2**40, 2**62]))
def test_a_stable_order_is_numpys_however_large_the_keys(seed, n, most):
    keys = np.random.default_rng(seed).integers(0, most, 7)[np.arange(n) % 7]
    assert np.array_equal(stable_order(keys), np.argsort(keys, kind="stable"))


@given(SEEDS, st.integers(0, 300), st.integers(1, 40))
def test_a_spatial_order_halves_each_box_across_its_longer_side(seed, n, size):
    x, y = np.random.default_rng(seed).normal(size=(2, n)).round(1)

    def leaves(rows):
        if len(rows) <= size:
            return list(rows)
        along = x if np.ptp(x[rows]) > np.ptp(y[rows]) else y
        rows, half = sorted(rows, key=along.__getitem__), -(-len(rows) // size) // 2 * size
        return leaves(rows[:half]) + leaves(rows[half:])

    assert spatial_order(x, y, size).tolist() == leaves(list(range(n)))
