"""Random generators that do not depend on cores, batching or the order of jobs."""

import hashlib
import json

import numpy as np


def generator(seed: int, *key: str | int) -> np.random.Generator:
    """The generator for one use of `seed`, such as ``generator(1, "tohoku", "bootstrap", 17)``."""
    text = json.dumps([int(seed), *map(str, key)])
    return np.random.default_rng(int.from_bytes(hashlib.sha256(text.encode()).digest()))
