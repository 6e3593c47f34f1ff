"""Sequences drawn event by event, in plain numpy, from the model that the forecast assumes."""

import numpy as np
import pandas as pd

ORIGIN = pd.Timestamp("2020-01-01", tz="UTC")


def cascade(rng, t, strength, start, end, K, p, c, b, floor, largest, longest=np.inf):
    """The times and magnitudes of all descendants, from `start` to `end`, of parents of these strengths.

    A rupture beyond the magnitude `longest` puts only part of its aftershocks in the zone.
    """
    times, magnitudes = [np.empty(0)], [np.empty(0)]
    while len(t):
        low, high = (np.maximum(start - t, 0) + c) ** (1 - p), (end - t + c) ** (1 - p)
        parent = np.repeat(np.arange(len(t)), rng.poisson(strength * (high - low) / (1 - p)))
        t = t[parent] + (low[parent] + rng.random(len(parent)) * (high - low)[parent]) ** (1 / (1 - p)) - c
        m = floor - np.log10(1 - rng.random(len(t)) * (1 - 10 ** (-b * (largest - floor)))) / b
        strength = K * 10 ** (b * (m - floor) - 0.69 * np.maximum(m - longest, 0))
        times.append(t)
        magnitudes.append(m)
    t, m = np.concatenate(times), np.concatenate(magnitudes)
    return np.sort(t), m[np.argsort(t)]


def recorded(t, m, blind):
    """Which events had no larger one within the blind time before them."""
    first = np.searchsorted(t, t - blind)
    return np.array([not (m[i:j] > m[j]).any() for j, i in enumerate(first)], bool)


def frame(t, m, longitude=20.0, latitude=40.0, rng=None):
    """A catalog of events `t` days after 2020 began. With `rng`, they scatter by a few km."""
    east, north = (0, 0) if rng is None else rng.normal(0, 0.03, (2, len(t)))
    time = ORIGIN + pd.to_timedelta(np.round(np.asarray(t) * 86_400e6), unit="us")
    columns = {"time": time, "longitude": longitude + east, "latitude": latitude + north, "depth": 10.0}
    return pd.DataFrame({"id": [f"e{day:.9f}" for day in t], **columns, "magnitude": np.asarray(m, float)})


def sequence(rng, magnitude=6.5, days=8.0, a_main=-2.4, a=-2.6, p=1.1, c=0.003, b=1.0, blind=0.0, floor=2.5):
    """A mainshock at day 0 and its aftershocks: times, magnitudes, and which of them were recorded."""
    strength = np.array([10 ** (a_main + magnitude - floor)])
    longest = (np.log10(2 * (10 ** (0.69 * magnitude - 3.22) + 10)) + 3.22) / 0.69
    t, m = cascade(rng, np.zeros(1), strength, 0, days, 10**a, p, c, b, floor, max(8, magnitude + 1), longest)
    t, m = np.append(0, t), np.append(magnitude, m)
    return t, m, recorded(t, m, blind)
