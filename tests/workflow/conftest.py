import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from omori.experiments.truths import Truth

ROOT = Path(__file__).resolve().parents[2]


@dataclass
class Project:
    """A working folder for the workflow."""

    folder: Path
    root: Path = ROOT

    @property
    def results(self):
        return self.folder / "results"

    def command(self, *arguments, config=None, cores=2):
        command = [sys.executable, "-m", "snakemake", *map(str, arguments), "--cores", str(cores)]
        command += ["--snakefile", str(self.root / "Snakefile"), "--directory", str(self.folder)]
        if config is not None:
            (self.folder / "my.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
            command += ["--configfile", str(self.folder / "my.yaml")]
        return command

    def run(self, *arguments, config=None, cores=2, succeeds=True, **options):
        """Run Snakemake, and return all that it printed."""
        command = self.command(*arguments, config=config, cores=cores)
        done = subprocess.run(command, capture_output=True, text=True, timeout=600, **options)
        output = done.stdout + done.stderr
        assert (done.returncode == 0) == succeeds, output
        assert "Traceback" not in output, output
        return output


@pytest.fixture(scope="session")
def new_project(tmp_path_factory):
    return lambda root=ROOT: Project(tmp_path_factory.mktemp("project"), root)


@pytest.fixture
def project(new_project):
    return new_project()


@pytest.fixture(scope="session")
def quakes(tmp_path_factory):
    """A file of about 400 simulated earthquakes off Japan, whose ids a page or a spreadsheet might run."""
    law = {"A": 0.3, "alpha": 1.1, "p": 1.3, "c": 0.03, "d": 0.004, "q": 1.8, "b_value": 1}
    truth = Truth.of({"days": 900, "region": [141, 144, 37, 40], "mu": [[0.025]], "min_magnitude": 4, **law})
    events = truth.catalog(np.random.default_rng(0))
    path = tmp_path_factory.mktemp("data") / "my <b quakes.csv"
    table = {"id": "=<script>" + events["id"], "time": events["time"], "lon": events["x"], "lat": events["y"]}
    pd.DataFrame(table).assign(mag=events["magnitude"].round(1)).to_csv(path, index=False)
    return path


@pytest.fixture(scope="session")
def small(quakes):
    """The config of a quick study of that file."""
    study = {
        "catalog": {"source": str(quakes), "min_magnitude": 4},
        "bootstrap": {"replicates": 6, "batch": 2},
    }
    return {"studies": {"s": study}}
