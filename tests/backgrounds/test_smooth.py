"""The spline map, and the level that changes with time."""

import numpy as np
import pytest

import omori
from backgrounds import truths
from detection.networks import fit
from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.declustering import steady_rate
from omori.process.backgrounds.spline import SplineEstimator


def spline_of(x, y, region):
    t = np.sort(np.random.default_rng(0).uniform(0, 100, len(x)))
    estimator = SplineEstimator(Events.of(t, x, y), Window.planar(100, region))
    for _ in range(15):
        estimator.at_events(np.ones(len(t)))
    return estimator.build(np.ones(len(t)))


def test_a_spline_follows_a_hill_and_stays_flat_without_one():
    rng, box = np.random.default_rng(1), Region.box(-4, 4, -4, 4)
    hill = spline_of(*rng.normal(size=(2, 3000)).clip(-3.9, 3.9), box)
    x = np.array([0.0, 0.5, 1, 1.5, 2])
    assert hill.rate(x, 0 * x) == pytest.approx(30 * np.exp(-(x**2) / 2) / 2 / np.pi, rel=0.25)
    flat = spline_of(*box.sample(rng, 3000), box)
    assert np.ptp(flat.rates) < 0.25 * flat.rates.mean()
    assert flat.n_parameters < 15 < hill.n_parameters


def test_a_spline_draws_places_as_its_integrals_say():
    rng, triangle = np.random.default_rng(2), Region((np.array([(0, 0), (4, 0), (0, 4), (0, 0.0)]),))
    x, y = triangle.sample(rng, 1500)
    found, cell = spline_of(x**2 / 4, y, triangle), Region.box(0.33, 1.21, 0.5, 3.1)
    drawn = found.sample(rng, 40_000)
    assert triangle.contains(*drawn).all()
    assert cell.contains(*drawn).mean() == pytest.approx(found.integrate(cell) / found.total, abs=0.007)


@pytest.fixture(scope="module")
def varying():
    return truths.rising_and_falling(1, 800)


@pytest.mark.parametrize("kind", ["etas", "misd"])
def test_a_level_that_rises_and_falls_is_recovered(varying, kind, tmp_path):
    drawn, window = varying
    fit(kind, drawn.events, window, background_in_time="smooth").save(tmp_path / "model.npz")
    model, t = omori.load(tmp_path / "model.npz"), np.linspace(0, window.duration, 50)
    assert model.n_background == pytest.approx(np.sum(drawn.parent == -1), rel=0.1)
    assert np.corrcoef(model.background.in_time(t), truths.level(t, window.duration))[0, 1] > 0.9
    assert model.integrate(t).sum() == pytest.approx(model.n_events, rel=0.01)
    later = model.background.mainshocks(np.random.default_rng(1), 50, t[-1], 2 * t[-1])[0]
    assert len(later) / 50 / t[-1] == pytest.approx(model.background.in_time(t[-1:])[0], rel=0.05)
    assert steady_rate.check(fit(kind, drawn.events, window))["plain"]


def test_a_steady_level_is_left_steady():
    truth = truths.faults(1, 800)
    events = truth.simulate(np.random.default_rng(1), "drop").events
    assert steady_rate.check(fit("misd", events, truth.window))["ratio"] < 1.3


def test_a_covariate_explains_the_level_and_carries_it_on(varying, tmp_path):
    drawn, window = varying
    t = np.linspace(0, 1.3 * window.duration, 131)
    rows = zip(t, 1e6 * truths.level(t + t[1] / 2, window.duration), strict=True)
    (path := tmp_path / "volume.csv").write_text("day,volume\n" + "".join(f"{a},{b}\n" for a, b in rows))
    background = fit("etas", drawn.events, window, covariate=str(path)).background
    assert background.exponent == pytest.approx(1, abs=0.25)
    now, later = background.in_time(np.array([1, 1.25]) * window.duration)
    assert 3.5 < later / now < 7


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t,v\n1,2\n3,x\n", "line 3"),
        ("1,2\n3,2\n", "does not change"),
        ("2001-01-01,2\n", "row 1.*plain days"),
    ],
)
def test_a_bad_covariate_is_refused(varying, tmp_path, text, message):
    (path := tmp_path / "volume.csv").write_text(text)
    with pytest.raises(omori.OmoriError, match=message):
        fit("etas", varying[0].events, varying[1], covariate=str(path))
