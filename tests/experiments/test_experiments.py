import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from omori import OmoriError
from omori.catalog.events import HISTORY, OVERFLOW
from omori.experiments import scores
from omori.experiments.results import Results
from omori.experiments.run import run
from omori.experiments.trial import Trial, draw
from omori.experiments.truths import Truth
from omori.models import model_class
from omori.process.triggering.layout import Layout
from omori.report.experiment import describe
from omori.report.section import Section
from omori.settings import config, schemas
from omori.settings.experiments import cases

TRUTH = {"days": 2000, "region": [0, 4, 0, 6], "mu": [[0.002, 0.008]], "A": 0.3, "alpha": 0.8}
TRUTH |= {"p": 1.4, "c": 0.03, "d": 0.01, "q": 1.8}
MISD = {"kind": "misd", "background": "grid", "grid": [2, 1]}


def design(**settings):
    experiment = {"truth": TRUTH, "estimators": {"misd": MISD}} | settings
    experiment = config.resolve({"experiments": {"mine": experiment}})["experiments"]["mine"]
    return {
        "cases": cases(experiment, "mine"),
        "key": [1, "mine"],
        "bootstrap": experiment["bootstrap"],
        "hook": None,
    }


def trial(number=0, **observed):
    case = design(observed=observed, estimators={"misd": MISD | {"edge_correction": False}})["cases"][0]
    return draw(Truth.of(case["truth"]), case["observed"], [1, "mine"], number)


@pytest.fixture(scope="module")
def results():
    plan = design(grid={"truth.A": [0.2, 0.4]}, bootstrap={"replicates": 5})
    return Results.gather([Results(run(plan, numbers), plan) for numbers in ([0, 1], [2, 3, 4])], False)


def test_a_grid_gives_every_combination_and_a_list_only_its_own():
    grid = {"truth.p": [1.2, 1.3], "estimators.misd.neighbours": ["5", 9]}
    found = [
        (case["truth"]["p"], case["estimators"]["misd"]["neighbours"]) for case in design(grid=grid)["cases"]
    ]
    assert found == [(1.2, 5), (1.2, 9), (1.3, 5), (1.3, 9)]
    listed = design(grid=[{"truth.p": 1.2, "truth.q": 2}, {"observed.history.margin": 1}])["cases"]
    assert [(case["truth"]["q"], case["observed"]["history"]["margin"]) for case in listed] == [
        (2, 0),
        (1.8, 1),
    ]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"grid": {"p": [1.2]}}, "must start with truth."),
        ({"grid": {"truth.p": [0.9]}}, "mine.truth.p: 0.9"),
        ({"grid": {"truth.p.x": [2]}}, "p has no settings"),
        ({"grid": {"truth.p": 1.2}}, "a list of values for each path"),
        ({"grid": {"estimators.etas.q": [2]}}, "which are misd"),
        ({"truth": TRUTH | {"kind": "powerlaw"}}, "Did you mean 'power_law'"),
        ({"observed": {"region": [0, 5, 0, 6]}}, "within the truth's"),
        ({"observed": {"start": 2000}}, "before the truth's last day"),
        ({"observed": {"aftershocks": {"days": 5}}}, "edge_correction: false"),
        ({"estimators": {"hybrid_kernel": {}}, "bootstrap": {"replicates": 9}}, "cannot simulate"),
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(OmoriError, match=re.escape(message)):
        design(**settings)


def test_the_default_target_builds_the_users_experiments_alone():
    theirs = {"experiments": {"mine": {"truth": TRUTH, "estimators": {"misd": {}}}}}
    extra = {"experiments": {"paper": theirs["experiments"]["mine"]}}
    settings = config.resolve(
        {"studies": {"example": {"catalog": {"source": "a.csv"}}}} | theirs, theirs, built_in=extra
    )
    assert (settings["run"], settings["run_experiments"]) == ([], ["mine"])
    assert "paper" in settings["experiments"]


def test_a_smaller_window_is_cut_from_the_same_catalog():
    whole, part = trial(), trial(region=[1, 3, 1, 5], start=500, history={"days": 100, "margin": 0.5})
    x, y, t = whole.events.x, whole.events.y, whole.events.t
    gap = np.hypot(x - x.clip(1, 3), y - y.clip(1, 5))
    rows = np.flatnonzero((gap <= 0.5) & (t >= 400))
    np.testing.assert_array_equal(part.events.t, t[rows] - 500)
    np.testing.assert_array_equal(part.events.role == HISTORY, (gap[rows] > 0) | (t[rows] < 500))
    known = part.parent >= 0
    np.testing.assert_array_equal(rows[part.parent[known]], whole.parent[rows[known]])
    np.testing.assert_array_equal(part.parent == -1, whole.parent[rows] == -1)
    assert not np.isin(whole.parent[rows[part.parent == -2]], rows).any()


def test_wider_margins_only_add_aftershocks():
    narrow, wide = (trial(aftershocks={"days": days, "margin": days / 1e3}) for days in (0, 1e5))
    np.testing.assert_array_equal(narrow.events.t, wide.events.targets.t)
    extra = wide.events.role == OVERFLOW
    assert (wide.events.t[extra] > 2000).any()
    assert (wide.parent[extra] != -1).all()


def test_the_margin_of_aftershocks_has_square_corners():
    box = [1.9, 2.1, 2.9, 3.1]
    every, some = (trial(region=box, aftershocks={"margin": margin}).events for margin in (99, 1.5))
    inside = np.maximum(np.abs(every.x - 2), np.abs(every.y - 3)) <= 1.6
    np.testing.assert_array_equal(some.t, every.t[inside])
    assert np.hypot(some.x - 2, some.y - 3).max() > 1.7


def test_true_histograms_are_those_of_the_simulated_pairs():
    truth = Truth.of(config.truth_settings(TRUTH | {"days": 400_000}))
    drawn = truth.simulate(np.random.default_rng(3), "keep", np.inf)
    layout = Layout(np.array([0, 0.1, 1, 5]), np.array([0, 0.3, 0.8, 1]), np.array([0, 0.1, 0.3]))
    bins = {"lag_bins": layout.lag_edges, "magnitude_bins": layout.magnitude_edges}
    settings = config.model_settings("misd", bins | {"distance_bins": layout.rings, "background": "uniform"})
    true = truth.values(model_class("misd").fit(drawn.events.targets[:200], truth.window, settings))
    child, parent = drawn.events[drawn.parent >= 0], drawn.events[drawn.parent[drawn.parent >= 0]]
    lag, distance = child.t - parent.t, np.hypot(child.x - parent.x, child.y - parent.y)
    near = (lag <= 5) & (distance <= 0.3)
    np.testing.assert_allclose(
        np.histogram(lag[near], layout.lag_edges, density=True)[0], true["g"], rtol=0.05
    )
    np.testing.assert_allclose(
        np.histogram(distance[near], [0, 0.1, 0.3], density=True)[0], true["h"], rtol=0.05
    )
    children, parents = (np.bincount(layout.magnitude_bin(some)) for some in (parent[near], drawn.events))
    np.testing.assert_allclose(children / parents, true["kappa"], rtol=0.05)
    assert np.sum(drawn.generation == 0) == pytest.approx(true["n_background"].item(), rel=0.02)


def test_a_smooth_background_follows_its_catalog(tmp_path):
    times = pd.date_range("2020-01-01", periods=4).strftime("%Y-%m-%dT01:02:03")
    rows = {
        "time": times,
        "longitude": [141, 141, 141, 143],
        "latitude": [37, 37, 37, 39],
        "magnitude": [5, 5, 5, 3],
    }
    pd.DataFrame(rows).to_csv(tmp_path / "a.csv", index=False)
    mu = {"catalog": str(tmp_path / "a.csv"), "region": [140, 144, 36, 40], "min_magnitude": 4}
    truth = Truth.of(config.truth_settings(TRUTH | {"mu": mu | {"bandwidth": 0.1, "mainshocks": 5000}}))
    events = truth.cascade().mainshocks(np.random.default_rng(4), 1, 0.0, truth.window.duration)[0]
    assert len(events) == pytest.approx(5000, rel=0.05)
    assert (events.x.mean(), events.y.mean(), events.x.std()) == pytest.approx((1, 1.5, 0.1), abs=0.01)


def test_auc_is_the_mann_whitney_statistic():
    rng = np.random.default_rng(5)
    score, positive = rng.integers(6, size=300) / 5, rng.random(300) < 0.4
    pairs = stats.mannwhitneyu(score[positive], score[~positive]).statistic
    assert scores.area_under_roc(score, positive) == pytest.approx(pairs / positive.sum() / (~positive).sum())


def test_a_hidden_parent_is_never_found():
    some = trial()
    five = Trial(some.truth, some.window, some.events[:5], np.array([-1, 0, 0, -2, -1]))
    found = scores.classification(five, np.array([1, 0.2, 0.2, 0.2, 0.2]), np.array([-1, 0, 1, 2, -1]))
    assert (found["mainshocks_right"], found["parents_right"]) == (0.8, 0.4)


def test_results_do_not_depend_on_batches_and_survive_storage(results, tmp_path):
    Results(run(results.design, [3]), results.design).save(tmp_path / "a.parquet")
    alone = Results.load(tmp_path / "a.parquet")
    assert alone.design == results.design
    pd.testing.assert_frame_equal(
        alone.table, results.table[results.table["replicate"] == 3].reset_index(drop=True)
    )


def test_the_summary_is_that_of_the_replicates(results):
    columns = ("estimate", "truth", "low_basic", "high_basic")
    estimate, truth, low, high = (results.array("misd", "mu", column, case=1) for column in columns)
    rows = results.summary.query("quantity == 'mu' and `truth.A` == 0.4")
    np.testing.assert_allclose(rows["truth"], [0.002, 0.008])
    np.testing.assert_allclose(rows["mean"], [0.002, 0.008], rtol=0.2)
    np.testing.assert_allclose(rows["bias"], (estimate - truth).mean(axis=0))
    np.testing.assert_allclose(rows["sd"], estimate.std(axis=0, ddof=1))
    np.testing.assert_allclose(rows["rmse"], np.sqrt(((estimate - truth) ** 2).mean(axis=0)))
    np.testing.assert_allclose(rows["coverage_basic"], ((low <= truth) & (truth <= high)).mean(axis=0))
    assert results.array("misd", "auc").min() > 0.9


def test_bins_left_to_the_data_are_the_same_in_every_replicate(results):
    assert np.ptp(results.array("misd", "g", "to"), axis=0).max() == 0


def test_a_parametric_estimator_is_scored_with_its_standard_errors():
    plan = design(estimators={"temporal_etas": {}}, truth=TRUTH | {"days": 10_000, "d": 1e-6})
    summary = (
        Results(run(plan, range(12)), plan).summary.set_index("quantity").loc[["mu", "K", "c", "alpha", "p"]]
    )
    assert (summary["bias"].abs() < summary["sd"] * 1.2).all()
    np.testing.assert_allclose(summary["mean_se"], summary["sd"], rtol=0.7)
    assert summary["coverage_wald"].mean() > 0.8


def test_the_page_draws_each_case(results, tmp_path):
    with Section("Simulation study", tmp_path / "page") as section:
        describe(section, results)
    assert {file.stem for file in (tmp_path / "page").glob("*.png")} == {"estimates", "misd-0", "misd-1"}
    assert "misd, truth.A = 0.4" in (tmp_path / "page" / "section.json").read_text()


def test_failed_fits_are_counted_and_explained(tmp_path):
    bins = {"lag_bins": [0, 1, 9], "distance_bins": [0, 0.2, 1], "magnitude_bins": [0, 9]}
    plan = design(estimators={"misd": MISD | bins}, truth=TRUTH | {"days": 1})
    with Section("Simulation study", tmp_path / "page") as section:
        describe(section, Results(run(plan, range(3)), plan))
    assert "3 of 3 fits failed" in (tmp_path / "page" / "section.json").read_text()


@pytest.mark.parametrize("kind", schemas.kinds())
def test_every_kind_of_model_can_be_an_estimator(kind):
    settings = {"hybrid_kernel": {"kernels": ["G-G"]}, "retas": {"zeta": 4}}.get(kind, {})
    plan = design(estimators={kind: settings})
    summary = Results(run(plan, [0]), plan).summary.set_index("quantity")
    assert summary.loc["auc", "mean"] > 0.7
    assert summary.loc["n_background", "truth"] == pytest.approx(240)
    assert summary.loc["n_background", "mean"] == pytest.approx(240, rel=0.35)
