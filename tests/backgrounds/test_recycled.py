"""Sums of kernels that are answered from earlier ones."""

import numpy as np
import pytest

from omori.models import model_class
from omori.process.backgrounds import recycled
from omori.settings import config
from pairs import cases


def test_an_iteration_keeps_its_limit_with_far_fewer_sums():
    rng, calls = np.random.default_rng(0), []
    places = rng.random(300)
    matrix, others = np.exp(-(((places - places[:, None]) / 0.05) ** 2)), rng.lognormal(2, 1.5, 300)
    spared = recycled.Recycled(lambda weights: calls.append(1) or matrix @ weights, 300)
    ours = plain = np.ones(300)
    for _ in range(60):
        ours, plain = (
            0.9 * old + 0.1 / (1 + others / new)
            for old, new in ((ours, spared(ours)), (plain, matrix @ plain))
        )
        assert ours == pytest.approx(plain, abs=1e-3)
    assert len(calls) < 25
    unrelated = rng.random(300)
    assert spared(unrelated) == pytest.approx(matrix @ unrelated)


@pytest.mark.parametrize("more", [{"edge_correction": False}, {"neighbours": 5}])
def test_a_fit_moves_by_far_less_than_its_tolerance(more, monkeypatch):
    settings = config.model_settings("misd", {"background": "kernel", **more})
    spared = model_class("misd").fit(cases.clustered(2500), cases.WINDOW, settings)
    monkeypatch.setattr(recycled, "FEW", 3000)
    plain = model_class("misd").fit(cases.clustered(2500), cases.WINDOW, settings)
    assert 0 < np.abs(spared.p_background - plain.p_background).max() < settings["tolerance"] / 3
