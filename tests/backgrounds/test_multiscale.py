"""The default background: against plain sums, with known truths, and where the answer must be nothing."""

import dataclasses

import numpy as np
import pytest

import omori
from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.declustering.random_times import check, with_random_times
from omori.experiments.truths import Truth
from omori.models import model_class
from omori.process.backgrounds import multiscale
from omori.process.backgrounds.multiscale import MultiscaleEstimator
from omori.process.backgrounds.steadiness import steady_weights
from omori.settings import config

WINDOW = Window.planar(1000.0, Region.box(0, 100, 0, 100), 0.0)
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def fit(kind, events, window=WINDOW, **settings):
    return model_class(kind).fit(events, window, config.model_settings(kind, settings))


def scattered(rng, n):
    """Half on a line, and half anywhere."""
    x, y = rng.uniform(0, 100, (2, n))
    y[::2] = 50 + rng.normal(0, 0.3, len(y[::2]))
    return Events.of(np.sort(rng.uniform(0, 1000, n)), x, y, rng.exponential(0.4, n))


@pytest.fixture(scope="module")
def faults():
    truth = Truth.of(config.truth_settings({"kind": "faults", "mainshocks": 600}))
    return truth, truth.simulate(np.random.default_rng(1))


@pytest.mark.parametrize("step", [0, 2], ids=["distinct", "repeated"])
def test_the_rate_at_an_event_is_that_of_a_map_made_without_it(step):
    rng = np.random.default_rng(0)
    events, weights = scattered(rng, 400), rng.uniform(0.2, 1, 400)
    if step:
        events = dataclasses.replace(
            events, x=(events.x // step + 0.5) * step, y=(events.y // step + 0.5) * step
        )
    estimator = MultiscaleEstimator(events, WINDOW)
    for _ in range(10):
        rates = estimator.at_events(weights)
    assert estimator.build(weights).total * 1000 == pytest.approx(weights.sum(), rel=1e-3)
    ratios = []
    for row in range(0, 400, 20):
        others = np.arange(400) != row
        without = MultiscaleEstimator(events[others], WINDOW)
        without._shares = estimator._shares
        ratios.append(rates[row] / without.build(weights[others]).at(events[[row]]).item())
    # The caps on the widths and their medians move a little when an event is taken out.
    assert np.median(ratios) == pytest.approx(1, abs=0.01) and np.abs(np.log(ratios)).max() < 0.15


def test_the_sharpness_follows_the_data():
    rng = np.random.default_rng(1)
    even = Events.of(np.sort(rng.uniform(0, 1000, 1000)), *rng.uniform(0, 100, (2, 1000)), 0.0)
    on_line, smooth = (fit("misd", events).background for events in (scattered(rng, 1000), even))
    assert smooth.shares[-2:].sum() > 0.85 and on_line.shares[-2:].sum() < 0.5


@pytest.mark.parametrize("kind", ["misd", "etas", "retas"])
def test_faults_are_not_taken_for_triggering(kind, faults):
    truth, drawn = faults
    model = fit(kind, drawn.events, truth.window)
    assert model.settings["background"] == "multiscale"
    assert model.n_background == pytest.approx(
        np.sum(drawn.parent == -1), rel=0.15 if kind == "retas" else 0.07
    )
    found = check(np.random.default_rng(0), model)
    assert found["triggered_share"] < 0.1 and not found["much"]


@pytest.mark.parametrize("kind", ["misd", "etas"])
def test_summing_idle_maps_seldom_changes_next_to_nothing(kind, faults, monkeypatch):
    truth, drawn = faults
    sparing = fit(kind, drawn.events, truth.window)
    assert (sparing.background.shares[:-2] < multiscale._IDLE).any()
    monkeypatch.setattr(multiscale, "_IDLE", 0.0)
    whole = fit(kind, drawn.events, truth.window)
    assert sparing.p_background == pytest.approx(whole.p_background, abs=0.005)


def test_the_check_catches_a_background_that_is_too_smooth(faults):
    truth, drawn = faults
    found = check(np.random.default_rng(0), fit("misd", drawn.events, truth.window, neighbours=50))
    assert found["much"] and found["triggered_share"] > 0.4 and "multiscale" in found["remedy"]


def test_a_sequence_loses_its_weight_and_steady_events_keep_theirs():
    rng = np.random.default_rng(2)
    steady = scattered(rng, 2000)
    assert (steady_weights(steady, 1000) == 1).all()
    lag = np.exp(rng.uniform(np.log(0.01), np.log(600), 3000))
    events = Events.join([steady, Events.of(400 + lag, *rng.normal(20, 2, (2, 3000)), 0.0)])
    weights = steady_weights(events, 1000)
    assert weights[2000:][lag > 100].mean() < 0.15 and np.median(weights[:2000]) == 1


@pytest.mark.parametrize(
    ("kind", "settings"),
    [
        ("misd", {"neighbours": 50}),
        ("misd", {"bandwidth": 9}),
        ("misd", {"edge_correction": False}),
        ("etas", {"neighbours": 20}),
        ("retas", {"zeta": 1}),
    ],
)
def test_a_setting_of_the_kernel_estimate_keeps_it(kind, settings):
    events = scattered(np.random.default_rng(3), 150)
    implied, named = fit(kind, events, **settings), fit(kind, events, background="kernel", **settings)
    assert implied.settings == named.settings and implied.n_background == named.n_background


@pytest.mark.parametrize("places", [2, 3, 40])
def test_few_distinct_epicentres_at_random_times_are_background(places):
    rng = np.random.default_rng(4)
    x, y = rng.uniform(10, 90, (2, places))[:, rng.integers(places, size=500)]
    model = fit("misd", Events.of(np.sort(rng.uniform(0, 1000, 500)), x, y))
    assert model.n_background > 0.85 * 500


def test_real_epicentres_at_random_times(shared):
    catalog = omori.read_catalog(shared / "data/california.csv.gz")
    real = omori.fit(catalog, min_magnitude=4)
    events = with_random_times(np.random.default_rng(0), real.model.events, real.model.window.duration)
    assert fit("misd", events, real.model.window).n_background > 0.9 * real.n_events
    flags = catalog.merge(real.decluster(), on="id").query("magnitude >= 7")
    # Hector Mine, of 1999, is tied to Landers by a link of about one half (docs/declustering.md).
    assert flags.query("time.dt.year != 1999")["mainshock"].tolist() == [True] * 4
