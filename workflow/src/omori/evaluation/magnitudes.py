"""Moving a forecast to other magnitude bins, and below its lowest (Gordon 2017, section 4.2)."""

import numpy as np

from omori.support.arrays import Floats

CORNER_MAGNITUDE = 8.0
_SAME = 1e-6


def edges_from(threshold: float, lower_edges: Floats) -> Floats:
    """Lower edges that start at `threshold`, and then follow those given, continued down at their step."""
    step = lower_edges[1] - lower_edges[0] if len(lower_edges) > 1 else 0.1
    below = lower_edges[0] - step * np.arange(np.ceil((lower_edges[0] - threshold) / step), 0, -1)
    edges = np.round(np.append(below, lower_edges), 10)
    return np.append(threshold, edges[edges > threshold + _SAME])


def rebin(
    counts: Floats, old: Floats, new: Floats, b_value: float | None = None, corner: float = CORNER_MAGNITUDE
) -> Floats:
    """`counts`, by cell and bin, for the lower edges `new` in place of `old`. The last bins have no top.

    Between old edges, the count above a magnitude falls exponentially. Below them it follows a tapered
    Gutenberg-Richter law, with `b_value` or else the slope of each cell's own first half unit.
    """
    above = np.cumsum(counts[:, ::-1], axis=1)[:, ::-1]
    columns = []
    for edge in new:
        k = int(np.searchsorted(old, edge + _SAME)) - 1
        if k < 0:
            b = _slopes(above, old, corner) if b_value is None else b_value
            columns.append(above[:, 0] * 10 ** (b * (old[0] - edge)) * _taper(edge, old[0], corner))
        elif edge - old[k] < _SAME:
            columns.append(above[:, k])
        else:
            part = (edge - old[k]) / (old[k + 1] - old[k])
            curved = above[:, k] ** (1 - part) * above[:, k + 1] ** part
            columns.append(np.where(curved > 0, curved, above[:, k] * (1 - part)))
    return np.maximum(-np.diff(np.column_stack(columns), axis=1, append=0.0), 0.0)


def _taper(magnitude: float, reference: float, corner: float) -> float:
    """exp((M_reference - M) / M_corner), for moments M in proportion to 10^(1.5 magnitude)."""
    return float(np.exp(10 ** (1.5 * (reference - corner)) - 10 ** (1.5 * (magnitude - corner))))


def _slopes(above: Floats, edges: Floats, corner: float) -> Floats:
    """Each cell's b-value. A cell that does not show one takes that of the whole forecast, or else 1."""
    k = int(np.abs(edges - edges[0] - 0.5).argmin()) or len(edges) - 1
    first, second = (np.append(above[:, column], above[:, column].sum()) for column in (0, k))
    with np.errstate(divide="ignore", invalid="ignore"):
        b = np.log10(first / second * _taper(edges[k], edges[0], corner)) / (edges[k] - edges[0])
    shown = (b > 0.3) & (b < 3)
    return np.where(shown, b, b[-1] if shown[-1] else 1.0)[:-1]
