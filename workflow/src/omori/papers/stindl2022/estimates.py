"""The form of Tables 1 to 3."""

from collections.abc import Mapping
from statistics import NormalDist

import numpy as np
import pandas as pd

from omori.experiments.results import Results
from omori.models.retas.likelihood import NAMES
from omori.support.arrays import Floats

SYMBOLS = dict(zip(NAMES, ["κ", "β", "p", "c", "σ₁²", "σ₂²", "A", "α"], strict=True))


def fitted(results: Results, estimator: str, case: int = 0) -> tuple[Floats, Floats]:
    """The estimates and their standard errors, by replicate and parameter."""
    estimates, errors = (
        np.hstack([results.array(estimator, name, column, case) for name in NAMES])
        for column in ("estimate", "se")
    )
    return estimates, errors


def summary(truth: Mapping[str, float], estimates: Floats, errors: Floats, trim: float = 0.0) -> pd.DataFrame:
    """A row for each parameter, without failed fits and the share `trim` that is furthest from the truth."""
    true = np.array([truth[name] for name in NAMES], float)
    kept = np.flatnonzero(~np.isnan(estimates).any(axis=1))
    if dropped := int(trim * len(kept)):
        miss = estimates[kept] - true
        distance = np.sum(miss * np.linalg.solve(np.cov(miss.T), miss.T).T, axis=1)
        kept = kept[np.argsort(distance)[:-dropped]]
    estimates, errors = estimates[kept], errors[kept]
    columns = {
        "Parameter": list(SYMBOLS.values()),
        "Truth": true,
        "Est": estimates.mean(axis=0),
        "SE": estimates.std(axis=0, ddof=1),
        "SEhat": pd.DataFrame(errors).mean(),
        "CP": np.mean(np.abs(estimates - true) <= NormalDist().inv_cdf(0.975) * errors, axis=0),
    }
    return pd.DataFrame(columns)


def stacked(heading: str, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """One under another, with their labels in a first column."""
    return pd.concat(tables, names=[heading]).reset_index(level=0).reset_index(drop=True)


def catalogs(results: Results) -> str:
    """A note on how many catalogs there were, and on the fits that went wrong."""
    quantity, value = results.table["quantity"], results.table["estimate"]
    failed, unsettled = value[quantity == "failed"].sum(), np.sum(value[quantity == "converged"] == 0)
    note = f"From {results.replicates:,} catalogs in each case."
    note += f" Fits that failed and are left out: {failed:,.0f}." if failed else ""
    return note + (
        f" Fits that did not converge and count as they stood: {unsettled:,}." if unsettled else ""
    )
