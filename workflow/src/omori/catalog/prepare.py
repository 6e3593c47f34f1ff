"""From a study's source to its selection, with an account of what became of the other rows."""

import dataclasses
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from omori.catalog.clean import Cleaned, clean
from omori.catalog.complete_period import changes_plainly, first_complete
from omori.catalog.completeness import completeness_magnitude
from omori.catalog.cutoff import cutoff_notes, describe_magnitudes
from omori.catalog.periods import completeness_table, is_below, with_completeness, worst_completeness
from omori.catalog.piles import pile_notes
from omori.catalog.reading.read import Reading, read_frame
from omori.catalog.select import Selection, select
from omori.catalog.window import Window, coordinates
from omori.support.errors import OmoriError
from omori.support.files import PathLike, write_json

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Prepared:
    """`steps` has the columns step, removed and remaining. `notes` say what was assumed.

    `cleaned` is the whole catalog before selection, and `in_window` its events in the window at every
    magnitude, whose estimated `completeness` is None if they give none.
    """

    selection: Selection
    steps: pd.DataFrame
    notes: list[str]
    cleaned: Cleaned
    in_window: pd.DataFrame
    completeness: float | None

    @property
    def magnitudes(self) -> dict[str, Any] | None:
        """None for data that have none. Only a report needs this, and it takes as long as a small fit."""
        return describe_magnitudes(self.in_window, self.completeness, self.selection.window)

    def save_account(self, path: PathLike, source: Mapping[str, Any]) -> None:
        """Write `intake.json`. `source` has the input's `name` and, for a file, its `sha256`."""
        account = {"steps": self.steps.to_dict("records"), "notes": self.notes, "magnitudes": self.magnitudes}
        write_json(path, {"format_version": FORMAT_VERSION, "source": source, **account})


def prepare(catalog: pd.DataFrame | Reading, settings: Mapping[str, Any], projection: str) -> Prepared:
    """Clean a catalog and select from it, by the `catalog` settings of a study.

    Without `min_magnitude`, the cutoff is the completeness magnitude of the events in the window, or of its
    worst period if that plainly changes. A simulated catalog is complete, and is not cut. Without `start`,
    the window starts where the catalog is complete.
    """
    reading = catalog if isinstance(catalog, Reading) else read_frame(catalog)
    cleaned = clean(reading.rows)
    events, notes = cleaned.events, reading.notes + cleaned.notes
    if events.empty:
        raise OmoriError(f"cleaning leaves none of the {len(reading.rows):,} rows: {_removals(cleaned)}.")

    given, uncut = (
        settings,
        {key: value for key, value in settings.items() if key not in ("min_magnitude", "history")},
    )
    in_window = select(events, uncut, projection)[0].catalog
    table, said = completeness_table(in_window, settings.get("completeness"))
    estimate, notes, below = None, notes + said, np.zeros(len(events), bool)
    if settings.get("source") != "simulation":
        estimate = completeness_magnitude(in_window["magnitude"].to_numpy(float))
    if table is not None:
        settings, below = {"min_magnitude": float(table.min()), **settings}, is_below(events, table)
    elif settings.get("source") != "simulation":
        notes += cutoff_notes(in_window["magnitude"].to_numpy(float), settings.get("min_magnitude"), estimate)
        settings = settings if estimate is None else {"min_magnitude": estimate, **settings}

    selection, reasons = select(events[~below], settings, projection)
    reasons = pd.concat(
        [pd.Series("below the completeness of its time", events.index[below], "str"), reasons]
    )
    if "start" not in settings:
        selection, said = _where_complete(selection, table)
        in_window, notes = in_window[selection.window.days(in_window["time"]) >= 0], notes + said
    if table is not None:
        selection = dataclasses.replace(selection, window=with_completeness(selection.window, table))
    elif changes_plainly(
        selection.window.days(selection.catalog["time"]), selection.catalog["magnitude"].to_numpy()
    ):
        left_to_data = estimate is not None and not {"min_magnitude", "completeness"} & given.keys()
        if left_to_data and (worst := worst_completeness(in_window)) > settings["min_magnitude"]:
            return _from_worst_period(reading, given, projection, worst)
        notes.append(
            "Completeness plainly changes within the window, and a fit will take that for a change in the "
            "rate. Set `completeness: auto` or a table, raise `min_magnitude`, or shorten the window."
        )
    if "max_depth" in settings and (unknown := int(selection.catalog["depth"].isna().sum())):
        notes.append(f"{unknown:,} events of unknown depth were kept.")
    notes += _uncovered(events, selection.window) + pile_notes(*coordinates(selection.catalog))
    return Prepared(selection, _steps(cleaned, selection, reasons), notes, cleaned, in_window, estimate)


def _from_worst_period(
    reading: Reading, settings: Mapping[str, Any], projection: str, worst: float
) -> Prepared:
    prepared = prepare(reading, {**settings, "min_magnitude": worst}, projection)
    said = (
        "`min_magnitude` is not set, and completeness plainly changes within the window. So the cutoff is "
        f"{worst:g}, from which every period seems complete. It keeps {len(prepared.selection.catalog):,} of "
        f"the window's {len(prepared.in_window):,} events. `completeness: auto` also uses smaller events, in "
        "the periods that have them all."
    )
    return dataclasses.replace(prepared, notes=[*prepared.notes, said])


def _where_complete(selection: Selection, table: pd.Series | None) -> tuple[Selection, list[str]]:
    """The selection from when the catalog is complete at its cutoff, and a note if that is not its start."""
    catalog, window = selection.catalog, selection.window
    if table is None:
        row, sign = first_complete(window.days(catalog["time"]), catalog["magnitude"].to_numpy(float))
    else:
        row = int(catalog["time"].searchsorted(table.index[0]))
        sign = "`completeness` says nothing of earlier times"
    if not 0 < row < len(catalog):
        return selection, []
    ends = catalog.iloc[[0, row]]
    first, start = (
        f"{one['time']:%Y-%m-%d}" if window.dated else f"day {one['days']:g}" for _, one in ends.iterrows()
    )
    return selection.from_row(row), [
        f"`start` is not set, so the window starts on {start}, from when the catalog seems complete. "
        f"{sign}. Its {row:,} earlier events, from {first} on, are kept as history: they may trigger "
        "others, but are not explained or declustered. Set `start` to choose for yourself."
    ]


def select_frame(
    catalog: pd.DataFrame, settings: Mapping[str, Any], projection: str
) -> tuple[Selection, pd.DataFrame]:
    """The selection that `omori.fit` uses, and the cleaned catalog. The report's notes are warnings here."""
    prepared = prepare(catalog, settings, projection)
    _warn_of_removals(prepared.cleaned)
    for note in prepared.notes:
        warnings.warn(note, stacklevel=3)
    return prepared.selection, prepared.cleaned.events


def clean_frame(catalog: pd.DataFrame) -> pd.DataFrame:
    """A catalog as `omori.fit` cleans it, with a warning if that removes rows."""
    _warn_of_removals(cleaned := clean(read_frame(catalog).rows))
    return cleaned.events


def _warn_of_removals(cleaned: Cleaned) -> None:
    if n_removed := len(cleaned.rejected):
        warnings.warn(f"Cleaning removed {n_removed:,} rows: {_removals(cleaned)}.", stacklevel=4)


def _removals(cleaned: Cleaned) -> str:
    steps = cleaned.steps[cleaned.steps["removed"] > 0]
    return ", ".join(f"{step} ({n:,})" for step, n in zip(steps["step"], steps["removed"], strict=True))


def _steps(cleaned: Cleaned, selection: Selection, reasons: pd.Series) -> pd.DataFrame:
    removed = dict(zip(cleaned.steps["step"], cleaned.steps["removed"], strict=True))
    removed |= reasons.value_counts().to_dict()
    if parents := len(cleaned.events) - len(reasons) - len(selection.catalog):
        removed["kept as history"] = parents
    steps = pd.DataFrame({"step": list(removed), "removed": list(removed.values())})
    return steps.assign(remaining=cleaned.steps["remaining"].iloc[0] - steps["removed"].cumsum())


def _uncovered(events: pd.DataFrame, window: Window) -> list[str]:
    """Say so if the source leaves a tenth of the window empty at either end, and more than any gap inside."""
    days = pd.Series(window.days(events["time"]))
    least = max(0.1 * window.duration, 3 * days.diff().max()) if len(days) >= 20 else window.duration
    return [
        f"The source has no events in the {side} {gap / window.duration:.0%} of the window. If it "
        f"does not cover them, rates will come out too low: move `{key}`."
        for side, key, gap in (("first", "start", days.min()), ("last", "end", window.duration - days.max()))
        if gap > least
    ]
