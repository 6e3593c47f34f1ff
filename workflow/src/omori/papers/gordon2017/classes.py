"""Section 2.3.2: h by the parent's magnitude, latitude and nearness to a fault."""

from collections.abc import Mapping
from typing import Any

from omori.models import load
from omori.models.misd.model import Misd
from omori.papers.gordon2017 import parts
from omori.papers.sheet import Sheet
from omori.plots import style

_TESTS = {"magnitude": "magnitude", "latitude": "latitude", "fault": "fault", "both": "classes"}


def build(sheet: Sheet, inputs: Mapping[str, Any]) -> None:
    made, grid = style.figure(2, 2, height=5.8)
    values, freedom = {}, []
    for axes, (name, key) in zip(grid.flat, _TESTS.items(), strict=True):
        model = load(inputs[name], Misd)
        h, pairs = model.triggering.h.sum(axis=2), model.details()["h_r_theta"]["pairs"].sum(axis=2)
        estimates = {label: (h[c], pairs[c]) for c, label in enumerate(model.layout.class_names)}
        parts.draw_bins(axes, "h", model.layout.rings, estimates)
        assert model.layout.classes is not None
        values[f"Chi-squared by {' and '.join(model.layout.classes.factors)}"] = model.comparisons[
            key
        ].chi_squared
        freedom.append(str(model.comparisons[key].degrees_of_freedom))
    sheet.figure("figure-2.8", parts.letter(made))
    sheet.values("text-section-2.3.2", values, f"Their degrees of freedom are {', '.join(freedom)}.")
