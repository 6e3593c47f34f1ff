"""The fitted hybrid kernel estimate."""

import dataclasses
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.estimation.abilities import Declusters, HasIntensity
from omori.estimation.model import require
from omori.estimation.optimiser import Estimate
from omori.estimation.pair_control import PairError, pair_details
from omori.models.hybrid_kernel import time_sums
from omori.models.hybrid_kernel.pair import KernelPair
from omori.models.hybrid_kernel.validation import CrossValidation
from omori.models.temporal_etas import TemporalEtas
from omori.process.pairs import SMALL, worth_listing
from omori.process.resolution import choose_min_distance
from omori.settings import config
from omori.support.arrays import Floats, Ints
from omori.support.errors import OmoriError
from omori.support.progress import Progress
from omori.support.records import record

_BLOCK = 256


@record("hybrid_kernel", kw_only=True)
class HybridKernel(Declusters, HasIntensity):
    """lambda(t, x, y) = lambda_T(t) sum over all targets of f(tau - tau_i) g(x - x_i, y - y_i).

    lambda_T is the intensity of a temporal ETAS model, and tau its integral. The smoothing tells no parent
    from a child, so the background probabilities, parents and branching ratio are those of that model.
    """

    kind: ClassVar[str] = "hybrid_kernel"

    temporal: TemporalEtas
    candidates: dict[str, Estimate]
    """For each pair of kernels, its best parameters and their cross-validated log-likelihood."""
    pair: KernelPair
    pair_error: PairError | None = None
    """That of the best pair's cross-validation."""
    pair_tolerance: float = 0.0
    """That of `ListedPairs`, for sums over many pairs. At 0, every sum is exact."""

    @classmethod
    def fit(cls, events: Events, window: Window, settings: Mapping[str, Any]) -> Self:
        require(events, cls.kind, places=True)
        settings, progress = dict(settings), Progress()
        if "min_distance" not in settings:
            settings["min_distance"] = choose_min_distance(events.targets, window)
        temporal = TemporalEtas.fit(
            events,
            dataclasses.replace(window, completeness=None),
            config.model_settings("temporal_etas", {"missed_events": "none", "prior": "none"}),
        )
        validation = CrossValidation(*_transformed(temporal), window, settings)
        candidates, controls = dict[str, Estimate](), {}
        for name in sorted(settings["kernels"], key=lambda name: (name[2] != "P", "PEG".index(name[0]))):
            rival = max((one.log_likelihood for one in candidates.values()), default=-np.inf)
            candidates[name], controls[name] = validation.optimise(name, rival)  # the usual winner is first
            progress(f"cross-validated {name}")
        candidates = {name: candidates[name] for name in settings["kernels"]}
        best = max(candidates, key=lambda name: candidates[name].log_likelihood)
        warnings = [f"In its temporal ETAS: {sentence}" for sentence in temporal.warnings]
        warnings += [f"In the {best} kernels: {sentence}" for sentence in candidates[best].warnings]
        return cls(
            settings=settings,
            events=events,
            window=window,
            p_background=temporal.p_background,
            converged=temporal.converged and candidates[best].converged,
            warnings=warnings + controls[best].warnings,
            temporal=temporal,
            candidates=candidates,
            pair=KernelPair(best, **candidates[best].values),
            pair_error=controls[best].error,
            pair_tolerance=controls[best].tolerance,
        )

    def with_pair(self, name: str) -> Self:
        """The estimate that another of the cross-validated pairs gives."""
        if name not in self.candidates:
            raise OmoriError(
                f"the pair {name!r} was not fitted. The choices are {', '.join(self.candidates)}."
            )
        return dataclasses.replace(self, pair=KernelPair(name, **self.candidates[name].values))

    @cached_property
    def _sources(self) -> tuple[Events, Floats, Floats]:
        """The targets in transformed time, their kernels' weights, and the kernels' shares in the window."""
        sources, length = _transformed(self.temporal)
        inside = self.pair.time_masses(np.array([[0.0], [length]]) - sources.t)[0]
        inside *= self.pair.space_masses(sources, self.window.plane)
        return sources, 1 / inside if self.settings["edge_correction"] else np.ones(len(sources)), inside

    def _log_rates(self, points: Events, leave_out: bool = False) -> Floats:
        (sources, weights, _), pairs = self._sources, None
        if self.pair_tolerance and worth_listing(sources, points):
            pairs = self.pair.listed(sources, weights, points, self.pair_tolerance, leave_out)
        return self.pair.log_rates(sources, weights, points, pairs, leave_out)[0]

    @property
    def branching_ratio(self) -> float:
        return self.temporal.branching_ratio

    @cached_property
    def log_likelihood(self) -> float:
        """In real time, with each event left out of its own rate.

        Later events inform that rate, so it cannot be set against the likelihood of a Hawkes model.
        """
        sources, weights, inside = self._sources
        log_rates = self._log_rates(sources, leave_out=True)
        jacobian = np.log(self.temporal.event_intensity[self.events.is_target])
        return float(np.sum(log_rates + jacobian) - weights @ inside)

    @property
    def parameters(self) -> dict[str, Any]:
        return self.pair.values

    @property
    def branching_ratio_in_window(self) -> float:
        return self.temporal.branching_ratio_in_window

    def standing(self) -> str:
        return "its rate at an event draws on later events"

    def details(self) -> dict[str, Any]:
        return {
            "kernel": self.pair.name,
            "cross_validation": {
                name: {
                    "log_likelihood": fit.log_likelihood,
                    "converged": fit.converged,
                    "parameters": fit.values,
                }
                for name, fit in self.candidates.items()
            },
            "temporal_etas": {
                "log_likelihood": self.temporal.log_likelihood,
                "parameters": self.temporal.parameters,
                "standard_errors": self.temporal.estimate.standard_errors,
            },
            **pair_details(self.pair_error),
        }

    def _transform(self, t: Floats, events: Events | None = None) -> Floats:
        """Transformed times, for a question that a smoothing can answer."""
        if events is not None and not np.array_equal(events.t, self.events.t):
            raise OmoriError(
                "hybrid_kernel smooths the events it was fitted to, and has no rate given others."
            )
        if not np.all((t >= 0) & (t <= self.window.duration * (1 + 1e-12))):
            raise OmoriError("hybrid_kernel has no rate outside the time window that it was fitted to.")
        return self.temporal.transform(t)

    def intensity(self, t: Floats, x: Any = np.nan, y: Any = np.nan, events: Events | None = None) -> Floats:
        """Equation 12 of Adelfio and Ogata (2010)."""
        points = Events.of(*np.atleast_1d(t, x, y))
        moved = dataclasses.replace(points, t=self._transform(points.t, events))
        return np.exp(self._log_rates(moved)) * self.temporal.intensity(points.t)

    def intensity_grid(self, times: Floats, x: Floats, y: Floats) -> Floats:
        """`intensity` at each time (rows) and place (columns). Each term is a product, so this is quick."""
        tau, (sources, weights, _) = self._transform(times), self._sources
        total = np.zeros((len(times), len(x)))
        for first in range(0, len(sources), _BLOCK):
            part, weight = sources[first : first + _BLOCK], weights[first : first + _BLOCK]
            squared = (x - part.x[:, None]) ** 2 + (y - part.y[:, None]) ** 2
            total += self.pair.time_density(tau[:, None] - part.t) * weight @ self.pair.space_density(squared)
        return total * self.temporal.intensity(times)[:, None]

    def integrate(
        self, times: Floats, cells: Sequence[Region] | None = None, events: Events | None = None
    ) -> Floats:
        tau, (sources, weights, _) = self._transform(np.asarray(times), events), self._sources
        regions = [self.window.plane] if cells is None else cells
        many = self.pair_tolerance and len(sources) > SMALL and len(tau) > time_sums.FEW_TIMES
        between = time_sums.swept if many and np.all(np.diff(tau) >= 0) else time_sums.direct
        total = np.empty((len(tau) - 1, len(regions)))
        for first in range(0, len(regions), _BLOCK):
            columns = slice(first, first + _BLOCK)
            masses = np.column_stack([weights * self.pair.space_masses(sources, r) for r in regions[columns]])
            total[:, columns] = between(self.pair, sources.t, tau, masses)
        return total

    def likeliest_parents(self) -> tuple[Ints, Floats]:
        return self.temporal.likeliest_parents()


def _transformed(temporal: TemporalEtas) -> tuple[Events, float]:
    """The targets in transformed time, and the length of the window on that scale."""
    targets = temporal.events.targets
    tau = temporal.transform(np.append(targets.t, temporal.window.duration))
    return dataclasses.replace(targets, t=tau[:-1]), float(tau[-1])
