"""The RETAS model of Stindl and Chen (2022) as a truth."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from omori.catalog.region import make_region
from omori.catalog.window import Window
from omori.estimation.model import Model
from omori.experiments.truths.power_law import PowerLawTruth
from omori.models.retas.process import Process
from omori.process.backgrounds.base import Map
from omori.process.backgrounds.grid import GridBackground
from omori.process.backgrounds.kernel import KernelBackground
from omori.process.magnitudes import GutenbergRichter
from omori.process.simulator import Cascade
from omori.support.errors import OmoriError


@dataclass(frozen=True)
class RetasTruth(PowerLawTruth):
    """It shares the power law's productivity and Omori decay, and so the true values of their estimates."""

    triggering: Any
    process: Process

    @classmethod
    def build(cls, settings: Mapping[str, Any]) -> Self:
        region, lowest = make_region(settings["region"], planar=True), settings["min_magnitude"]
        places: Map = GridBackground(region, np.ones((1, 1)))
        if "mainshock_variances" in settings:
            x, y = np.reshape(region.bounds, (2, 2)).mean(axis=1, keepdims=True)
            variances = np.diag(np.array(settings["mainshock_variances"], float))
            places = KernelBackground(region, x, y, np.ones(1), np.ones(1), 0.0, variances)
            if places.total < 1e-3:
                raise OmoriError(
                    "truth.mainshock_variances: they dwarf the region. Leave them out, for uniform places."
                )
        process = Process.of(settings, places, region, lowest, settings["renewal"] == "weibull")
        window = Window.planar(settings["days"], region, lowest)
        magnitudes = GutenbergRichter(lowest, settings["b_value"])
        return cls(window, process.mean_background, process.triggering, magnitudes, process)

    def cascade(self) -> Cascade:
        return self.process.cascade(self.magnitudes, np.zeros(1), np.ones(1))

    def _parametric(self, model: Model) -> dict[str, Any]:
        """kappa and beta are true values only for a fit with this law of waits, and in the whole region."""
        values, renewal = super()._parametric(model), self.process.renewal
        del values["kappa"], values["beta"]
        same_law = model.settings.get("renewal") == ("weibull" if renewal.weibull else "gamma")
        if (same_law or renewal.kappa == 1) and model.window.plane.bounds == self.window.plane.bounds:
            values |= {"kappa": renewal.kappa, "beta": renewal.beta}
        return values


TRUTH = RetasTruth
