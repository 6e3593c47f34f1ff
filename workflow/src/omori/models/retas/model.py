"""The fitted RETAS model."""

import dataclasses
import math
from collections.abc import Callable, Mapping
from functools import cached_property
from operator import attrgetter
from typing import Any, ClassVar, Self

import numpy as np
from scipy import sparse

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.estimation.hawkes import Hawkes
from omori.estimation.model import Standing, require
from omori.estimation.omori_fit import extrapolation_cautions
from omori.estimation.optimiser import Estimate
from omori.estimation.pair_control import PairError, pair_details
from omori.estimation.verdicts import gains_over_background, triggering_cautions
from omori.models.retas import fitting
from omori.models.retas.chain import Chain
from omori.models.retas.forms import Law
from omori.models.retas.likelihood import components
from omori.models.retas.process import FilteredMainshocks, Process
from omori.models.retas.search import Search, Solution
from omori.process.backgrounds.base import Map
from omori.process.backgrounds.choice import background_estimator
from omori.process.magnitudes import Magnitudes
from omori.process.simulator import Cascade
from omori.process.triggering.scaled import EtasTriggering
from omori.support.arrays import Bools, Floats, Ints
from omori.support.records import record

_THIN = 3.0
"""An exponent q above which the tail is thin enough for a Gaussian to be worth trying."""


@record("retas", kw_only=True)
class Retas(Hawkes):
    """lambda = mu(t - latest mainshock) nu(x, y) + sum over earlier events of kappa(m) g(t) f(x, y)."""

    kind: ClassVar[str] = "retas"

    process: Process
    estimate: Estimate
    degrees_of_freedom: float
    """Of the background."""
    aicc: float
    zeta: float | None
    """None unless the background is a kernel estimate."""
    smoothing: list[dict[str, Any]]
    """The fit at each zeta that was tried."""
    pair_error: PairError | None = None
    beats_background: bool = True
    """By AIC, against Poisson mainshocks alone. It is taken as true over the paper's kernel background."""

    @classmethod
    def fit(
        cls,
        events: Events,
        window: Window,
        settings: Mapping[str, Any],
        known: Map | None = None,
        errors: bool = True,
    ) -> Self:
        """A `known` background, as a simulation study has, takes the place of the one in the settings.

        Leaving out the standard `errors` saves up to half of the work.
        """
        require(events, cls.kind, places=True)
        settings = fitting.complete(events, window, settings, known is not None)
        kernels = (
            ["scaled", "gaussian"] if settings["spatial_kernel"] == "auto" else [settings["spatial_kernel"]]
        )
        fits, m0 = [], fitting.reference_magnitude(events, window)
        for kernel in kernels:
            prior = settings["prior"] if kernel == "scaled" else "none"
            search = Search(events, window, settings | {"spatial_kernel": kernel, "prior": prior}, m0)
            fits.append(cls._of(search, *fitting.solve(search, known, errors)))
            if fits[-1].estimate.values.get("q", math.inf) <= _THIN or not fits[-1].shows_triggering:
                break
        return min(fits, key=lambda fit: fit.aicc)

    def refit(self, events: Events) -> Self:
        """From this fit's values, with its bandwidth matrix and zeta, and with no standard errors."""
        require(events, self.kind)
        search = Search(events, self.window, self.settings, self.triggering.m0, self.pair_error)
        if self.settings["background"] in ("known", "uniform"):
            return self._of(search, search.given(self.background, self.estimate), None, [], self)
        nu = self.background.density(search.targets.x, search.targets.y)
        weights = search.smoothed_at(self.estimate, nu)
        if self.zeta is None:
            estimator = background_estimator(search.targets, self.window, self.settings)
            return self._of(search, search.estimated(estimator, self.estimate, weights), None, [], self)
        matrix = self.zeta * np.array(self.settings["bandwidth_matrix"])
        return self._of(search, search.with_kernels(matrix, self.estimate, weights), self.zeta, [], self)

    def refit_choosing(self, events: Events) -> Self:
        """zeta moves along its list from this fit's, for as long as the AICc falls."""
        best, zetas = self.refit(events), np.atleast_1d(self.settings.get("zeta", [])).tolist()
        if self.zeta is None:
            return best
        own = zetas.index(self.zeta)
        for onwards in (zetas[own + 1 :], zetas[:own][::-1]):
            for zeta in onwards if best.zeta == self.zeta else ():
                if not (fit := dataclasses.replace(best, zeta=zeta).refit(events)).aicc < best.aicc:
                    break
                best = fit
        return best

    @classmethod
    def _of(
        cls,
        search: Search,
        solution: Solution,
        zeta: float | None,
        smoothing: list[dict],
        first: Self | None = None,
    ) -> Self:
        """`first` is the fit that this one repeats on other events."""
        likelihood, estimate = search.likelihood, solution.estimate
        p_background = np.zeros(len(likelihood.events))
        p_background[likelihood.events.is_target] = solution.smoothed
        renewal = components(estimate.values, likelihood.weibull, likelihood.m0)[0]
        model = cls(
            settings=dict(search.settings),
            events=likelihood.events,
            window=search.window,
            p_background=p_background,
            converged=estimate.converged,
            warnings=fitting.cautions(search, solution, zeta) + search.pairs.warnings,
            process=Process(renewal, search.law(estimate, first), solution.background, search.window.plane),
            estimate=estimate,
            degrees_of_freedom=solution.degrees_of_freedom,
            aicc=search.aicc(solution),
            zeta=zeta,
            smoothing=smoothing,
            pair_error=search.pairs.error,
        )
        if zeta is None:
            beats = gains_over_background(model, solution.nu, 1.0, model.n_parameters)
            model = dataclasses.replace(model, beats_background=beats)
        return model.with_warnings(extrapolation_cautions(model) + triggering_cautions(model))

    @property
    def triggering(self) -> Law:
        return self.process.triggering

    @property
    def background(self) -> Map:
        return self.process.mean_background

    @property
    def branching_ratio(self) -> float:
        return float(self.triggering.productivity(self.events.targets).mean())

    @property
    def branching_ratio_in_window(self) -> float:
        law = self.triggering
        return float(law.strength(self.events.targets.m).mean() * law.total(self.window.duration))

    @property
    def shows_triggering(self) -> bool:
        return self.beats_background

    @property
    def log_likelihood(self) -> float:
        return self.estimate.log_likelihood

    @property
    def parameters(self) -> dict[str, Any]:
        """Whatever the form of the triggering, these include the paper's."""
        return self.estimate.values | {name: of(self.triggering) for name, (of, _) in self._derived.items()}

    @property
    def _derived(self) -> dict[str, tuple[Callable[[Any], float], list[str]]]:
        """How the paper's parameters follow from a power law, and from which of its own."""
        if not isinstance(self.triggering, EtasTriggering):
            return {}
        spread = _normal_variance, ["d", "q", *(["alpha", "gamma"] if self._magnitudes_vary else [])]
        return {"sigma1_sq": spread, "sigma2_sq": spread, "A": (attrgetter("at_reference"), ["K", "c", "p"])}

    @property
    def _magnitudes_vary(self) -> bool:
        return bool(np.ptp(self.triggering.excess(self.events.m)) > 0)

    @property
    def n_parameters(self) -> int:
        """Without those held fixed, and without the background's degrees of freedom."""
        exponents = len({"alpha", "gamma"} & self.estimate.values.keys()) * self._magnitudes_vary
        return 6 + int(self.settings["renewal"] != "exponential") + exponents

    def details(self) -> dict[str, Any]:
        renewal = self.process.renewal
        derived = {name: self.estimate.error_of(self.triggering, *how) for name, how in self._derived.items()}
        details = {
            "standard_errors": self.estimate.standard_errors | derived,
            "reference_magnitude": self.triggering.m0,
            "wait_mean": renewal.mean,
            "wait_standard_deviation": renewal.standard_deviation,
            "productivity": fitting.productivity(self.triggering, self.events.targets),
            "n_parameters": self.n_parameters,
            "background_degrees_of_freedom": self.degrees_of_freedom,
            "aicc": self.aicc,
            **pair_details(self.pair_error),
        }
        return details if self.zeta is None else {**details, "zeta": self.zeta, "smoothing": self.smoothing}

    @cached_property
    def _own_chain(self) -> Chain:
        return self.process.chain(self.events, self.events.targets)

    @cached_property
    def _latest_filter(self) -> dict[str, Any]:
        """Callers ask about one history many times over, so the last filter is kept."""
        return {}

    def _chain(self, events: Events | None, before: float = np.inf) -> Chain:
        """The filter over those of `events` that the renewal process has to explain, whatever their roles.

        They are the ones in the region since the window's start, other than this fit's own history.
        """
        if events is None:
            return self._own_chain
        kept = self._latest_filter.get("kept")
        if kept is None or kept[0] is not events or kept[1] != before:
            seen = (events.t >= 0) & (events.t <= before) & self.window.plane.contains(events.x, events.y)
            own = self.events.history
            seen &= ~np.isin(events.t + 1j * events.x, own.t + 1j * own.x)
            kept = self._latest_filter["kept"] = (events, before, self.process.chain(events, events[seen]))
        return kept[2]

    def background_given(self, events: Events | None) -> FilteredMainshocks:
        return FilteredMainshocks(self._chain(events), self.background)

    def standing(self) -> Standing | str:
        if self.zeta is None:
            return super().standing()
        alone = (
            "each event's own kernel counts in its background rate, so it compares only with other retas "
            "fits over a kernel background. One with renewal: exponential is ETAS"
        )
        count = self.n_parameters + self.degrees_of_freedom
        return Standing(count, self.aicc, "RETAS fits over a kernel background", "AICc", alone)

    def p_filtered(self, as_published: bool = False) -> Floats:
        """Like `p_background`, but given no later event. `as_published` is equation 18 of the paper."""
        chain, filtered = self._own_chain, np.zeros(len(self.events))
        filtered[self.events.is_target] = chain.filtered_as_published() if as_published else chain.filtered()
        return filtered

    def _per_rate(self, p_background: Floats | None) -> Floats:
        """What turns a pair's rate into its probability, for each target.

        Which parent an aftershock has says nothing of the mainshocks, so parents share 1 - p by their rates.
        """
        aftershock = 1 - (self.p_background if p_background is None else p_background)[self.events.is_target]
        return aftershock / np.maximum(self._own_chain.phi, 1e-300)

    @cached_property
    def _strongest(self) -> tuple[Ints, Floats]:
        return self.triggering.strongest_at(self.events, self.events.targets)

    def likeliest_parents(self, p_background: Floats | None = None) -> tuple[Ints, Floats]:
        """Smoothed, unless `p_background` is from `p_filtered`. All possible aftershocks get one."""
        targets = self.events.is_target
        parent, probability = np.full(len(self.events), -1), np.zeros(len(self.events))
        parent[targets], rate = self._strongest
        probability[targets] = np.minimum(rate * self._per_rate(p_background), 1.0)
        return parent, probability

    def parent_probabilities(self, p_background: Floats | None = None, least: float = 1e-6) -> Any:
        """A sparse matrix over `events`: the chance, if above `least`, that a row's parent is a column."""
        targets, scale = np.flatnonzero(self.events.is_target), self._per_rate(p_background)
        found = [(np.empty(0), np.empty(0, int), np.empty(0, int))]
        for rows, near, rates in self.triggering.pair_rates(self.events, self.events.targets):
            probability = rates * scale[rows, None]
            i, j = np.nonzero(probability > least)
            found.append((probability[i, j], targets[rows[i]], near[j]))
        values, children, parents = map(np.concatenate, zip(*found, strict=True))
        return sparse.csr_array((values, (children, parents)), shape=(len(self.events),) * 2)

    def sample_background(self, rng: np.random.Generator) -> Bools:
        """Labels are drawn jointly, since each mainshock changes the chances of the next."""
        drawn = np.zeros(len(self.events), bool)
        drawn[self.events.is_target] = self._own_chain.sample(rng, self.window.duration)
        return drawn

    def cascade(self, start: float, history: Events | None, magnitudes: Magnitudes) -> Cascade:
        """The latest mainshock is drawn given the history.

        If none of that is in the region since the window's start, the renewal clock starts at `start`.
        """
        if history is not None and start > 0 and len((chain := self._chain(history, start)).t) > 1:
            return self.process.cascade(magnitudes, *chain.latest(start)[:2])
        return self.process.cascade(magnitudes, np.array([start], float), np.ones(1))


def _normal_variance(law: EtasTriggering) -> float:
    """The variance along each axis of a round normal scatter with the law's median distance."""
    return law.median_distance**2 / math.log(4)
