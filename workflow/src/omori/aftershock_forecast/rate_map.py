"""Where in the zone the aftershocks are expected. The map only shares out the forecast's count."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from omori.aftershock_forecast.outlook import Outlook
from omori.aftershock_forecast.zone import rupture_length
from omori.catalog.events import Events
from omori.catalog.projection import KM_PER_DEGREE, Projection
from omori.support.arrays import Bools, Floats

_CELLS = 100  # on each side
_NEIGHBOURS = 5
_NARROWEST = 1.0  # km
_UNSEEN = 0.05  # of the count is spread evenly, for the places that have yet to stir


@dataclass(frozen=True)
class RateMap:
    """Cells between the edges `longitudes` and `latitudes`. The other arrays have a row for each latitude."""

    longitudes: Floats
    latitudes: Floats
    inside: Bools
    areas: Floats
    """In square km."""
    density: Floats
    """The share of the zone's events in each square km."""

    @classmethod
    def of(cls, outlook: Outlook, days: float) -> "RateMap":
        """A sum of kernels d (r^2 + d^2)^-1.5, weighted by what each event will cause in the next `days`.

        The mainshock's weight moves from its epicentre to its aftershocks as they come, since they outline
        its rupture. There d is the distance to the fifth nearest. Elsewhere it is a third of a rupture
        length.
        """
        sequence, region = outlook.sequence, outlook.sequence.zone.region
        plane = Projection.around("km", region)
        west, east, south, north = region.bounds
        edges = np.linspace(west, east, _CELLS + 1), np.linspace(south, north, _CELLS + 1)
        longitude, latitude = np.meshgrid(*map(_centres, edges))
        inside = region.contains(longitude.ravel(), latitude.ravel()).reshape(longitude.shape)
        areas = KM_PER_DEGREE**2 * np.cos(np.radians(latitude)) * np.prod(region.sides) / _CELLS**2

        def due(which: int, events: Events) -> Floats:
            law = outlook.posterior.likelihood.laws(outlook.posterior.mean)[which]
            return law.strength(events.m) * law.area(
                sequence.elapsed - events.t, sequence.elapsed - events.t + days
            )

        outline, parents = sequence.aftershocks, sequence.parents
        each = due(0, sequence.mainshock)[0] / (len(outline) + _NEIGHBOURS)
        sources = Events.join([sequence.mainshock, parents, outline])
        weights = np.concatenate([[each * _NEIGHBOURS], due(1, parents), np.full(len(outline), each)])
        places, widths = np.column_stack(plane.forward(sources.x, sources.y)), rupture_length(sources.m) / 3
        if len(outline):
            points = places[-len(outline) :]
            apart = KDTree(points).query(points, [_NEIGHBOURS + 1])[0][:, 0]
            widths[-len(outline) :] = np.minimum(apart, widths[0])
        widths = np.maximum(widths, max(_NARROWEST, np.sqrt(areas.max()) / 2))

        x, y = plane.forward(longitude, latitude)
        density = np.zeros(x.shape)
        for (x0, y0), width, weight in zip(places, widths, weights, strict=True):
            squared = (x - x0) ** 2 + (y - y0) ** 2 + width**2
            density += weight * width / (squared * np.sqrt(squared))
        even = _UNSEEN + (1 - _UNSEEN) / (1 + weights.sum() / max(sequence.background * days, 1e-12))
        density = (1 - even) * density / np.sum(density * areas, where=inside) + even / areas[inside].sum()
        return cls(*edges, inside, areas, density)

    def table(self, expected: float) -> pd.DataFrame:
        """The centre of each cell in the zone, and its part of the `expected` count."""
        longitude, latitude = np.meshgrid(_centres(self.longitudes), _centres(self.latitudes))
        columns = {
            "longitude": (longitude + 180) % 360 - 180,
            "latitude": latitude,
            "area": self.areas,
            "expected": expected * self.density * self.areas,
        }
        return pd.DataFrame({name: values[self.inside] for name, values in columns.items()})


def _centres(edges: Floats) -> Floats:
    return (edges[1:] + edges[:-1]) / 2
