"""Random generators that do not depend on cores, batching or the order of jobs."""

import hashlib
import json

import numpy as np

from omori.support.arrays import Floats, Ints


def generator(seed: int, *key: str | int) -> np.random.Generator:
    """The generator for one use of `seed`, such as ``generator(1, "tohoku", "bootstrap", 17)``."""
    text = json.dumps([int(seed), *map(str, key)])
    return np.random.default_rng(int.from_bytes(hashlib.sha256(text.encode()).digest()))


def chosen(rng: np.random.Generator, weights: Floats, n: int) -> Ints:
    """`n` indices, drawn in proportion to their weights. As `rng.choice`, but it checks only their sum."""
    running = weights.cumsum()
    if not 0 < running[-1] < np.inf:
        raise ValueError(f"weights that add up to {running[-1]} give no probabilities")
    return (running / running[-1]).searchsorted(rng.random(n), "right")
