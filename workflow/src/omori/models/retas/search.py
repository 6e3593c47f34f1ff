"""Estimating RETAS: the parameters, the background and its smoothing (Stindl and Chen 2022, 3.3 and 3.4)."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.estimation.alternation import Alternated, alternate
from omori.estimation.omori_fit import with_horizon
from omori.estimation.optimiser import Estimate, Parameter
from omori.estimation.pair_control import SMALL, SMALL_IF_SCALED, PairControl, PairError
from omori.models.retas.bandwidth import degrees_of_freedom
from omori.models.retas.forms import Law, law_of
from omori.models.retas.likelihood import Likelihood
from omori.process.backgrounds.base import Estimator, Map
from omori.process.backgrounds.kernel import KernelEstimator
from omori.process.pairs import ListedPairs
from omori.process.triggering.scaled import EtasTriggering
from omori.support.arrays import Floats, Ints


@dataclass(frozen=True)
class Solution:
    """The fit over one background."""

    estimate: Estimate
    background: Map
    nu: Floats
    smoothed: Floats
    degrees_of_freedom: float = 0.0
    """Of the background."""
    iteration: Alternated | None = None


@dataclass
class _OverDensity:
    """The likelihood as the optimiser sees it, for the `density` nu at each target."""

    likelihood: Likelihood
    window: Window
    density: Floats

    def _named(self, values: Floats) -> dict[str, float]:
        return dict(zip(self.likelihood.names, values, strict=True))

    def __call__(self, values: Floats) -> tuple[float, Floats]:
        result = self.likelihood(self._named(values), self.density)
        return result.log_likelihood, result.gradient

    def p_background(self, values: Floats) -> Floats:
        return self.likelihood(self._named(values), self.density).smoothed

    @property
    def n_points(self) -> int:
        return len(self.density)

    def list_pairs(self, values: Floats, tolerance: float) -> ListedPairs:
        return self.likelihood.list_pairs(self._named(values), self.density, tolerance)

    def scores(self, values: Floats, exact_at: Ints | None = None) -> Floats:
        return self.likelihood.scores(self._named(values), self.density, exact_at)


class Search:
    """Fits to one catalog. `like` is as for `PairControl`."""

    def __init__(
        self,
        events: Events,
        window: Window,
        settings: Mapping[str, Any],
        m0: float,
        like: PairError | None = None,
    ):
        kernel = settings.get("spatial_kernel", "gaussian")  # a stored fit without the setting is the paper's
        poisson = settings["renewal"] == "exponential"
        self.likelihood = Likelihood(events, window, settings["renewal"] == "weibull", m0, kernel, poisson)
        self.targets, self.window, self.settings = events.targets, window, settings
        self._function = _OverDensity(self.likelihood, window, np.ones(len(self.targets)))
        small = SMALL if kernel == "gaussian" else SMALL_IF_SCALED
        self.pairs = PairControl(self._function, settings, len(events), like, small)
        days = window.duration
        shapes = (1.0, 1.0) if poisson else (0.05, 100.0)
        self.parameters = [
            Parameter("kappa", *shapes, at_low="Tied times or missed aftershocks can cause this."),
            Parameter("beta", 1e-9 * days, 1e4 * days, at_high="The fit needs next to no mainshocks."),
            *self.likelihood.form.parameters(settings),
        ]

    def law(self, estimate: Estimate, first_fit: Any = None) -> Law:
        """The fitted triggering. `first_fit` is as for `with_horizon`."""
        law = law_of(estimate.values, self.likelihood.m0, self.pairs.tolerance)
        if not isinstance(law, EtasTriggering):
            return law
        return dataclasses.replace(with_horizon(law, self.window, first_fit), observed=self.targets.m)

    def aicc(self, solution: Solution) -> float:
        """Infinite if there are about as many parameters as events."""
        n = len(self.targets)
        k = solution.degrees_of_freedom + sum(p.low < p.high for p in self.parameters)
        return -2 * solution.estimate.log_likelihood + 2 * n * k / (n - k - 1) if n > k + 1 else math.inf

    def _first_guess(self, nu: Floats) -> dict[str, float]:
        """Half the events as Poisson mainshocks, with the likeliest of the form's guesses."""
        poisson = {"kappa": 1.0, "beta": 2 * self.window.duration / len(self.targets)}
        guesses = [poisson | guess for guess in self.likelihood.form.guesses(self.settings)]
        self.pairs.begin(np.array([guesses[-1][name] for name in self.likelihood.names]))
        return max(guesses, key=lambda values: self.likelihood.evaluate(values, nu, True).log_likelihood)

    def _start(self, start: Estimate | None, nu: Floats) -> tuple[dict[str, float], Floats | None]:
        """The values and curvature to start a search over `nu` from."""
        self._function.density = nu
        return (start.values, start.curvature) if start else (self._first_guess(nu), None)

    def smoothed_at(self, estimate: Estimate, nu: Floats) -> Floats:
        """The targets' probabilities of being mainshocks under another fit, to start a search from."""
        self._function.density, values = nu, np.array(list(estimate.values.values()))
        self.pairs.begin(values)
        return self._function.p_background(values)

    def _maximise(self, nu: Floats, start: Estimate | None, errors: bool, tolerance: float) -> Estimate:
        return self.pairs.maximise(
            self._function, self.parameters, *self._start(start, nu), errors, tolerance
        )

    def given(self, background: Map, start: Estimate | None) -> Solution:
        """The maximum for a background that is not estimated."""
        nu = background.density(self.targets.x, self.targets.y)
        estimate = self._maximise(nu, start, False, 1e-7)
        return Solution(estimate, background, nu, self.likelihood(estimate.values, nu).smoothed)

    def estimated(self, estimator: Estimator, start: Estimate | None, weights: Floats | None) -> Solution:
        """Maximise, decluster and smooth in turn, from `weights` or equal ones, until nothing changes."""
        weights = np.ones(len(self.targets)) if weights is None else weights + 1e-12
        nu = estimator.at_events(weights) * self.window.duration / weights.sum()
        function = self._function
        result = alternate(
            function, estimator, self.parameters, *self._start(start, nu), self.settings, weights, self.pairs
        )
        estimate = result.marked(result.estimate)
        nu = function.density
        background = estimator.build(result.weights)
        smoothed, freedom = self.likelihood(estimate.values, nu).smoothed, (background.n_parameters or 1) - 1
        return Solution(estimate, background, nu, smoothed, float(freedom), result)

    def with_kernels(self, matrix: Floats, start: Estimate | None, weights: Floats | None) -> Solution:
        """Over the paper's background: Gaussians of one covariance, with each event in its own rate."""
        solution = self.estimated(
            KernelEstimator(self.targets, self.window, 1.0, False, matrix), start, weights
        )
        return dataclasses.replace(solution, degrees_of_freedom=degrees_of_freedom(solution.background))

    def with_errors(self, solution: Solution) -> Solution:
        """With standard errors from the observed information, for which the background is held fixed."""
        estimate = self._maximise(solution.nu, solution.estimate, True, 1e-7 if self.pairs.exact else 1e-5)
        smoothed = self.likelihood(estimate.values, solution.nu).smoothed
        estimate = solution.iteration.marked(estimate) if solution.iteration else estimate
        return dataclasses.replace(solution, estimate=estimate, smoothed=smoothed)
