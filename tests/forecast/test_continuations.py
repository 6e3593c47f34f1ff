"""The pooled simulator, against the branching expectation and against one catalog at a time."""

import numpy as np
import pytest
from scipy import stats

from omori.catalog.events import Events
from omori.process.backgrounds.in_time import TimeBackground
from omori.process.magnitudes import GutenbergRichter, ObservedMagnitudes
from omori.process.simulator import Cascade, RunawayError
from omori.process.triggering.power_law import PowerLawTriggering

HISTORY = Events.of([-3.0, -0.1], m=[2.0, 3.0])


def test_mean_counts_solve_the_renewal_equation():
    triggering, beta, mu, days = PowerLawTriggering(0.4, 1.0, 1.4, 0.3, 1, 2), np.log(10), 0.5, 10
    ratio = 0.4 * beta / (beta - 1.0)
    edges = np.linspace(0, days, 2001)
    direct = mu * np.diff(edges) + np.diff(triggering.lag_cdf(edges[:, None] - HISTORY.t), axis=0) @ (
        triggering.productivity(HISTORY)
    )
    lags = np.maximum(edges[:, None] - (edges[1:] + edges[:-1]) / 2, 0)
    expected = np.linalg.solve(np.eye(2000) - ratio * np.diff(triggering.lag_cdf(lags), axis=0), direct).sum()

    mainshocks = TimeBackground.constant(mu, days).mainshocks
    sampler = Cascade(mainshocks, triggering, GutenbergRichter(0, 1), None).sampler(0, days, HISTORY)
    drawn = sampler(np.random.default_rng(1), 40_000)
    counts = np.bincount(drawn.catalog, minlength=40_000)
    assert abs(counts.mean() - expected) < 4 * stats.sem(counts) < 0.02 * expected
    assert drawn.events.t.min() >= 0 and drawn.events.t.max() < days


def test_the_law_is_that_of_one_simulation_at_a_time(fitted):
    start = fitted.events.t[fitted.events.m.argmax()] + 0.01
    arguments = (
        start,
        start + 10,
        fitted.events[fitted.events.t < start],
        ObservedMagnitudes(fitted.events.m),
        10**5,
    )
    pooled = fitted.continuations(*arguments)(np.random.default_rng(1), 4000)
    rng = np.random.default_rng(2)
    plain = [fitted.simulate(rng, *arguments).events.targets for _ in range(400)]

    def summaries(events, catalog, n):
        return [np.bincount(catalog, v, n) for v in (None, events.t - start, events.x, events.y, events.m)]

    singly = summaries(Events.join(plain), np.repeat(np.arange(400), [*map(len, plain)]), 400)
    for ours, theirs in zip(summaries(pooled.events, pooled.catalog, 4000), singly, strict=True):
        assert stats.ks_2samp(ours, theirs, method="asymp").pvalue > 0.001


def test_a_runaway_cascade_is_cut_short_near_its_limit():
    mainshocks, law = TimeBackground.constant(1.0, 50).mainshocks, PowerLawTriggering(3, 0, 2, 0.1, 1, 2)
    cascade = Cascade(mainshocks, law, GutenbergRichter(0, 1), None)
    drawn = cascade.sampler(0, 50, HISTORY, 2000)(np.random.default_rng(1), 20)
    assert drawn.cut_short.all()
    assert np.abs(np.bincount(drawn.catalog) - 2000).max() < 150
    with pytest.raises(RunawayError, match="Raise max_events"):
        cascade.sampler(0, 50, HISTORY, 1)
