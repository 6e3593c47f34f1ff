"""Intervals for one sequence, with and without its mainshock: `python benchmarks/sequence_intervals.py`."""

import dataclasses
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from omori.kernels.threads import set_threads
from omori.uncertainty.bootstrap import replicate

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from epidemic import cases


def main(catalogs: int = 200, replicates: int = 19) -> None:
    rows = []
    for number in range(catalogs):
        model = cases.sequence(number)
        for name, intervals in {"free": "percentile", "kept": "adjusted"}.items():
            drawn = replicate(model, 1, str(number), range(replicates), intervals)
            bootstrap = dataclasses.replace(drawn, intervals="adjusted")
            row = {"mainshock": name, "events": model.n_events, "failed": bootstrap.failed / replicates}
            for key in ("mu", "c", "alpha", "p", "q", "gamma"):
                low, high = np.ravel(bootstrap.interval(key))
                row |= {f"covers {key}": low <= cases.SEQUENCE[key] <= high, f"width of {key}": high - low}
            rows.append(row)
    cells = pd.DataFrame(rows).groupby("mainshock")
    print(
        cells.mean().filter(regex="events|failed|covers").join(cells.median().filter(like="width")).round(3).T
    )


if __name__ == "__main__":
    set_threads(1)
    main()
