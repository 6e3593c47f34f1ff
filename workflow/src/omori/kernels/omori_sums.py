"""Sums over earlier events in linear time, for a kernel that is a sum of exponentials of the lag.

Each exponential has one running total, which decays from one time to the next. Times are in order, and an
event adds nothing at its own instant.
"""

import numpy as np

from omori.kernels.fastmath import exp, log
from omori.kernels.jit import kernel
from omori.kernels.lanes import WIDTH, at_least, double, load, store, total
from omori.kernels.threads import map_threads
from omori.support.arrays import Floats, Ints

_SPENT = -100.0  # decaying no further keeps the totals clear of subnormal numbers
_STEPS = 16  # whose exponentials are found in one long loop
_STRETCH = 65536  # times


def rates_and_slopes(
    t: Floats, weight: Floats, mark: Floats, at: Floats, decay: Floats, heights: Floats
) -> Floats:
    """out[r, i] = sum over t[j] < at[i] and k of weight[j] heights[r, k] exp(-decay[k] (at[i] - t[j])).

    `decay` fills whole lanes, and `heights` has three rows. A fourth row of `out` is the first, with each
    weight times its `mark`. Times that far outnumber the events are cut into stretches for the threads. Each
    starts from the totals of all earlier events, which a sweep over the events alone gives.
    """
    count = max(len(at) // _STRETCH, 1) if len(at) > 3 * len(t) else 1
    cuts, out = np.arange(count + 1) * len(at) // count, np.empty((4, len(at)))
    starts = np.append(min(t[0], at[0]), at[cuts[1:] - 1])
    firsts, held = np.searchsorted(t, starts), np.zeros((count, 2, len(decay)))

    def sweep(k: int, first: int, totals: Floats) -> None:
        own, times = slice(firsts[k], firsts[k + 1]), at[: cuts[k + 1]]
        _sweep(t[own], weight[own], mark[own], times, first, decay, heights, starts[k], totals, out)

    map_threads(lambda k: sweep(k, cuts[k + 1] - 1, held[k + 1]), range(count - 1))
    for k in range(1, count):
        held[k] += held[k - 1] * np.exp(np.maximum(decay * (starts[k - 1] - starts[k]), _SPENT))
    map_threads(lambda k: sweep(k, cuts[k], held[k]), range(count))
    return out


@kernel
def _sweep(
    t: Floats,
    weight: Floats,
    mark: Floats,
    at: Floats,
    i: int,
    decay: Floats,
    heights: Floats,
    now: float,
    held: Floats,
    out: Floats,
) -> None:
    """Fill `out` from column `i` on, taking the plain and marked totals in `held` from `now` to at[-1]."""
    size = len(decay)
    plain, marked, left = held[0], held[1], np.empty(_STEPS * size)
    added, added_marked, rows = np.empty(_STEPS), np.empty(_STEPS), np.empty(_STEPS, np.int64)
    j = 0
    while i < len(at):
        steps = 0  # each adds the events of its start, and then decays to the next event or time
        while steps < _STEPS and i < len(at):
            w = wm = 0.0
            while j < len(t) and t[j] <= now and t[j] < at[i]:
                w, wm, j = w + weight[j], wm + weight[j] * mark[j], j + 1
            is_event = j < len(t) and t[j] < at[i]
            then = t[j] if is_event else at[i]
            added[steps], added_marked[steps], rows[steps] = w, wm, -1 if is_event else i
            for k in range(0, size, WIDTH):
                store(left, steps * size + k, at_least(load(decay, k) * (now - then), _SPENT))
            i, steps, now = i + (not is_event), steps + 1, then
        for k in range(steps * size):
            left[k] = exp(left[k])
        for step in range(steps):
            first = second = third = fourth = double(0.0)
            for k in range(0, size, WIDTH):
                a = (load(plain, k) + added[step]) * load(left, step * size + k)
                b = (load(marked, k) + added_marked[step]) * load(left, step * size + k)
                store(plain, k, a)
                store(marked, k, b)
                first += a * load(heights, k)
                second += a * load(heights, size + k)
                third += a * load(heights, 2 * size + k)
                fourth += b * load(heights, k)
            if rows[step] >= 0:
                out[0, rows[step]], out[1, rows[step]] = total(first), total(second)
                out[2, rows[step]], out[3, rows[step]] = total(third), total(fourth)


@kernel
def integrals(t: Floats, weight: Floats, at: Floats, decay: Floats, height: Floats, out: Floats) -> None:
    """out[i] = the integral of the same sum from at[i - 1] to at[i]. out[0] is all that comes before."""
    held = np.zeros(len(decay))
    i, j, now, area = 0, 0, min(t[0], at[0]), 0.0
    while i < len(at):
        is_event = j < len(t) and t[j] < at[i]
        then, w = (t[j], weight[j]) if is_event else (at[i], 0.0)
        gap, now = then - now, then
        for k in range(len(decay)):
            x = decay[k] * gap
            left = exp(max(-x, _SPENT))
            mean = 1.0 - x * (1 / 2 - x * (1 / 6 - x * (1 / 24))) if x < 3e-3 else (1.0 - left) / x
            area += height[k] * held[k] * mean * gap
            held[k] = held[k] * left + w
        if is_event:
            j += 1
        else:
            out[i], area, i = area, 0.0, i + 1


@kernel
def strongest(t: Floats, log_weight: Floats, c: float, p: float, parent: Ints, term: Floats) -> None:
    """For each event, the earlier one with the greatest weight (lag + c)^-p, and the log of that.

    An event that a later one outweighs can never win again, so few candidates are kept.
    """
    kept, count, j = np.empty(len(t), np.int64), 0, 0
    for i in range(len(t)):
        while t[j] < t[i]:
            while count > 0 and log_weight[kept[count - 1]] <= log_weight[j]:
                count -= 1
            kept[count], count, j = j, count + 1, j + 1
        parent[i], term[i] = -1, -np.inf
        for k in kept[:count]:
            value = log_weight[k] - p * log(t[i] - t[k] + c)
            if value > term[i]:
                parent[i], term[i] = k, value


@kernel
def exposures(t: Floats, edges: Floats, level: Floats, decay: Floats, heights: Floats, out: Floats) -> None:
    """out[r, j] = the integral from t[j] on of a step function times sum_k heights[r, k] exp(-decay[k] lag).

    The function is level[i] between edges[i] and edges[i + 1], and 0 outside. There are three rows.
    """
    ahead, scaled = np.zeros(len(decay)), heights / decay
    i, j, now = len(level) - 1, len(t) - 1, edges[-1]
    while j >= 0:
        is_event = i < 0 or t[j] >= edges[i]
        then, step = min(t[j], now) if is_event else edges[i], level[i] if i >= 0 else 0.0
        gap, now = now - then, then
        for k in range(len(decay)):
            x = decay[k] * gap
            left = exp(max(-x, _SPENT))
            lost = x * (1.0 - x * (1 / 2 - x * (1 / 6 - x * (1 / 24)))) if x < 3e-3 else 1.0 - left
            ahead[k] = ahead[k] * left + step * lost
        if is_event:
            first = second = third = 0.0
            for k in range(len(decay)):
                first += scaled[0, k] * ahead[k]
                second += scaled[1, k] * ahead[k]
                third += scaled[2, k] * ahead[k]
            out[0, j], out[1, j], out[2, j], j = first, second, third, j - 1
        else:
            i -= 1
