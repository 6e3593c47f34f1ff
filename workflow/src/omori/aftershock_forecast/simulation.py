"""Counting the events of simulated futures, each with its own parameters."""

import numpy as np

from omori.aftershock_forecast.counts import BARS, DAYS, FRACTILES, Counts
from omori.aftershock_forecast.posterior import MOST_BRANCHING, Posterior, branching_ratio
from omori.kernels.cascade_counts import cascade_counts
from omori.support.arrays import Floats

DRIFT = 0.1
"""The deviation of log10 of the rate that past events go on to cause, about what Omori's law says."""
_STEPS = (9, 6, 5, 8)  # of time, from the end of one window to that of the next
_EDGES = np.concatenate(
    [[0.0, 0.01]]
    + [np.geomspace(a, b, n + 1)[1:] for a, b, n in zip([0.01, *DAYS], DAYS, _STEPS, strict=False)]
)
_RARE = 0.1


def simulate(posterior: Posterior, thresholds: Floats, simulations: int, rng: np.random.Generator) -> Counts:
    """The counts of events listed at or above each of the ascending `thresholds`, recorded or not."""
    likelihood, magnitudes = posterior.likelihood, posterior.magnitudes
    sequence = likelihood.sequence
    chosen, repeats = np.unique(
        rng.choice(len(posterior.weights), simulations, p=posterior.weights), return_counts=True
    )
    draws = posterior.draws[chosen]
    p, c, b = draws[:, 2].copy(), 10 ** draws[:, 3], draws[:, 4]
    ratios = np.array([branching_ratio(likelihood, magnitudes, values) for values in draws])
    productivity = 10 ** (draws[:, 1] + likelihood.shift) * np.minimum(1, MOST_BRANCHING / ratios)

    unrounded = sequence.unrounded(thresholds)
    shares = magnitudes.above(b, unrounded)
    classes = np.searchsorted(magnitudes.edges, unrounded.clip(max=magnitudes.edges[-1]) - 1e-8)
    intensity = np.zeros((simulations, len(DAYS)))
    counts = np.zeros((simulations, len(DAYS), len(thresholds)), np.int64)
    first = np.zeros((len(DAYS), len(thresholds)))
    cascade_counts(
        rng,
        _EDGES,
        np.searchsorted(DAYS, _EDGES[1:] - 1e-9),
        *_past(posterior, draws),
        sequence.background,
        p,
        c,
        magnitudes.above(b, magnitudes.edges),
        productivity[:, None] * magnitudes.strengths(b),
        repeats,
        10 ** (DRIFT * rng.standard_normal(simulations)),
        classes,
        intensity,
        counts,
        first,
    )

    # Events below the floor trigger nothing of their own: those above it are credited with that.
    shares = np.repeat(shares, repeats, axis=0)[:, None, :]
    smaller = np.maximum(shares - 1, 0) * intensity[:, :, None]
    only_smaller = -np.expm1(-smaller.cumsum(axis=1)) * (counts.cumsum(axis=1) == 0)
    between = rng.poisson(-np.diff(smaller, append=0))
    counts = (counts + between[:, :, ::-1].cumsum(axis=2)[:, :, ::-1]).cumsum(axis=1)
    counts = np.sort(np.moveaxis(counts, 0, -1))
    reaching = np.stack([np.mean(counts >= bar, axis=-1) for bar in BARS], axis=-1)

    # The summed chances of a first event have the same mean as its frequency, and resolve far smaller ones.
    chances = first.cumsum(axis=0) / simulations + only_smaller.mean(axis=0)
    probability = np.where(reaching[:, :, 1] < _RARE, chances, reaching[:, :, 1])
    probability = np.minimum.accumulate(np.maximum.accumulate(probability, axis=0), axis=1)
    expected = np.mean(intensity.cumsum(axis=1)[:, :, None] * shares, axis=0)
    fractiles = counts[:, :, np.ceil(FRACTILES * simulations - 1e-9).astype(np.int64) - 1]
    return Counts(thresholds, expected, np.minimum(probability, expected), fractiles, reaching)


def _past(posterior: Posterior, draws: Floats) -> tuple[Floats, Floats]:
    """The ages of the past events, and their strengths under each draw. Those of like age are merged."""
    likelihood = posterior.likelihood
    sequence, parents = likelihood.sequence, likelihood.parents
    ages, excess = sequence.elapsed - parents.t, parents.m - sequence.floor
    starts = np.flatnonzero(np.diff(np.floor(np.log(ages + 1e-5) / 0.1), prepend=np.inf))
    ages = np.add.reduceat(ages * 10**excess, starts) / np.add.reduceat(10**excess, starts)
    strengths = np.add.reduceat(10 ** (draws[:, 1:2] + np.outer(draws[:, 4], excess)), starts, axis=1)
    main = 10 ** (draws[:, 0] + sequence.magnitude - sequence.floor)
    return np.append(ages, sequence.elapsed), 10**likelihood.shift * np.column_stack([strengths, main])
