"""Where a group of a paper's items puts its figures, tables and numbers."""

import importlib
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from omori.papers.latex import tabular
from omori.plots import saving, style
from omori.support.files import PathLike, atomic, write_csv, write_json


class Sheet:
    """A `note` is added to the item's caption. Numbers are scored by their row's label and their column."""

    def __init__(self, folder: PathLike):
        self._folder = Path(folder)
        self.items: dict[str, dict[str, Any]] = {}

    def figure(self, item: str, made: Figure, note: str = "") -> None:
        """Write ITEM.pdf and ITEM.png."""
        saving.save(made, self._folder / item)
        self._record(item, note, inches=made.get_figwidth())

    def table(self, item: str, table: pd.DataFrame, note: str = "", digits: int = 3) -> None:
        """Write ITEM.csv and ITEM.tex. The columns of text at the left, joined by ", ", label the rows."""
        write_csv(self._folder / f"{item}.csv", table)
        with atomic(self._folder / f"{item}.tex") as partial:
            partial.write_text(tabular(table, digits), encoding="utf-8")
        numeric = [pd.api.types.is_numeric_dtype(table[name]) for name in table]
        labels = max(numeric.index(True), 1) if any(numeric) else len(numeric)
        values = {
            ", ".join(map(str, row[:labels])): {
                name: cell for name, cell, number in zip(table, row, numeric, strict=True) if number
            }
            for row in table.itertuples(index=False)
        }
        self._record(item, note, table=table.to_dict("list"), digits=digits, values=values)

    def values(self, item: str, values: Mapping[str, float], note: str = "") -> None:
        """Numbers that the paper gives in its text, or that can be read off a figure."""
        self._record(item, note, values={name: {"": value} for name, value in values.items()})

    def no_data(self, item: str, reason: str) -> None:
        """The item's files say why they hold nothing, so that every target can be built."""
        if item.startswith("figure"):
            made = Figure(figsize=(style.NARROW, 1))
            made.text(0.5, 0.5, style.literal(textwrap.fill(f"No data. {reason}", 64)), ha="center")
            self.figure(item, made)
        elif item.startswith("table"):
            self.table(item, pd.DataFrame({"No data": [reason]}))
        self.items[item] = {"missing": reason}

    def _record(self, item: str, note: str, **content: Any) -> None:
        self.items.setdefault(item, {}).update(content | ({"note": note} if note else {}))


def build(group: Mapping[str, Any], inputs: Mapping[str, Any], folder: PathLike, record: PathLike) -> None:
    """Write a group's items in `folder`, and in `record` what the page and the scorecard need of them."""
    sheet = Sheet(folder)
    if group["missing"]:
        for item in group["items"]:
            sheet.no_data(item, group["missing"])
    else:
        importlib.import_module(group["module"]).build(sheet, inputs)
    if odd := set(sheet.items) ^ set(group["items"]):
        raise ValueError(f"{group['module']} and paper.yaml disagree about {', '.join(sorted(odd))}")
    write_json(record, sheet.items)
