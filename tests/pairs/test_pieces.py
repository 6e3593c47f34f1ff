"""A large catalog is cut into pieces for the threads. Here a small one is cut as finely."""

import pytest

from omori.models import model_class
from omori.process import pairs
from omori.process.backgrounds import multiscale, shares
from omori.process.triggering import histogram_lags
from omori.settings import config
from pairs import cases


@pytest.mark.parametrize("kind", ["misd", "temporal_misd", "etas"])
def test_the_size_of_the_pieces_changes_no_fit(kind, monkeypatch):
    arguments = cases.clustered(1500), cases.WINDOW, config.model_settings(kind, {})
    whole = model_class(kind).fit(*arguments)
    for module in multiscale, shares, histogram_lags:
        monkeypatch.setattr(module, "_CHUNK", 130)
    monkeypatch.setattr(pairs, "_SLOTS", 130)
    assert model_class(kind).fit(*arguments).p_background == pytest.approx(whole.p_background, abs=1e-5)
