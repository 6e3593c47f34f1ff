"""Clustered catalogs, and ones that are hard for a tree. Benchmarks use them too."""

import numpy as np

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window

DAYS, SIDE = 3000.0, 200.0
WINDOW = Window.planar(DAYS, Region.box(0, SIDE, 0, SIDE), 0.0)
HARD = ("one place", "one instant", "one line", "one sequence")


def clustered(n, hard=None, seed=1):
    """A third of the events are scattered, and each other follows an earlier one, mostly a large one."""
    rng, first = np.random.default_rng(seed), n // 30 if hard == "one sequence" else n // 3
    t, (x, y), m = rng.uniform(0, DAYS, n), rng.uniform(0, SIDE, (2, n)), rng.exponential(1 / 2.3, n)
    if hard == "one sequence":
        t[0], x[0], y[0], m[0] = DAYS / 3, SIDE / 2, SIDE / 2, 10.0
    for rows in np.array_split(np.arange(first, n), 3):
        strength = np.exp(1.3 * m[: rows[0]])
        parent, size = rng.choice(rows[0], len(rows), p=strength / strength.sum()), len(rows)
        t[rows] = (t[parent] + 0.01 * rng.pareto(0.25, size)) % DAYS
        steps = rng.standard_normal((2, size)) / np.sqrt(rng.gamma(1.0, size=size)) * np.exp(0.2 * m[parent])
        x[rows], y[rows] = (x[parent] + steps[0]) % SIDE, (y[parent] + steps[1]) % SIDE
    quarter = rng.random(n) < 0.25
    if hard == "one place":
        x[quarter], y[quarter] = 70.0, 90.0
    if hard == "one instant":
        t[quarter] = DAYS / 2
    if hard == "one line":
        y = x.copy()
    return Events.of(t, x, y, m)[np.argsort(t, kind="stable")]
