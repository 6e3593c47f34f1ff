"""The `sh` and `python` blocks of the README and the tutorial, run in order as a reader would."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parents[2]
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # the fits warn of their cutoff


def follow(page, options_of_a_study):
    """Run a page's blocks in the current folder. Returns its text, and what its commands printed."""
    text, printed = (ROOT / page).read_text("utf-8"), ""
    omori = f'omori() {{ {shlex.quote(sys.executable)} -m omori.cli "$@"; }}; set -e; '
    options = {"env": os.environ | {"PYTHONPATH": str(ROOT / "workflow/src")}, "timeout": 600}
    for language, code in re.findall(r"^```(sh|python)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        if language == "python":
            exec(code, {})
            continue
        for line in code.splitlines():
            quick = re.sub(r"^(omori \w+\.csv[^#]*)", rf"\1 {options_of_a_study} ", line)
            done = subprocess.run(["bash", "-c", omori + quick], capture_output=True, text=True, **options)
            assert done.returncode == 0, line + done.stdout + done.stderr
            assert "--dry-run" in quick or len((done.stdout + done.stderr).splitlines()) <= 30
            printed += done.stdout
    paths = set(re.findall(r"results/quakes/[\w/]+\.\w+", text))
    missing = [path for path in paths if not (Path(path).is_file() or f"output: {path}" in printed)]
    assert paths and not missing
    return text, printed


def test_the_readme(tmp_path, monkeypatch):
    """Its study is only planned, since tests/workflow/test_installed.py runs that very command."""
    monkeypatch.chdir(tmp_path)
    text, _ = follow("README.md", "--dry-run")
    assert all(f"    {row}" in text for row in Path("quakes.csv").read_text().splitlines(True)[:2])


def test_the_tutorial_and_what_it_says_of_the_results(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, printed = follow("docs/tutorial.md", "--config replicates=4")
    assert re.search(r"```text\n(.*?)```", text, re.DOTALL)[1] in printed
    assert "completeness magnitude, 3.2," in printed and re.search("Verdict: .*the background rate", printed)
    assert 0.01 < pd.read_csv("results/quakes/misd/events.csv")["p_background"].mean() < 0.1
    assert pd.read_csv("results/quakes/mainshocks.csv")["magnitude"].tolist() == [7.1]
    assert len(pd.read_csv("results/quakes/misd/mainshocks.csv")) > 1
    came = len(pd.read_csv("quakes.csv").query("time >= '2019-07-06T09:20' and magnitude >= 3"))
    week = pd.read_csv("results/quakes/aftershocks/forecast.csv").query("window == '1 Week'").iloc[0]
    assert f"lists {came} such" in text and week["low"] <= came <= week["high"]
