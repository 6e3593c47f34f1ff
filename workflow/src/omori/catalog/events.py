"""Events as the models see them: arrays in days and projected coordinates."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from omori.support.arrays import Bools, Floats, Ints
from omori.support.records import record

TARGET = 0
"""Inside the window: the model has to explain it."""
HISTORY = 1
"""Before the window or around its region: a parent only."""
OVERFLOW = 2
"""Outside the window and known to be an aftershock, as only a simulation can know (Fox et al. 2016, 4.2)."""


@record("events")
class Events:
    """Events in time order. `x`, `y` or `m` is NaN throughout where the data have none."""

    t: Floats
    """Days since the start of the window."""
    x: Floats
    y: Floats
    m: Floats
    role: Ints
    id: np.ndarray | None = None
    strike: Floats | None = None
    """Radians anticlockwise from the x axis, for the models that use a direction."""
    depth: Floats | None = None
    """In km. NaN where it is unknown."""
    context: Floats | None = None
    """A row for each event, for the models whose parents depend on it. See `process.triggering.context`."""

    @classmethod
    def of(cls, t: Any, x: Any = np.nan, y: Any = np.nan, m: Any = np.nan, role: Any = TARGET) -> "Events":
        """From lists, arrays or constants."""
        t, x, y, m = (np.array(column, dtype=float) for column in np.broadcast_arrays(t, x, y, m))
        return cls(t, x, y, m, np.full(len(t), role, dtype=np.int8))

    @classmethod
    def join(cls, parts: Sequence["Events"]) -> "Events":
        """One after another, unsorted. A column is kept if every part has it."""
        columns: dict[str, Any] = {}
        for name in cls.__match_args__:
            values = [getattr(part, name) for part in parts]
            columns[name] = None if any(value is None for value in values) else np.concatenate(values)
        return cls(**columns)

    def __len__(self) -> int:
        return len(self.t)

    def __getitem__(self, rows: Any) -> "Events":
        columns = (getattr(self, name) for name in self.__match_args__)
        chosen: list[Any] = [None if values is None else values[rows] for values in columns]
        return Events(*chosen)

    @property
    def is_target(self) -> Bools:
        return self.role == TARGET

    @property
    def targets(self) -> "Events":
        return self if (chosen := self.is_target).all() else self[chosen]

    @property
    def history(self) -> "Events":
        return self[self.role == HISTORY]

    @property
    def has_places(self) -> bool:
        return not np.isnan(self.x).all()

    @property
    def has_magnitudes(self) -> bool:
        return not np.isnan(self.m).all()
