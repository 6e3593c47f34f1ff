"""A weak prior on the shape of ETAS's triggering, for catalogs that are too small to determine it.

Each parameter is normal on the scale of its search. The fit is then the posterior's mode, and its standard
errors are those of Laplace's approximation. The rates, mu and K, and the spatial scale d have no prior.
"""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from omori.catalog.events import Events
from omori.estimation.model import Model
from omori.estimation.optimiser import Normal, Parameter
from omori.process.triggering.extended import SLOPES
from omori.settings.config import asks_for_published

M = TypeVar("M", bound=Model)

WEAK = {
    "c": Normal(0.005, 2.5),
    "alpha": Normal(1.5, 0.7),
    "p": Normal(1.1, 0.2),
    "q": Normal(1.6, 1.0),
    "gamma": Normal(1.2, 0.7),
    "epicentral": Normal(0.1, 1.2),
    "baseline": Normal(3.0, 1.0),
} | {name: Normal(0.0, (0.04 if name[0] == "p" else 0.2) / (1 + name.endswith("squared"))) for name in SLOPES}
"""c is in days. Its range and p's take in USGS's generic values for every tectonic regime. Those of alpha and
gamma run from next to no growth with magnitude to beyond ln 10, at which it is that of a rupture's area.
The next two take in the values of large regional catalogs. The slopes of a context are drawn towards 0."""
ENOUGH = 1000  # events, from which the prior no longer improves the scores of later years
_MOVES = "prior_moves"


def choose_prior(events: Events, settings: Mapping[str, Any], enough: float = ENOUGH) -> str:
    """What `auto` comes to, for under `enough` events.

    Those whose magnitudes do not vary may be no earthquakes, and get none.
    """
    if (given := settings.get("prior", "none")) != "auto":
        return str(given)
    m = events.targets.m
    return "weak" if len(m) < enough and np.ptp(m) > 0 and not asks_for_published(settings) else "none"


def has_prior(settings: Mapping[str, Any]) -> bool:
    """A stored fit without the setting had none."""
    return settings.get("prior") == "weak"


def with_prior(parameters: Sequence[Parameter], settings: Mapping[str, Any]) -> list[Parameter]:
    """The parameters, of which the free ones get the prior that the settings name."""
    priors = settings.get(_MOVES, WEAK) if has_prior(settings) else {}
    return [dataclasses.replace(p, prior=priors.get(p.name)) if p.low < p.high else p for p in parameters]


def for_replicate(model: M, rng: np.random.Generator) -> M:
    """For a model with a prior: the one that refits a replicate, with that prior moved by its own draw.

    Under one prior the replicates would agree on whatever the catalog leaves open. Moved so, their variance
    is the posterior's (randomised maximum likelihood: Oliver, He and Reynolds 1996). The prior is also
    centred on the fit, which is their truth, so that its pull does not count as a bias.
    """
    values = model.parameters
    moved = {
        name: Normal(values[name], prior.spread, prior.spread * rng.standard_normal())
        for name, prior in WEAK.items()
        if name in values
    }
    return dataclasses.replace(model, settings=model.settings | {_MOVES: moved})
