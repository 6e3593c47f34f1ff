"""The command as people meet it: what it prints, its flags, and running again after a kill."""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest
import yaml

from omori import OmoriError
from omori.cli import command, flags, workflow
from omori.cli.jobs import Job, Jobs
from omori.settings import config
from omori.support import locks

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def planned(tmp_path, monkeypatch):
    """The options that Snakemake would be given, and the complete settings that it would find."""
    monkeypatch.chdir(tmp_path)

    def planned(*arguments):
        seen = []
        monkeypatch.setattr(workflow, "_snakemake", lambda parser, options: seen.append(options))
        chosen, rest = flags.split([*arguments, "--verbose"])
        with pytest.raises(SystemExit):
            workflow.run(command.snakemake_arguments(rest), chosen)
        given = workflow._settings(seen[0])
        return seen[0], config.resolve(given, given)

    return planned


@pytest.fixture
def omori(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def omori(*arguments):
        monkeypatch.setattr(sys, "argv", ["omori", *map(str, arguments)])
        command.main()
        return capsys.readouterr().out

    return omori


def test_a_killed_run_goes_on_from_a_path_with_a_space_and_a_failure_is_short(quakes, tmp_path):
    (tmp_path / "my env").symlink_to(sys.prefix)
    python = tmp_path / "my env" / Path(sys.executable).relative_to(sys.prefix)
    target = "results/q/catalog.csv"
    start = [python, "-m", "omori.cli", "q.csv", target, "--min-magnitude", "4.5", "--output", "my out"]
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(ROOT / "workflow/src")}}
    shutil.copy(quakes, tmp_path / "q.csv")
    run = subprocess.Popen(start, **options, start_new_session=True)
    while not any(tmp_path.glob("my out/.snakemake/locks/*output*")):
        assert run.poll() is None
        time.sleep(0.02)
    os.killpg(run.pid, signal.SIGKILL)
    run.wait()

    done = subprocess.run(start, **options, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0 and done.stderr.startswith("Reading: done. 1 of 1 jobs"), done.stderr
    assert pd.read_csv(tmp_path / "my out" / target)["magnitude"].min() == 4.5

    (tmp_path / "q.csv").write_text("a,b\nx,y\n")
    done = subprocess.run(start, **options, capture_output=True, text=True, timeout=300)
    error, log = (done.stdout + done.stderr).splitlines()
    assert done.returncode == 1 and error.startswith("Error in q (prepare_catalog): Cannot read")
    assert "Error in rule prepare_catalog" in (tmp_path / log.removeprefix("Log: ")).read_text()


def test_the_locks_of_a_live_run_stay(tmp_path):
    (theirs := tmp_path / ".snakemake" / "locks").mkdir(parents=True)
    locks.mark_alive(tmp_path)
    locks.clear_dead_locks(tmp_path)
    assert theirs.is_dir()


@pytest.mark.parametrize("region", [["-122", "-114", "32", "37.5"], ["-122,-114,32,37.5"]])
def test_flags_become_the_settings_of_a_catalogs_study(planned, region):
    Path("q.csv").touch()
    arguments = [
        "--model",
        "etas,misd",
        "--region",
        *region,
        "q.csv",
        "--start",
        "2000-01-01",
        "--cores",
        "3",
    ]
    options, settings = planned(*arguments, "--min-magnitude", "-0.5", "--config", "replicates=4")
    study = settings["studies"]["q"]
    assert options.cores == 3 and not options.verbose and settings["replicates"] == 4
    assert [model["kind"] for model in study["models"].values()] == ["etas", "misd"]
    wanted = {"region": [-122, -114, 32, 37.5], "start": "2000-01-01", "min_magnitude": -0.5}
    assert wanted.items() <= study["catalog"].items()


def test_flags_replace_a_configs_settings_and_its_paths_survive_another_output_folder(planned):
    Path("q.csv").touch()
    models = {"mine": {"kind": "misd", "neighbours": 9}, "etas": {}}
    study = {"catalog": {"source": "q.csv", "min_magnitude": 3, "end": "2010-01-01"}, "models": models}
    Path("my.yaml").write_text(yaml.safe_dump({"studies": {"s": study}}))
    arguments = ["--model", "mine", "--min-magnitude", "4", "--output", "out", "--config", "data=here"]
    options, settings = planned("my.yaml", *arguments)
    catalog, models = (settings["studies"]["s"][key] for key in ("catalog", "models"))
    assert list(models) == ["mine"] and models["mine"]["neighbours"] == 9
    assert (catalog["min_magnitude"], catalog["end"]) == (4, "2010-01-01")
    paths = catalog["source"], settings["data"], options.directory
    assert [Path(path) for path in paths] == [Path.cwd() / name for name in ("q.csv", "here", "out")]


def test_a_profile_keeps_its_cores(planned):
    assert planned("all", "--profile", "slurm")[0].cores == planned("all", "--profile=slurm")[0].cores == 8
    Path("mine").mkdir()
    Path("mine/config.yaml").write_text("keep-going: true\n")
    assert planned("all", "--profile", "mine")[0].cores == planned("all")[0].cores >= 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["usgs", "--model", "etsa"], "Did you mean 'etas'"),
        (["usgs", "--start", "March"], "--start: 'March' is not a time"),
        (["usgs", "--region", "1", "2"], "--region: 1,2 is neither"),
        (["usgs", "--modle", "etas"], "unrecognized arguments: --modle"),
        (["papers", "--model", "etas"], "need a catalog"),
        (["all", "--configfile=my.yaml"], "`__use_yte__` is not allowed"),
    ],
)
def test_a_mistake_stops_the_run_before_snakemake_starts(planned, arguments, message):
    Path("my.yaml").write_text("__use_yte__: true\nseed: ?open('ran', 'w').write('1')\n")
    with pytest.raises(OmoriError, match=message):
        planned(*arguments)
    assert not Path("ran").exists()


def test_the_time_left_follows_each_rules_own_jobs():
    jobs = Jobs(Path(), cores=2)
    jobs.wanted = {"read": 1, "batch": 5}
    jobs._jobs = {0: Job("read", "", [], [], [], 1, 3), 1: Job("batch", "", [], [], [], 3, 63)}
    assert jobs.seconds_left() == 4 * 60 / 2


def test_check_says_how_a_file_is_read(omori, tmp_path):
    Path("q.csv").write_text(
        "time,lat,lon,mag,note\x1b[2J\n2020-01-01T01:00:00,35,-118,3.5,a\n2020-02-01T02:00:00,36,-117,4.5,b\n"
        "2020-03-01T03:00:00,35.5,-117.5,5,c\n"
    )
    said = omori("check", "q.csv", "--min-magnitude", "4")
    assert (
        "from 'time': 2020-01-01 01:00:00 to 2020-03-01 03:00:00 UTC" in said
        and "from 'mag': 3.5 to 5" in said
    )
    assert "Depth      has no column" in said and "Not used   'note" in said and "\x1b" not in said
    assert "would keep 2 events" in said and os.listdir() == ["q.csv"]


def test_decluster_writes_the_mainshocks(omori):
    Path("q.csv").write_text(
        "id,time,lon,lat,mag\n"
        "fore,2019-07-04 17:33,-117.5,35.71,6.4\nmain,2019-07-06 03:19,-117.6,35.77,7.1\n"
        "far,2019-10-15 05:33,-122.06,37.94,4.5\nsmall,2019-11-15 05:33,-110,30,2\n"
    )
    assert "2 of 3 events are mainshocks" in omori("decluster", "q.csv", "--min-magnitude", "3")
    assert pd.read_csv("results/q/mainshocks.csv")["eventID"].tolist() == ["main", "far"]
    with pytest.raises(SystemExit, match="would overwrite"):
        omori("decluster", "q.csv", "--output", "q.csv")


@pytest.mark.parametrize(
    ("system", "python", "message"),
    [("Darwin x86_64", sys.executable, "This is Darwin x86_64"), ("Linux x86_64", "false", "3.11 to 3.13")],
)
def test_run_checks_the_system_before_it_installs(tmp_path, system, python, message):
    (tmp_path / "envs").mkdir()
    for name in ("run", "pyproject.toml", "envs/requirements.txt"):
        shutil.copy(ROOT / name, tmp_path / name)
    (tmp_path / "uname").write_text(f"#!/bin/sh\necho {system}\n")
    (tmp_path / "uname").chmod(0o755)
    env = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}", "PYTHON": python}
    done = subprocess.run([tmp_path / "run"], env=env, capture_output=True, text=True, timeout=60)
    assert done.returncode == 1 and message in done.stderr and not (tmp_path / ".venv").exists()
