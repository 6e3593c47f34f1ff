"""Each published number beside ours. docs/extending.md gives the format of `published.yaml`."""

import math
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fnmatch import fnmatchcase
from typing import Any

import pandas as pd

COLUMNS = [
    "paper",
    "item",
    "published",
    "ours",
    "tolerance",
    "status",
    "note",
    "quantity",
    "basis",
    "simulated",
    "independent",
]
STATUSES = ["reproduced", "differs", "data differs", "no data"]
_FUNCTIONS = {"sqrt": math.sqrt, "exp": math.exp, "abs": abs, "min": min, "max": max}


def published_cells(block: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """A block's scored numbers. Each tolerance rests on published numbers alone, and allows for rounding."""
    columns, rules = block.get("columns", [""]), block["tolerance"]
    for label, row in block["rows"].items():
        printed = dict(zip(columns, str(row).split(), strict=True))
        numbers = {column: float(text) for column, text in printed.items() if text != "-"}
        for column, value in numbers.items():
            rule = rules.get(column or label) if isinstance(rules, Mapping) else rules
            if rule is None:
                continue
            # The formulas are the project's own, in workflow/papers.
            allowed = eval(str(rule), {"__builtins__": {}, **_FUNCTIONS}, {**numbers, "value": value})
            rounding = 10.0 ** int(Decimal(printed[column]).as_tuple().exponent) / 2
            quantity = ", ".join(filter(None, [str(label), column]))
            yield {
                "row": str(label),
                "column": column,
                "quantity": quantity,
                "published": value,
                "tolerance": allowed + rounding,
                "basis": block["basis"],
                "simulated": block.get("simulated", False),
                "independent": not any(_matches(quantity, pattern) for pattern in block.get("repeats", [])),
            }


def score(
    paper: str, published: Sequence[Mapping[str, Any]], items: Mapping[str, Any], cap: int | None
) -> pd.DataFrame:
    """`items` are the records of the paper's sheets. An item without data has a row even with no numbers."""
    rows = []
    for block in published:
        item = items[block["item"]]
        for cell in published_cells(block):
            ours, status, note = _judged(cell, block, item)
            if cap is not None and status != "no data":
                note = f"{note} Replicates were capped at {cap}.".strip()
            rows.append(cell | {"item": block["item"], "ours": ours, "status": status, "note": note})
    scored = {row["item"] for row in rows}
    rows += [
        {"item": name, "status": "no data", "note": item["missing"], "simulated": False, "independent": True}
        for name, item in items.items()
        if "missing" in item and name not in scored
    ]
    return pd.DataFrame(rows, columns=COLUMNS).assign(paper=paper)


def _judged(
    cell: Mapping[str, Any], block: Mapping[str, Any], item: Mapping[str, Any]
) -> tuple[float, str, str]:
    if "missing" in item:
        return math.nan, "no data", item["missing"]
    ours = item["values"][cell["row"]][cell["column"]]
    ours = math.nan if ours is None else float(ours)
    if abs(ours - cell["published"]) <= cell["tolerance"] * (1 + 1e-9):
        return ours, "reproduced", block.get("note", "")
    for status, key in (("differs", "reasons"), ("data differs", "data_differs")):
        notes = block.get(key, {})
        for pattern, why in (notes if isinstance(notes, Mapping) else {"*": notes}).items():
            if _matches(cell["quantity"], pattern):
                return ours, status, why
    return ours, "differs", "Outside the tolerance, for no known reason."


def _matches(quantity: str, pattern: str) -> bool:
    """Only * is special, since the labels of bins have brackets."""
    return fnmatchcase(quantity, pattern.replace("[", "[[]").replace("?", "[?]"))


def totals(scorecard: pd.DataFrame, by: str) -> pd.DataFrame:
    """How many independent numbers have each status, for each value of a column, simulated and real apart."""
    counted = scorecard[scorecard["independent"]]
    keys = [counted[by], counted["simulated"].map({True: "simulated", False: "real"}).rename("data")]
    counts = {status: (counted["status"] == status).groupby(keys, sort=False).sum() for status in STATUSES}
    return pd.DataFrame(counts).reset_index().rename(columns=str.capitalize)
