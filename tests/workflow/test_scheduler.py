"""The scheduler of a local run."""

import pytest

SNAKEFILE = """
include: {snakefile!r}

rule step:
    output: touch("step-{{n}}")
    shell: "true"

rule steps:
    input: expand("step-{{n}}", n=range(6))

onsuccess:
    import threading
    print("timers:", any(isinstance(each, threading.Timer) for each in threading.enumerate()))
"""


@pytest.mark.parametrize(("options", "timers"), [([], False), (["--max-jobs-per-timespan", "50/2s"], True)])
def test_finished_jobs_leave_timers_only_under_a_limit_of_the_users(new_project, tmp_path, options, timers):
    project = new_project(tmp_path)
    (tmp_path / "Snakefile").write_text(SNAKEFILE.format(snakefile=str(new_project().root / "Snakefile")))
    assert f"timers: {timers}" in project.run("steps", *options)
