"""Replicates of a catalog that is mostly one sequence."""

import dataclasses

import numpy as np
import pytest

from epidemic import cases
from omori.catalog.events import HISTORY, Events
from omori.uncertainty.bootstrap import replicate
from omori.uncertainty.largest_shock import conditional_replicates


@pytest.fixture(scope="module")
def model():
    return cases.sequence(0)


@pytest.mark.parametrize("kind", ["etas", "misd", "retas", "temporal_misd"])
def test_each_replicate_has_the_shock_once_and_the_same_history(model, kind):
    history = Events.of([-3.0, 2, 5, 9], 9.0, 9.0, [5, 1, 1, 1], HISTORY)
    events = Events.join([history, model.events])
    fit = cases.fit(kind, events[np.argsort(events.t, kind="stable")], model.window)
    simulate, rng = conditional_replicates(fit), np.random.default_rng(0)
    drawn = [simulate(rng, 20_000) for _ in range(20)]
    for one in drawn:
        large = one.targets[one.targets.m > 3]
        assert (large.t.tolist(), large.m.tolist()) == ([5], [4])
        assert one.history.m.tolist() == [5, 1, 1, 1]
    assert np.median([len(one.targets) for one in drawn]) == pytest.approx(fit.n_events, rel=0.3)


def test_none_fails_and_the_intervals_are_of_use(model):
    kept, free = (replicate(model, 1, "s", range(19), kind) for kind in ("adjusted", "percentile"))
    low, high = kept.interval("alpha")
    assert not kept.failed and low < cases.SEQUENCE["alpha"] < high
    assert high - low < np.ptp(dataclasses.replace(free, intervals="adjusted").interval("alpha")) / 2


def test_a_catalog_of_many_sequences_is_simulated_freely():
    truth = cases.known(days=500.0)
    fit = cases.fit("temporal_etas", cases.draw(truth, 0).events, truth.window)
    assert conditional_replicates(fit) == fit.replicate
