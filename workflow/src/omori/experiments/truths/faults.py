"""Mainshocks in uneven patches along thin faults, with aftershock zones that grow with magnitude."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from omori.catalog.region import Region, make_region
from omori.catalog.window import Window
from omori.experiments.truths import Truth
from omori.process.backgrounds.grid import GridBackground
from omori.process.backgrounds.kernel import KernelBackground
from omori.process.magnitudes import GutenbergRichter
from omori.process.triggering.power_law import PowerLawTriggering
from omori.process.triggering.scaled import EtasTriggering
from omori.support.seeds import generator

_PATCHES = 5
_SCATTERED = 0.05  # the share of mainshocks off the faults


@dataclass(frozen=True)
class FaultsTruth(Truth):
    @classmethod
    def build(cls, settings: Mapping[str, Any]) -> Self:
        region, lowest = make_region(settings["region"], planar=True), settings["min_magnitude"]
        places = _faults(region, settings) if settings["faults"] else GridBackground(region, np.ones((1, 1)))
        law = PowerLawTriggering(**{key: settings[key] for key in ("A", "alpha", "p", "c", "d", "q")})
        return cls(
            Window.planar(settings["days"], region, lowest),
            places.scaled(settings["mainshocks"] / settings["days"] / places.total),
            EtasTriggering(law.K, law.c, law.alpha, law.p, lowest, d=law.d, q=law.q, gamma=settings["gamma"]),
            GutenbergRichter(lowest, settings["b_value"], lowest + settings["magnitude_range"]),
        )


def _faults(region: Region, settings: Mapping[str, Any]) -> KernelBackground:
    """Straight faults, 0.4 of the region's shorter side long, with five patches of lognormal strength."""
    rng, count, length = generator(settings["layout"], "faults"), settings["faults"], 0.4 * min(region.sides)
    along = np.linspace(-0.5, 0.5, int(np.clip(length / settings["width"], 2, 2000)))
    x, y = region.sample(rng, count)
    places = (x + 1j * y)[:, None] + length * along * np.exp(1j * rng.uniform(0, np.pi, (count, 1)))
    shape = count, _PATCHES, 1
    distance = (along - rng.uniform(-0.5, 0.5, shape)) / rng.uniform(0.01, 0.06, shape)
    weight = 0.02 + np.sum(rng.lognormal(size=shape) * np.exp(-(distance**2) / 2), axis=1)
    x, y = places.real.ravel(), places.imag.ravel()
    lines = KernelBackground(region, x, y, np.full(len(x), float(settings["width"])), weight.ravel())
    return dataclasses.replace(lines, floor=lines.total * _SCATTERED / (1 - _SCATTERED) / region.area)


TRUTH = FaultsTruth
