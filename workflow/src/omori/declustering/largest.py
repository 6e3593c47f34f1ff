"""The mainshock of a cluster: its largest event."""

import numpy as np

from omori.support.arrays import Bools, Floats, Ints


def is_largest(cluster: Ints, magnitude: Floats) -> Bools:
    """For events in time order. Of equal magnitudes, or without any, the earliest counts."""
    order = np.lexsort((-np.nan_to_num(magnitude, nan=-np.inf), cluster))
    largest = np.zeros(len(cluster), bool)
    largest[order[np.unique(cluster[order], return_index=True)[1]]] = True
    return largest
