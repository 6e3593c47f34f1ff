"""The classical methods, behind one function."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from omori.declustering import reasenberg, windows
from omori.declustering.largest import is_largest
from omori.declustering.nearest_neighbour import Forest
from omori.declustering.shocks import Shocks


class Declustered(NamedTuple):
    flags: pd.DataFrame
    """For each target, `mainshock` and `cluster`. Clusters are numbered from 1, by their first target."""
    forest: Forest | None
    """Of the nearest-neighbour method."""


def apply(shocks: Shocks, method: str, settings: Mapping[str, Any]) -> Declustered:
    """Decluster, with a method's complete settings. Raises `Unsuited` if it cannot use the catalog.

    History takes part, so a cluster whose largest event is history has no mainshock among the targets.
    """
    forest = None
    if method in windows.LAWS:
        cluster = windows.clusters(shocks, windows.LAWS[method], **settings)
    elif method == "reasenberg":
        cluster = reasenberg.clusters(shocks, **settings)
    else:
        forest = Forest.of(shocks, **settings)
        cluster = forest.clusters()
    mainshock = is_largest(cluster, shocks.magnitude)[shocks.is_target]
    number = pd.factorize(cluster[shocks.is_target])[0].astype(np.int64) + 1
    return Declustered(pd.DataFrame({"mainshock": mainshock, "cluster": number}), forest)
