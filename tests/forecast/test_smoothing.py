"""Grids, kernels and magnitudes."""

import numpy as np
import pytest
from scipy import stats

from omori.catalog.projection import Projection
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.forecast.lattice import make_lattice
from omori.forecast.magnitudes import ForecastMagnitudes
from omori.forecast.smoothing import Smoother
from omori.support.errors import OmoriError


def window_over(*box, projection="km"):
    region = Region.box(*box)
    return Window("2000-01-01T00:00:00+00:00", 1.0, region, Projection.around(projection, region))


@pytest.mark.parametrize(
    ("bandwidth", "ratio", "strike"), [(8, 1, 0), (15, 0.25, 0.6), (4, 0.5, -1.1), (30, 0.75, np.pi / 2)]
)
def test_a_kernel_is_a_gaussian_in_kilometres_cut_off_at_the_boundary(bandwidth, ratio, strike):
    window, rng = window_over(10, 12, 59, 60), np.random.default_rng(1)
    lattice = make_lattice(window, {"cell_size": 0.1})
    place = np.array([10.23]), np.array([59.47])
    pixels = np.column_stack([lattice.locate(*place)[0], [7]])
    smoother = Smoother(lattice, window.projection, pixels, lambda x, y: np.full(len(x), strike))

    x, y = window.projection.forward(*place)
    offsets = (
        bandwidth * (rng.normal(size=400_000) + 1j * ratio * rng.normal(size=400_000)) * np.exp(1j * strike)
    )
    cells = lattice.grid.cell_of(*window.projection.inverse(x + offsets.real, y + offsets.imag))
    drawn = np.bincount(cells[cells >= 0], minlength=len(lattice.grid)) / (cells >= 0).sum()
    assert np.abs(smoother.shares(bandwidth, ratio, 1e-12) - drawn).sum() / 2 < 0.012


def test_no_bandwidth_counts_events_and_the_floor_fills_the_rest():
    window = Window.planar(1, Region.box(0, 2, 0, 2))
    lattice = make_lattice(window, {"cell_size": 1})
    pixels = np.column_stack([lattice.locate(np.array([0.99, 1.0]), np.array([0.0, 1.0]))[0], [3, 1]])
    shares = Smoother(lattice, window.projection, pixels).shares(0, 1, 0.2)
    np.testing.assert_allclose(shares, [0.65, 0.05, 0.05, 0.25])


@pytest.mark.parametrize(
    ("name", "box", "theirs"),
    [
        ("california", (233, 248, 29, 44), "california_relm_region"),
        ("italy", (4, 21, 35, 49), "italy_csep_region"),
        ("new_zealand", (164, 182, -49, -33), "nz_csep_region"),
    ],
)
def test_the_testing_regions_are_those_of_pycsep(name, box, theirs):
    from csep.core import regions

    grid = make_lattice(window_over(*box), {"grid": name}).grid
    cells = grid.cell_of(*getattr(regions, theirs)().midpoints().T)
    np.testing.assert_array_equal(np.sort(cells), np.arange(len(grid)))


def test_cells_outside_the_study_are_masked_and_bad_grids_refused():
    window = window_over(0, 1, 0, 1)
    assert make_lattice(window, {"grid": [0.5, 1.5, 0, 1], "cell_size": 0.5}).mask.tolist() == [1, 1, 0, 0]
    for settings, message in [
        ({"grid": "italy"}, "outside the study's region"),
        ({"cell_size": 1e-5}, "Use larger cells"),
        ({"grid": [179, -179, 0, 1], "cell_size": 0.7}, "does not divide 180"),
        ({"grid": "calfornia"}, "forecast.grid: calfornia"),
    ]:
        with pytest.raises(OmoriError, match=message):
            make_lattice(window, settings)


def test_gutenberg_richter_magnitudes_are_rounded_and_tapered():
    magnitudes = ForecastMagnitudes(np.array([3.0, 4.0]), 2.95, 0.1, 0.9, 5.0, False)
    rng, n = np.random.default_rng(1), 200_000
    # A tapered Pareto variable is the lesser of a Pareto one and a shifted exponential one.
    least = 10 ** (1.5 * 2.95)
    moment = np.minimum(least * (1 + rng.pareto(0.6, n)), least + rng.exponential(10**7.5, n))
    drawn = np.round(np.log10(moment) / 1.5, 1)
    edges = magnitudes.edges(None)
    assert edges[0] == 2.95
    np.testing.assert_allclose(magnitudes.bin_shares(edges, 0), np.histogram(drawn, edges)[0] / n, atol=0.003)
    assert magnitudes.law.above(np.array([5.0]))[0] == pytest.approx((drawn >= 5).mean(), rel=0.1)
    assert stats.ks_2samp(magnitudes.law.sample(rng, n), drawn).pvalue > 0.001


def test_smoothing_leaves_a_gutenberg_richter_law_as_it_is_and_no_bin_empty():
    observed = 3 + stats.expon.ppf((np.arange(20_000) + 0.5) / 20_000) / np.log(10)
    magnitudes = ForecastMagnitudes(observed, 3.0, 0.0, 1.0, 8.0, True)
    shares = magnitudes.bin_shares(magnitudes.edges(None, 9.5), 0.15)
    np.testing.assert_allclose(shares[:20], (1 - 10**-0.1) * 10 ** (-0.1 * np.arange(20)), rtol=0.01)
    assert shares.min() > 0
    with pytest.raises(OmoriError, match="below the catalog's least"):
        magnitudes.edges(2.95)
    with pytest.raises(OmoriError, match="no fitted event is that large"):
        magnitudes.edges(8.5)
