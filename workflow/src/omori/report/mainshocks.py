"""The report's section that sets the mainshocks of the classical methods and of the models side by side."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from omori.catalog.completeness import b_value, bin_width
from omori.catalog.events import Events
from omori.catalog.select import Selection
from omori.catalog.window import Window
from omori.declustering import classical, poisson
from omori.declustering.hmtk import write_mainshocks
from omori.declustering.nearest_neighbour import Forest
from omori.declustering.shocks import Shocks, Unsuited
from omori.plots import mainshocks as plots
from omori.report.opening import Check, listed
from omori.report.section import Section, number
from omori.settings.declustering import Methods, method_settings
from omori.support.arrays import Bools, Floats
from omori.support.files import write_csv

_ALL = "All events"
_LARGEST = 10


def describe(section: Section, selection: Selection, methods: Methods, models: Mapping[str, Bools]) -> None:
    """Apply the `methods`, and write their files in the section's folder. `models` flag their mainshocks."""
    shocks, events, window = Shocks.of(selection), selection.events.targets, selection.window
    flags: dict[str, Bools] = {}
    forests: dict[str, Forest] = {}
    for name, (method, settings) in methods.items():
        try:
            table, forest = classical.apply(shocks, method, settings)
        except Unsuited as reason:
            section.text(f"{name} is left out: {reason}.")
            continue
        write_csv(section.folder / name / "events.csv", table := selection.catalog.join(table))
        write_mainshocks(section.folder / name / "mainshocks.csv", table)
        flags[name] = table["mainshock"].to_numpy()
        if forest:
            forests[name] = forest
            if forest.doubtful:
                section.warning(f"{name}: {forest.account}")
    flags |= {f"{name} (model)" if name in methods else name: kept for name, kept in models.items()}

    _describe_counts(section, events, window, flags, has_history=not selection.history.empty)
    if events.has_magnitudes:
        _describe_magnitudes(section, events.m, window, flags)
        _describe_largest(section, selection, flags)
    else:
        section.text("The catalog has no magnitudes, so a cluster's first event stands for its mainshock.")
    _describe_times(section, events, window, flags)
    _describe_neighbours(section, shocks, forests)


def _describe_counts(
    section: Section, events: Events, window: Window, flags: Mapping[str, Bools], has_history: bool
) -> None:
    counts = ", ".join(f"{kept.sum():,} by {name}" for name, kept in flags.items())
    history = " A cluster whose largest event is history has none among them." * has_history
    section.headline(f"Of the {len(events):,} events, the mainshocks number {counts}.{history}")
    section.text(
        "A mainshock is the largest event of its cluster. Each method and model writes a mainshocks.csv, "
        "which OpenQuake reads. No method is the right one, so their spread is part of the uncertainty."
    )
    groups = _with_all(flags, len(events))
    table = pd.DataFrame({"Method": list(groups), "Events": [kept.sum() for kept in groups.values()]})
    table["Share (%)"] = 100 * table["Events"] / len(events)
    if window.min_magnitude is not None:
        whole = np.arange(math.floor(window.min_magnitude) + 1, math.floor(events.m.max()) + 1)[-6:]
        above = np.array([plots.count_from(events.m[kept], whole) for kept in groups.values()])
        table[[f"M ≥ {level}" for level in whole]] = above
    section.table(table, "The mainshocks that each method leaves.")


def _describe_magnitudes(
    section: Section, magnitudes: Floats, window: Window, flags: Mapping[str, Bools]
) -> None:
    assert window.min_magnitude is not None
    section.heading("By magnitude")
    caption = "The mainshocks at or above each magnitude, as a number and as a share of all events there."
    section.figure("magnitudes", plots.by_magnitude(magnitudes, flags), caption)
    width = bin_width(magnitudes)
    rows = [
        (name, fit.b, fit.standard_error)
        for name, kept in _with_all(flags, len(magnitudes)).items()
        if (fit := b_value(magnitudes[kept], window.min_magnitude, width))
    ]
    caption = (
        f"b-values from magnitude {window.min_magnitude:g} up. Keeping only the largest event of each "
        "cluster tends to lower the b-value, even where all events follow one law."
    )
    if rows:
        section.table(pd.DataFrame(rows, columns=["Method", "b-value", "Standard error"]), caption)


def _describe_largest(section: Section, selection: Selection, flags: Mapping[str, Bools]) -> None:
    largest = selection.catalog.nlargest(_LARGEST, "magnitude")
    when = largest["time"].dt.strftime("%Y-%m-%d %H:%M") if selection.window.dated else largest["days"]
    kept = pd.DataFrame(flags).loc[largest.index]
    table = pd.DataFrame(
        {"Event id": largest["id"], "Its time": when, "Its magnitude": largest["magnitude"]}
    ).join(kept)
    section.table(
        table, "Whether each of the largest events is a mainshock. They weigh most in a hazard model."
    )
    if len(flags) > 1:
        section.checks([_fate_of_largest(table, kept)])


def _fate_of_largest(table: pd.DataFrame, kept: pd.DataFrame) -> Check:
    """A model's cluster can last for decades, and take in a great shock that a hazard model needs."""
    topic, disputed = "the largest mainshocks", kept.index[kept.any(axis=1) & ~kept.all(axis=1)]
    if disputed.empty:
        return Check(topic, "passed")
    event, flags = table.loc[disputed[0]], kept.loc[disputed[0]]
    when = event["Its time"] if isinstance(event["Its time"], str) else f"day {event['Its time']:g}"
    meaning = (
        f"The methods disagree on {len(disputed)} of the {len(kept)} largest events. The M "
        f"{event['Its magnitude']:.1f} of {when} is a mainshock by {listed(flags.index[flags])}, but not by "
        f"{listed(flags.index[~flags])}."
    )
    advice = "Before a list of mainshocks goes into a hazard model, see which large events it has lost."
    return Check(topic, "detail", meaning, advice)


def _describe_times(section: Section, events: Events, window: Window, flags: Mapping[str, Bools]) -> None:
    section.heading("Through time")
    caption = (
        "Above, the running counts. Below, each count less a steady one with the same total n, over the root "
        f"of n. A Poisson process stays in the band with probability {1 - poisson.LEVEL / 2:.1%}."
    )
    section.figure("counts", plots.through_time(events, window, flags), caption)
    groups = _with_all(flags, len(events))
    tests = {name: poisson.poisson_test(events.t[kept], window.duration) for name, kept in groups.items()}
    rows = [
        (name, _p_value(test.p_steady), test.dispersion, _p_value(test.p_dispersion), test.passed)
        for name, test in tests.items()
        if test
    ]
    caption = (
        "Tests of being Poisson in time. The first (Kolmogorov-Smirnov) sees slow changes of rate, such "
        "as a network's growth. The dispersion is the variance over the mean of the counts in intervals that "
        "hold five events on average: above 1, bursts remain, and below 1, the times are too regular. A row "
        f"passes if both p-values are at least {poisson.LEVEL / 2:g}. A pass does not show that the right "
        "events were removed, since fewer events pass more easily."
    )
    if rows:
        columns = ["Method", "p of a steady rate", "Dispersion", "p of the dispersion", "Passes"]
        section.table(pd.DataFrame(rows, columns=columns), caption)
    if tested := {name: test.passed for name in flags if (test := tests[name])}:
        section.checks([_steadiness(tested)])
    if untested := [name for name in flags if tests[name] is None]:
        section.text(f"Not tested, with fewer than {poisson.FEWEST} mainshocks: {', '.join(untested)}.")


def _steadiness(passed: Mapping[str, bool]) -> Check:
    topic = "the mainshocks' steadiness"
    if all(passed.values()):
        return Check(topic, "passed")
    failing = listed(name for name, passes in passed.items() if not passes)
    meaning = f"The mainshocks by {failing} are not Poisson in time, as most hazard models take them to be."
    if any(passed.values()):
        return Check(topic, "detail", f"{meaning} Those by {listed(filter(passed.get, passed))} pass.")
    advice = "For a hazard model, try a higher cutoff, and more methods under `declustering.methods`."
    return Check(topic, "detail", meaning, advice)


def _describe_neighbours(section: Section, shocks: Shocks, forests: Mapping[str, Forest]) -> None:
    try:
        forests = forests or {
            "nearest_neighbour": Forest.of(shocks, **method_settings("nearest_neighbour", {}))
        }
    except Unsuited as reason:
        section.text(f"There is no nearest-neighbour diagram: {reason}.")
        return
    section.heading("Nearest neighbours")
    rescaled = ", rescaled by the neighbour's magnitude" * shocks.has_magnitudes
    for name, forest in forests.items():
        if not (shown := shocks.is_target & (forest.neighbours.parent >= 0)).any():
            section.text(f"No event has an earlier one, so {name} has no diagram.")
            continue
        caption = (
            f"Each event's lag in years and distance from its nearest earlier neighbour{rescaled}. "
            f"Independent events lie along a diagonal, and clustered ones below it. {forest.account}"
        )
        caption = f"{name}: {caption}" if len(forests) > 1 else caption
        section.figure(f"diagram-{name}", plots.nearest_neighbours(forest, shown), caption)


def _with_all(flags: Mapping[str, Bools], count: int) -> dict[str, Bools]:
    return {_ALL: np.ones(count, bool), **flags}


def _p_value(p: float) -> str:
    return "< 0.001" if p < 0.001 else number(p, 2)
