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
    section.text(
        "A number is reproduced if ours is within its tolerance, which rests on published numbers alone. "
        "This page lists those that are not. A number that follows from others, as a bias does from a mean, "
        "is compared but not counted. A miss is put down to the data only where there is evidence of that."
    )
    pages = {paper: f"{paper}/report.html" for paper in scores["paper"].unique()}
    section.links(pages | {"Every number, as CSV": "scorecard.csv"})
    section.table(totals(scores, "paper"), "Independent published numbers, by paper.")
    for paper, own in scores.groupby("paper", sort=False):
        section.heading(str(paper))
        section.table(totals(own, "item"), "Independent published numbers, by item.")
        for item, missed in own[own["status"] != "reproduced"].groupby("item", sort=False):
            section.table(_shown(missed), f"{title_of(str(item))}: not reproduced.", digits=4)


def warn_of_cap(section: Section, cap: int | None) -> None:
    if cap is not None:
        section.warning(f"Replicates were capped at {cap:,}. The tolerances are for the published counts.")


def _verdict(scores: pd.DataFrame) -> str:
    """The independent numbers, with those from simulated catalogs and from real ones apart."""
    counted, sentences = scores[scores["independent"]], []
    known = counted[counted["status"] != "no data"]
    for simulated, own in known.groupby("simulated"):
        right = int((own["status"] == "reproduced").sum())
        share = f" ({right / len(own):.0%})" if len(own) >= 20 else ""
        sentences.append(
            f"{'In simulations' if simulated else 'On real data'}, {right:,} of {len(own):,} independent "
            f"published numbers are reproduced{share}."
        )
    if absent := len(counted) - len(known):
        sentences.append(f"There are no data for {absent:,}{' more' * bool(sentences)}.")
    return " ".join(sentences) or "These numbers follow from others, and are not counted."


def _shown(scores: pd.DataFrame) -> pd.DataFrame:
    table = scores[["quantity", "published", "ours", "tolerance", "status", "independent", "note"]]
    plain = ["note"] * (not table["note"].fillna("").any()) + ["independent"] * bool(
        table["independent"].all()
    )
    return table.fillna({"note": ""}).drop(columns=plain).rename(columns=str.capitalize)
