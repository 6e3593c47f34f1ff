import pandas as pd

from omori.papers.scorecard import published_cells
from omori.settings.papers import FOLDER, item_files, papers, read_yaml


def test_a_dry_run_reaches_every_figure_and_table(project):
    output = project.run("papers", "--dry-run")
    wanted = [file for name, paper in papers().items() for file in item_files(name, list(paper["items"]))]
    assert [file for file in [*wanted, "results/papers/scorecard.csv"] if file not in output] == []
    assert "download_catalog" in output


def test_a_slice_of_fox2016_beside_a_users_experiment(project):
    truth = papers()["fox2016"]["experiments"]["fox2016-coverage"]["truth"]
    config = {"replicates": 2, "experiments": {"mine": {"truth": truth, "estimators": {"misd": {}}}}}
    project.run("all", "results/papers/fox2016/table-S4.csv", config=config)
    assert "The replicates were capped" in (project.results / "experiments/mine/report.html").read_text()
    assert not (project.results / "ridgecrest").exists()
    for block in read_yaml(FOLDER / "fox2016" / "published.yaml"):
        if block["item"] in ("table-S4", "table-S5", "table-S6", "table-S7", "table-S9", "table-S11"):
            ours = pd.read_csv(project.results / f"papers/fox2016/{block['item']}.csv", dtype=str)
            ours = ours.set_index(ours.columns[0]).astype(float)
            for cell in published_cells(block):
                error = abs(ours.loc[cell["row"], cell["column"]] - cell["published"])
                if cell["column"] == "Truth":
                    assert error <= cell["tolerance"], cell
                elif (block["item"], cell["column"]) == ("table-S4", "Avg"):
                    assert error <= 0.25 * cell["published"], cell
