"""The report's section on one model's forecast."""

import math
from functools import partial

import numpy as np
import pandas as pd

from omori.forecast.refusal import Refusal
from omori.forecast.series import Forecast
from omori.plots import forecast as plots
from omori.report.opening import Check
from omori.report.player import describe_player
from omori.report.section import Section, number

_NOTABLE = 0.5  # the findings give the chance of the least magnitude that is less likely than this


def describe(section: Section, forecast: Forecast | Refusal, catalog: pd.DataFrame) -> None:
    """`catalog` is the whole cleaned one, which has the events that came."""
    if isinstance(forecast, Refusal):
        section.headline("There is no forecast.")
        section.warning(forecast.sentence)
        section.checks([Check("the forecast", "failed", forecast.sentence)])
        section.text(f"{forecast.sentence} The forecast's files hold only this reason.")
        return
    table = forecast.table()
    _findings(section, forecast, table)
    for sentence in forecast.warnings:
        section.warning(sentence)
    section.text(_method(forecast))
    if shocks := forecast.details.get("shocks"):
        section.text(_own_productivity(forecast, pd.DataFrame(shocks)))
    if forecast.grid is not None:
        if len(forecast) > 1:
            describe_player(section, forecast, table, catalog, partial(_time, forecast))
        whole = ", over all the windows" if len(forecast) > 1 else ""
        section.figure("rate_map", plots.rate_map(forecast), f"Where events are expected{whole}.")
    caption = "How many events are expected"
    caption += ", and the chance of large ones." if len(forecast.thresholds) > 1 else "."
    section.figure("counts", plots.counts(forecast, table), caption)
    section.table(_shown(forecast, table), "Expected counts and chances, by magnitude.")
    trial = forecast.details["held_out"]
    if trial and "scores" in trial:
        section.figure(
            "bandwidth",
            plots.held_out_scores(trial["scores"], forecast.window.projection.unit),
            f"How the kernel was chosen. The model was fitted again without the last {trial['events']:,} "
            "events that it had seen in the grid, and forecast them. The gain is in natural-log likelihood.",
        )


def _findings(section: Section, forecast: Forecast, table: pd.DataFrame) -> None:
    rows = table[table["window"] == 1]
    first, where = rows.iloc[0], "the region" if forecast.grid is None else "the grid"
    size = "" if np.isnan(first["magnitude"]) else f" of magnitude {first['magnitude']:g} or more"
    span = f"{_time(forecast, 0)} to {_time(forecast, 1)}"
    opening = (
        f"From {span}" if len(forecast) == 1 else f"In the first of {len(forecast):,} windows, from {span}"
    )
    sentence = (
        f"{opening}, {number(first['expected'])} events{size} are expected in {where} "
        f"(95% range {first['low']:,.0f} to {first['high']:,.0f})."
    )
    notable = rows[rows["probability"] < _NOTABLE]
    row = notable.iloc[0] if len(notable) else rows.iloc[-1]
    size = "" if np.isnan(row["magnitude"]) else f" of magnitude {row['magnitude']:g} or more"
    section.headline(f"{sentence} The chance of at least one{size} is {_percent(row['probability'])}.")
    if len(forecast) > 1:
        section.finding(
            f"The windows up to {_time(forecast, -1)} expect {number(forecast.expected[:, 0].sum())} "
            "events in all. Each was forecast from the events before its own start."
        )


def _own_productivity(forecast: Forecast, shocks: pd.DataFrame) -> str:
    """It names the shock whose sequence is busiest at the last window's start, by Omori's law."""
    elapsed = forecast.times[-2] - forecast.window.days(pd.to_datetime(shocks.time, format="ISO8601"))
    shock = shocks.iloc[np.argmax(shocks.magnitude - np.log10(elapsed + 0.01))]
    return (
        "Each large shock so far has a productivity of its own, learnt from its aftershocks. That of the "
        f"M {shock.magnitude:g} of {shock.time[:10]} is {number(shock.factor, 2)} times what the fit gives "
        "such a shock."
    )


def _method(forecast: Forecast) -> str:
    settings, smoothing = forecast.settings, forecast.settings["smoothing"]
    each = " for each window" if len(forecast) > 1 else ""
    text = [f"The forecast is the mean of {settings['simulations']:,} simulated continuations{each}."]
    if errors := forecast.details.get("parameter_errors"):
        text.append(
            "Blocks of them draw their own parameters, so the ranges allow for the error of the fit: about "
            f"{errors['background']:.0%} in the background's rate, and {errors['aftershocks']:.0%} in the "
            "number of aftershocks."
        )
        if drift := errors.get("drift"):
            text.append(
                "The catalog's rate varied more than the model explains, so the ranges also let the "
                f"background drift, typically by a factor of {math.exp(drift):.2f} either way."
            )
    else:
        text.append("The ranges take the fitted model to be the true one.")
    if "b_value" in settings and settings["magnitudes"] == "empirical":
        text.append(
            "Their magnitudes are drawn from those observed, so none is larger than the largest so far."
        )
    elif "b_value" in settings:
        text.append(
            f"Their magnitudes follow a Gutenberg-Richter law with b = {number(settings['b_value'])}, "
            f"tapered at magnitude {settings['corner_magnitude']:g}."
        )
        if later := forecast.details.get("corner_magnitudes"):
            text.append(f"A large event during the series raises that to {later[-1]:g}.")
    if forecast.grid is None:
        return " ".join(text)
    projection = forecast.window.projection
    cells = (
        f"{forecast.mask.sum():,} cells of side {settings['cell_size']:g}{'' if projection.planar else '°'}"
    )
    if smoothing["bandwidth"]:
        aligned = f" along the local strike, and {smoothing['ratio']:g} of that across it"
        text.append(
            f"They are smoothed onto {cells}, with a bandwidth of {smoothing['bandwidth']:g} "
            f"{projection.unit}{aligned if smoothing['ratio'] < 1 else ''}."
        )
    else:
        text.append(f"They are counted in {cells}, without smoothing.")
    text.append(f"{100 * smoothing['floor']:g}% of the total is spread evenly, so that no cell is at zero.")
    if settings["scale_to_history"]:
        text.append(
            f"The map and the gridded files are scaled to the past rate, which gives "
            f"{number(forecast.gridded().total)} events. The counts and chances are as simulated."
        )
    return " ".join(text)


def _shown(forecast: Forecast, table: pd.DataFrame) -> pd.DataFrame:
    shown = pd.DataFrame(
        {
            "From": [_time(forecast, index - 1) for index in table["window"]],
            "Magnitude": [f"≥ {magnitude:g}" for magnitude in table["magnitude"]],
            "Expected": table["expected"],
            "Median": table["median"],
            "95% range": [
                f"{low:,} to {high:,}" for low, high in zip(table["low"], table["high"], strict=True)
            ],
            "Chance of at least one": table["probability"].map(_percent),
        }
    )
    unneeded = {"From": len(forecast) == 1, "Magnitude": np.isnan(forecast.thresholds[0])}
    return shown.drop(columns=[name for name, drop in unneeded.items() if drop])


def _time(forecast: Forecast, index: int) -> str:
    window, day = forecast.window, forecast.times[index]
    if not window.dated:
        return f"day {day - window.day(0):,.10g}"
    return window.times(day)[0].strftime("%Y-%m-%d %H:%M:%S").removesuffix(":00").removesuffix(" 00:00")


def _percent(chance: float) -> str:
    if chance >= 0.995:
        return "over 99%"
    return "under 0.001%" if chance < 1e-5 else f"{100 * chance:.2g}%"
