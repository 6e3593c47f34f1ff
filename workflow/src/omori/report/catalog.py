"""The report's section on the catalog."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from omori.catalog.clean import reason_kinds
from omori.catalog.cutoff import cutoff_notes
from omori.catalog.select import Selection
from omori.catalog.window import Window
from omori.plots import catalog as plots
from omori.report.opening import Check
from omori.report.section import Section, number

_FEW = 200


def describe(
    section: Section, selection: Selection, account: Mapping[str, Any], rejected: pd.DataFrame
) -> None:
    """`account` is the content of `intake.json`, and `rejected` that of `rejected.csv`."""
    events, window, steps = selection.events, selection.window, pd.DataFrame(account["steps"])
    targets = events.targets
    sizes = f", of magnitude {targets.m.min():.1f} to {targets.m.max():.1f}" if targets.has_magnitudes else ""
    section.headline(
        f"{len(targets):,} of {steps['remaining'][0]:,} events were kept{sizes}, {span(window)}."
    )
    if count := len(selection.history):
        subject = "1 more event serves" if count == 1 else f"{count:,} more events serve"
        section.finding(f"{subject} as history, which can trigger but is not itself explained.")
    section.checks(_checks(selection, account))
    for note in account["notes"]:
        section.warning(note)
    section.table(steps.rename(columns=str.capitalize), "What became of the rows (cleaning.csv).")
    if len(rejected):
        _describe_rejected(section, rejected, window)
    if targets.has_places:
        caption = "Epicentres. The dashed line bounds the region."
        section.figure("epicentres", plots.epicentres(events, window), caption)
    section.figure("space-time", plots.space_time(targets, window), "The events through time.")
    if account["magnitudes"]:
        _describe_magnitudes(section, account["magnitudes"], window)


def _checks(selection: Selection, account: Mapping[str, Any]) -> Iterator[Check]:
    targets, window = selection.events.targets, selection.window
    if len(targets) < _FEW:
        meaning = f"With only {len(targets)} events, every estimate is rough."
        yield Check("the number of events", "caution", meaning, "Widen the window or the region.")
    if not account["magnitudes"] or (estimate := account["magnitudes"]["completeness"]) is None:
        return
    doubts = [] if window.completeness else cutoff_notes(targets.m, window.min_magnitude, estimate)
    advice = f"Run again with `--min-magnitude {estimate:g}`, and see whether the results hold." * bool(
        doubts
    )
    if doubts:
        doubts.append("Fits can allow for those missed just after large events, but not in quiet times.")
    if changing := [note for note in account["notes"] if note.startswith("Completeness plainly changes")]:
        meaning, _, advice = changing[0].partition(". ")
        doubts.append(f"{meaning}.")
    yield Check("completeness", "caution" if doubts else "passed", " ".join(doubts), advice)


def _describe_rejected(section: Section, rejected: pd.DataFrame, window: Window) -> None:
    kinds = reason_kinds(rejected["reason"])
    magnitudes = pd.to_numeric(rejected["magnitude"])
    reasons = (
        magnitudes.groupby(kinds).agg(["size", "max"]).sort_values("size", ascending=False, kind="stable")
    )
    reasons = reasons.reset_index().set_axis(["Reason", "Rows", "Largest magnitude"], axis=1)
    section.table(reasons.dropna(axis=1, how="all"), "Why cleaning removed rows.")

    # Faults first, since thousands of blasts would crowd them out.
    rarity = kinds.map(kinds.value_counts())
    order = pd.DataFrame({"rarity": rarity, "kind": kinds, "size": -magnitudes})
    rows = rejected.loc[order.sort_values(list(order), kind="stable").index]
    rows = rows.drop(columns=["file", "event_type", "days" if window.dated else "time"], errors="ignore")
    caption = "The removed rows (rejected.csv), with the rarest reasons and the largest events first."
    section.table(rows.dropna(axis=1, how="all").rename(columns=str.capitalize), caption, folded=True)


def _describe_magnitudes(section: Section, account: Mapping[str, Any], window: Window) -> None:
    cutoff, estimate, fit = window.min_magnitude, account["completeness"], account["above_cutoff"]
    assert cutoff is not None
    section.heading("Magnitudes")
    found = [] if estimate is None else [f"The catalog seems complete from magnitude {estimate:g}."]
    if fit:
        found.append(f"From magnitude {fit['cutoff']:.3g} up, the b-value is {plots.b_with_error(fit)}.")
    if (higher := account["above_completeness"]) and fit and higher["cutoff"] > fit["cutoff"]:
        found.append(f"From {higher['cutoff']:.3g} up, it is {plots.b_with_error(higher)}.")
    if found:
        section.headline(" ".join(found))
    width = account["bin_width"]
    caption = (
        "The window's events by magnitude, with any below the cutoff. The b-value has its standard error"
    )
    caption += f", and allows for magnitudes in steps of {width:g}." if width else "."
    section.figure("magnitudes", plots.magnitudes(account, cutoff), caption)
    if len(runs := pd.DataFrame(account["over_time"])) > 1:
        caption = (
            f"The completeness magnitude in runs of {runs['n_events'].min():,} events, each from a dot on. "
            "Where it is above the cutoff, events are probably missing. It cannot fall below the "
            "source's own cutoff."
        )
        section.figure("completeness", plots.completeness(runs, window), caption)
    elif estimate is not None:
        section.text("There are too few events to follow completeness over time.")


def span(window: Window) -> str:
    """Such as "in the 7 days from 2019-07-06 03:22 UTC"."""
    start = f"{window.start[:16].replace('T', ' ')} UTC" if window.dated else f"day {0 - window.day(0):g}"
    return f"in the {number(window.duration)} days from {start}"
