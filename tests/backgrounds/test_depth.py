import dataclasses

import numpy as np
import pytest

import omori
from backgrounds import truths
from detection.networks import fit
from omori.catalog.events import Events
from omori.declustering import random_times
from omori.process.depths import fixed_depths


@pytest.fixture(scope="module", params=["etas", "misd"])
def case(request):
    drawn, window = truths.layered(1)
    return (
        drawn,
        fit(request.param, drawn.events, window, depth=True),
        fit(request.param, drawn.events, window),
    )


def across_layers(model):
    parent, z = model.likeliest_parents()[0], model.events.depth
    return np.sum((parent >= 0) & (z != 33) & (z[parent] != 33) & (np.abs(z - z[parent]) > 50))


def test_a_slab_event_is_no_longer_the_child_of_a_crustal_one(case):
    drawn, model, plain = case
    assert across_layers(model) <= across_layers(plain) / 3
    right = [
        np.sum((one.likeliest_parents()[0] == drawn.parent) & (drawn.parent >= 0)) for one in (model, plain)
    ]
    assert right[0] > right[1]
    found = model.summary()["depth"]
    assert list(found["fixed"]) == [33] and 1 < found["width"] < 4 and found["unrelated"] < 0.2


def test_the_weighted_rate_integrates_over_depth_to_the_plain_one(case):
    model, n = case[1], 4000
    depths, at = model.depths, model.events[[len(model.events) // 2]]
    edges = np.linspace(depths.top, depths.bottom, n + 1)
    column = dataclasses.replace(
        Events.of(np.full(n, at.t + 0.1), at.x + 0.2, at.y), depth=(edges[1:] + edges[:-1]) / 2
    )
    shares = np.diff(edges) / depths.of_children(column)[:, 1]
    plain = model.triggering.rate(model.events, Events.of(at.t + 0.1, at.x + 0.2, at.y))
    assert shares.sum() == pytest.approx(1, rel=1e-3)
    assert model.triggering.rate(model.events, column) @ shares == pytest.approx(plain.item(), rel=1e-3)


def test_simulated_children_lie_near_their_parents_in_depth(case):
    model = case[1]
    drawn = model.simulate(np.random.default_rng(1), 0, model.window.duration)
    z, children = drawn.events.depth, drawn.parent >= 0
    assert np.median(np.abs(z - z[drawn.parent])[children]) < 5 < np.std(z[~children]) / 10
    assert model.refit(drawn.events).n_background == pytest.approx(np.sum(~children), rel=0.12)


def test_depths_that_tell_nothing_change_nothing():
    drawn, window = truths.layered(2, related=False)
    with_depth, without = (fit("misd", drawn.events, window, depth=flag) for flag in (True, False))
    assert with_depth.depths.unrelated > 0.9
    assert with_depth.n_background == pytest.approx(without.n_background, rel=0.01)


def test_random_times_show_no_triggering_where_aftershocks_have_depths_of_their_own():
    drawn, window = truths.layered(3)
    rng, n = np.random.default_rng(1), len(drawn.events)
    z = np.where(drawn.parent == -1, rng.uniform(0, 100, n), rng.normal(50, 2, n))
    model = fit("misd", dataclasses.replace(drawn.events, depth=z), window, depth=True)
    assert random_times.check(rng, model)["triggered_share"] < random_times.MUCH


def test_whole_kilometres_are_not_taken_for_fixed_depths():
    z = np.round(np.random.default_rng(1).gamma(3, 3, 5000))
    assert not len(fixed_depths(z))
    assert list(fixed_depths(np.append(z, [10] * 2000))) == [10]


@pytest.mark.parametrize("value", [np.nan, 10.0])
def test_a_catalog_without_depths_is_refused(value):
    drawn, window = truths.layered(1, 100)
    events = dataclasses.replace(drawn.events, depth=np.full(len(drawn.events), value))
    with pytest.raises(omori.OmoriError, match="neither unknown nor fixed"):
        fit("misd", events, window, depth=True)
