"""ETAS cascades in time, as counts in steps of time and classes of magnitude.

A year after a great earthquake holds 100,000 events, and a forecast needs 10,000 such years, each with its
own parameters. The simulator of catalogs draws every event, under one set of parameters. Here the cost does
not grow with the events: a generation within a step is one Poisson count for each class.
"""

import math

import numpy as np

from omori.kernels.jit import exact_kernel
from omori.support.arrays import Floats, Ints

_FEW = 4.0  # expected events, below which they are drawn one by one


@exact_kernel
def _power_integral(x: float, power: float) -> float:
    """The integral of u^(power - 1) from 1 to x."""
    return math.log(x) if abs(power) < 1e-9 else math.expm1(power * math.log(x)) / power


@exact_kernel
def _transfers(edges: Floats, p: float, c: float) -> Floats:
    """[i, j] is the integral of (lag + c)^-p over step j, averaged over a parent's time in step i."""
    twice = np.zeros((len(edges), len(edges)))  # the law integrated twice, from edge i to edge j
    for i in range(len(edges)):
        for j in range(i + 1, len(edges)):
            x = 1 + (edges[j] - edges[i]) / c
            twice[i, j] = c ** (2 - p) * (x * _power_integral(x, 1 - p) - _power_integral(x, 2 - p))
    out = np.zeros((len(edges) - 1, len(edges) - 1))
    for i in range(len(out)):
        for j in range(i, len(out)):
            total = twice[i, j + 1] - twice[i + 1, j + 1] - twice[i, j] + twice[i + 1, j]
            out[i, j] = max(total, 0.0) / (edges[i + 1] - edges[i])
    return out


@exact_kernel
def _generation(
    rng: np.random.Generator, mean: float, tails: Floats, strengths: Floats, counts: Ints
) -> tuple[float, int]:
    """Add a Poisson number of events to their classes' `counts`. Gives their strength and highest class."""
    k, strength, highest = 0, 0.0, -1
    while mean * tails[k] > _FEW:
        n = rng.poisson(mean * (tails[k] - tails[k + 1]))
        if n > 0:
            counts[k], strength, highest = counts[k] + n, strength + n * strengths[k], k
        k += 1
    rest = rng.poisson(mean * tails[k])
    for _ in range(rest):
        j, tail = k, tails[k] * rng.random()
        while tails[j + 1] > tail:
            j += 1
        counts[j], strength, highest = counts[j] + 1, strength + strengths[j], max(highest, j)
    return strength, highest


@exact_kernel
def cascade_counts(
    rng: np.random.Generator,
    edges: Floats,
    period: Ints,
    ages: Floats,
    past: Floats,
    background: float,
    p: Floats,
    c: Floats,
    tails: Floats,
    strengths: Floats,
    repeats: Ints,
    scales: Floats,
    classes: Ints,
    intensity: Floats,
    counts: Ints,
    first: Floats,
) -> None:
    """Simulate each draw of the parameters `repeats` times, over the steps between `edges`.

    An event of strength s adds s (lag + c)^-p to the rate. For each draw, `past` has the strengths of the
    events of these `ages`, `tails` the share of events from each class up (ending in 0), and `strengths` that
    of an event of each class. Each simulation multiplies the past by one of `scales`.

    For each simulation and each step's `period`, it adds to `intensity` the integral of the rate, and to
    `counts` the events from each of `classes` up. `first` gets the chances of the first such event.
    """
    steps, row = len(edges) - 1, 0
    by_class = np.zeros(tails.shape[1], np.int64)
    for draw in range(len(repeats)):
        transfers, direct = _transfers(edges, p[draw], c[draw]), np.zeros(len(edges))
        for i in range(len(ages)):
            for j in range(len(edges)):
                direct[j] += past[draw, i] * _power_integral(ages[i] + edges[j] + c[draw], 1 - p[draw])
        direct = np.maximum(np.diff(direct), 0.0)
        for _ in range(repeats[draw]):
            due, highest = scales[row] * direct + background * np.diff(edges), -1
            for step in range(steps):
                mean, total, now = due[step], 0.0, period[step]
                while mean > 0:
                    intensity[row, now] += mean
                    for k in range(len(classes)):
                        if classes[k] > highest:
                            first[now, k] -= math.expm1(-mean * tails[draw, classes[k]])
                    strength, reached = _generation(rng, mean, tails[draw], strengths[draw], by_class)
                    mean, total = strength * transfers[step, step], total + strength
                    highest = max(highest, reached)
                for later in range(step + 1, steps):
                    due[later] += total * transfers[step, later]
                if step == steps - 1 or period[step + 1] != now:
                    for k in range(len(classes)):
                        counts[row, now, k] += by_class[classes[k] :].sum()
                    by_class[:] = 0
            row += 1
