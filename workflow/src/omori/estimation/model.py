"""What every fitted model can do. Bootstrap, declustering and the report are written against this."""

import importlib
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
import pandas as pd

from omori.catalog.events import HISTORY, Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.declustering.largest import is_largest
from omori.process.continuations import Continuations, Sampler, labelled
from omori.process.simulator import MAX_EVENTS, Magnitudes, ObservedMagnitudes, Simulation
from omori.support.arrays import Bools, Floats, Ints
from omori.support.errors import OmoriError
from omori.support.files import PathLike
from omori.support.records import read_npz, write_npz

FORMAT_VERSION = 1
MIN_EVENTS = 10


class Families(NamedTuple):
    """For each of a model's events. Parents and roots are rows of those events."""

    parent: Ints
    """-1 for the first event of a cluster."""
    p_parent: Floats
    root: Ints
    """The first event of the cluster, which may be history."""
    generation: Ints


@dataclass(frozen=True, eq=False, repr=False)
class Model(ABC):
    """A fitted model. Times are days since the window's start, and places are projected coordinates."""

    kind: ClassVar[str]

    settings: dict[str, Any]
    """Complete: what was left to the data has been decided."""
    events: Events
    window: Window
    p_background: Floats
    """For each of `events`; 0 for those that are not targets."""
    converged: bool
    warnings: list[str]
    """Sentences for the top of the report."""

    @classmethod
    @abstractmethod
    def fit(cls, events: Events, window: Window, settings: Mapping[str, Any]) -> Self:
        """Fit, with settings that have passed the kind's schema."""

    @classmethod
    def fit_within(
        cls, catalog: pd.DataFrame, events: Events, window: Window, settings: Mapping[str, Any]
    ) -> Self:
        """Fit, given also the whole `catalog` that `events` were selected from. Most kinds ignore it."""
        return cls.fit(events, window, settings)

    def refit(self, events: Events) -> Self:
        """The same estimator, with the same bins and other choices, on a simulated catalog."""
        return self.fit(events, self.window, self.settings)

    @property
    @abstractmethod
    def branching_ratio(self) -> float:
        """The mean number of direct aftershocks of an event."""

    @property
    @abstractmethod
    def log_likelihood(self) -> float:
        """Of the targets, given their history and magnitudes."""

    @property
    @abstractmethod
    def parameters(self) -> dict[str, Any]:
        """The estimates, as `fit.json` gives them."""

    @abstractmethod
    def intensity(self, t: Floats, x: Floats, y: Floats, events: Events | None = None) -> Floats:
        """Events per day and unit area at points, given the earlier of `events` (by default, its own).

        A model of time alone ignores `x` and `y`, and gives events per day.
        """

    def intensity_grid(self, times: Floats, x: Floats, y: Floats) -> Floats:
        """`intensity` at each time (rows) and place (columns)."""
        count = len(times)
        return self.intensity(np.repeat(times, len(x)), np.tile(x, count), np.tile(y, count)).reshape(
            count, -1
        )

    series = intensity.series
    snapshot = intensity.snapshot
    voxels = intensity.voxels

    @abstractmethod
    def integrate(
        self, times: Floats, cells: Sequence[Region] | None = None, events: Events | None = None
    ) -> Floats:
        """The integral of `intensity` between successive `times` (rows) over each cell (columns).

        Cells lie inside the region. With none, there is one column: the whole region.
        """

    @abstractmethod
    def likeliest_parents(self) -> tuple[Ints, Floats]:
        """For each of `events`, the row of its likeliest parent (-1 if none) and that parent's probability.

        Only the events whose `p_background` is below one half need an answer.
        """

    @cached_property
    def observed_magnitudes(self) -> ObservedMagnitudes:
        return ObservedMagnitudes(self.events.m[self.events.role != HISTORY])

    @abstractmethod
    def simulate(
        self,
        rng: np.random.Generator,
        start: float,
        end: float,
        history: Events | None = None,
        magnitudes: Magnitudes | None = None,
        max_events: int = MAX_EVENTS,
    ) -> Simulation:
        """Events in the region from `start` to `end`, given `history`. Magnitudes default to the observed."""

    def continuations(
        self, start: float, end: float, history: Events, magnitudes: Magnitudes, max_events: int
    ) -> Sampler:
        """Draws many of what `simulate` draws one of. Overriding this with `cascades` is far faster."""

        def sample(rng: np.random.Generator, n: int) -> Continuations:
            drawn = [
                self.simulate(rng, start, end, history, magnitudes, max_events).events.targets
                for _ in range(n)
            ]
            return Continuations(*labelled(drawn), np.zeros(n, bool))

        return sample

    def replicate(self, rng: np.random.Generator, max_events: int = MAX_EVENTS) -> Events:
        """A catalog for the bootstrap: the window again, with the same history."""
        return self.simulate(
            rng, 0.0, self.window.duration, self.events.history, max_events=max_events
        ).events

    def statistics(self) -> dict[str, Floats]:
        """What the bootstrap gives intervals for. NaN is a value that a catalog says nothing about."""
        values = {
            "n_background": self.n_background,
            "branching_ratio": self.branching_ratio,
            **self.parameters,
        }
        return {name: np.atleast_1d(np.asarray(value, dtype=float)) for name, value in values.items()}

    def tests(self) -> dict[str, float]:
        """Scores that grow with the evidence against a simpler model. The bootstrap gives their p-values."""
        return {}

    def refit_null(self, rng: np.random.Generator, max_events: int = MAX_EVENTS) -> Self:
        """The same estimator on a catalog drawn from that simpler model. A kind with `tests` defines it."""
        raise NotImplementedError

    def sample_background(self, rng: np.random.Generator) -> Bools:
        """Which of `events` are background, in one random declustering (Zhuang et al. 2002)."""
        return rng.random(len(self.events)) < self.p_background

    def details(self) -> dict[str, Any]:
        """Further entries of `fit.json`."""
        return {}

    @property
    def n_events(self) -> int:
        return int(self.events.is_target.sum())

    @property
    def n_background(self) -> float:
        return float(self.p_background.sum())

    def summary(self) -> dict[str, Any]:
        """The content of `fit.json`."""
        names = [
            "kind",
            "n_events",
            "n_background",
            "branching_ratio",
            "log_likelihood",
            "converged",
            "parameters",
        ]
        return {
            "format_version": FORMAT_VERSION,
            **{name: getattr(self, name) for name in names},
            **self.details(),
            "distance_unit": self.window.projection.unit,
            "settings": self.settings,
            "warnings": self.warnings,
        }

    def families(self) -> Families:
        """An event that is background with probability one half or more has no parent, and starts a cluster.

        Any other joins the cluster of its likeliest parent.
        """
        parent, p_parent = self.likeliest_parents()
        child = self.events.is_target & (self.p_background < 0.5) & (parent >= 0)
        root, generation = np.where(child, parent, np.arange(len(child))), child.astype(int)
        while (root != root[root]).any():
            generation, root = generation + generation[root], root[root]
        return Families(np.where(child, parent, -1), np.where(child, p_parent, 0.0), root, generation)

    def decluster(self) -> pd.DataFrame:
        """For each target: id, p_background, parent_id, p_parent, cluster and generation.

        Clusters are those of `families`, numbered from 1 in time order.
        """
        parent, p_parent, root, generation = self.families()
        child = parent >= 0
        ids = np.arange(1, len(child) + 1).astype(str) if self.events.id is None else self.events.id
        table = pd.DataFrame(
            {
                "id": ids,
                "p_background": self.p_background,
                "parent_id": pd.Series(ids[parent], dtype="str").where(child),
                "p_parent": p_parent,
                "cluster": root,
                "generation": generation,
                "mainshock": is_largest(root, self.events.m),
            }
        )[self.events.is_target]
        return table.assign(cluster=np.unique(table["cluster"], return_inverse=True)[1] + 1).reset_index(
            drop=True
        )

    def save(self, path: PathLike) -> None:
        """Write an NPZ file that `omori.load` reads."""
        write_npz(path, self, FORMAT_VERSION, kind=self.kind)

    def __repr__(self) -> str:
        return (
            f"<{self.kind} fit: {self.n_events:,} events, {self.n_background:,.1f} background, "
            f"branching ratio {self.branching_ratio:.3f}{'' if self.converged else ', not converged'}>"
        )


def model_class(kind: str) -> type[Model]:
    return importlib.import_module(f"omori.models.{kind}").MODEL


def load(path: PathLike) -> Model:
    """Read a model that `Model.save` or the workflow wrote."""

    def prepare(header: dict) -> None:
        if not str(header.get("kind", "")).isidentifier():
            raise OmoriError(f"{path} is not a fitted model.")
        model_class(header["kind"])

    return read_npz(path, FORMAT_VERSION, prepare)


def require(events: Events, kind: str, places: bool = False, magnitudes: bool = False) -> None:
    """Refuse a catalog that a kind of model cannot be fitted to."""
    targets = events.targets
    if len(targets) < MIN_EVENTS:
        raise OmoriError(
            f"{len(targets)} events are too few: {kind} needs {MIN_EVENTS}, and some hundreds to say much. "
            "Lower min_magnitude, or widen the window or the region."
        )
    if np.ptp(targets.t) == 0:
        raise OmoriError(
            f"all {len(targets):,} events have the same time, so none can have triggered another."
        )
    if places and not targets.has_places:
        raise OmoriError(f"{kind} needs places, and the catalog has none. Use a model of time alone.")
    if magnitudes and not targets.has_magnitudes:
        raise OmoriError(f"{kind} needs magnitudes, and the catalog has none.")
