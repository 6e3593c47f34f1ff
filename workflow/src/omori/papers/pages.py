"""The page of one paper, and that of the scorecard."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from omori.papers.scorecard import totals
from omori.report.section import Section
from omori.settings.papers import ENDINGS

_OPEN_ROWS = 30


def title_of(item: str) -> str:
    kind, _, number = item.partition("-")
    return f"In the text: {number.replace('-', ' ')}" if kind == "text" else f"{kind.capitalize()} {number}"


def describe_paper(
    section: Section, paper: Mapping[str, Any], items: Mapping[str, Any], scores: pd.DataFrame, folder: Path
) -> None:
    """Each item in the paper's order, followed by its published numbers."""
    for paragraph in (paper["citation"], *paper["notes"]):
        section.text(paragraph)
    section.finding(_verdict(scores))
    for name, entry in paper["items"].items():
        item, own = items[name], scores[scores["item"] == name]
        caption = f"{entry['caption']} {item.get('note', '')}".strip()
        section.heading(title_of(name))
        if "missing" in item:
            section.text(f"{caption} No data. {item['missing']}")
            continue
        if "inches" in item:
            section.image(folder / f"{name}.png", item["inches"], caption)
        elif "table" in item:
            table = pd.DataFrame(item["table"])
            section.table(table, caption, digits=item["digits"], folded=len(table) > _OPEN_ROWS)
        else:
            section.text(caption)
        if files := {end[1:].upper(): name + end for end in ENDINGS[name.split("-")[0]]}:
            section.links(files)
        if len(own):
            caption = f"{_verdict(own)} Tolerance: {' '.join(own['basis'].unique())}"
            section.table(_shown(own), caption, folded="table" in item, digits=4)
        elif name.startswith("text"):
            values = {key: row[""] for key, row in item["values"].items()}
            section.table(pd.DataFrame({"Quantity": list(values), "Ours": list(values.values())}), "Ours.")


def describe_scorecard(section: Section, scores: pd.DataFrame) -> None:
    """The totals, and every number that was not reproduced."""
    section.finding(_verdict(scores))
    if len(simulated := scores[scores["simulated"]]):
        section.finding(f"In the simulation tables: {_verdict(simulated)}")
    section.text(
        "A number is reproduced if ours is within its tolerance, which rests on published numbers alone. "
        "This page lists those that are not."
    )
    pages = {paper: f"{paper}/report.html" for paper in scores["paper"].unique()}
    section.links(pages | {"Every number, as CSV": "scorecard.csv"})
    section.table(totals(scores, "paper"), "Published numbers, by paper.")
    for paper, own in scores.groupby("paper", sort=False):
        section.heading(str(paper))
        section.table(totals(own, "item"), "Published numbers, by item.")
        for item, missed in own[own["status"] != "reproduced"].groupby("item", sort=False):
            section.table(_shown(missed), f"{title_of(str(item))}: not reproduced.", digits=4)


def warn_of_cap(section: Section, cap: int | None) -> None:
    if cap is not None:
        section.warning(f"Replicates were capped at {cap:,}. The tolerances are for the published counts.")


def _verdict(scores: pd.DataFrame) -> str:
    known = scores[scores["status"] != "no data"]
    right, absent = int((known["status"] == "reproduced").sum()), len(scores) - len(known)
    share = f" ({right / len(known):.1%})" if len(known) >= 20 else ""
    lacking = f" {absent:,} more have no data." if absent else ""
    return f"{right:,} of {len(known):,} published numbers are reproduced{share}.{lacking}"


def _shown(scores: pd.DataFrame) -> pd.DataFrame:
    table = scores[["quantity", "published", "ours", "tolerance", "status", "note"]].fillna({"note": ""})
    return table.drop(columns=[] if table["note"].any() else ["note"]).rename(columns=str.capitalize)
