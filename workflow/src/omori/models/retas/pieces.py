"""The chain of a large catalog in pieces, which threads can share.

The filter soon forgets where it began. So a piece's likelihood given all earlier events is that of the piece
with a short lead-in, over that of the lead-in alone. Gradients and probabilities subtract in the same way.
"""

from itertools import pairwise

import numpy as np

from omori.kernels.threads import map_threads
from omori.models.retas.chain import Chain, shortest_wait
from omori.process.renewal import Renewal
from omori.support.arrays import Floats

SIZE = 8192
"""The fewest events in a piece."""
_LEAD = 384
_FORGOTTEN = 1e-9


def smooth_in_pieces(
    renewal: Renewal, t: Floats, nu: Floats, phi: Floats, end: float
) -> tuple[float, Floats, Floats] | None:
    """`Chain.smooth`, or None if a lead-in is too short to forget its start, as within a great sequence."""
    shortest, count = shortest_wait(t), len(t) // (2 * SIZE) * 2 or 1
    cuts = [len(t) * k // count for k in range(count + 1)]
    pieces = [(max(first - _LEAD, 0), stop) for first, stop in pairwise(cuts)]
    leads = [(stop - _LEAD, stop) for stop in cuts[1:-1]]

    def smooth(rows: tuple[int, int]) -> tuple[tuple[float, Floats, Floats], Floats]:
        first, stop = rows
        origin, last = t[first - 1] if first else 0.0, end if stop == len(t) else t[stop - 1]
        chain = Chain(renewal, t[first:stop] - origin, nu[first:stop], phi[first:stop], True, shortest)
        return chain.smooth(last - origin), chain.latest(last - origin)[1]

    parts, latest = zip(*map_threads(smooth, pieces + leads), strict=True)
    for whole, short in zip(latest, latest[count:], strict=False):
        if len(whole) != len(short) or np.abs(whole - short).sum() > _FORGOTTEN:
            return None
    height, slopes, smoothed = 0.0, np.zeros(2), np.zeros(len(t))
    for number, (rows, part) in enumerate(zip(pieces + leads, parts, strict=True)):
        sign = 1 if number < count else -1
        height, slopes = height + sign * part[0], slopes + sign * part[1]
        smoothed[slice(*rows)] += sign * part[2]
    return height, slopes, smoothed.clip(0, 1)
