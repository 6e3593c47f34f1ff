"""The wheel, installed outside the checkout, as a newcomer uses it. Edits to that copy show what reruns."""

import contextlib
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml

import omori
from omori.cli.command import snakemake_arguments
from omori.settings import config

ROOT = Path(__file__).resolve().parents[2]
STUDY = "results/my_b_quakes"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "--target", folder, ROOT], check=True, capture_output=True)
    return folder


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("work")


@pytest.fixture(scope="module")
def command(site, folder):
    def command(*arguments):
        options = {"cwd": folder, "env": os.environ | {"PYTHONPATH": str(site)}, "timeout": 600}
        done = subprocess.run([site / "bin/omori", *arguments], capture_output=True, text=True, **options)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout + done.stderr

    return command


@pytest.fixture(scope="module")
def built(command, quakes):
    """The run, and a function that lists the rules that a second one would start."""
    arguments = quakes, "--config", "replicates=4"
    said = command(*arguments)
    assert f"{STUDY}/report.html" in said.rpartition("Report: ")[2]
    assert "events are background" in said and len(said.splitlines()) <= 30
    return lambda: set(re.findall(r"^(?:local)?rule (\w+):", command(*arguments, "--dry-run"), re.MULTILINE))


@contextlib.contextmanager
def edited(path):
    text = path.read_text()
    path.write_text(text + "# edited\n")
    yield
    path.write_text(text)


def test_a_file_alone_gives_the_promised_outputs(built, folder, quakes):
    study = folder / STUDY
    catalog, events = pd.read_csv(study / "catalog.csv"), pd.read_csv(study / "misd/events.csv")
    fit = json.loads((study / "misd/fit.json").read_text())
    assert list(catalog) == ["id", "time", "longitude", "latitude", "depth", "magnitude"]
    added = ["p_background", "parent_id", "p_parent", "cluster", "generation", "mainshock"]
    assert list(events) == [*catalog, *added]
    assert fit["n_events"] == len(events) and fit["n_background"] == pytest.approx(events.p_background.sum())
    assert fit["format_version"] == 1 and fit["converged"] and 0 < fit["branching_ratio"] < 1
    assert json.loads((study / "misd/bootstrap.json").read_text())["capped"]
    with pytest.warns(UserWarning, match="completeness"):
        assert omori.fit(omori.read_catalog(quakes)).n_background == pytest.approx(fit["n_background"])


def test_the_report_stands_alone_and_text_stays_text(built, folder):
    page = (folder / STUDY / "report.html").read_text(encoding="utf-8")
    assert "my &lt;b quakes.csv" in page and "<b quakes" not in page and "<script>" not in page
    assert all(source.startswith("data:") for source in re.findall(r'src="([^"]{5})', page))
    assert page.count("<img") >= 6 and not re.search(r">[^<]*\bnan\b", page, re.IGNORECASE)
    assert (folder / STUDY / "catalog.csv").read_text().splitlines()[1].startswith("'=")


def test_only_what_uses_an_edited_file_reruns(built, site):
    assert built() == set()
    with edited(site / "omori/plots/misd.py"):
        rules = built()
        assert "describe_model" in rules and not rules & {"fit_model", "bootstrap_batch"}
    with edited(site / "omori/kernels/pairs.py"):
        rules = built()
        assert {"fit_model", "bootstrap_batch"} <= rules and "prepare_catalog" not in rules


def test_snakemakes_own_report(built, command, folder, quakes):
    command(quakes, "--config", "replicates=4", "--report", "all.html")
    assert "fit_model" in (folder / "all.html").read_text(encoding="utf-8")


def test_the_template_is_valid_with_every_setting_uncommented(command):
    assert "omori quakes.csv" in command("--help")
    text = re.sub(r"^( +)# (?=\w+: )", r"\1", command("--template"), flags=re.MULTILINE)
    assert len(config.resolve(yaml.safe_load(text))["studies"]["my_study"]["models"]) == 4


def test_words_become_snakemakes_arguments(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my.yaml").touch()
    arguments = snakemake_arguments(["my.yaml", "papers", "--profile", "slurm"])
    assert arguments[0] == "papers" and arguments[-2:] == ["--configfile", str(tmp_path / "my.yaml")]
    assert Path(arguments[arguments.index("--profile") + 1], "config.yaml").is_file()
    with pytest.raises(omori.OmoriError, match=r"there is no file quakes\.csv"):
        snakemake_arguments(["quakes.csv"])
