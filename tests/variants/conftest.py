import numpy as np
import pytest

from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.models import model_class
from omori.process.backgrounds.grid import GridBackground
from omori.process.magnitudes import GutenbergRichter
from omori.process.simulator import Cascade, fixed_mainshocks
from omori.process.triggering.power_law import PowerLawTriggering
from omori.settings import config


@pytest.fixture(scope="session")
def window():
    return Window.planar(1000, Region.box(0, 4, 0, 4), 0.0)


@pytest.fixture(scope="session")
def events(window):
    """About 450 events of an isotropic ETAS model."""
    rng = np.random.default_rng(1)
    mainshocks = GridBackground(window.plane, np.full((1, 1), 0.014)).mainshocks(rng, 1, 0, 1000)[0]
    triggering = PowerLawTriggering(0.33, 1.0, 1.5, 0.1, 0.003, 2.2)
    return (
        Cascade(fixed_mainshocks(mainshocks), triggering, GutenbergRichter(0, 1, 3), window.plane)
        .simulate(rng, 0, 1000)
        .events
    )


@pytest.fixture(scope="session")
def fit(events, window):
    def fit(kind="misd", events=events, window=window, **settings):
        if kind == "misd":
            bins = {"lag_bins": [0, 0.1, 1, 10, 100], "distance_bins": [0, 0.03, 0.1, 0.3, 1]}
            settings = {"background": "uniform", "magnitude_bins": [0, 0.5, 1, 3], **bins, **settings}
        return model_class(kind).fit(events, window, config.model_settings(kind, settings))

    return fit
