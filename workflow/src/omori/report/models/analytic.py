"""What the report says of the analytic estimator and its stable companion."""

from typing import Any

import numpy as np
import pandas as pd

from omori.experiments.truths import Truth
from omori.models.analytic.model import ESTIMATORS, Analytic
from omori.plots import time_only as plots
from omori.report.section import Section, number
from omori.uncertainty.bootstrap import Bootstrap


def describe(section: Section, model: Analytic, bootstrap: Bootstrap | None, truth: Truth | None) -> None:
    edges, parameters = model.reported_edges, model.parameters
    section.text(
        f"g(t) in time alone, on {model.layout.shape[0]:,} steps up to {number(edges[-1])} days: one for "
        "each gap between events. Equation 3.6 of Gordon (2017) is solved as published, beside a stable "
        "estimate by penalised likelihood. The findings and the declustering use the "
        f"{model.settings['estimator']} one."
    )
    bands = f", with {bootstrap.level * 100:g}% intervals" if bootstrap else ""
    caption = (
        f"(a) The density of lags{bands}. (b) The steps of equation 3.6 before smoothing, and the stable "
        "estimate, on a scale that is logarithmic in both directions from 0."
    )
    section.figure("triggering", plots.analytic_curves(model, bootstrap, truth and truth.triggering), caption)

    errors = bootstrap.summary()["statistics"] if bootstrap else {}
    rates: dict[str, Any] = {"Parameter": ["μ, per day", "K"]}
    lags: dict[str, Any] = {"From": edges[:-1], "To": edges[1:]}
    for columns, parts in [(rates, ("mu", "K")), (lags, ("g",))]:
        for estimator in ESTIMATORS:
            names = [model.name_of(part, estimator) for part in parts]
            columns[estimator.capitalize()] = np.hstack([parameters[name] for name in names])
            if errors:
                columns[f"Standard error, {estimator}"] = np.hstack([errors[name]["sd"] for name in names])
    section.table(pd.DataFrame(rates), "The background rate, and the mean number of direct aftershocks.")
    section.table(pd.DataFrame(lags), "The mean of g(t), per day, between lags in days.", folded=True)
