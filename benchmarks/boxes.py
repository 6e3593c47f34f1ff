"""Random pieces of real catalogs, each with the events that came next."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from timing import shared

import omori
from omori.support.seeds import generator

CATALOGS = [
    *("california", "comcat-california-1979-2019", "ncss-1989", "scedc-1981-2018", "geonet-2001-2004"),
    *("new-zealand", "tohoku", "tohoku-jma", "turkey-comcat", "global"),
]


def boxes(seed: int = 1, each: int = 40) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    """`each` is how many come from each catalog."""
    for name in CATALOGS:
        catalog = omori.read_catalog(shared("data") / f"{name}.csv.gz")
        for number in range(each):
            yield box(generator(seed, "box", name, number), catalog, 8 if name == "global" else 1)


def later_score(fit: omori.Fit, fitted: pd.DataFrame, later: pd.DataFrame) -> float:
    """Nats per later event, or NaN if none is in the fit's region and magnitudes."""
    period = fitted.time.max() + pd.Timedelta(seconds=1), later.time.max()
    try:
        return fit.score(pd.concat([fitted, later]), *period)["total"]
    except omori.OmoriError:
        return np.nan


def box(rng: np.random.Generator, catalog: pd.DataFrame, scale: float) -> tuple[pd.DataFrame, pd.DataFrame]:
    """100 to 3,000 rows in a random square and period, and over 20 in the next 30% of that time.

    The square's side is from 0.3 to 10 degrees, times `scale`.
    """
    first, span = catalog.time.min(), catalog.time.max() - catalog.time.min()
    while True:
        half, length = scale * 0.15 * (5 / 0.15) ** rng.random(), span * 0.05 ** rng.random()
        centre = catalog.iloc[rng.integers(len(catalog))]
        east = (catalog.longitude - centre.longitude + 180) % 360 - 180
        away = np.column_stack([east, catalog.latitude - centre.latitude]) / half - rng.uniform(-0.5, 0.5, 2)
        inside = catalog[np.abs(away).max(axis=1) < 1]
        when = (inside.time - first - (span - length) * rng.random()) / length
        fitted, later = inside[(when >= 0) & (when < 1)], inside[(when >= 1) & (when < 1.3)]
        if 100 <= len(fitted) <= 3000 and len(later) > 20:
            return fitted, later
