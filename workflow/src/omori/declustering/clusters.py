"""The clusters of a fitted model: each event joined to its likeliest parent."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from omori.declustering.largest import is_largest
from omori.estimation.abilities import Declusters
from omori.support.arrays import Bools, Floats, Ints


class Families(NamedTuple):
    """For each of a model's events. Parents and roots are rows of those events."""

    parent: Ints
    """-1 for the first event of a cluster."""
    p_parent: Floats
    root: Ints
    """The first event of the cluster, which may be history."""
    generation: Ints

    def largest(self, targets: Bools, count: int) -> dict[int, int]:
        """The root of each of the clusters with most `targets`, by its number. A lone event is none."""
        roots, sizes = np.unique(self.root[targets], return_counts=True)
        branched = np.flatnonzero(np.isin(roots, self.parent))
        return {
            int(k) + 1: int(roots[k]) for k in branched[np.argsort(-sizes[branched], kind="stable")[:count]]
        }


def find_families(model: Declusters) -> Families:
    """An event that is background with probability one half or more has no parent, and starts a cluster.

    Any other joins the cluster of its likeliest parent.
    """
    parent, p_parent = model.likeliest_parents()
    child = model.events.is_target & (model.p_background < 0.5) & (parent >= 0)
    root, generation = np.where(child, parent, np.arange(len(child))), child.astype(int)
    while (root != root[root]).any():
        generation, root = generation + generation[root], root[root]
    return Families(np.where(child, parent, -1), np.where(child, p_parent, 0.0), root, generation)


def event_table(model: Declusters) -> pd.DataFrame:
    """For each target: id, p_background, parent_id, p_parent, cluster, generation and mainshock.

    Clusters are numbered from 1 in time order. The mainshock is the largest event of each, so a cluster whose
    largest event is history has none here.
    """
    parent, p_parent, root, generation = find_families(model)
    child = parent >= 0
    ids = np.arange(1, len(child) + 1).astype(str) if model.events.id is None else model.events.id
    table = pd.DataFrame(
        {
            "id": ids,
            "p_background": model.p_background,
            "parent_id": pd.Series(ids[parent], dtype="str").where(child),
            "p_parent": p_parent,
            "cluster": root,
            "generation": generation,
            "mainshock": is_largest(root, model.events.m),
        }
    )[model.events.is_target]
    return table.assign(
        cluster=np.unique(table["cluster"], return_inverse=True)[1] + 1, **model.event_columns()
    ).reset_index(drop=True)
