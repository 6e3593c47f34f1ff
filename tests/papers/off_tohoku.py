"""Catalogs simulated from Table 3 of Adelfio and Ogata (2010). They stand in for the JMA's."""

import numpy as np

from epidemic import cases
from omori.catalog.events import Events
from omori.catalog.projection import Projection
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.process.magnitudes import GutenbergRichter

REGION = Region((np.array([[141, 36], [145, 36], [145, 42], [141, 42], [141, 36]], float),))
WINDOW = Window("1925-12-31T15:00:00+00:00", 25567.0, REGION, Projection.around("cosine", REGION), 4.5)
K0, D, Q = 0.38156e-4, 0.0010128, 1.59997
TABLE_3 = {"c": 0.023082, "alpha": 1.6124, "p": 1.0426, "d": D, "q": Q}
TABLE_3["K"] = K0 * np.pi / ((Q - 1) * D ** (Q - 1))


def simulated(seed, mu=0.048032, largest=8.1):
    """The background is uniform, at the rate of Table 1. The paper gives no b-value; this takes 0.8."""
    rng = np.random.default_rng(seed)
    seeds = Events.of(np.arange(20.0), *WINDOW.plane.sample(rng, 20), 4.5 + rng.random(20))
    settings = {"spatial_kernel": "elliptical", "background": "uniform", "fixed": TABLE_3 | {"mu": mu}}
    truth = cases.fit("etas", seeds, WINDOW, **settings)
    return truth.simulate(rng, 0.0, WINDOW.duration, None, GutenbergRichter(4.5, 0.8, largest)).events.targets
