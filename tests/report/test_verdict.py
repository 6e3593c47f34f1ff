"""The verdict that opens a report."""

import dataclasses

import numpy as np
import pandas as pd
import pytest

import omori
from omori.experiments.truths import Truth
from omori.report import checks, mainshocks, rejections
from omori.report.opening import Check, verdict_of
from omori.report.page import write_page
from omori.report.section import Section
from omori.residuals.outcomes import Outcome
from omori.support.files import read_json
from omori.uncertainty.bootstrap import Bootstrap


def judged(**sections):
    return verdict_of(
        [{"title": title, "checks": [check._asdict() for check in own]} for title, own in sections.items()]
    )


@pytest.fixture(scope="module")
def model():
    law = {"A": 0.3, "alpha": 1.1, "p": 1.3, "c": 0.03, "d": 0.004, "q": 1.8, "b_value": 1}
    truth = Truth.of({"days": 900, "region": [0, 3, 0, 3], "mu": [[0.025]], "min_magnitude": 4, **law})
    return omori.fit(truth.catalog(np.random.default_rng(0)), "temporal_etas", min_magnitude=4).model


def test_the_worst_check_decides_and_names_its_section():
    fine, doubt = Check("the fit", "passed"), Check("completeness", "caution", "Low.", "Raise it.")
    bad = Check("the fit", "failed", "It stopped.", "Go on.")
    assert judged(a=[fine]).grade == "passed" and judged(a=[]) is None
    assert judged(a=[fine, doubt]).grade == "caution"
    verdict = judged(Catalog=[doubt], first=[fine], second=[bad])
    assert verdict.grade == "failed" and "second" in verdict.sentence and "first" not in verdict.sentence
    assert verdict.advice == ["Go on.", "Raise it."] and verdict.passed == []


def test_a_second_model_is_asked_for_only_until_there_is_one(model):
    alone = list(checks.of_model(model, None, None))
    assert any("--model" in advice for advice in judged(a=alone).advice)
    agreed = judged(a=alone, both=[checks.of_agreement({"a": 0.5, "b": 0.55})])
    assert checks.CHOICE in agreed.passed and not any("--model" in advice for advice in agreed.advice)
    assert checks.of_agreement({"a": 0.5, "b": 0.7}).grade == "caution"


def test_a_fit_is_doubted_for_its_warnings_and_failed_for_false_triggering(model):
    def grade(model, bootstrap=None, shuffled=None):
        return judged(a=checks.of_model(model, bootstrap, shuffled)).grade

    def drawn(low, high):
        values = {"n_background": model.n_background * np.linspace(low, high, 50)[:, None]}
        return Bootstrap(model.statistics(), values, np.ones(50, bool), [""] * 50, 50)

    shuffled = {"failure": None, "much": True, "shuffled": "events", "triggered_share": 0.4, "remedy": ""}
    assert grade(model, drawn(0.9, 1.1), shuffled | {"much": False}) == "passed"
    assert grade(model, drawn(1.1, 1.3)) == grade(model.with_warnings(["Odd."])) == "caution"
    assert grade(model, shuffled=shuffled) == grade(dataclasses.replace(model, converged=False)) == "failed"


@pytest.mark.parametrize(("distance", "grade"), [(0.031, "detail"), (0.12, "caution")])
def test_a_rejection_says_what_it_means_and_whether_it_may_be_chance(tmp_path, distance, grade):
    p_values = {"transformed_times": 1e-6, "transformed_gaps": 0.04, "thinned_count": 0.5, "l_function": None}
    with Section("Residuals", tmp_path / "part") as section:
        rejections.describe(section, {name: Outcome(distance, p) for name, p in p_values.items()})
    content = read_json(tmp_path / "part/section.json")
    times, gaps, level = (Check(**fields) for fields in content["checks"])
    assert times.grade == grade and f"{distance:.1%} of the events" in times.meaning and times.advice
    assert gaps.grade == "borderline" and "waits between events" in content["blocks"][0]["text"]
    assert level.grade == "passed" and judged(a=[gaps, level]).grade == "passed"


def test_a_large_event_that_one_method_loses_is_named():
    table = pd.DataFrame({"Its time": ["1992-06-28", "1999-10-16"], "Its magnitude": [7.3, 7.1]})
    kept = pd.DataFrame({"windows": [True, True], "model": [True, False]})
    said = mainshocks._fate_of_largest(table, kept).meaning
    assert "M 7.1 of 1999-10-16 is a mainshock by windows, but not by model" in said
    assert mainshocks._fate_of_largest(table[:1], kept[:1]).grade == "passed"


def test_the_page_opens_with_the_verdict_as_text_and_tells_a_warning_once(tmp_path):
    with Section("<i>Part", tmp_path / "part") as section:
        section.headline("Found <i>this.")
        section.warning("Doubt <i>that.")
        section.warning("Assumed UTC.")
        section.checks([Check("<i>it", "caution", "Doubt <i>that.", "Try `--model misd,etas` <i>.")])
    write_page(tmp_path / "report.html", "Study", [tmp_path / "part"], {}, {})
    page = (tmp_path / "report.html").read_text()
    assert "<i>" not in page and page.count("Doubt &lt;i&gt;that.") == 1
    order = ["Verdict", "Found &lt;", "Doubt &lt;", "<code>--model misd,etas</code>", "Assumed UTC."]
    assert sorted(order, key=page.index) == order
