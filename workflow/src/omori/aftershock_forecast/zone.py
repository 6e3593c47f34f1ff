"""The zone in which aftershocks are counted. In this package, events' x and y are longitude and latitude."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from omori.catalog.events import Events
from omori.catalog.projection import KM_PER_DEGREE, Projection
from omori.catalog.region import Region
from omori.support.arrays import Bools, Floats

_LOCATION_ERROR = 10.0  # km


def rupture_length(magnitude: Any) -> Any:
    """In km: 10^(0.69 M - 3.22), the surface length of Wells and Coppersmith (1994)."""
    return 10 ** (0.69 * magnitude - 3.22)


def zone_radius(magnitude: Any) -> Any:
    """In km: one rupture length, as USGS has it, and a margin for errors of location."""
    return np.minimum(rupture_length(magnitude), 2000.0) + _LOCATION_ERROR


def distances(events: Events, longitude: float, latitude: float) -> Floats:
    """Great-circle km from a place to each event. They are 0 in a catalog without places."""
    north, east = np.radians(events.y - latitude), np.radians(events.x - longitude)
    across = np.cos(np.radians(events.y)) * np.cos(np.radians(latitude))
    half_chord = np.sqrt(np.sin(north / 2) ** 2 + across * np.sin(east / 2) ** 2)
    return np.nan_to_num(2 * KM_PER_DEGREE * np.degrees(np.arcsin(np.minimum(half_chord, 1))))


@dataclass(frozen=True)
class Zone:
    """A circle of `radius` km, or the region that was `given`, with the radius of a circle of its area."""

    longitude: float
    latitude: float
    radius: float
    given: Region | None = None

    @classmethod
    def around(cls, mainshock: Events, later: Events) -> "Zone":
        """The circle about the centroid of the events that lie within its radius of the epicentre."""
        longitude, latitude, radius = mainshock.x[0], mainshock.y[0], zone_radius(mainshock.m[0])
        near = later[distances(later, longitude, latitude) <= radius]
        east, north = (near.x - longitude + 180) % 360 - 180, near.y - latitude
        count = len(near) + 1
        return cls((longitude + east.sum() / count + 180) % 360 - 180, latitude + north.sum() / count, radius)

    @classmethod
    def of(cls, region: Region) -> "Zone":
        projection = Projection.around("km", region)
        radius = float(np.sqrt(projection.region(region).area / np.pi))
        return cls((projection.longitude + 180) % 360 - 180, projection.latitude, radius, region)

    @property
    def has_place(self) -> bool:
        """False for a catalog without longitudes, all of which is then in the zone."""
        return not np.isnan(self.longitude)

    def contains(self, events: Events) -> Bools:
        if self.given is not None:
            return self.given.contains(self.given.unwrap(events.x), events.y)
        return distances(events, self.longitude, self.latitude) <= self.radius

    def share_inside(self, magnitude: Floats) -> Floats:
        """The share of an event's aftershocks in the zone: less than all, if its rupture is longer."""
        return np.minimum(1.0, 2 * self.radius / rupture_length(magnitude))

    @cached_property
    def region(self) -> Region:
        """The outline, in degrees."""
        if self.given is not None:
            return self.given
        angle = np.linspace(0, 2 * np.pi, 120, endpoint=False)
        centred = Projection("km", self.longitude, self.latitude)
        ring = np.column_stack(centred.inverse(self.radius * np.cos(angle), self.radius * np.sin(angle)))
        if abs(self.latitude) + self.radius / KM_PER_DEGREE < 90:
            return Region.from_shape(shapely.Polygon(ring))
        latitudes = [*ring[:, 1], np.copysign(90, self.latitude)]
        return Region.box(self.longitude - 180, self.longitude + 180, min(latitudes), max(latitudes))
