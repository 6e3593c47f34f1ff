"""The slice of stindl2022 that runs in process. Snakemake's part is the same for every paper."""

import json

import numpy as np
import pytest
from scipy import stats

import omori
from omori.experiments.results import Results
from omori.experiments.run import run
from omori.experiments.scores import area_under_roc
from omori.experiments.trial import draw
from omori.experiments.truths import Truth
from omori.models.retas.likelihood import NAMES
from omori.papers.scorecard import score
from omori.papers.sheet import Sheet, build
from omori.papers.stindl2022 import labels
from omori.papers.stindl2022.estimates import summary
from omori.settings import config
from omori.settings import papers as paper_settings
from omori.settings.experiments import cases

PAPER = paper_settings.papers()["stindl2022"]
PUBLISHED = paper_settings.read_yaml(paper_settings.FOLDER / "stindl2022" / "published.yaml")


def design(group):
    name = f"stindl2022-{group}"
    experiment = config.resolve({}, built_in=paper_settings.built_in({"": PAPER}))["experiments"][name]
    plan = {"cases": cases(experiment, name), "key": [1, name], "bootstrap": experiment["bootstrap"]}
    return plan | {"hook": PAPER["hooks"][name]}


def scored(group, inputs, folder):
    """Ours beside the published, by quantity. It fails if a published number has no place in our tables."""
    build(PAPER["groups"][group], inputs, folder, folder / "record.json")
    items = json.loads((folder / "record.json").read_text())
    blocks = [block for block in PUBLISHED if block["item"] in items]
    return score("stindl2022", blocks, items, None).set_index(["item", "quantity"])


def simulated(group, folder, days=None):
    plan = design(group)
    for case in plan["cases"] if days else ():
        case["truth"]["days"] = days
    Results(run(plan, [0, 1]), plan).save(folder / "replicates.parquet")
    return scored(group, {"replicates": folder / "replicates.parquet"}, folder)


@pytest.fixture(autouse=True)
def unwritten_figures(monkeypatch):
    """Figures are made, but rendering them would take most of the time."""
    monkeypatch.setattr(Sheet, "figure", lambda sheet, item, made, note="": sheet.values(item, {}))


@pytest.fixture(scope="module")
def fit():
    case = design("declustering")["cases"][2]
    trial = draw(Truth.of(case["truth"]), case["observed"], [1, "test"], 0)
    return trial, labels.fit(trial, "retas", case["estimators"]["retas"])


def test_two_catalogs_are_near_table_1(tmp_path):
    table = simulated("known", tmp_path).loc["table-1"]
    means, spreads = (table[table.index.str.endswith(end)] for end in (", Est", ", SE"))
    assert len(means) == 16
    assert (abs(means["ours"] - means["published"]) < 4 * spreads["published"].to_numpy() / 2**0.5).all()


def test_more_smoothing_gives_fewer_degrees_of_freedom_and_more_aftershocks(tmp_path):
    ours = simulated("smoothing", tmp_path, days=150)["ours"]
    assert ours["text-smoothing"].filter(like="freedom").is_monotonic_decreasing
    assert ours["table-2"].filter(like="A, Est").is_monotonic_increasing


def test_retas_declusters_clustered_mainshocks_better_than_etas(tmp_path):
    ours = simulated("declustering", tmp_path, days=80)["ours"]
    assert ours.notna().all()
    assert ours["table-4", "κ = 0.2, RETAS, Mean"] > ours["table-4", "κ = 0.2, ETAS, Mean"] + 0.1


def test_the_likeliest_label_is_the_largest_of_all_the_probabilities(fit):
    model = fit[1]
    sets = model.p_background, model.p_filtered(as_published=True)
    for p, found in zip(sets, labels.likeliest_labels(model, *sets), strict=True):
        expected = np.column_stack([p, model.parent_probabilities(p).toarray()]).argmax(axis=1) - 1
        assert found.tolist() == expected.tolist()
        assert ((found == -1) & (p < 0.5)).any()


def test_the_roc_curve_encloses_the_auc(fit):
    trial, model = fit
    curve = labels.roc_curve(model.p_background, trial.parent == -1)
    area = area_under_roc(model.p_background, trial.parent == -1)
    assert np.trapezoid(curve, labels.FALSE_POSITIVES) == pytest.approx(area, abs=0.003)


def test_trimming_drops_the_furthest_in_units_of_the_spread():
    scale = np.geomspace(1e-3, 10, 8)
    estimates = scale * np.random.default_rng(0).standard_normal((2001, 8))
    estimates[0], estimates[1, 0] = np.nan, 50 * scale[0]
    table = summary(dict.fromkeys(NAMES, 0), estimates, np.tile(scale, (2001, 1)), trim=0.05)
    variance = stats.chi2.cdf(stats.chi2.ppf(0.95, 8), 10) / 0.95
    assert np.mean((table["SE"] / scale) ** 2) == pytest.approx(variance, abs=0.03)
    assert table["CP"].to_numpy() == pytest.approx(0.96, abs=0.02)


def test_new_zealand_is_within_the_papers_errors(tmp_path, shared):
    study, inputs = PAPER["studies"]["new-zealand"], {}
    catalog = omori.read_catalog(shared / "data/new-zealand.csv.gz")
    selection = {key: value for key, value in study["catalog"].items() if key != "source"}
    for key, name in (("every", "retas"), ("published", "published")):
        inputs[key] = tmp_path / f"{name}.npz"
        omori.fit(catalog, **study["models"][name], **selection, projection="degrees").save(inputs[key])
    table = scored("new_zealand", inputs, tmp_path).loc["table-6"]
    assert set(table["status"].filter(regex=r"^ζ = 0.5, .{1,3}, Est")) == {"reproduced"}
