"""A run that cannot succeed says why. `Project.run` checks that there is no traceback."""

import re

import pytest


def test_the_workflow_passes_snakemakes_lint(project):
    assert "good condition" in project.run("--lint")


def test_jobs_ask_for_memory_and_time_before_their_inputs_exist(project, small):
    """A cluster is sent a group of jobs at that point, and gets no request that is undecided."""
    resources = re.findall(r"resources: .*", project.run("--dry-run", config=small))
    assert sum(bool(re.search(r"mem_mb=\d+", line)) for line in resources) >= 8
    assert not re.search(r"(mem_mb|runtime)=<TBD>", "".join(resources))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"min_magnitdue": 5}, "studies.s.catalog.min_magnitdue: there is no such setting. Did you mean"),
        ({"source": "absent.csv"}, "studies.s.catalog.source: absent.csv does not exist"),
        ({"min_magnitude": 9.5}, "the selection keeps none of the"),
        ({"end": "1970-01-10", "min_magnitude": 4}, "events are too few"),
    ],
)
def test_a_failure_names_its_cause_and_leaves_no_fit(project, quakes, settings, message):
    config = {"studies": {"s": {"catalog": {"source": str(quakes), **settings}}}}
    assert message in project.run("results/s/misd/fit.json", config=config, succeeds=False)
    assert not list(project.results.glob("s/misd/*")) and not list(project.results.rglob(".partial*"))
