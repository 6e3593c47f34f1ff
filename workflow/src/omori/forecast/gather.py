"""From the jobs' counts to the finished forecast and its files."""

import dataclasses
from collections.abc import Sequence

import numpy as np
import pandas as pd

from omori.estimation.model import Model
from omori.forecast.batches import window_tally
from omori.forecast.plan import Plan
from omori.forecast.refusal import Refusal
from omori.forecast.series import COLUMNS, FORMAT_VERSION, Forecast
from omori.forecast.smoothing import Smoother, strikes_of
from omori.support.arrays import Floats
from omori.support.files import PathLike, write_csv, write_json
from omori.support.progress import Progress


def gather(model: Model, plan: Plan, folders: Sequence[PathLike], requested: int = 0) -> Forecast:
    """Smooth each window. `requested` is how many simulations the study asks for, before any cap."""
    lattice, settings, progress = plan.lattice, plan.settings, Progress()
    smoothing = settings["smoothing"]
    strikes = None if lattice is None else strikes_of(model, smoothing["ratio"])
    rates, expected, frequencies, samples, cut_short = [], [], [], [], 0
    for index in range(len(plan)):
        tally, above = window_tally(folders, index), plan.magnitudes_in(index).law.above(plan.thresholds)
        samples += [tally.sample] if tally.sample else []
        # Half an event stands in for none at all, which would leave every cell at zero.
        expected.append(max(tally.events, 0.5) / tally.simulations * above)
        frequencies.append(np.insert(tally.frequencies, 0, index, axis=1))
        cut_short += tally.cut_short
        total = expected[-1][0]
        shares: Floats = np.ones(1)
        if lattice is not None:
            smoother = Smoother(lattice, model.window.projection, tally.pixels, strikes)
            shares = smoother.shares(smoothing["bandwidth"], smoothing["ratio"], smoothing["floor"])
            if settings["scale_to_history"]:
                total = plan.past_rate * (plan.times[index + 1] - plan.times[index])
        rates.append(total * shares)
        progress(f"smoothed window {index + 1} of {len(plan)}")

    warnings, simulations = list(plan.warnings), settings["simulations"]
    if cut_short:
        warnings.append(
            f"{cut_short:,} of {simulations * len(plan):,} simulations were cut short at "
            f"{settings['max_events']:,} events. So the expected counts are too low, and they rest heavily "
            "on these few. The medians do not."
        )
    if capped := simulations < requested:
        warnings.append(f"The simulations were capped at {simulations:,}, of the {requested:,} that are set.")
    details = {
        "simulations": simulations,
        "capped": capped,
        "cut_short": cut_short,
        "expected_unscaled": float(np.sum(expected, axis=0)[0]),
        "past_rate": plan.past_rate,
        "held_out": plan.held_out,
        "parameter_errors": plan.draws and plan.draws.errors(),
    }
    if plan.draws is not None and plan.draws.shocks is not None:
        details["shocks"] = plan.draws.shocks.summary(model.window)
    if plan.corners is not None:
        details["corner_magnitudes"] = plan.corners.tolist()
    shares_by_window = [
        plan.magnitudes_in(index).bin_shares(plan.magnitude_edges, smoothing.get("magnitude_bandwidth", 0))
        for index in range(1 if plan.corners is None else len(plan))
    ]
    return Forecast(
        window=dataclasses.replace(model.window, recording=None),
        times=plan.times,
        grid=None if lattice is None else lattice.grid,
        mask=np.ones(1, bool) if lattice is None else lattice.mask,
        rates=np.array(rates),
        magnitude_edges=plan.magnitude_edges,
        bin_shares=shares_by_window[0] if plan.corners is None else np.array(shares_by_window),
        depths=plan.depths,
        thresholds=plan.thresholds,
        expected=np.array(expected),
        frequencies=np.vstack(frequencies),
        settings=settings,
        details=details,
        warnings=warnings,
        samples=samples,
    )


def write_results(forecast: Forecast | Refusal, stored: PathLike, summary: PathLike, table: PathLike) -> None:
    """Write `forecast.npz`, `forecast.json` and `forecast.csv`."""
    forecast.save(stored)
    if isinstance(forecast, Refusal):
        write_json(summary, {"format_version": FORMAT_VERSION, "refused": forecast.reason})
        write_csv(table, pd.DataFrame(columns=COLUMNS))
    else:
        write_json(summary, forecast.summary())
        write_csv(table, forecast.table())
