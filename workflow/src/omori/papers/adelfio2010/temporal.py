"""Section 4: the temporal ETAS model."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from omori.models import load
from omori.models.temporal_etas import TemporalEtas
from omori.papers.sheet import Sheet

SYMBOLS = {"mu": "μ", "alpha": "α", "sigma": "σ", "beta": "β", "rho": "ρ", "gamma": "γ"}


def build(sheet: Sheet, inputs: Mapping[str, Any]) -> None:
    model = load(inputs["model"], TemporalEtas)
    estimates = pd.DataFrame({"Estimate": model.estimate.values, "SE": model.estimate.standard_errors})
    sheet.table("table-1", with_symbols(estimates), digits=5)
    values = {
        "Events": model.n_events,
        "Transformed length": model.transform(np.array([model.window.duration]))[0],
        "μ, with its decimal point mended": model.background.total,
        "Scale of longitude": model.window.projection.forward(np.ones(1), np.zeros(1))[0][0],
    }
    sheet.values("text-sections-4-and-5", {name: float(value) for name, value in values.items()})


def with_symbols(estimates: pd.DataFrame) -> pd.DataFrame:
    """Estimates indexed by parameter, with the paper's symbols in a first column."""
    return estimates.astype(float).rename(index=SYMBOLS).reset_index(names="Parameter")
