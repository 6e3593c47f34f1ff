"""The pooled simulator, against the branching expectation and the plain simulator."""

import numpy as np
import pytest
from scipy import stats

from omori.catalog.events import Events
from omori.estimation.model import Model
from omori.process.continuations import cascades, poisson
from omori.process.simulator import GutenbergRichter, ObservedMagnitudes, RunawayError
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

    sampler = cascades(
        poisson(mu, 0, days), triggering, GutenbergRichter(0, 1), 0, days, None, HISTORY, 10**6
    )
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
    plain = Model.continuations(fitted, *arguments)(np.random.default_rng(2), 400)

    def summaries(drawn):
        n, events = len(drawn.cut_short), drawn.events
        return [
            np.bincount(drawn.catalog, v, n) for v in (None, events.t - start, events.x, events.y, events.m)
        ]

    for ours, theirs in zip(summaries(pooled), summaries(plain), strict=True):
        assert stats.ks_2samp(ours, theirs, method="asymp").pvalue > 0.001


def test_a_runaway_cascade_is_cut_short_near_its_limit():
    arguments = (
        poisson(1.0, 0, 50),
        PowerLawTriggering(3, 0, 2, 0.1, 1, 2),
        GutenbergRichter(0, 1),
        0,
        50,
        None,
    )
    drawn = cascades(*arguments, HISTORY, 2000)(np.random.default_rng(1), 20)
    assert drawn.cut_short.all()
    assert np.abs(np.bincount(drawn.catalog) - 2000).max() < 150
    with pytest.raises(RunawayError, match="Raise max_events"):
        cascades(*arguments, HISTORY, 1)
