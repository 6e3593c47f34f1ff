"""Figures of a RETAS fit."""

import dataclasses

import numpy as np
from matplotlib.figure import Figure

from omori.models.retas.model import Retas
from omori.plots import style
from omori.uncertainty.bootstrap import Bootstrap


def aicc_curve(model: Retas) -> Figure:
    """AICc against zeta, and what the choice does to the branching ratio and the share of mainshocks."""
    made, (left, right) = style.figure(1, 2, height=2.5, sharex=True)
    zeta, aicc, ratio, count = (
        np.array([row[name] for row in model.smoothing], float)
        for name in ("zeta", "aicc", "branching_ratio", "n_background")
    )
    left.plot(zeta, np.where(np.isfinite(aicc), aicc, np.nan), marker="o", markersize=3)
    left.set(ylabel="AICc", title="(a)", xscale="log")
    right.plot(zeta, ratio, marker="o", markersize=3, label="Branching ratio")
    right.plot(zeta, count / model.n_events, marker="s", markersize=3, label="Share of mainshocks")
    right.set(title="(b)", ylim=(0, 1.1 * min(max(ratio.max(), 1), 3)))
    ticks = zeta[:: 1 + len(zeta) // 10]
    for axes in (left, right):
        axes.axvline(model.zeta, color="black", linewidth=0.7, linestyle="--", label="Chosen")
        axes.set_xticks(ticks, [f"{value:g}" for value in ticks])
        axes.xaxis.minorticks_off()
        axes.set_xlabel("ζ, the factor on the bandwidth matrix")
    right.legend()
    return made


def hazard(model: Retas, bootstrap: Bootstrap | None) -> Figure:
    """The rate of mainshocks against the time since the latest, with the bootstrap's pointwise band."""
    made, axes = style.figure(width=style.NARROW, height=2.6)
    renewal = model.process.renewal
    wait = np.linspace(0.01, 3, 300) * renewal.mean
    axes.plot(wait, fitted := renewal.hazard(wait), label="Estimate")
    pairs = (
        np.hstack([bootstrap.values["kappa"], bootstrap.values["beta"]]) if bootstrap else np.empty((0, 2))
    )
    if bootstrap and len(pairs := pairs[np.isfinite(pairs).all(axis=1)]) > 1:
        curves = [dataclasses.replace(renewal, kappa=kappa, beta=beta).hazard(wait) for kappa, beta in pairs]
        low, high = bootstrap.band(fitted, np.array(curves))
        axes.fill_between(wait, low, high, alpha=0.25, linewidth=0, label=f"{bootstrap.level:.0%} interval")
    axes.axhline(1 / renewal.mean, color="black", linewidth=0.7, linestyle="--", label="Poisson")
    axes.set(xlabel="Days since the latest mainshock", ylabel="Mainshocks per day", xlim=(0, wait[-1]))
    axes.set_ylim(0, min(1.3 * fitted.max(), 8 / renewal.mean))
    axes.legend()
    return made
