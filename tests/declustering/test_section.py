"""The report's section, and the files that go with it."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

import omori
from declustering import dense
from omori.api.declustering import decluster
from omori.catalog.select import select
from omori.declustering.hmtk import write_mainshocks
from omori.report.mainshocks import describe
from omori.report.section import Section

ROOT = Path(__file__).resolve().parents[2]
NOWHERE = {"longitude": np.nan, "latitude": np.nan}


def test_mainshocks_are_written_with_exact_times(tmp_path):
    catalog = dense.clustered(0, 30).assign(mainshock=np.arange(30) % 3 == 0)
    catalog.loc[0, "time"] = pd.Timestamp("1356-10-18T21:59:59.999999", tz="UTC")
    write_mainshocks(path := tmp_path / "mainshocks.csv", catalog)
    header, first = path.read_text().splitlines()[:2]
    assert header == "eventID,year,month,day,hour,minute,second,longitude,latitude,depth,magnitude"
    assert first.startswith("0,1356,10,18,21,59,59.999999,")
    back = omori.read_catalog(path)
    assert list(back["time"]) == list(catalog["time"][::3]) and list(back["id"]) == list(catalog["id"][::3])


@pytest.mark.parametrize(
    ("count", "change", "sentence"),
    [
        (60, {"magnitude": np.nan}, "gardner_knopoff is left out: it needs magnitudes"),
        (20, {**NOWHERE, "magnitude": 4.0}, "no nearest-neighbour diagram: it needs places"),
        (2, {}, "Not tested, with fewer than 20 mainshocks: gardner_knopoff, model"),
    ],
)
def test_a_poor_catalog_still_gets_a_section(count, change, sentence, tmp_path):
    selection = select(dense.clustered(0, count).assign(**change), {})[0]
    methods = {"gardner_knopoff": ("gardner_knopoff", {"foreshock_fraction": 1})}
    with Section("Mainshocks", tmp_path / "out") as section:
        describe(section, selection, methods, {"model": np.arange(count) % 2 == 1})
    blocks = json.loads((tmp_path / "out/section.json").read_text())["blocks"]
    assert any(sentence in block.get("text", "") for block in blocks)
    assert (tmp_path / "out/gardner_knopoff").exists() == (not change)


def test_the_workflow_writes_the_mainshocks_of_methods_and_models(tmp_path):
    catalog = dense.clustered(0, 300, centre=(140, 38))
    catalog.to_csv(tmp_path / "quakes.csv", index=False)
    limits = {"min_magnitude": 3, "start": "2001-01-01", "history": {"days": 400}}
    study = {
        "catalog": {"source": "quakes.csv", **limits},
        "models": {"reasenberg": {"kind": "temporal_misd"}},
        "declustering": {"methods": ["reasenberg", {"method": "gruenthal", "foreshock_fraction": 0}]},
    }
    (tmp_path / "my.yaml").write_text(yaml.safe_dump({"studies": {"s": study}}))
    targets = ["results/s/declustering.methods", "results/s/reasenberg/mainshocks.csv"]
    options = ["--snakefile", ROOT / "Snakefile", "--cores", "1", "--configfile", "my.yaml"]
    command = [sys.executable, "-m", "snakemake", *targets, *options]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr

    results, counts = tmp_path / "results/s", []
    for folder in "declustering.methods/reasenberg", "declustering.methods/gruenthal", "reasenberg":
        events, mainshocks = (
            pd.read_csv(results / folder / name) for name in ("events.csv", "mainshocks.csv")
        )
        assert list(mainshocks["eventID"]) == list(events["id"][events["mainshock"]])
        counts.append(len(mainshocks))
    assert counts[1] == decluster(catalog, "gruenthal", foreshock_fraction=0, **limits)["mainshock"].sum()
    finding = json.loads((results / "declustering.methods/section.json").read_text())["findings"][0]
    assert "{} by reasenberg, {} by gruenthal, {} by reasenberg (model)".format(*counts) in finding
