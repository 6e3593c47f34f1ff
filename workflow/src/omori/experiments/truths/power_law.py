"""The planar ETAS model of Fox et al. (2016), equations 4 to 6, as a truth."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from omori.catalog.region import Region, make_region
from omori.catalog.window import Window
from omori.estimation.hawkes import Hawkes
from omori.estimation.histogram.model import HistogramModel
from omori.estimation.model import Model
from omori.experiments.truths import Truth
from omori.process.backgrounds.grid import GridBackground
from omori.process.backgrounds.kernel import KernelBackground
from omori.process.magnitudes import GutenbergRichter
from omori.process.triggering.omori import Omori
from omori.process.triggering.power_law import PowerLawTriggering
from omori.support.arrays import Floats
from omori.support.errors import OmoriError


@dataclass(frozen=True)
class PowerLawTruth(Truth):
    triggering: PowerLawTriggering

    @classmethod
    def build(cls, settings: Mapping[str, Any]) -> Self:
        region, lowest = make_region(settings["region"], planar=True), settings["min_magnitude"]
        mu, days = settings["mu"], settings["days"]
        return cls(
            Window.planar(days, region, lowest),
            _smoothed(mu, region, days) if isinstance(mu, Mapping) else _grid(mu, region),
            PowerLawTriggering(
                **{key: settings[key] for key in ("A", "alpha", "p", "c", "d", "q")}, m0=lowest
            ),
            GutenbergRichter(lowest, settings["b_value"]),
        )

    def values(self, model: Model) -> dict[str, Floats]:
        own = self._binned(model) if isinstance(model, HistogramModel) else self._parametric(model)
        return super().values(model) | {name: np.atleast_1d(value) for name, value in own.items()}

    def mean_productivity(self, edges: Floats) -> Floats:
        """The mean of kappa(m) over the events between successive magnitudes. NaN where it is infinite."""
        law, beta = self.triggering, self.magnitudes.b_value * np.log(10)
        excess, rate = np.maximum(edges - law.m0, 0), beta - law.alpha
        with np.errstate(all="ignore"):
            integral = np.diff(excess) if rate == 0 else -np.diff(np.exp(-rate * excess)) / rate
            mean = law.A * beta * integral / -np.diff(np.exp(-beta * excess))
        return np.where(np.isfinite(mean), mean, np.nan)

    def _binned(self, model: HistogramModel) -> dict[str, Any]:
        """Histograms describe the aftershocks that their bins reach, and the end bins of kappa are open."""
        law, layout = self.triggering, model.layout
        values, reach = {}, 1.0
        for name, cdf, edges in (
            ("g", law.lag_cdf, model.reported_lags),
            ("h", law.distance_cdf, layout.distance_edges),
        ):
            if edges is not None:
                mass = np.diff(cdf(edges))
                values[name], reach = mass / mass.sum() / np.diff(edges), reach * mass.sum()
        magnitudes = np.array([law.m0, *layout.magnitude_edges[1:-1], np.inf])
        values["kappa"] = reach * self.mean_productivity(magnitudes)
        values["K"] = values["branching_ratio"] = reach * self.mean_productivity(magnitudes[[0, -1]])
        if model.triggering.trend is not None:
            values |= {"range_growth": 0.0, "productivity_growth": law.alpha}
        if type(grid := model.background) is GridBackground:
            totals = [self.background.integrate(cell) for cell in grid.regions]
            values["mu"] = (totals / np.where(grid.areas > 0, grid.areas, np.nan)).reshape(grid.rates.shape)
        elif layout.distance_edges is None:
            rate = self.background.integrate(model.window.plane)
            values["mu"] = np.full(np.shape(model.parameters["mu"]), rate)
        return values

    def _parametric(self, model: Model) -> dict[str, Any]:
        """In the form that the ETAS family has. Poisson mainshocks are a renewal process with kappa = 1."""
        law, rate = self.triggering, self.background.integrate(model.window.plane)
        fitted = model.triggering if isinstance(model, Hawkes) else None
        a = law.kappa(np.array(fitted.m0 if isinstance(fitted, Omori) else law.m0))
        return dataclasses.asdict(law) | {
            "mu": rate,
            "kappa": 1.0,
            "beta": 1 / rate if rate else np.nan,
            "A": a,
            "K": a * (law.p - 1) * law.c ** (law.p - 1),
            "gamma": 0.0,
            "branching_ratio": self.mean_productivity(np.array([law.m0, np.inf])),
        }


def _grid(rows: list[list[float]], region: Region) -> GridBackground:
    if len({len(row) for row in rows}) > 1:
        raise OmoriError("truth.mu: its rows differ in length.")
    return GridBackground(region, np.array(rows, float)[::-1].T)


def _smoothed(settings: Mapping[str, Any], region: Region, days: float) -> KernelBackground:
    """Gaussians of one width on a catalog's epicentres, whose region is stretched over the truth's."""
    from omori.catalog.reading.read import read_catalog
    from omori.catalog.select import select

    selection = select(read_catalog(settings["catalog"]), settings, "degrees")[0]
    events, old, new = selection.events, selection.window.plane.bounds, region.bounds
    x, y = np.interp(events.x, old[:2], new[:2]), np.interp(events.y, old[2:], new[2:])
    shape = KernelBackground(region, x, y, np.full(len(x), float(settings["bandwidth"])), np.ones(len(x)))
    return shape.scaled(settings["mainshocks"] / days / shape.total)


TRUTH = PowerLawTruth
