"""One stage's part of a report: a folder of figures, and `section.json` with its words and tables."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from typing import Any, Self

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from omori.plots import saving
from omori.report.opening import Check
from omori.support.files import PathLike, atomic_folder, write_json

_OPEN_ROWS = 12  # a longer table starts folded
_MOST_ROWS = 200


class Section:
    """Use it in a `with` block: the folder appears only if that finishes. All text is plain text."""

    def __init__(self, title: str, folder: PathLike):
        self._content: dict[str, Any] = {"title": title}
        self._content |= {key: [] for key in ("findings", "headlines", "checks", "warnings", "blocks")}
        self._final, self._stack = folder, ExitStack()

    def __enter__(self) -> Self:
        self.folder = self._stack.enter_context(atomic_folder(self._final))
        self._stack.callback(lambda: write_json(self.folder / "section.json", self._content))
        return self

    def __exit__(self, *error: Any) -> None:
        self._stack.__exit__(*error)

    def finding(self, sentence: str) -> None:
        """A result, in plain words, for the top of the section."""
        self._content["findings"].append(sentence)

    def headline(self, sentence: str) -> None:
        """A finding that also belongs in the verdict at the top of the report."""
        self.finding(sentence)
        self._content["headlines"].append(sentence)

    def checks(self, checks: Iterable[Check]) -> None:
        """Outcomes that the verdict is drawn from."""
        self._content["checks"] += [check._asdict() for check in checks]

    def warning(self, sentence: str) -> None:
        """A reason for doubt, for the top of the report."""
        self._content["warnings"].append(sentence)

    def heading(self, text: str) -> None:
        self._add("heading", text=text)

    def text(self, paragraph: str) -> None:
        self._add("text", text=paragraph)

    def links(self, targets: Mapping[str, str]) -> None:
        """Links to other pages of the results, as the text and relative path of each."""
        self._add("links", targets=dict(targets))

    def table(self, table: pd.DataFrame, caption: str, folded: bool | None = None, digits: int = 3) -> None:
        """Numbers are shown by `number`. Only the first 200 rows are, and the caption then says so."""
        if len(table) > _MOST_ROWS:
            caption += f" The first {_MOST_ROWS} of {len(table):,} rows."
        rows = [
            [cell(value, digits) for value in row] for row in table.head(_MOST_ROWS).itertuples(index=False)
        ]
        numeric = [table[name].dtype.kind in "iuf" for name in table]
        folded = len(rows) > _OPEN_ROWS if folded is None else folded
        self._add("table", caption=caption, columns=list(table), rows=rows, numeric=numeric, folded=folded)

    def figure(self, name: str, made: Figure, caption: str) -> None:
        """Save NAME.png and NAME.pdf, and show the first."""
        saving.save(made, self.folder / name)
        self._add("figure", file=f"{name}.png", inches=made.get_figwidth(), caption=caption)

    def image(self, file: PathLike, inches: float, caption: str) -> None:
        """Show a PNG that was saved elsewhere."""
        self._add("figure", file=os.path.relpath(file, self._final), inches=inches, caption=caption)

    def player(self, layout: Mapping[str, Any], steps: Sequence[Mapping[str, Any]], caption: str) -> None:
        """A map with a time slider. Each step has an `image`, a `text` and `events`; see `plots.player`."""
        self._add("player", **layout, steps=list(steps), caption=caption)

    def cluster_map(self, data: Mapping[str, Any], caption: str) -> None:
        """A map that can be zoomed; see `report.cluster_map`. A report's first one follows its verdict."""
        self._add("cluster_map", data=dict(data), caption=caption)

    def _add(self, kind: str, **block: Any) -> None:
        self._content["blocks"].append({"type": kind, **block})


def number(value: float, digits: int = 3) -> str:
    """Significant digits, or the nearest whole number if that has more. A dash for no value."""
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "−∞" if value < 0 else "∞"
    if value == 0 or 10 ** (digits - 1) <= abs(value) < 1e12:
        return f"{value + 0.0:,.0f}".replace("-", "−")
    return f"{value:#.{digits}g}".rstrip(".").replace("-", "−")


def cell(value: Any, digits: int) -> str:
    """Any value of a table, as it is shown."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, int | np.integer):
        return f"{value:,}"
    if isinstance(value, float | np.floating):
        return number(float(value), digits)
    return "–" if pd.isna(value) else str(value)
