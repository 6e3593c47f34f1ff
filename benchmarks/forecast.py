"""10,000 five-year simulations of California with the thesis's settings, smoothed onto the 7,682 cells.

The batches run in two processes, as the workflow's jobs do. The times cover the plan, the simulations, 1,000
written catalogs and the smoothing, but not the fit. `python benchmarks/forecast.py 3.0` fits from magnitude
3.0 in place of the thesis's 3.5.
"""

import multiprocessing
import os
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from california_forecast import CUT, california, date, fit_before, thesis
from timing import peak_gb

from omori.estimation.abilities import Simulates
from omori.estimation.model import Model
from omori.forecast.batches import run_batch
from omori.forecast.gather import gather
from omori.forecast.plan import Plan, make_plan
from omori.forecast.series import Forecast
from omori.kernels.threads import set_threads
from omori.models import load
from omori.settings import schemas

JOBS = 2


def batch(folder: Path, job: int) -> None:
    set_threads(1)
    run_batch(
        load(folder / "model.npz", Simulates), Plan.load(folder / "plan.npz"), job, JOBS, folder / str(job)
    )


def forecast(model: Model, catalog: Any, settings: dict[str, Any]) -> Forecast:
    window = {"start": date(CUT), "end": date(CUT + 5), "grid": "california", "min_magnitude": 3.95}
    plan = make_plan(model, catalog, schemas.check(settings | window, schemas.schema("forecast")), (1,))
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        model.save(folder / "model.npz")
        plan.save(folder / "plan.npz")
        with ProcessPoolExecutor(JOBS, multiprocessing.get_context("spawn")) as pool:
            list(pool.map(batch, [folder] * JOBS, range(JOBS)))
        return gather(model, plan, [folder / str(job) for job in range(JOBS)])


def main() -> None:
    catalog = california()
    set_threads(JOBS)
    for name in ("isotropic", "anisotropic"):
        fit, settings = thesis(name)
        if len(sys.argv) > 1:
            fit["min_magnitude"] = float(sys.argv[1])
        model = fit_before(catalog, CUT, fit)
        forecast(model, catalog, settings | {"simulations": 10})  # compiles
        wall, cpu = time.perf_counter(), sum(os.times()[:4])
        made = forecast(model, catalog, settings)
        wall, cpu = time.perf_counter() - wall, sum(os.times()[:4]) - cpu
        print(
            f"{name}, fitted to {model.n_events:,} events, {made.mask.sum():,} cells: {wall:.3g} s on {JOBS} "
            f"cores, {cpu:.3g} s of CPU, {peak_gb(resource.RUSAGE_CHILDREN):.2f} GB in a batch",
            flush=True,
        )


if __name__ == "__main__":
    main()
