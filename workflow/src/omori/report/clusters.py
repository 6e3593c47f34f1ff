"""What the report says of the clusters that any model finds."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from omori.declustering.clusters import Families, find_families
from omori.estimation.abilities import Declusters
from omori.estimation.model import Model
from omori.plots import clusters as plots
from omori.report.cluster_map import describe_map
from omori.report.section import Section

_LISTED = 10


def describe_clusters(section: Section, model: Declusters) -> None:
    families, targets = find_families(model), model.events.is_target
    sizes = np.unique(families.root[targets], return_counts=True)[1]
    probability = model.p_background[targets]
    caption = (
        f"(a) Background probabilities: {np.mean((probability > 0.1) & (probability < 0.9)):.0%} of the "
        "events are in doubt, between 0.1 and 0.9. (b) The sizes of the clusters. An event below one half "
        "joins the cluster of its likeliest parent."
    )
    section.figure("probabilities", plots.probabilities(probability, sizes.astype(float)), caption)
    largest = families.largest(targets, _LISTED)
    if not largest:
        section.text("No event is more likely triggered than not, so there are no clusters to show.")
        return
    caption = "The largest clusters, numbered as in events.csv. History can start one, and is not counted."
    section.table(cluster_table(model, families, largest), caption)
    shown = plots.labelled(largest)
    if model.events.has_places and model.window.region is not None:
        describe_map(section, model.events, model.window, families)
        caption = "The largest clusters. A star is a cluster's first event, and circles grow with magnitude."
        section.figure("clusters", plots.cluster_map(model, families, shown), caption)
    caption = (
        "Family trees: a line joins each event to its likeliest parent, which may still be an unlikely one. "
        "The first event (star) is drawn just before its first aftershock."
    )
    section.figure("families", plots.family_trees(model, families, shown), caption)


def cluster_table(model: Model, families: Families, largest: Mapping[int, int]) -> pd.DataFrame:
    events, window, roots = model.events, model.window, list(largest.values())
    members, t = [np.flatnonzero(families.root == root) for root in roots], events.t[roots]
    start = list(window.times(t).dt.strftime("%Y-%m-%d %H:%M")) if window.dated else t - window.day(0)
    columns = {
        "Cluster": list(largest),
        "Start (UTC)" if window.dated else "Start (day)": start,
        "Events": [int(events.is_target[rows].sum()) for rows in members],
        "Days": [np.ptp(events.t[rows]) for rows in members],
        "Generations": [int(families.generation[rows].max()) for rows in members],
    }
    if events.has_magnitudes:
        columns["First magnitude"] = events.m[roots]
        columns["Largest magnitude"] = [events.m[rows].max() for rows in members]
    return pd.DataFrame(columns)
