"""MISD with a kernel background on large catalogs: scale.py CASE [THREADS]. One case to a process."""

import sys
import warnings
from typing import Any

from simulated import catalog_of
from timing import shared, timed

import omori
from omori.catalog.events import Events
from omori.catalog.prepare import select_frame
from omori.catalog.window import Window
from omori.declustering.clusters import event_table
from omori.models.misd import MODEL
from omori.settings import config

FULL = {"max_lag": "full", "max_distance": "full"}
SIMULATED: dict[str, dict[str, Any]] = {
    "million": {"max_lag": 365.25, "max_distance": "full"},
    "million-near": {"max_lag": 365.25},
}
CASES = ("scedc-m2", "scedc-all", *SIMULATED)


def case(name: str) -> tuple[Events, Window, dict[str, Any]]:
    if name in SIMULATED:
        return *catalog_of(1_000_000), SIMULATED[name]
    catalog = omori.read_catalog(shared("data/scedc-1981-2018.csv.gz"))
    lowest = {"scedc-m2": 2.0, "scedc-all": catalog["magnitude"].min()}[name]
    selection, _ = select_frame(catalog, {"min_magnitude": lowest}, "km")
    return selection.events, selection.window, FULL


def main(name: str, threads: str = "2") -> None:
    events, window, given = case(name)
    settings = config.model_settings("misd", {"background": "kernel", **given})

    def work(events: Events) -> str:
        model = MODEL.fit(events, window, settings)
        event_table(model)
        return f"{model}, {model.summary()['iterations']} iterations"

    work(events[:20_000])  # compiles
    print(timed(name, lambda: work(events), int(threads), repeats=1))


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    if len(sys.argv) < 2 or sys.argv[1] not in CASES:
        sys.exit(f"usage: scale.py {'|'.join(CASES)} [THREADS]")
    main(*sys.argv[1:])
