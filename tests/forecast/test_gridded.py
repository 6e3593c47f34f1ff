import numpy as np
import pytest

from omori.forecast.gridded import Grid, GriddedForecast, read_ascii, write_ascii
from omori.support.errors import OmoriError


def across_180():
    west, south = (v.ravel() for v in np.meshgrid(179.7 + 0.1 * np.arange(6), [-40.1, -40.0], indexing="ij"))
    grid = Grid(np.round(np.column_stack([west, west + 0.1, south, south + 0.1]), 10))
    counts = np.random.default_rng(1).random((12, 3))
    return GriddedForecast(grid, np.arange(12) != 4, np.array([4.95, 5.05, 5.15, 10]), counts)


def test_a_file_across_180_reads_back(tmp_path):
    forecast = across_180()
    write_ascii(tmp_path / "f.dat", forecast)
    assert np.abs(np.loadtxt(tmp_path / "f.dat")[:, :2]).max() == 180
    again = read_ascii(tmp_path / "f.dat", "2020-01-01", "2020-01-03")
    np.testing.assert_array_equal(again.grid.cells, forecast.grid.cells)
    np.testing.assert_array_equal(again.mask, forecast.mask)
    np.testing.assert_array_equal(again.magnitude_edges, forecast.magnitude_edges)
    np.testing.assert_allclose(again.counts, forecast.counts, rtol=1e-6)
    assert again.days == 2
    assert again.region.area == pytest.approx(0.11)


def test_cells_hold_their_west_and_south_edges():
    forecast = across_180()
    x = np.array([179.7, 179.7 + 0.1, 180, -180, -179.7, 179.75, 179.95, np.nan])
    y = np.array([-40.1, -40.0, -40.1, -40.1, -40.05, -39.9, -40.05, 0])
    assert forecast.cell_of(x, y).tolist() == [0, 3, 6, 6, -1, -1, -1, -1]
    assert forecast.bin_of(np.array([4.9, 4.95, 4.95 + 0.1, 11])).tolist() == [-1, 0, 1, 2]


def test_cells_of_unequal_sizes():
    grid = Grid(np.array([[0, 2, 0, 2], [2, 3, 0, 1], [2, 3, 1, 2.0]]), planar=True)
    assert grid.cell_of(np.array([1.5, 2, 2.5, 362]), np.array([1.5, 0.5, 1, 1])).tolist() == [0, 1, 2, -1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "not a CSEP gridded forecast"),
        ("1 2 3\n", "has 3 columns"),
        ("0 1 0 1 0 30 5 6 1 1\n0 1 0 1 0 30 6 7 x 1\n", "row 2: expected ten numbers"),
        ("0 1 0 1 0 30 5 6 -1 1\n", "row 1: the rate is negative"),
        ("0 1 0 1 0 30 5 6 1 1\n1 2 0 1 0 30 6 7 1 1\n", "exactly one row"),
        ("0 2 0 1 0 30 5 6 1 1\n1 2 0 1 0 30 5 6 1 1\n", "overlaps another"),
    ],
)
def test_a_bad_file_is_refused(tmp_path, text, message):
    (tmp_path / "f.dat").write_text(text)
    with pytest.raises(OmoriError, match=message):
        read_ascii(tmp_path / "f.dat")
