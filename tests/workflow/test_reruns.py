"""The same results from any number of cores, after a kill, under SLURM, from the cache, and as a module."""

import contextlib
import copy
import json
import os
import re
import resource
import shutil
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

ROOT = Path(__file__).resolve().parents[2]
FIT, BOOTSTRAP = "results/s/misd/fit.json", "results/s/misd/bootstrap.json"


def numbers(project):
    return [(project.folder / name).read_text() for name in (FIT, BOOTSTRAP, "results/s/misd/events.csv")]


def changed(config, section, **settings):
    config = copy.deepcopy(config)
    config["studies"]["s"].setdefault(section, {}).update(settings)
    return config


@pytest.fixture(scope="module")
def unbroken(new_project, small):
    project = new_project()
    project.run(BOOTSTRAP, config=small, cores=2)
    return project


def test_a_changed_setting_reruns_only_what_uses_it(unbroken, small):
    def jobs(config):
        plan = unbroken.run(BOOTSTRAP, "--dry-run", config=config)
        return sorted(re.findall(r"^rule (\w+):", plan, re.MULTILINE))

    assert jobs(changed(small, "bootstrap", replicates=10)) == [*["bootstrap_batch"] * 2, "gather_bootstrap"]
    refitted = jobs(changed(small, "models", misd={"lag_bins": 12}))
    assert refitted == [*["bootstrap_batch"] * 3, "fit_model", "gather_bootstrap"]


@pytest.mark.parametrize(("cores", "threads"), [(2, []), (16, ["4"])])
def test_a_small_fit_leaves_half_of_the_cores_to_other_jobs(unbroken, small, cores, threads):
    plan = unbroken.run(FIT, "--dry-run", config=changed(small, "models", misd={"lag_bins": 12}), cores=cores)
    assert "rule fit_model" in plan and re.findall(r"^ +threads: (\d+)", plan, re.MULTILINE) == threads


def test_editing_one_kind_reruns_only_its_fits(new_project, small, tmp_path):
    for name in ("workflow", "scripts", "profiles", "envs"):
        shutil.copytree(ROOT / name, tmp_path / name)
    for name in ("Snakefile", "config.yaml"):
        shutil.copy(ROOT / name, tmp_path)
    project, kinds = new_project(tmp_path), ["temporal_etas", "temporal_misd"]
    config, fits = (
        changed(small, "models", **{kind: {} for kind in kinds}),
        [f"results/s/{kind}/fit.json" for kind in kinds],
    )
    project.run(*fits, config=config)
    with (tmp_path / "workflow/src/omori/models/temporal_etas.py").open("a") as file:
        file.write("# edited\n")
    plan = project.run(*fits, "--dry-run", config=config)
    assert re.findall(r"^rule (\w+):|model=(\w+)", plan, re.MULTILINE) == [
        ("fit_model", ""),
        ("", "temporal_etas"),
    ]


def test_one_core_killed_and_restarted_gives_the_same_and_repeats_no_batch(unbroken, project, small):
    log = project.folder / "log.txt"
    with log.open("w") as output:
        run = psutil.Popen(project.command(BOOTSTRAP, config=small, cores=1), stdout=output, stderr=output)
    while log.read_text().count("rule bootstrap_batch:") < 2:
        assert run.poll() is None, log.read_text()
        time.sleep(0.05)
    run.suspend()
    for process in [*run.children(recursive=True), run]:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.kill()
    run.wait()
    finished = min(project.results.glob("s/misd/batches/boot*"), key=lambda path: path.stat().st_mtime)
    written = finished.stat().st_mtime_ns
    assert not (project.folder / BOOTSTRAP).exists()

    project.run("--unlock", config=small)
    project.run(BOOTSTRAP, config=small, cores=1)
    assert numbers(project) == numbers(unbroken) and finished.stat().st_mtime_ns == written


def test_a_write_that_fails_leaves_no_output(unbroken, project, small):
    """A limit on the size of files stands in for a full disk."""
    limit = (unbroken.results / "s/misd/model.npz").stat().st_size - 100
    project.run("results/s/catalog.csv", config=small)
    limited = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))}
    assert "File too large" in project.run(FIT, config=small, succeeds=False, **limited)
    assert not list(project.results.glob("s/misd/*"))


def test_the_cache_shares_a_fit_only_between_equal_inputs(new_project, small, tmp_path):
    options = {"config": small, "env": os.environ | {"SNAKEMAKE_OUTPUT_CACHE": str(tmp_path)}}
    first, second = new_project(), new_project()
    first.run(FIT, "--cache", **options)
    second.run(FIT, "--cache", **options)
    assert (second.folder / FIT).resolve() == (first.folder / FIT).resolve()

    # The same recipe with other bytes, as when an agency revises its catalog.
    catalog = second.results / "s/catalog.csv"
    catalog.write_text("".join(catalog.read_text().splitlines(keepends=True)[:-1]))
    second.run(FIT, "--cache", **options)
    counts = [json.loads((each.folder / FIT).read_text())["n_events"] for each in (first, second)]
    assert counts[1] == counts[0] - 1


def test_as_a_module_of_another_workflow(unbroken, small, tmp_path):
    (tmp_path / "Snakefile").write_text(
        f"module quakes:\n    snakefile: {str(ROOT / 'Snakefile')!r}\n    config: {small!r}\n"
        "    prefix: 'hawkes'\n\nuse rule * from quakes as quakes_*\n"
    )
    command = [sys.executable, "-m", "snakemake", "--cores", "2"]
    for arguments in [f"hawkes/{FIT}"], ["quakes_all", "--dry-run"]:
        done = subprocess.run(
            [*command, *arguments], cwd=tmp_path, capture_output=True, text=True, timeout=300
        )
        assert done.returncode == 0, done.stdout + done.stderr
    assert (tmp_path / "hawkes" / FIT).read_text() == (unbroken.folder / FIT).read_text()


def test_under_slurm(unbroken, project, small, tmp_path):
    tools = ["unshare", "ip", "munged", "slurmctld", "slurmd", "sbatch"]
    if missing := [tool for tool in tools if not shutil.which(tool)]:
        pytest.skip(f"needs {', '.join(missing)}")
    if os.geteuid() or subprocess.run(["unshare", "--net", "--mount", "true"]).returncode:
        pytest.skip("needs root, to give SLURM its own network and mounts")
    quick = ["--slurm-init-seconds-before-status-checks", "2", "--seconds-between-status-checks", "2"]
    profile = ["--profile", ROOT / "workflow/profiles/slurm", "--retries", "0", *quick]
    command = project.command(BOOTSTRAP, *profile, config=changed(small, "bootstrap", batch=3))
    cluster = [Path(__file__).with_name("slurm.sh"), tmp_path]
    done = subprocess.run([*cluster, *command], capture_output=True, text=True, timeout=400)
    assert done.returncode == 0, done.stdout + done.stderr
    assert (tmp_path / "jobs.txt").read_text().count("JobState=COMPLETED") == 5
    assert numbers(project) == numbers(unbroken)
