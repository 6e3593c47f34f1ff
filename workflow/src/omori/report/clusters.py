"""What the report says of the clusters that any model finds."""

import numpy as np
import pandas as pd

from omori.estimation.model import Families, Model
from omori.plots import clusters as plots
from omori.plots import style
from omori.report.section import Section
from omori.support.arrays import Ints

_LISTED = 10


def describe_clusters(section: Section, model: Model) -> None:
    families, targets = model.families(), model.events.is_target
    roots, sizes = np.unique(families.root[targets], return_counts=True)
    probability = model.p_background[targets]
    caption = (
        f"(a) Background probabilities: {np.mean((probability > 0.1) & (probability < 0.9)):.0%} of the "
        "events are in doubt, between 0.1 and 0.9. (b) The sizes of the clusters. An event below one half "
        "joins the cluster of its likeliest parent."
    )
    section.figure("probabilities", plots.probabilities(probability, sizes.astype(float)), caption)
    branched = np.flatnonzero(np.isin(roots, families.parent))
    if not len(branched):
        section.text("No event is more likely triggered than not, so there are no clusters to show.")
        return
    largest = branched[np.argsort(-sizes[branched], kind="stable")[:_LISTED]]
    caption = "The largest clusters, numbered as in events.csv. History can start one, and is not counted."
    section.table(cluster_table(model, families, roots[largest], largest + 1), caption)
    shown = {f"Cluster {k + 1}": int(roots[k]) for k in largest[: len(style.COLOURS)]}
    if model.events.has_places and model.window.region is not None:
        caption = "The largest clusters. A star is a cluster's first event, and circles grow with magnitude."
        section.figure("clusters", plots.cluster_map(model, families, shown), caption)
    caption = (
        "Family trees: a line joins each event to its likeliest parent, which may still be an unlikely one. "
        "The first event (star) is drawn just before its first aftershock."
    )
    section.figure("families", plots.family_trees(model, families, shown), caption)


def cluster_table(model: Model, families: Families, roots: Ints, numbers: Ints) -> pd.DataFrame:
    events, window = model.events, model.window
    members, t = [np.flatnonzero(families.root == root) for root in roots], events.t[roots]
    start = list(window.times(t).dt.strftime("%Y-%m-%d %H:%M")) if window.dated else t - window.day(0)
    columns = {
        "Cluster": numbers,
        "Start (UTC)" if window.dated else "Start (day)": start,
        "Events": [int(events.is_target[rows].sum()) for rows in members],
        "Days": [np.ptp(events.t[rows]) for rows in members],
        "Generations": [int(families.generation[rows].max()) for rows in members],
    }
    if events.has_magnitudes:
        columns["First magnitude"] = events.m[roots]
        columns["Largest magnitude"] = [events.m[rows].max() for rows in members]
    return pd.DataFrame(columns)
