import numpy as np
import pytest

from omori.plots import style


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
