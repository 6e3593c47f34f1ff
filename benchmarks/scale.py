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


def case(name: str) -> tuple[Events, Window, dict[str, Any]]:
    if name == "million":
        return *catalog_of(1_000_000), {"max_lag": 365.25, "max_distance": "full"}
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
    if len(sys.argv) < 2 or sys.argv[1] not in ("scedc-m2", "scedc-all", "million"):
        sys.exit("usage: scale.py scedc-m2|scedc-all|million [THREADS]")
    main(*sys.argv[1:])
