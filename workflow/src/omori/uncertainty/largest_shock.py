"""Replicates that keep a catalog's largest shock.

A catalog that is mostly aftershocks owes them to a shock which a free simulation would seldom draw again. Its
replicates would be a small part of its size, and would say little of the errors of this fit.
"""

import dataclasses
from collections.abc import Callable

import numpy as np

from omori.catalog.events import HISTORY, TARGET, Events
from omori.estimation.abilities import Simulates

_MOSTLY_AFTERSHOCKS = 0.25  # the background's share


def conditional_replicates(model: Simulates) -> Callable[[np.random.Generator, int], Events]:
    """`model.replicate`, given the largest shock if most events are triggered. No other has its magnitude."""
    events = model.events
    if model.n_background >= _MOSTLY_AFTERSHOCKS * model.n_events or not np.ptp(events.targets.m) > 0:
        return model.replicate
    row = np.argmax(np.where(events.is_target, events.m, -np.inf))
    place = np.sum(events.role[:row] == HISTORY)
    given = dataclasses.replace(model, events=_with_role(events, row, HISTORY))

    def replicate(rng: np.random.Generator, max_events: int) -> Events:
        drawn = given.replicate(rng, max_events)
        return _with_role(drawn, np.flatnonzero(drawn.role == HISTORY)[place], TARGET)

    return replicate


def _with_role(events: Events, row: np.intp, role: int) -> Events:
    roles = events.role.copy()
    roles[row] = role
    return dataclasses.replace(events, role=roles)
