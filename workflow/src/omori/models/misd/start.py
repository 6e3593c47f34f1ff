"""Where the accelerated iteration starts."""

import dataclasses

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.estimation.histogram.em import iterate
from omori.estimation.histogram.growth import graded, trend
from omori.process.backgrounds.in_time import TimeEstimator
from omori.process.triggering.footprints import LIKELY_EPICENTRAL, Footprints
from omori.process.triggering.growth import Zones
from omori.process.triggering.histogram import HistogramTriggering
from omori.process.triggering.layout import Layout
from omori.support.arrays import Floats

_PILOT = {"background": "constant", "edge_correction": True, "initial_background": 0.5}
_PILOT_STEPS = {"tolerance": 0.01, "max_iterations": 12}
_LEAST_RINGS = 3  # to give h a shape that can be stretched
_EVEN = 0.05  # the share of a restart that is spread over all bins, since an empty one would stay empty


def first_guess(layout: Layout, events: Events, window: Window, traced: bool) -> HistogramTriggering:
    """All bins of lag and distance are equally likely, and an event has half a child.

    The growth of productivity within a magnitude bin must be known before the pairs are summed. It is that
    between the bins of a rough fit in time alone, which takes linear time.
    """
    lags, magnitudes, _, rings, _ = layout.shape
    kappa, parents = np.full(magnitudes, 0.5), layout.in_reach(events)
    if events.has_magnitudes and len(np.unique(layout.magnitude_bin(parents))) > 1:
        edges = layout.lag_edges[: max(np.searchsorted(layout.lag_edges, window.duration / 10), 2)]
        in_time = Layout(edges, layout.magnitude_edges, None)
        background = TimeEstimator(events.targets, window, _PILOT)
        pilot = iterate(in_time, background, events, window, _PILOT | _PILOT_STEPS)
        middles = graded(layout, parents, 1.0).centres
        assert middles is not None
        alpha = trend(middles, pilot.triggering.kappa, np.einsum("kacrd->a", pilot.mass), parents).alpha
        layout = graded(layout, parents, alpha)
        if traced and rings >= _LEAST_RINGS:
            layout = layout.with_footprints(Footprints.choose(parents, window, layout.min_distance), parents)
        kappa = np.exp(alpha * (middles - middles[0]))
        kappa *= 0.5 / kappa[layout.magnitude_bin(parents)].mean()
    even = np.full(lags, 1 / lags), np.full(layout.shape[2:], 1 / rings)
    return HistogramTriggering(layout, kappa, *even, _flat_zones(layout), epicentral=LIKELY_EPICENTRAL)


def guess_from(fitted: HistogramTriggering) -> HistogramTriggering:
    """For a catalog like the one that gave `fitted`."""
    return dataclasses.replace(
        fitted,
        kappa=fitted.kappa + _EVEN * max(fitted.kappa[0], 0.1),
        lag_mass=_evened(fitted.lag_mass),
        space_mass=_evened(fitted.space_mass),
    )


def _evened(mass: Floats) -> Floats:
    return (1 - _EVEN) * mass + _EVEN * mass.mean()


def _flat_zones(layout: Layout) -> Zones | None:
    if layout.centres is None or layout.shape[3] < _LEAST_RINGS:
        return None
    return Zones.flat(layout.rings, layout.centres[0], layout.centres[-1])
