"""A catalog across 180 degrees, simulated from a known model, and a fit to its first 1,500 days."""

import numpy as np
import pytest

import omori
from omori.catalog.projection import Projection
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.process.backgrounds.grid import GridBackground
from omori.process.magnitudes import GutenbergRichter
from omori.process.simulator import Cascade, fixed_mainshocks
from omori.process.triggering.power_law import PowerLawTriggering


@pytest.fixture(scope="session")
def quakes():
    region = Region.box(179, 181, -41, -39)
    window = Window("2000-01-01T00:00:00+00:00", 1600.0, region, Projection.around("km", region), 3.0)
    background = GridBackground(window.plane, np.array([[2e-5, 1e-6], [1e-6, 1e-5]]))
    triggering = PowerLawTriggering(0.3, 1.2, 1.3, 0.02, 4.0, 1.8, 3.0)
    rng = np.random.default_rng(1)
    mainshocks = background.mainshocks(rng, 1, 0, 1600)[0]
    events = (
        Cascade(fixed_mainshocks(mainshocks), triggering, GutenbergRichter(2.95, 1.0), window.plane)
        .simulate(rng, 0, 1600)
        .events
    )
    frame = window.frame(events)
    return frame.assign(magnitude=frame["magnitude"].round(1), depth=10.0)


@pytest.fixture(scope="session")
def selection():
    return {"start": "2000-01-01", "end": "2004-02-09", "region": [179, -179, -41, -39], "min_magnitude": 3.0}


@pytest.fixture(scope="session")
def fitted(quakes, selection):
    return omori.fit(quakes, "misd", neighbours=20, **selection).model
