import warnings

import numpy as np
import pytest

import omori
from omori.experiments.truths import Truth

REGION = [141, 144, 37, 40]


@pytest.fixture(scope="session")
def catalog():
    """About 500 simulated earthquakes off Japan, from 2000 to 2003, as `read_catalog` would give them."""
    law = {"A": 0.3, "alpha": 1.1, "p": 1.3, "c": 0.03, "d": 0.004, "q": 1.8, "b_value": 1}
    truth = Truth.of({"days": 1461, "region": REGION, "mu": [[0.01, 0.03]], "min_magnitude": 4, **law})
    events = truth.catalog(np.random.default_rng(0))
    moved = events.assign(
        time=events["time"] + np.timedelta64(10957, "D"), longitude=events["x"], latitude=events["y"]
    )
    return moved[["id", "time", "longitude", "latitude", "depth", "magnitude"]]


@pytest.fixture(scope="session")
def fitted(catalog):
    """The fit of a kind to the first three years, made once."""
    made = {}

    def fit(kind):
        if kind not in made:
            with warnings.catch_warnings(action="ignore"):
                made[kind] = omori.fit(catalog, kind, end="2003-01-01", region=REGION, min_magnitude=4)
        return made[kind]

    return fit
