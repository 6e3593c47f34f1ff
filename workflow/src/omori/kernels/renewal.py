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
from omori.kernels.renewal_groups import SHORTEST_RUN, Law, cover, hand_back, tilt
from omori.support.arrays import Floats, Ints

NEGLIGIBLE = -30.0
"""A candidate is dropped once its share can never again pass exp(NEGLIGIBLE), or 1e-13."""


@kernel
def _terms(work: Floats, count: int, now: float, opening: bool, law: Law) -> float:
    """For the candidates that `cover` has put in `work`, row 4 gets the weight plus the log density of the
    wait, and the largest is returned. Row 5 gets log(wait / scale), and row 6 the exponent of the density.
    """
    shape, scale, weibull, constant, shortest, at_zero = law
    t, weight, terms, logs, powers = work[0], work[1], work[4], work[5], work[6]
    for k in range(count):
        powers[k] = (now - t[k]) / scale
        logs[k] = log(max(powers[k], shortest / scale))
    if weibull:
        for k in range(count):
            powers[k] = min(exp(shape * logs[k]), 1e300) if powers[k] > 0.0 else 0.0
    for k in range(count):
        terms[k] = weight[k] + constant + (shape - 1.0) * logs[k] - powers[k]
    if opening:
        terms[0] = weight[0] + at_zero
    top = terms[0]
    for k in range(count):
        top = max(top, terms[k])
    return top


@kernel
def forward(
    t: Floats, odds: Floats, alone: Ints, law: Law, weight: Floats, groups: Floats, total: Floats, first: Ints
) -> None:
    """Fill `weight`, `total` (the log of the sum of an event's terms) and `first` (its oldest candidate).

    `odds` is the log of nu / phi at each event, or of nu if it is `alone`: out of reach of any parent.

    The ratio of two candidates' terms is monotone in time. With a shape of 1 or more the older one only loses
    ground. Otherwise it gains, up to a limit at infinity, and has to be negligible there too.
    """
    shape, rate = law[0], tilt(law)
    work = np.empty((7, len(t)))
    factors, terms, numbers = work[2], work[4], work[3]
    oldest, best_limit = 0, t[0] * rate
    weight[0], total[0], first[0] = 0.0, 0.0, 0
    for i in range(1, len(t)):
        first[i] = oldest
        count = cover(t, weight, groups, law, oldest, i, t[i], work, 0)
        top = _terms(work, count, t[i], oldest == 0 and t[i] == t[0], law)
        rest = 0.0
        for k in range(count):
            rest += factors[k] * exp(terms[k] - top)
        total[i] = top + math.log(rest)
        weight[i] = odds[i] + total[i]
        limit = weight[i] + t[i] * rate
        if alone[i]:
            oldest, best_limit = i, limit
            continue
        best_limit = max(best_limit, limit)
        for k in range(count):
            if numbers[k] != oldest:  # the oldest is in a group, and needs a term of its own
                work[0, 0], work[1, 0] = t[oldest], weight[oldest]
                terms[k] = _terms(work, 1, t[i], False, law)
            if terms[k] >= total[i] + NEGLIGIBLE:
                break
            if shape < 1.0 and weight[oldest] + t[oldest] * rate >= best_limit + NEGLIGIBLE:
                break
            oldest += 1
    first[len(t)] = oldest


@kernel
def backward(
    t: Floats,
    law: Law,
    weight: Floats,
    groups: Floats,
    total: Floats,
    first: Ints,
    draws: Floats,
    chance: Floats,
) -> tuple[float, float, float, float]:
    """Turn `chance` from each event's probability of being the last mainshock into that of being one.

    Given that i is a mainshock, the one before it does not depend on later events. With `draws`, uniform
    numbers, it is drawn rather than averaged over, and there must be no `groups`. `chance` goes on past the
    events, with zeros for the groups' nodes.

    Returns the expected sums over the waits of log(wait / scale), of the exponent and of their product, and
    the probability of a first wait of zero, which those sums leave out.
    """
    work = np.empty((7, len(t)))
    factors, numbers, terms, logs, powers = work[2], work[3], work[4], work[5], work[6]
    sum_log, sum_power, sum_both, opened = 0.0, 0.0, 0.0, 0.0
    for i in range(len(t) - 1, 0, -1):
        if len(groups) and (i + 1) % SHORTEST_RUN == 0:
            hand_back(t, weight, groups, law, i + 1, chance)
        if chance[i] < 1e-30:
            continue
        oldest, own, whole = first[i], chance[i], total[i]
        opening = oldest == 0 and t[i] == t[0]
        count = cover(t, weight, groups, law, oldest, i, t[i], work, 0)
        _terms(work, count, t[i], opening, law)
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
        for k in range(count):
            terms[k] = own * exp(max(terms[k] - whole, -300.0))  # subnormals are slow
            share = terms[k] * factors[k]
            sum_log += share * logs[k]
            sum_power += share * powers[k]
            sum_both += share * powers[k] * logs[k]
        for k in range(count):
            chance[np.uint64(numbers[k])] += terms[k]
    return sum_log, sum_power, sum_both, opened
