import numpy as np
import pytest

from omori.catalog.projection import Projection
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.plots import maps, style


@pytest.mark.parametrize("count", [50, 40_000])
@pytest.mark.parametrize("hollow", [False, True])
def test_small_dots_and_rings_fade_only_in_a_crowd(count, hollow):
    x, y = np.random.default_rng(0).random((2, count))
    areas = np.append(np.ones(count - 1), 100)
    look = {"facecolors": "none", "edgecolors": "red", "linewidths": 0.5} if hollow else {"color": "red"}
    drawn = style.dots(style.figure()[1], x, y, areas, **look)
    colours = drawn.get_edgecolors() if hollow else drawn.get_facecolors()
    assert (colours[:, :3] == [1, 0, 0]).all()
    assert colours[-1, 3] == pytest.approx(0.7)
    assert (colours[0, 3] < 0.69) == (count > 50)
    assert (len(drawn.get_facecolors()) == 0) == hollow


@pytest.mark.parametrize(
    "box",
    [(-20, -16.4, -2.7, 2.7), (-118, -117.2, 35.3, 36.3), (-122, -114, 32, 37), (-120.5, -120.4, 35.8, 36)],
)
def test_longitudes_do_not_run_together(box):
    made, axes = maps.map_figure(
        Window("2000-01-01T00:00:00", 1.0, Region.box(*box), Projection("degrees"), 0)
    )
    made.draw_without_rendering()
    west, east = axes.get_xlim()
    shown = [label for label in axes.get_xticklabels() if west <= label.get_position()[0] <= east]
    edges = np.array([label.get_window_extent().intervalx for label in shown])
    assert len(shown) >= 2
    assert (edges[1:, 0] - edges[:-1, 1] > 3).all()
