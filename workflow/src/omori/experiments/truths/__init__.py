"""Catalogs drawn from a known model. Each kind of truth is a module here, whose `TRUTH` is its class."""

import dataclasses
import importlib
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from omori.catalog.window import Window
from omori.estimation.model import Model
from omori.process.backgrounds.base import Map
from omori.process.magnitudes import GutenbergRichter
from omori.process.simulator import Cascade, Outside, Simulation
from omori.support.arrays import Floats


@dataclass(frozen=True)
class Truth(ABC):
    """A planar branching model, and the window in which it is seen."""

    window: Window
    background: Map
    """The long-run rate of mainshocks."""
    triggering: Any
    magnitudes: GutenbergRichter

    @staticmethod
    def of(settings: Mapping[str, Any]) -> "Truth":
        """From `truth` settings that have passed their kind's schema."""
        kind = settings.get("kind", "power_law")
        return importlib.import_module(f"omori.experiments.truths.{kind}").TRUTH.build(settings)

    @classmethod
    @abstractmethod
    def build(cls, settings: Mapping[str, Any]) -> Self:
        """What `of` gives for this kind."""

    def cascade(self) -> Cascade:
        return Cascade(self.background.mainshocks, self.triggering, self.magnitudes, self.window.plane)

    def values(self, model: Model) -> dict[str, Floats]:
        """What each of the model's `statistics` estimates, for those that this truth has a value of."""
        window = model.window
        return {"n_background": np.array([self.background.integrate(window.plane) * window.duration])}

    def simulate(self, rng: np.random.Generator, outside: Outside = "hide", days: float = 0.0) -> Simulation:
        """Aftershocks outside the region have children. ``keep`` returns them, to `days` after the end."""
        cascade = dataclasses.replace(self.cascade(), outside=outside, overflow_days=days)
        return cascade.simulate(rng, 0.0, self.window.duration)

    def catalog(self, rng: np.random.Generator) -> pd.DataFrame:
        """A simulation as a catalog, with each event's true `generation` and, if listed, `parent_id`."""
        simulation = self.simulate(rng)
        parent = pd.Series(simulation.parent + 1, dtype="str").where(simulation.parent >= 0)
        return self.window.frame(simulation.events).assign(parent_id=parent, generation=simulation.generation)
