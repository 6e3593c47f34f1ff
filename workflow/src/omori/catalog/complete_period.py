"""From when a catalog is complete at its cutoff.

A steady background cannot fit centuries of next to nothing followed by decades of full reporting, and
triggering then stands in for it. But a quiet time before a sequence is real, and must stay in the window.
"""

import numpy as np

from omori.catalog.completeness import bin_width
from omori.support.arrays import Floats

_EVIDENCE = 8.0  # in log-likelihood; chance passes it in under 1% of complete catalogs
_LARGER = 1.3  # a ratio of mean excess magnitudes: with b = 1, a quarter of the events are missing
_FEWEST = 50
_SPARSE, _FEW, _LONG = 0.1, 0.05, 0.2
SEQUENCE_DAYS = 1000.0
"""A shorter time may be taken up by a single sequence."""


def first_complete(t: Floats, m: Floats) -> tuple[int, str]:
    """How many of the first events belong to a time of poor reporting, and the sign of it.

    `t` are ascending days, and `m` the magnitudes at or above the cutoff, or NaN.
    """
    first, sign = 0, ""
    while len(t) - first > _FEWEST:
        if count := _lacking_small_events(t[first:], m[first:]):
            sign = "Before then it lacks events near the cutoff"
        elif count := _nearly_empty(t[first:]):
            sign = sign or "Before then it is nearly empty"
        else:
            break
        first += count
    return first, sign


def changes_plainly(t: Floats, m: Floats) -> bool:
    """Whether a long first or last part of the events lacks those near the cutoff."""
    return len(t) > _FEWEST and bool(_lacking_small_events(t, m) or _lacking_small_events(-t[::-1], m[::-1]))


def _lacking_small_events(t: Floats, m: Floats) -> int:
    """The likeliest change point of the mean magnitude, if the events before it are larger and rarer.

    Networks miss small events during a sequence too, so an event that soon follows another counts little.
    """
    if not np.ptp(m) > 0 or t[-1] == t[0]:
        return 0
    weight = np.minimum(np.diff(t, prepend=-np.inf) / (0.2 * np.quantile(np.diff(t), 0.75) + 1e-300), 1.0)
    counts, sums = np.cumsum(weight), np.cumsum(weight * (m - m.min() + bin_width(m) / 2 + 1e-3))
    k = np.arange(1, len(t) - max(_FEWEST, len(t) // 5) + 1)
    n, later = counts[k - 1], np.maximum(counts[-1] - counts[k - 1], 1e-9)
    early, late = sums[k - 1] / n, np.maximum(sums[-1] - sums[k - 1], 1e-9) / later
    gain = counts[-1] * np.log(sums[-1] / counts[-1]) - n * np.log(early) - later * np.log(late)
    gain = np.where((early > late) & (t[k] > t[k - 1]), gain, 0.0)
    best = int(np.argmax(gain))
    count = int(k[best])
    rarer = count * (t[-1] - t[count]) < (len(t) - count) * (t[count] - t[0])
    plain = gain[best] > _EVIDENCE and early[best] > _LARGER * late[best]
    return count if plain and rarer and _lasts(t[count:]) else 0


def _nearly_empty(t: Floats) -> int:
    """A few events that take up a long part of the window, at a tenth of the usual rate after them."""
    k = np.arange(1, int(_FEW * len(t)) + 1)
    k = k[(t[k] - t[0] > _LONG * (t[-1] - t[0])) & (t[k] < t[-1])]
    if not len(k):
        return 0
    later = len(t) - k
    count = int(k[np.argmax(k * np.log(k / (t[k] - t[0])) + later * np.log(later / (t[-1] - t[k])))])
    usual = 12 * np.median(np.histogram(t[count:], 12)[0]) / (t[-1] - t[count])
    return count if count / (t[count] - t[0]) < _SPARSE * usual and _lasts(t[count:]) else 0


def _lasts(t: Floats) -> bool:
    """Whether events are more than one sequence: they go on for years, and most after the first tenth."""
    return bool(t[-1] - t[0] > SEQUENCE_DAYS and np.median(t) - t[0] > (t[-1] - t[0]) / 10)
