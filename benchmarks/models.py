"""Time and peak memory of one fit of each kind, at three sizes and on one and two threads: models.py OUT.csv

Each case has a process of its own, so that its peak memory is its own.
"""

import itertools
import json
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import pandas as pd
from simulated import catalog_of
from timing import peak_gb

from omori.kernels.threads import set_threads
from omori.models import model_class
from omori.settings import config, schemas
from omori.support.files import write_csv

SIZES = (2_000, 20_000, 200_000)
LIMIT = 300
"""Seconds after which a case is stopped."""
DENSE = "misd, dense"


def fitter(kind: str, n: int) -> Callable[[], Any]:
    events, window = catalog_of(n)
    if kind != DENSE:
        settings = config.model_settings(kind, {})
        return lambda: model_class(kind).fit(events, window, settings)
    sys.path.insert(0, str(schemas.ROOT / "tests" / "misd"))
    import dense

    fast = fitter("misd", n)()
    return lambda: dense.fit(events, window.plane.bounds, window.duration, fast.settings, len(fast.trace))


def measure(kind: str, n: int, threads: int) -> None:
    set_threads(threads)
    fitter(kind, 500)()  # compiles
    fit, start = fitter(kind, n), time.perf_counter()
    fit()
    print(json.dumps({"seconds": round(time.perf_counter() - start, 3), "gb": round(peak_gb(), 2)}))


def run(kind: str, n: int, threads: int) -> dict[str, Any]:
    if kind == DENSE and n > SIZES[0]:
        return {"note": f"not run: one N x N array takes {8e-9 * n**2:.0f} GB, and it keeps about ten"}
    command = [sys.executable, __file__, kind, str(n), str(threads)]
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=LIMIT)
    except subprocess.TimeoutExpired:
        return {"note": f"stopped after {LIMIT} s"}
    return {"note": done.stderr.splitlines()[-1]} if done.returncode else json.loads(done.stdout)


def main(path: str) -> None:
    rows = []
    for kind, threads in [(DENSE, 1), *itertools.product(schemas.kinds(), (1, 2))]:
        for n in SIZES:
            rows.append({"model": kind, "events": n, "threads": threads, **run(kind, n, threads)})
            print(rows[-1], flush=True)
    write_csv(path, pd.DataFrame(rows))


if __name__ == "__main__":
    if len(sys.argv) == 4:
        measure(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
    else:
        main(sys.argv[1])
