import importlib.util
import json

import pandas as pd
import pytest

from omori.papers.latex import tabular
from omori.papers.pages import describe_paper, describe_scorecard
from omori.papers.scorecard import published_cells, score, totals
from omori.papers.sheet import Sheet, build
from omori.report.page import write_page
from omori.report.section import Section
from omori.settings import config, schemas
from omori.settings import papers as paper_settings
from omori.settings.experiments import cases

PAPERS = paper_settings.papers()
TOY = {
    "title": "Toy",
    "citation": "A toy.",
    "files": {"cases": {"names": ["cases.csv"], "missing": "The cases are not public."}},
    "groups": {"private": {"needs": ["cases"], "inputs": {"cases": "$cases"}}},
    "items": {name: {"group": "private", "caption": "Cases."} for name in ("figure-1", "table-2")},
}
BLOCK = {
    "item": "table-1",
    "basis": "Twice the SE.",
    "columns": ["Est", "SE"],
    "tolerance": {"Est": "2 * SE"},
}


@pytest.mark.parametrize("name", PAPERS)
def test_each_paper_is_well_formed(name):
    schemas.check(
        paper_settings.read_yaml(paper_settings.FOLDER / name / "paper.yaml"), schemas.schema("paper")
    )
    paper = PAPERS[name]
    experiments = config.resolve({}, built_in=paper_settings.built_in({name: paper}))["experiments"]
    assert all(cases(experiment, key) for key, experiment in experiments.items())
    assert {item["group"] for item in paper["items"].values()} == set(paper["groups"])
    modules = [*paper["hooks"].values(), *(group["module"] for group in paper["groups"].values())]
    assert all(map(importlib.util.find_spec, modules))
    for block in paper_settings.read_yaml(paper_settings.FOLDER / name / "published.yaml"):
        assert block["item"] in paper["items"]
        assert min(cell["tolerance"] for cell in published_cells(block)) > 0
        assert isinstance(block.get("data_differs", {}), dict), "evidence names the numbers that it explains"


def test_no_two_papers_share_a_name():
    for part, merged in paper_settings.built_in(PAPERS).items():
        assert len(merged) == sum(len(paper[part]) for paper in PAPERS.values())


def test_statuses_follow_from_the_published_tolerance(tmp_path):
    sheet = Sheet(tmp_path)
    sheet.table(
        "table-1", pd.DataFrame({"Bin": ["(0, 1]", "(1, 2]", "c", "d"], "Est": [1.204, 1.206, 9, None]})
    )
    rows = dict.fromkeys(["(0, 1]", "(1, 2]", "c", "d"], "1.00 0.1")
    block = BLOCK | {"rows": rows, "reasons": {"(1, 2], *": "A misprint."}}
    scores = score("toy", [block], sheet.items, None)
    assert scores["tolerance"].tolist() == pytest.approx([0.205] * 4)
    assert scores["status"].tolist() == ["reproduced", "differs", "differs", "differs"]
    assert scores["note"][1] == "A misprint."
    scores = score("toy", [block | {"data_differs": "Revised."}], sheet.items, 4)
    assert scores["status"].tolist() == ["reproduced", "differs", "data differs", "data differs"]
    assert scores["note"][2] == "Revised. Replicates were capped at 4."


def test_totals_count_independent_numbers_and_blame_the_data_only_where_there_is_evidence(tmp_path):
    sheet = Sheet(tmp_path)
    sheet.table("table-1", pd.DataFrame({"Row": ["a", "b", "c"], "Est": [1, 5, 5], "SE": [0.1, 0.1, 0.1]}))
    block = BLOCK | {"rows": dict.fromkeys("abc", "1.0 0.1"), "tolerance": 0.1, "repeats": ["*, SE"]}
    blocks = [block | {"simulated": True}, block | {"data_differs": {"b, *": "Thinning it gives 1."}}]
    scores = score("toy", blocks, sheet.items, None)
    assert len(scores) == 12 and totals(scores, "paper").to_numpy().tolist() == [
        ["toy", "simulated", 1, 2, 0, 0],
        ["toy", "real", 1, 1, 1, 0],
    ]


def test_a_file_is_found_in_the_data_folder(tmp_path):
    assert paper_settings.complete("toy", TOY, tmp_path)["groups"]["private"]["missing"]
    (tmp_path / "cases.csv").touch()
    group = paper_settings.complete("toy", TOY, tmp_path)["groups"]["private"]
    assert (group["missing"], group["inputs"]) == ("", {"cases": str(tmp_path / "cases.csv")})


def test_items_without_data_are_built_and_say_so(tmp_path):
    paper = paper_settings.complete("toy", TOY)
    build(paper["groups"]["private"], {}, tmp_path, tmp_path / "record.json")
    assert {"figure-1.pdf", "figure-1.png", "table-2.csv", "table-2.tex"} <= {
        file.name for file in tmp_path.iterdir()
    }
    items = json.loads((tmp_path / "record.json").read_text())
    scores = score("toy", [BLOCK | {"item": "table-2", "rows": {"a": "1 1"}}], items, None)
    assert scores[["item", "status"]].to_numpy().tolist() == [["table-2", "no data"], ["figure-1", "no data"]]
    with Section("Toy", tmp_path / "page") as section:
        describe_paper(section, paper, items, scores, tmp_path)
        describe_scorecard(section, scores)
    write_page(tmp_path / "report.html", "Toy", [tmp_path / "page"], {}, {})
    assert "No data. The cases are not public." in (tmp_path / "report.html").read_text()


def test_latex_keeps_text_as_text():
    lines = tabular(pd.DataFrame({"κ_1": [r"[5%, \x)"], "SD": [-3.21e-11]})).splitlines()
    assert lines[0] == r"\begin{tabular}{lr}"
    assert lines[2] == r"$\kappa$\_1 & SD \\"
    assert lines[4] == r"{[}5\%, \textbackslash{}x) & $-3.21 \times 10^{-11}$ \\"
