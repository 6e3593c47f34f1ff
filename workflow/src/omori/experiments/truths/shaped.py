"""Aftershock zones with a direction, or with a law for each class of parent: Gordon (2017), section 2.2.3."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from omori.catalog.events import Events
from omori.estimation.model import Model
from omori.experiments.truths import Truth
from omori.experiments.truths.power_law import PowerLawTruth
from omori.process.triggering.omori import NormalisedOmori
from omori.support.arrays import Floats, Ints
from omori.support.errors import OmoriError

_STEPS = 200  # of the midpoint rule, in each direction bin


@dataclass(frozen=True)
class Normal:
    """Offsets with these standard deviations, along and across `angle` degrees from the x axis."""

    along: float
    across: float
    angle: float

    def offsets(self, rng: np.random.Generator, parents: Events) -> tuple[Floats, Floats]:
        offset = rng.normal(0, self.along, len(parents)) + 1j * rng.normal(0, self.across, len(parents))
        offset *= np.exp(1j * np.radians(self.angle))
        return offset.real, offset.imag

    def masses(self, distances: Floats, directions: int) -> Floats:
        """The chance of each distance bin (rows) and equal bin of the angle from the long axis (columns)."""
        angle = (np.arange(directions * _STEPS) + 0.5) * np.pi / 2 / (directions * _STEPS)
        precision = (np.cos(angle) / self.along) ** 2 + (np.sin(angle) / self.across) ** 2
        beyond = np.exp(-np.outer(distances**2, precision) / 2) / precision / (self.along * self.across)
        return -np.diff(beyond, axis=0).reshape(-1, directions, _STEPS).mean(axis=2) / directions


@dataclass(frozen=True)
class ShapedTriggering(NormalisedOmori):
    A: float
    alpha: float
    p: float
    c: float
    m0: float
    laws: Sequence[Any]
    """The law of each class's offsets: `Normal` or `PowerLawTriggering`."""
    split: Mapping[str, float]

    def class_of(self, parents: Events) -> Ints:
        above = parents.m > self.split.get("magnitude", np.inf)
        return (above | (parents.y > self.split.get("y", np.inf))).astype(int)

    def offsets(self, rng: np.random.Generator, parents: Events) -> tuple[Floats, Floats]:
        classes, offsets = self.class_of(parents), np.empty((2, len(parents)))
        for number, law in enumerate(self.laws):
            offsets[:, classes == number] = law.offsets(rng, parents[classes == number])
        return offsets[0], offsets[1]


@dataclass(frozen=True)
class ShapedTruth(PowerLawTruth):
    triggering: Any

    @classmethod
    def build(cls, settings: Mapping[str, Any]) -> Self:
        if (len(settings["offsets"]) == 2) != ("split" in settings):
            raise OmoriError("truth.split goes with two `offsets`, and two need it.")
        plain = super().build({**settings, "d": 1.0, "q": 2.0})
        base = plain.triggering
        laws = [
            dataclasses.replace(base, **law) if "d" in law else Normal(**law) for law in settings["offsets"]
        ]
        shaped = ShapedTriggering(
            base.A, base.alpha, base.p, base.c, base.m0, laws, settings.get("split", {})
        )
        return dataclasses.replace(plain, triggering=shaped)

    def values(self, model: Model) -> dict[str, Floats]:
        """Only the number of mainshocks, as the rest depends on how a model's classes match the true ones."""
        return Truth.values(self, model)


TRUTH = ShapedTruth
