"""A large catalog is cut into pieces for the threads. Here a small one is cut as finely."""

import numpy as np
import pytest

from omori.models import model_class
from omori.models.retas import pieces
from omori.models.retas.chain import Chain
from omori.process import pairs
from omori.process.backgrounds import multiscale, shares
from omori.process.renewal import Renewal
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


def waits(seed, n=3000):
    """Times with ties, and the two rates at each."""
    rng = np.random.default_rng(seed)
    return np.sort(rng.uniform(0, n, n)).round(1), rng.uniform(0.2, 2, n), rng.lognormal(0, 1.5, n)


@pytest.mark.parametrize("law", [(0.3, 6.0, False), (1.0, 2.0, False), (3.0, 0.7, False), (0.8, 2.0, True)])
def test_the_renewal_chain_in_pieces_is_the_whole_chain(law, monkeypatch):
    monkeypatch.setattr(pieces, "SIZE", 500)
    arguments = Renewal(*law), *waits(1)
    found, whole = pieces.smooth_in_pieces(*arguments, 3005.0), Chain(*arguments).smooth(3005.0)
    for ours, exact, error in zip(found, whole, (1e-5, 1e-4, 1e-6), strict=True):
        assert ours == pytest.approx(exact, abs=error)


def test_the_renewal_chain_is_not_cut_within_a_great_sequence(monkeypatch):
    monkeypatch.setattr(pieces, "SIZE", 500)
    t, nu, phi = waits(1)
    t[500:1200], phi[500:1200] = np.linspace(t[500], t[500] + 0.01, 700), 1e6
    assert pieces.smooth_in_pieces(Renewal(0.7, 3.0), t, nu, phi, 3005.0) is None
