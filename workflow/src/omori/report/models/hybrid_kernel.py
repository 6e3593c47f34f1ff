"""What the report says of a hybrid kernel estimate."""

import numpy as np
import pandas as pd

from omori.experiments.truths import Truth
from omori.models.hybrid_kernel.model import HybridKernel
from omori.report.intensity import describe_largest
from omori.report.models.parametric import parameter_table
from omori.report.models.temporal_etas import MEANINGS
from omori.report.section import Section, number
from omori.uncertainty.bootstrap import Bootstrap

_FAMILIES = {"G": "Gaussian", "E": "exponential", "P": "a power law"}


def describe(section: Section, model: HybridKernel, bootstrap: Bootstrap | None, truth: Truth | None) -> None:
    name, unit = model.pair.name, model.window.projection.unit
    section.finding(
        f"The kernels are {name}: {_FAMILIES[name[0]]} in transformed time, and {_FAMILIES[name[2]]} in "
        "space. The background count and the branching ratio are those of the temporal ETAS behind them."
    )
    held = model.integrate(np.array([0.0, model.window.duration])).item()
    section.text(
        "The events are smoothed on the time scale of a temporal ETAS, and the result is mapped back to real "
        "time. It draws on later events too, so it describes the catalog and cannot forecast. It integrates "
        f"to {number(held)} events in the window, of the {model.n_events:,} observed."
    )
    table = pd.DataFrame(
        [fit.values for fit in model.candidates.values()], columns=["sigma", "beta", "rho", "gamma"]
    )
    scores = np.array([fit.log_likelihood for fit in model.candidates.values()])
    table.insert(0, "Kernels", list(model.candidates))
    table = table.astype(dict.fromkeys(table.columns[1:], float))
    table = table.assign(**{"Score": scores, "Below the best": scores.max() - scores})
    caption = (
        "Each pair's best parameters, and the log-likelihood that half of the events give to the other half. "
        f"sigma is in expected events; rho is in {unit} for G, and in {unit} squared for P."
    )
    section.table(table.sort_values("Below the best"), caption, digits=4)
    describe_largest(section, model)
    note = "They are those of the temporal ETAS."
    parameter_table(section, model.temporal, None, MEANINGS, truth, note)
