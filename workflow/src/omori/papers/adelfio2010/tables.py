"""Sections 5 and 6: the cross-validated kernels, and the space-time ETAS model."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from omori.models import load
from omori.models.etas.model import Etas
from omori.models.hybrid_kernel.model import HybridKernel
from omori.papers.adelfio2010.temporal import SYMBOLS, with_symbols
from omori.papers.sheet import Sheet

_EQUATIONS = {"G": "(6)", "E": "(7)", "P": "(8)"}, {"G": "(9)", "P": "(10)"}


def build(sheet: Sheet, inputs: Mapping[str, Any]) -> None:
    kernels = cross_validated(load(inputs["hybrid"], HybridKernel))
    in_time, in_space = (kernels.index.str[2 * k].map(numbers) for k, numbers in enumerate(_EQUATIONS))
    table = kernels.rename(columns=SYMBOLS | {"score": "ln L"}).assign(f=in_time, g=in_space)
    sheet.table("table-2", table.reset_index(names="Model"), digits=4)
    ranks = kernels["score"].rank(ascending=False)
    sheet.values("text-section-5", {f"Rank of {name}": rank for name, rank in ranks.items()})
    sheet.table("table-3", with_symbols(paper_form(load(inputs["etas"], Etas))), digits=5)


def cross_validated(model: HybridKernel) -> pd.DataFrame:
    """Each pair's parameters, and its score by equation 11."""
    rows = {name: fit.values | {"score": fit.log_likelihood} for name, fit in model.candidates.items()}
    return pd.DataFrame(rows).T.reindex(columns=["sigma", "beta", "rho", "gamma", "score"])


def paper_form(model: Etas) -> pd.DataFrame:
    """An elliptical ETAS fit in the parameters of equations 13 and 14, with errors by the delta method.

    The kernel there is not normalised, so its K is ours times (q - 1) d^(q - 1) / pi. Its mu multiplies a
    surface, which is here taken to average 1, so that mu is the mean background rate per unit area.
    """
    values = pd.Series(model.estimate.values)
    k, d, q = values[["K", "d", "q"]]
    factor, area = (q - 1) * d ** (q - 1) / np.pi, model.window.plane.area
    slopes = pd.DataFrame(np.eye(len(values)), values.index, values.index)
    slopes.loc["mu", "mu"] = 1 / area
    slopes.loc["K", ["K", "d", "q"]] = k * factor * np.array([1 / k, (q - 1) / d, 1 / (q - 1) + np.log(d)])
    values[["mu", "K"]] *= [1 / area, factor]
    # A parameter without an error is NaN throughout the covariance, and must spoil only what depends on it.
    covariance, jacobian = model.estimate.covariance, slopes.to_numpy()
    variances = np.diag(jacobian @ np.nan_to_num(covariance) @ jacobian.T)
    unknown = (jacobian != 0) @ np.isnan(np.diag(covariance))
    return pd.DataFrame({"Estimate": values, "SE": np.where(unknown, np.nan, np.sqrt(variances))})
