"""The branching simulator and the bootstrap."""

import dataclasses

import numpy as np
import pytest
from scipy import stats

from omori.catalog.events import OVERFLOW, Events
from omori.catalog.region import Region
from omori.process.magnitudes import GutenbergRichter
from omori.process.simulator import Cascade, RunawayError, fixed_mainshocks
from omori.process.triggering.power_law import PowerLawTriggering
from omori.uncertainty.bootstrap import Bootstrap, replicate

LAW = PowerLawTriggering(A=0.3, alpha=0.8, p=2.5, c=0.1, d=0.01, q=2.0)
MAGNITUDES = GutenbergRichter(0, 1)
RATIO = 0.3 * np.log(10) / (np.log(10) - 0.8)


def grow(n=20_000, law=LAW, region=None, end=1e9, outside="drop", **options):
    region = region or Region.box(-1e6, 1e6, -1e6, 1e6)
    mainshocks = Events.of(np.zeros(n), 0.0, 0.0)
    return Cascade(fixed_mainshocks(mainshocks), law, MAGNITUDES, region, outside).simulate(
        np.random.default_rng(0), 0, end, **options
    )


def test_children_follow_the_laws_that_they_were_given():
    simulation = grow()
    events, child = simulation.events, simulation.parent >= 0
    children, parents = events[child], events[simulation.parent[child]]
    squared = (children.x - parents.x) ** 2 + (children.y - parents.y) ** 2
    angle = np.arctan2(children.y - parents.y, children.x - parents.x)
    assert stats.kstest(children.t - parents.t, stats.lomax(1.5, scale=0.1).cdf).pvalue > 1e-3
    assert stats.kstest(squared, stats.lomax(1.0, scale=0.01).cdf).pvalue > 1e-3
    assert stats.kstest(angle, stats.uniform(-np.pi, 2 * np.pi).cdf).pvalue > 1e-3
    assert stats.kstest(events.m, stats.expon(scale=1 / np.log(10)).cdf).pvalue > 1e-3
    assert len(events) == pytest.approx(20_000 / (1 - RATIO), rel=0.03)
    assert (simulation.generation[child] == simulation.generation[simulation.parent[child]] + 1).all()


def test_aftershocks_outside_are_dropped_hidden_or_kept():
    region = Region.box(-0.1, 0.1, -0.1, 0.1)
    drop, hide, keep = (grow(region=region, end=0.5, outside=how) for how in ("drop", "hide", "keep"))
    for inside in drop.events, hide.events, keep.events.targets:
        assert region.contains(inside.x, inside.y).all() and inside.t.max() < 0.5
    assert (drop.parent >= -1).all() and (hide.parent == -2).any()
    assert (keep.events.role == OVERFLOW).any()
    assert len(keep.events) == pytest.approx(20_000 / (1 - RATIO), rel=0.03)


def test_history_has_only_the_children_that_are_still_to_come():
    history = Events.of(np.full(20_000, -0.1), 0.0, 0.0, 1.0)
    simulation = grow(0, history=history)
    expected = 20_000 * 0.3 * np.exp(0.8) * stats.lomax(1.5, scale=0.1).sf(0.1)
    assert abs(np.sum(simulation.generation == 1) - expected) < 4 * np.sqrt(expected)
    assert simulation.events.targets.t.min() >= 0


def test_a_runaway_cascade_stops_and_gives_its_branching_ratio():
    with pytest.raises(RunawayError, match=r"passing 50,000 events.*branching ratio is 1\.5"):
        grow(100, dataclasses.replace(LAW, A=1.5, alpha=0.0), max_events=50_000)


def test_simulations_of_a_fit_have_the_rate_that_it_integrates_to(fit):
    """N(T) minus the integral of the intensity has mean 0 and variance N."""
    model, rng = fit(background="kernel"), np.random.default_rng(0)
    catalogs = [model.replicate(rng) for _ in range(40)]
    cell, times = Region.box(1, 3, 0, 1), np.array([0.0, 500.0])
    counts = sum(cell.contains(each.targets.x, each.targets.y).sum() for each in catalogs)
    expected = sum(model.integrate(times, [cell], each).sum() for each in catalogs)
    assert abs(counts - expected) < 4 * np.sqrt(expected)


@pytest.mark.parametrize("corrected", [True, False])
def test_replicates_do_not_depend_on_their_batches_and_surround_the_estimate(fit, corrected):
    model = fit(background="uniform", edge_correction=corrected)
    whole = replicate(model, 1, "study", range(30))
    parts = Bootstrap.gather(
        [replicate(model, 1, "study", rows) for rows in (range(2), range(2, 5))], 5, 0.95
    )
    assert np.array_equal(parts.values["g"], whole.values["g"][:5])
    assert not np.array_equal(replicate(model, 1, "other", [0]).values["g"], whole.values["g"][:1])
    low, high = whole.interval("n_background")
    assert low < model.n_background < high and whole.failed == 0


def test_failed_and_unconverged_replicates_are_counted(fit):
    model = fit(background="uniform", max_iterations=3)
    assert replicate(model, 1, "study", range(3)).summary()["unconverged"] == 3
    explosive = dataclasses.replace(model.triggering, kappa=model.triggering.kappa + 30)
    summary = replicate(dataclasses.replace(model, triggering=explosive), 1, "study", range(2)).summary()
    assert summary["failed"] == 2 and "branching ratio" in summary["failures"][0]
