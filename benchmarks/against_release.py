"""The checkout against the first release, in one run: against_release.py [CASE ...]

Without a name it runs every case but `million` and `papers`. Each side runs in a process of its own, through
the public interface, with the defaults that it has unless the case says otherwise. A case is a fit, after a
smaller one that compiles its kernels, or a whole run of the workflow. `growth` is the checkout's alone: the
time for 200,000 events over that for 20,000, with the sizes in turn, so that both meet the same noise.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
import yaml
from simulated import catalog_of
from timing import shared

import omori
from omori.catalog.prepare import clean_frame

RELEASE = "47632ec"
ROOT = Path(__file__).resolve().parents[1]
FIT = """
import json, sys, time, warnings
import omori, pandas
warnings.simplefilter("ignore")
catalog, settings = pandas.read_parquet(sys.argv[1]), json.loads(sys.argv[2])
omori.fit(catalog[:6500], **settings)
times = []
while sum(times) < 3 or (len(times) < 2 and times[0] < 10):
    began = time.perf_counter()
    omori.fit(catalog, **settings)
    times.append(time.perf_counter() - began)
print(min(times))
"""
GROWTH = """
import json, sys, time, warnings
import omori, pandas
warnings.simplefilter("ignore")
(small, large), settings = map(pandas.read_parquet, sys.argv[1:3]), json.loads(sys.argv[3])
def mean_time(catalog, count):
    began = time.perf_counter()
    for _ in range(count):
        omori.fit(catalog, **settings)
    return (time.perf_counter() - began) / count
mean_time(small, 1)
rounds = [(mean_time(small, 3), mean_time(large, 1), mean_time(small, 3)) for _ in range(3)]
before, at_large, after = map(sum, zip(*rounds))
print(2 * at_large / (before + after))
"""


class Fit(NamedTuple):
    catalog: int | str
    """A number of simulated events, or a real catalog."""
    settings: dict[str, Any]
    cores: int = 2
    in_release: bool = True
    """False where the release's quadratic time would take from ten minutes to days."""


SIMULATED = {"region": [0, 400, 0, 600], "min_magnitude": 0}
FOX = {"projection": "degrees", "edge_correction": False, "region": [141, 145, 36, 42], "min_magnitude": 4}
BINS = {"lag_bins": 25, "distance_bins": 25, "magnitude_bins": 8, "background": "kernel"}
KINDS = ("misd", "etas", "retas", "hybrid_kernel", "temporal_etas", "temporal_misd", "analytic")
QUADRATIC = ("etas", "retas", "hybrid_kernel")
FITS = {
    "misd-jma": Fit("jma", {"kind": "misd", **FOX, **BINS}, 1),
    "etas-one-core": Fit(20_000, {"kind": "etas", **SIMULATED}, 1),
    **{f"{kind}-20000": Fit(20_000, {"kind": kind, **SIMULATED}) for kind in KINDS},
    **{
        f"{kind}-200000": Fit(200_000, {"kind": kind, **SIMULATED}, 2, kind not in QUADRATIC)
        for kind in KINDS
    },
    "misd-scedc": Fit("scedc", {"kind": "misd", "min_magnitude": -2, "start": "1981-01-01"}),
    "million": Fit(1_000_000, {"kind": "etas", **SIMULATED}, 2, False),
}
RUNS = ("tohoku", "examples", "papers")
CASES = (*FITS, "growth", *RUNS)


def catalog(name: int | str) -> pd.DataFrame:
    if isinstance(name, int):
        events, window = catalog_of(name)
        return window.frame(events)
    if name == "scedc":
        return clean_frame(omori.read_catalog(shared("data/scedc-1981-2018.csv.gz")))
    rows = pd.read_csv(shared("reference/tohoku_jma_1926_1995.csv"), nrows=4333)
    times = pd.Timestamp("1926-01-01", tz="UTC") + pd.to_timedelta(rows["t_days"], "D")
    return pd.DataFrame(
        {"time": times, "longitude": rows["lon"], "latitude": rows["lat"], "magnitude": rows["mag"]}
    )


def measured(command: list[Any], root: Path, cores: int, **variables: Any) -> tuple[str, float, float]:
    """What a command printed, its seconds, and the peak GB of its largest process."""
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    env: Any = os.environ | {
        "PYTHONPATH": root / "workflow" / "src",
        "OPENBLAS_NUM_THREADS": "1",
        **variables,
    }
    began = time.perf_counter()
    with tempfile.TemporaryFile("w+") as said, tempfile.TemporaryFile("w+") as errors:
        child = subprocess.Popen(
            [sys.executable, *command],
            env=env,
            stdout=said,
            stderr=errors,
            preexec_fn=lambda: os.sched_setaffinity(0, allowed),
        )
        _, status, usage = os.wait4(child.pid, 0)
        said.seek(0)
        errors.seek(0)
        if status:
            sys.exit(errors.read()[-2000:])
        return said.read(), time.perf_counter() - began, usage.ru_maxrss / 1e6


def stored(name: int | str, scratch: Path) -> Path:
    if not (file := scratch / f"{name}.parquet").exists():
        catalog(name).to_parquet(file)
    return file


def time_fit(case: Fit, root: Path, scratch: Path) -> tuple[float, float]:
    command = ["-c", FIT, stored(case.catalog, scratch), json.dumps(case.settings)]
    said, _, gb = measured(command, root, case.cores)
    return float(said), gb


def print_growth(scratch: Path) -> None:
    files = [stored(count, scratch) for count in (20_000, 200_000)]
    for kind in KINDS:
        said = measured(["-c", GROWTH, *files, json.dumps({"kind": kind, **SIMULATED})], ROOT, 2)[0]
        print(f"growth of {kind}: {float(said):.1f} times the time for ten times the events", flush=True)


def time_run(name: str, root: Path, scratch: Path, replicates: int = 200) -> tuple[float, float]:
    """The examples start with no compiled kernel. Tohoku, with its residuals and report, finds them ready."""
    folder = Path(tempfile.mkdtemp(dir=scratch))
    command: list[Any] = ["-m", "snakemake", "--snakefile", root / "Snakefile", "--directory", folder, "-c2"]
    variables = {"NUMBA_CACHE_DIR": folder / "cache"} if name == "examples" else {}
    if name == "papers":
        command += ["papers", "--config", f"data={shared('data')}"]
    if name == "tohoku":
        if replicates > 2:
            time_run(name, root, scratch, 2)
        limits = {"start": "2005-01-05", "end": "2015-01-01", "region": FOX["region"], "min_magnitude": 4}
        study = {"catalog": {"source": str(shared("data/tohoku.csv.gz")), **limits}, "projection": "degrees"}
        study |= {"models": {"misd": {"edge_correction": False}}, "bootstrap": {"replicates": replicates}}
        (folder / "my.yaml").write_text(yaml.safe_dump({"studies": {"tohoku": study}}), encoding="utf-8")
        command += ["--configfile", folder / "my.yaml"]
    return measured(command, root, 2, **variables)[1:]


def main(names: list[str]) -> None:
    if unknown := set(names) - set(CASES):
        sys.exit(f"There is no case {unknown.pop()}. The cases are {', '.join(CASES)}.")
    with tempfile.TemporaryDirectory() as folder:
        scratch, release = Path(folder), Path(folder, "release")
        release.mkdir()
        archive = subprocess.run(
            ["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True
        ).stdout
        subprocess.run(["tar", "-x", "-C", release], input=archive, check=True)
        for name in names:
            if name == "growth":
                print_growth(scratch)
                continue
            sides = {"checkout": ROOT} | (
                {"release": release} if name in RUNS or FITS[name].in_release else {}
            )
            found = {
                side: time_run(name, root, scratch) if name in RUNS else time_fit(FITS[name], root, scratch)
                for side, root in sides.items()
            }
            parts = [f"{side} {seconds:.3g} s, {gb:.2f} GB" for side, (seconds, gb) in found.items()]
            if len(found) > 1:
                parts.append(f"{found['release'][0] / found['checkout'][0]:.2f} times as fast")
            print(f"{name}:", "; ".join(parts), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or [name for name in CASES if name not in ("million", "papers")])
