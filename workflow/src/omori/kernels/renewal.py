"""The forward and backward passes over the latest mainshock of a renewal Hawkes process.

Row 0 is the start of the renewal clock, and row i is the i-th event. weight[j] is the log-likelihood of the
events up to j with j a mainshock, less the sum of their log triggered rates. It never changes afterwards,
since it holds no survival term: a wait enters through its density, once the next mainshock ends it.

`law` is (shape, scale, 1 for Weibull or 0 for gamma, the log of the density's constant, the shortest wait,
the log density of a first wait of zero). A wait of zero counts as the shortest only in the density's factor
wait^(shape - 1), so that a shape of 1 is exactly Poisson.
"""

import math

import numpy as np

from omori.kernels.fastmath import exp, log
from omori.kernels.jit import kernel
from omori.support.arrays import Floats, Ints

Law = tuple[float, float, float, float, float, float]

NEGLIGIBLE = -40.0
"""A candidate is dropped once its share can never again pass exp(NEGLIGIBLE), or 4e-18."""


@kernel
def _terms(t: Floats, weight: Floats, now: float, opening: bool, law: Law, out: Floats) -> float:
    """Row 0 of `out` gets each candidate's weight plus the log density of its wait, and the largest is
    returned. Row 1 gets log(wait / scale), and row 2 the exponent of the density.
    """
    shape, scale, weibull, constant, shortest, at_zero = law
    terms, logs, powers = out[0], out[1], out[2]
    for k in range(len(t)):
        powers[k] = (now - t[k]) / scale
        logs[k] = log(max(powers[k], shortest / scale))
    if weibull:
        for k in range(len(t)):
            powers[k] = min(exp(shape * logs[k]), 1e300) if powers[k] > 0.0 else 0.0
    for k in range(len(t)):
        terms[k] = weight[k] + constant + (shape - 1.0) * logs[k] - powers[k]
    if opening:
        terms[0] = weight[0] + at_zero
    top = terms[0]
    for k in range(len(t)):
        top = max(top, terms[k])
    return top


@kernel
def forward(
    t: Floats, odds: Floats, alone: Ints, law: Law, weight: Floats, total: Floats, first: Ints
) -> None:
    """Fill `weight`, `total` (the log of the sum of an event's terms) and `first` (its oldest candidate).

    `odds` is the log of nu / phi at each event, or of nu if it is `alone`: out of reach of any parent.

    The ratio of two candidates' terms is monotone in time. With a shape of 1 or more the older one only loses
    ground. Otherwise it gains, up to a limit at infinity, and has to be negligible there too.
    """
    shape, scale, weibull = law[0], law[1], law[2]
    tilt = 0.0 if weibull else 1.0 / scale
    work = np.empty((3, len(t)))
    terms = work[0]
    oldest, best_limit = 0, t[0] * tilt
    weight[0], total[0], first[0] = 0.0, 0.0, 0
    for i in range(1, len(t)):
        first[i] = oldest
        top = _terms(t[oldest:i], weight[oldest:i], t[i], oldest == 0 and t[i] == t[0], law, work)
        rest = 0.0
        for k in range(i - oldest):
            rest += exp(terms[k] - top)
        total[i] = top + math.log(rest)
        weight[i] = odds[i] + total[i]
        limit = weight[i] + t[i] * tilt
        if alone[i]:
            oldest, best_limit = i, limit
            continue
        best_limit = max(best_limit, limit)
        while (
            oldest < i
            and terms[oldest - first[i]] < top + NEGLIGIBLE
            and (shape >= 1.0 or weight[oldest] + t[oldest] * tilt < best_limit + NEGLIGIBLE)
        ):
            oldest += 1
    first[len(t)] = oldest


@kernel
def backward(
    t: Floats, law: Law, weight: Floats, total: Floats, first: Ints, draws: Floats, chance: Floats
) -> tuple[float, float, float, float]:
    """Turn `chance` from each event's probability of being the last mainshock into that of being one.

    Given that i is a mainshock, the one before it does not depend on later events. With `draws`, uniform
    numbers, it is drawn rather than averaged over.

    Returns the expected sums over the waits of log(wait / scale), of the exponent and of their product, and
    the probability of a first wait of zero, which those sums leave out.
    """
    work = np.empty((3, len(t)))
    terms, logs, powers = work[0], work[1], work[2]
    sum_log, sum_power, sum_both, opened = 0.0, 0.0, 0.0, 0.0
    for i in range(len(t) - 1, 0, -1):
        if chance[i] < 1e-30:
            continue
        oldest, own, whole = first[i], chance[i], total[i]
        opening = oldest == 0 and t[i] == t[0]
        _terms(t[oldest:i], weight[oldest:i], t[i], opening, law, work)
        if len(draws):
            j, left = i - 1, draws[i] - math.exp(terms[i - 1 - oldest] - whole)
            while j > oldest and left >= 0.0:
                j -= 1
                left -= math.exp(terms[j - oldest] - whole)
            chance[j] = 1.0
            continue
        if opening:
            opened += own * math.exp(terms[0] - whole)
            logs[0], powers[0] = 0.0, 0.0
        earlier = chance[oldest:i]
        for k in range(len(earlier)):
            share = own * exp(terms[k] - whole)
            earlier[k] += share
            sum_log += share * logs[k]
            sum_power += share * powers[k]
            sum_both += share * powers[k] * logs[k]
    return sum_log, sum_power, sum_both, opened
