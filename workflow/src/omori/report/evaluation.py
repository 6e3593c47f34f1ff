"""The report's section on how the forecasts did."""

import numpy as np
import pandas as pd

from omori.evaluation.comparison import Comparison
from omori.evaluation.gain import Gain
from omori.evaluation.scoring import Score
from omori.evaluation.study import Evaluation, Level
from omori.plots import evaluation as plots
from omori.report import rejections, verdicts
from omori.report.residuals import describe_shared, place
from omori.report.section import Section, number
from omori.residuals.voronoi import pearson


def describe(section: Section, evaluation: Evaluation) -> None:
    for sentence in evaluation.warnings:
        section.warning(sentence)
    if not evaluation.levels:
        section.finding(" ".join(evaluation.notes))
        return
    section.text(
        "Each forecast is scored on the events in its own cells, and each pair on the cells that both cover. "
        "A simulated forecast is judged against its own simulations, which cluster as earthquakes do. One "
        "that is only a grid of rates is judged by tests that take events to be independent. Aftershocks are "
        "not, so a sequence inside the window can fail it even if its expected counts are right."
    )
    if evaluation.notes:
        section.text(" ".join(evaluation.notes))
    for level in evaluation.levels:
        above = "" if level.min_magnitude is None else f" at M ≥ {level.min_magnitude:g}"
        prefix = "" if level.min_magnitude is None else f"M{level.min_magnitude:g}."
        for score in level.scores:
            _describe_score(section, score, above, f"{prefix}{score.name}.")
        if level.comparisons:
            _describe_comparisons(section, level, above, prefix)


def _describe_score(section: Section, score: Score, above: str, prefix: str) -> None:
    tests, windows, (low, high) = score.verdicts(), score.windows, score.ranges.T
    section.heading(f"Forecast {score.name}{above}")
    fragile = score.by_simulation is None and any(one.rejected for name, one in tests.items() if name != "M")
    caveat = " Aftershocks inside the window can fail most of these tests even if the rates are right."
    section.headline(
        f"Forecast {score.name} expected {number(score.expected)} events{above}, and "
        f"{len(score.events):,} came. {verdicts.overall(tests, 'it')}{caveat if fragile else ''}"
    )
    _describe_tests(section, score, prefix)
    rejections.describe(section, score.by_simulation or {})
    source = "the forecast's simulations" if score.simulated_ranges else "a Poisson count"
    caption = f"Observed and expected events. The 95% range is that of {source}."
    if len(low) > 1:
        inside = np.sum((windows.observed >= low) & (windows.observed <= high))
        caption += f" It holds the count in {inside:,} of the {len(low):,} windows."
    section.figure(f"{prefix}counts", plots.counts(score), caption)
    if score.voronoi:
        pixels = score.pixels
        worst = int(np.abs(pearson(pixels.observed, pixels.expected)).argmax())
        west, east, south, north = pixels.edges[worst]
        where = place(score.window, (west + east) / 2, (south + north) / 2)
        caption = (
            "Residuals by pixel: red where more events came than expected. Where little is expected they "
            f"mostly map the events. The largest Pearson residual is at {where}: "
            f"{pixels.observed[worst]:,} observed, {number(pixels.expected[worst])} expected."
        )
        section.figure(f"{prefix}pixels", plots.pixel_residuals(score), caption)
    describe_shared(section, score, score.name, prefix)


def _describe_tests(section: Section, score: Score, prefix: str) -> None:
    table = verdicts.table(judges := score.verdicts(), score.expected, score.thinned.expected)
    if score.by_simulation is None:
        section.table(table, "CSEP's consistency tests, and tests of the residuals.")
        return
    if judges:
        section.table(table, "CSEP's catalog-based tests.")
    else:
        section.text(
            "The forecast kept no simulated events for these targets, so it has no verdict. Make it again "
            "with a `forecast.min_magnitude` no higher than that of the evaluation."
        )
    section.table(
        verdicts.without_verdicts({name: one for name, one in score.tests().items() if name not in judges}),
        "Tests that take events to be independent. They often reject a true model of clustered events, so "
        "they give no verdict.",
        folded=True,
    )
    if score.quantiles:
        caption = (
            "Where each window ranks among its simulations. A calibrated forecast follows the diagonal. For "
            "N, points above it mean more events than forecast. For S and PL, points below it mean less "
            "likely ones."
        )
        section.figure(f"{prefix}calibration", plots.calibration(score), caption)


def _describe_comparisons(section: Section, level: Level, above: str, prefix: str) -> None:
    pairs = level.comparisons
    rivals = [pair for pair in pairs if pair.second != "uniform"] or pairs
    section.heading(f"Comparison{above}")
    section.text(
        "The information gain is the log of how much likelier one forecast made each event than another did. "
        "Its interval allows for clustering, by leaving out each fifth of the time. The deviance is the "
        "difference of their log-likelihoods, leaving magnitudes aside. Positive values favour the first. "
        "The uniform forecast spreads the first's count evenly over space and time."
    )
    rows = [
        (
            pair.first,
            pair.second,
            pair.n_events,
            pair.deviance,
            _gain(pair.gain),
            _gain(pair.spatial_gain),
            _verdict(pair),
        )
        for pair in pairs
    ]
    columns = [
        "First",
        "Second",
        "Events",
        "Deviance",
        "Gain (95% interval)",
        "Without magnitudes",
        "What it says",
    ]
    section.table(pd.DataFrame(rows, columns=columns), "Each pair of forecasts.")
    if len(known := [pair for pair in pairs if pair.gain.lower is not None]) > 1:
        section.figure(
            f"{prefix}gains", plots.gains(known), "An interval clear of zero shows the better forecast."
        )
    for pair in rivals:
        if pair.gain.value is not None:
            interval = "" if pair.gain.lower is None else ", with its 95% interval,"
            (section.finding if pair.second == "uniform" else section.headline)(
                f"The information gain per event of {pair.first} over {pair.second}{above}{interval} is "
                f"{_gain(pair.gain)}. {_verdict(pair)}"
            )
        if pair.tessellation:
            caption = (
                f"Deviances: red where {pair.first} did better, and blue where {pair.second} did. Both maps "
                f"add up to {number(pair.deviance)}."
            )
            section.figure(f"{prefix}{pair.first}.{pair.second}.deviances", plots.deviances(pair), caption)


def _gain(gain: Gain) -> str:
    if gain.value is None:
        return "–"
    if gain.lower is None or gain.upper is None:
        return number(gain.value)
    return f"{number(gain.value)} ({number(gain.lower)} to {number(gain.upper)})"


def _verdict(pair: Comparison) -> str:
    if pair.gain.lower is None or pair.gain.upper is None:
        return "There are too few events to tell them apart, or they all came together."
    if pair.gain.lower <= 1e-9 and pair.gain.upper >= -1e-9:
        return "Neither is clearly better."
    return f"Forecast {pair.first if pair.gain.lower > 0 else pair.second} is better."
