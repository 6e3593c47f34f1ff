"""Catalogs with great shocks whose aftershocks are all direct, and lie in patches along a fault."""

import numpy as np
import pandas as pd

import omori

START, END, CHILDREN = pd.Timestamp("2000-01-01", tz="UTC"), 1000, 400
REGION = [-2, 1.42, -2, 2]  # its eastern edge cuts the later shock's fault


def sequence(rng, day, longitude, children=CHILDREN):
    """An M 7 at the western end of a fault 0.5 degrees long, on the equator."""
    lags = np.append(0, np.exp(rng.uniform(np.log(1e-3), np.log(100), children)))
    x = np.append(0, rng.choice([0.02, 0.15, 0.25, 0.4, 0.48], children) + rng.normal(0, 0.015, children))
    y, m = np.append(0, rng.normal(0, 0.01, children)), np.append(7, 3 + rng.exponential(0.4, children))
    return np.column_stack([day + lags, longitude + x, y, m])


def catalog(later=CHILDREN):
    """With a sequence on day 300, and another of `later` children 10 days after `END`."""
    rng = np.random.default_rng(0)
    quiet = np.column_stack([rng.uniform(0, 1200, 300), *rng.uniform(-2, 2, (2, 300)), np.full(300, 3.2)])
    t, x, y, m = np.vstack([quiet, sequence(rng, 300, -1), sequence(rng, END + 10, 1, later)]).T
    columns = {"time": START + pd.to_timedelta(t, "D"), "longitude": x, "latitude": y, "magnitude": m}
    table = pd.DataFrame(columns | {"depth": rng.uniform(2, 15, len(t))}).query("longitude < @REGION[1]")
    return table.sort_values("time", ignore_index=True).assign(id=range(len(table)))


def fitted(kind, **settings):
    window = {"start": START, "end": START + pd.Timedelta(days=END), "region": REGION}
    return omori.fit(catalog(), kind, min_magnitude=3, **window, **settings)
