"""The methods written plainly, with every pair of events, and catalogs to try them on."""

import numpy as np
import pandas as pd

from omori.catalog.select import select
from omori.declustering.shocks import Shocks


def frame(days, longitude, latitude, magnitude, depth=np.nan):
    table = pd.DataFrame({"days": days, "longitude": longitude, "latitude": latitude}, dtype=float)
    table = table.assign(depth=depth, magnitude=magnitude).astype(float).sort_values("days", kind="stable")
    time = pd.Timestamp("2000-01-01", tz="UTC") + pd.to_timedelta(table.pop("days"), "D")
    table = table.assign(time=time.dt.as_unit("us")).reset_index(drop=True)
    return table.assign(id=table.index.astype("str"))


def shocks(catalog):
    return Shocks.of(select(catalog, {})[0])


def clustered(seed, n, coarse=False, centre=(180, 60), span=3000):
    """Sequences astride the antimeridian. If `coarse`, many times, places and magnitudes are tied."""
    rng = np.random.default_rng(seed)
    family = rng.integers(0, 1 + n // 4, n)
    days = rng.uniform(0, span, n)[family] + 10 ** rng.uniform(-2, 1.5, n)
    x, y = rng.uniform(-2, 2, (2, n))[:, family] + rng.normal(0, 0.02, (2, n)) + np.array(centre)[:, None]
    m = 3 + rng.exponential(0.7, n).clip(0, 5)
    if coarse:
        days, x, y, m = days.round(), x.round(1), y.round(1), np.round(2 * m) / 2
    depth = np.where(rng.random(n) < 0.2, np.nan, rng.uniform(0, 5, n))
    return frame(days, (x + 180) % 360 - 180, y, m, depth)


def pairs(catalog):
    """Days from each event (rows) to each other, and km by the haversine formula."""
    time = catalog["time"].dt.tz_localize(None).to_numpy()
    x, y = np.radians(catalog["longitude"].to_numpy() % 360), np.radians(catalog["latitude"].to_numpy())
    h = np.sin((y - y[:, None]) / 2) ** 2 + np.outer(np.cos(y), np.cos(y)) * np.sin((x - x[:, None]) / 2) ** 2
    return (time - time[:, None]) / np.timedelta64(1, "D"), 2 * 6371.227 * np.arcsin(np.sqrt(h))


def windows(catalog, law, fraction):
    (lag, km), m = pairs(catalog), catalog["magnitude"].to_numpy()
    (reach, days), owner = law(m), np.full(len(m), -1)
    for i in sorted(range(len(m)), key=lambda i: -m[i]):
        if owner[i] < 0:
            owner[
                (owner < 0) & (km[i] <= reach[i]) & (lag[i] >= -fraction * days[i]) & (lag[i] <= days[i])
            ] = i
    return owner


def reasenberg(catalog, tau_min, tau_max, probability, xk, rfact, xmeff):
    (lag, km), m, z = pairs(catalog), catalog["magnitude"].to_numpy(), catalog["depth"].to_numpy()
    km, crack = np.hypot(km, np.nan_to_num(z - z[:, None])), 0.011 * 10 ** (0.4 * m)
    big = rows = np.arange(len(m))
    for i in rows:
        excess = max(0, (1 - xk) * m[big[i]] - xmeff)
        tau = np.clip(
            -np.log(1 - probability) * lag[big[i], i] / 10 ** (2 * (excess - 1) / 3), tau_min, tau_max
        )
        near = (km[i] <= rfact * crack[i]) | ((tau > tau_min) & (km[big[i]] <= crack[big[i]]))
        merged = np.isin(big, [big[i], *big[(rows > i) & (lag[i] < tau) & near]])
        big = np.where(merged, rows[merged][m[merged].argmax()], big)
    return big


def log_proximities(catalog, b, df):
    """From each event (rows) to each later one."""
    (lag, km), m = pairs(catalog), catalog["magnitude"].to_numpy()
    half = np.where(km > 0, km, np.inf).min(axis=0) / 2 if km.any() else np.ones(len(m))
    km = np.where(km > 0, km, np.minimum(half, np.median(half)))
    return np.log10(np.where(lag > 0, lag, np.inf) / 365.25) + df * np.log10(km) - b * m[:, None]
