"""What the report says of the footprints of large shocks."""

import pandas as pd

from omori.estimation.hawkes import Hawkes
from omori.report.section import Section


def describe_footprints(section: Section, model: Hawkes) -> None:
    if model.footprints is None or not (rows := model.details()["footprints"]):
        return
    table = pd.DataFrame(rows)
    section.text(
        f"A shock of M {table.magnitude.min():.3g} or more has a footprint, which is a map of the events "
        f"near it so far. The fit puts {model.footprints[1]:.0%} of such a shock's direct aftershocks there. "
        "Only the others follow the law of distance from its epicentre."
    )
    radius = f"Radius, {model.window.projection.unit}"
    table.columns = pd.Index(["Time", "Magnitude", radius, "Events that trace it", "Direct aftershocks"])
    caption = "The shocks that have footprints. Their direct aftershocks are those expected, missed or not."
    section.table(table, caption, folded=True)
