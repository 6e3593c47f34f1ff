"""The EarthquakeNPP benchmark of Stockman, Lawson and Werner, through `omori.fit` and `Fit.score`.

    python benchmarks/earthquakenpp.py validation|test KIND [SETTINGS_AS_JSON] [DATASET ...]

Choose forms and settings with `validation`, which fits the training years and scores the validation years.
`test` fits both, scores the test years, and gives the gain over the benchmark's ETAS.
"""

import json
import sys
import time
import warnings
from typing import Any

import numpy as np
from timing import shared

import omori


def datasets() -> dict[str, Any]:
    return dict(json.loads(shared("earthquakenpp/benchmark.json").read_text(encoding="utf-8"))["datasets"])


def run(name: str, facts: dict[str, Any], stage: str, kind: str, settings: dict[str, Any]) -> omori.Fit:
    catalog = omori.read_catalog(shared(f"earthquakenpp/{name}.csv.gz"))
    catalog = catalog[catalog["time"] >= facts["auxiliary_start"]]
    catalog = catalog.assign(magnitude=np.floor(catalog["magnitude"] / 0.1 + 0.5) / 10)  # as its ETAS does
    periods = {"validation": ("validation_start", "test_start"), "test": ("test_start", "test_end")}
    start, end = (facts[key] for key in periods[stage])
    began = time.process_time()
    fit = omori.fit(
        catalog,
        kind,
        start=facts["train_start"],
        end=start,
        region=shared(f"earthquakenpp/{name}.geojson"),
        min_magnitude=facts["mc"],
        history={"days": 100_000},
        **settings,
    )
    seconds, score = time.process_time() - began, fit.score(catalog, start, end)
    gain = f", gain {score['total'] - facts['etas_rescored_over_region']['total']:+.3f}" * (stage == "test")
    print(
        f"{name}, {kind} {settings}: {fit.n_events:,} events in {seconds:.0f} CPU s;",
        f"{score['n_events']:,} scored, temporal {score['temporal']:.3f}, total {score['total']:.3f}{gain}",
        flush=True,
    )
    return fit


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    chosen_stage, chosen_kind, *rest = sys.argv[1:]
    given = json.loads(rest.pop(0)) if rest and rest[0].startswith("{") else {}
    for dataset in rest or datasets():
        run(dataset, datasets()[dataset], chosen_stage, chosen_kind, given)
