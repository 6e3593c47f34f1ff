"""The report on RETAS, on any model's clusters, and on several models together."""

import dataclasses
import json

import numpy as np
import pytest

from omori.catalog.events import HISTORY, Events
from omori.catalog.window import Window
from omori.declustering.clusters import event_table, find_families
from omori.estimation.hawkes import SPACE, TIME
from omori.evaluation import ranking
from omori.models import model_class
from omori.plots import clusters
from omori.report import comparison
from omori.report.clusters import describe_clusters
from omori.report.model import describe
from omori.report.section import Section
from omori.settings import config
from retas import cases

DAYS = 150.0
WINDOW = Window.planar(DAYS, cases.BOX, 0.0)


@pytest.fixture(scope="module")
def events():
    """The first event is a large one of history."""
    history = Events.of([-0.01], 0, 0, 4.5, HISTORY)
    process = cases.Process.of({**cases.VALUES, "kappa": 0.3, "beta": 3.0}, cases.blob(), cases.BOX)
    return (
        process.cascade(cases.MAGNITUDES, np.zeros(1), np.ones(1))
        .simulate(np.random.default_rng(0), 0.0, DAYS, history)
        .events
    )


@pytest.fixture(scope="module")
def fit(events):
    def fitted(kind, **settings):
        return model_class(kind).fit(events, WINDOW, config.model_settings(kind, settings))

    return fitted


def written(folder, write, *arguments):
    with Section("", folder / "section") as section:
        write(section, *arguments)
    return json.loads((folder / "section" / "section.json").read_text())


def blocks(content, kind):
    return [block for block in content["blocks"] if block["type"] == kind]


def test_only_likelihoods_of_one_kind_are_ranked(fit):
    bins = {"lag_bins": 5, "distance_bins": 4, "magnitude_bins": [0, 0.3, 5], "growth": "none"}
    models = {
        "renewal": fit("retas", background="kernel", zeta=2),
        "poisson": fit("retas", background="kernel", zeta=2, renewal="exponential"),
        "flat": fit("retas", background="uniform", spatial_kernel="gaussian"),
        "grid": fit("misd", background="grid", grid=[2, 3], **bins),
        "left-out": fit("misd", background="kernel", **bins),
        "own": fit("misd", background="kernel", edge_correction=False, **bins),
        "time": fit("temporal_etas"),
    }
    groups, apart = ranking.rank(models)
    assert set(apart) == {"own", "time"} and "own kernel" in apart["own"]
    assert list(smoothed := groups["RETAS fits over a kernel background"]) == ["renewal", "poisson"]
    assert smoothed["renewal"].criterion == models["renewal"].aicc
    counts = {"flat": 8, "grid": 6 + 2 + 4 + 3, "left-out": 1 + 2 + 4 + 3}
    aic = {name: 2 * count - 2 * models[name].log_likelihood for name, count in counts.items()}
    assert {name: standing.criterion for name, standing in groups[SPACE].items()} == pytest.approx(aic)
    assert list(groups[SPACE]) == sorted(aic, key=aic.get)

    models = {"time": models["time"], "steps": fit("temporal_misd"), "fine": fit("analytic")}
    groups, apart = ranking.rank(models)
    assert set(groups[TIME]) == {"time", "steps"} and set(apart) == {"fine"}


def test_agreement_counts_events_on_the_same_side(fit, events):
    model = fit("temporal_etas")
    flipped = np.where(np.arange(len(events)) <= 30, 1 - model.p_background, model.p_background)
    table = comparison.agreement({"Model": model, "b": dataclasses.replace(model, p_background=flipped)})
    assert list(table["Model"]) == pytest.approx([100, 100 * (1 - 30 / model.n_events)])


def test_the_section_on_retas_has_the_clusters_of_the_events_table(fit, tmp_path):
    model = fit("retas", background="kernel", zeta=[1, 3])
    content, table = written(tmp_path, describe, model, None, None), event_table(model)
    figures = {block["file"] for block in blocks(content, "figure")}
    assert {"aicc.png", "hazard.png", "probabilities.png", "clusters.png", "families.png"} <= figures
    assert "more clustered than a Poisson process" in content["findings"][-1]
    rows = blocks(content, "table")[-1]["rows"]
    assert [int(row[2]) for row in rows] == list(table["cluster"].value_counts()[: len(rows)])
    for number, _, size, _, generations, *_ in rows:
        members = table[table["cluster"] == int(number)]
        assert (len(members), members["generation"].max()) == (int(size), int(generations))
    assert rows[0][0] == "1" and float(rows[0][5]) == 4.5

    tree = clusters.family_trees(model, find_families(model), {"first": 0}).axes[0]
    links = np.array(tree.collections[0].get_segments())
    assert len(links) == int(rows[0][2])
    assert (links[:, 1, 1] == links[:, 0, 1] + 1).all() and (links[:, 1, 0] > links[:, 0, 0]).all()


def test_a_catalog_without_places_or_clusters_is_described(events, tmp_path):
    times = Events.of(events.targets.t)
    settings = config.model_settings("temporal_etas", {})
    model = model_class("temporal_etas").fit(times, Window.planar(DAYS, None), settings)
    content = written(tmp_path, describe_clusters, model)
    assert [block["file"] for block in blocks(content, "figure")] == ["probabilities.png", "families.png"]
    content = written(
        tmp_path, describe_clusters, dataclasses.replace(model, p_background=np.ones(len(times)))
    )
    assert "no clusters" in blocks(content, "text")[0]["text"]
