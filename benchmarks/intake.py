"""Reading and cleaning: `speed` on SCEDC, `scale` on 5 million rows, and the accuracy of `completeness`."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
from scipy.stats import norm
from timing import shared, timed

from omori.catalog.clean import clean
from omori.catalog.completeness import b_value, completeness_magnitude
from omori.catalog.prepare import prepare
from omori.catalog.reading.options import Options
from omori.catalog.reading.read import read_rows


def speed() -> None:
    path = shared("data/scedc-1981-2018.csv.gz")
    cleaned = timed("Read and clean SCEDC", lambda: clean(read_rows(path, Options()).rows))
    print(cleaned.steps.to_string(index=False))


def scale(n: int = 5_000_000, block: int = 100_000) -> None:
    rng = np.random.default_rng(1)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.csv")
        with path.open("wb") as file:
            for first in range(0, n, block):
                columns = {
                    "id": np.arange(first, first + block),
                    "time": rng.integers(0, 16 * 10**11, block).astype("datetime64[ms]"),
                    "longitude": rng.uniform(-125, -114, block).round(4),
                    "latitude": rng.uniform(32, 42, block).round(4),
                    "depth": rng.uniform(0, 20, block).round(2),
                    "mag": rng.exponential(0.43, block).round(2),
                }
                pyarrow.csv.write_csv(
                    pa.table(columns), file, pyarrow.csv.WriteOptions(include_header=not first)
                )
        label = f"Read, clean and select {n:,} rows ({path.stat().st_size / 1e6:.0f} MB)"
        timed(label, lambda: prepare(read_rows(path, Options()), {}, "km"), repeats=1)


def completeness(catalogs: int = 500) -> None:
    """b = 1. Detection is either a cut at magnitude 2, or a normal law of mean 2 and some spread."""
    rng = np.random.default_rng(1)
    print("spread  events  bin   estimate (5%, 50%, 95%)  detected there  mean b  b within 1.96 errors of 1")
    for spread in (0.0, 0.15, 0.3):
        for n in (300, 10_000):
            for width in (0.1, 0.0):
                estimates, fits = [], []
                for _ in range(catalogs):
                    lowest = 2 - 4 * spread - width / 2
                    m = lowest + rng.exponential(np.log10(np.e), int(1.5 * n * 10 ** (4 * spread)))
                    m = m[m >= 2 - width / 2 + spread * rng.standard_normal(len(m))][:n]
                    m = np.round(m / width) * width if width else m
                    estimate = completeness_magnitude(m)
                    assert estimate is not None
                    estimates.append(estimate)
                    fits.append(b_value(m, estimate))
                b, error = np.transpose([(fit.b, fit.standard_error) for fit in fits if fit])
                low, median, high = np.quantile(estimates, [0.05, 0.5, 0.95])
                detected = norm.cdf(median, 2 - width / 2, spread) if spread else 1.0
                print(
                    f"{spread:6.2f} {n:7d} {width:4.1f} {low:.2f} {median:.2f} {high:.2f} {detected:20.0%}"
                    f"{b.mean():8.3f} {np.mean(abs(b - 1) < 1.96 * error):6.0%}"
                )


if __name__ == "__main__":
    for name in sys.argv[1:] or ["speed"]:
        {"speed": speed, "scale": scale, "completeness": completeness}[name]()
