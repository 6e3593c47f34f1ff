"""The first open question of section 6.2: how often the bootstrap's intervals hold the truth."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from omori.experiments.results import Results
from omori.papers.fox2016 import parts
from omori.papers.sheet import Sheet
from omori.plots import style
from omori.plots.experiments import BINNED, edges_of, legend_below
from omori.uncertainty.intervals import KINDS

_PARTS = {
    "n_background": "Mainshocks",
    "branching_ratio": "Branching",
    "mu": "μ",
    "kappa": "κ",
    "g": "g",
    "h": "h",
}
_KINDS = {f"coverage_{kind}": kind.replace("_", "-").capitalize() for kind in (*KINDS, "adjusted")}


def build(sheet: Sheet, inputs: Mapping[str, Any]) -> None:
    results = Results.load(inputs["coverage"])
    table = _by_bin(results)
    size = np.nanmedian(results.array("corrected", "n_events"))
    inner = results.design["bootstrap"]["replicates"]
    note = (
        f"{results.replicates} catalogs, with a median of {size:,.0f} events, and {inner} replicates of each."
    )
    sheet.table("table-coverage", table, note)
    columns = [*_KINDS.values(), "Percentile, of the mean"]
    means = table.groupby(["Estimator", "Part"], sort=False)[columns].mean().reset_index()
    sheet.table("table-coverage-summary", means, "The last column is how often it holds the mean estimate.")
    sheet.figure("figure-coverage", _figure(table, results.replicates))


def _by_bin(results: Results) -> pd.DataFrame:
    tables = []
    for (estimator, name), rows in results.summary.groupby(["estimator", "quantity"], sort=False):
        if name not in _PARTS:
            continue
        low, high = (results.array(estimator, name, f"{side}_percentile") for side in ("low", "high"))
        mean = rows["mean"].to_numpy()
        of_mean = ((low <= mean) & (mean <= high)).sum(axis=0) / np.isfinite(low).sum(axis=0).clip(1)
        rows = rows.assign(**{"Percentile, of the mean": of_mean, "Bias / SD": rows["bias"] / rows["sd"]})
        labels = [""]
        if name in BINNED:
            labels = parts.bin_labels(name, edges_of(results, estimator, name))
        elif name == "mu":
            rows, labels = rows.iloc[parts.CELLS], [f"Cell {number}" for number in range(1, 5)]
        tables.append(rows.assign(Estimator=estimator.capitalize(), Part=_PARTS[name], Bin=labels))
    table = pd.concat(tables).rename(columns={"truth": "Truth", "mean": "Avg", **_KINDS})
    return table[
        ["Estimator", "Part", "Bin", "Truth", "Avg", "Bias / SD", *_KINDS.values(), "Percentile, of the mean"]
    ]


def _figure(table: pd.DataFrame, catalogs: int) -> Figure:
    table = table.replace({"Part": {"Mainshocks": "Totals", "Branching": "Totals"}})
    widths = table[table["Estimator"] == "Uncorrected"].groupby("Part", sort=False).size()
    made, grid = style.figure(2, len(widths), height=4.6, sharey=True, width_ratios=list(widths + 1))
    reach = 1.96 * np.sqrt(0.95 * 0.05 / catalogs)
    for row, (estimator, own) in zip(grid, table.groupby("Estimator", sort=False), strict=True):
        for axes, (part, rows) in zip(row, own.groupby("Part", sort=False), strict=True):
            places = np.arange(1, len(rows) + 1)
            axes.axhspan(0.95 - reach, min(0.95 + reach, 1), color="#e2e2e2", linewidth=0)
            for shift, kind, marker in zip((-0.3, -0.1, 0.1, 0.3), _KINDS.values(), "os^D", strict=True):
                axes.plot(places + shift, rows[kind], marker, markersize=3, label=kind)
            axes.set(title=part, xlim=(0.4, widths[part] + 0.6), ylim=(-0.03, 1.03))
            axes.set_xticks(places, ["N", "n"] if part == "Totals" else places, fontsize=7)
            axes.set_xlabel({"Totals": "", "μ": "Cell"}.get(str(part), "Bin"))
        row[0].set_ylabel(f"Coverage, {str(estimator).lower()}")
    legend_below(made, grid[0, 0])
    return made
