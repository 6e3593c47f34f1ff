"""Which bin a value falls in."""

from omori.support.arrays import Floats, Ints


def bin_of(values: Floats, edges: Floats) -> Ints:
    """Bins open on the left, except the first. Values beyond the edges go to the end bins.

    A value that misses an edge only through rounding is on it.
    """
    inner = edges[1:-1] + 1e-9 * (edges[1:-1] - edges[:-2])
    return inner.searchsorted(values)
