"""Maximum likelihood for the parametric models: the search, standard errors, and what to warn of.

The search is a quasi-Newton method with bounds. Unlike scipy's it can start from a known curvature, so
that a refit, or the next round of a background iteration, takes a handful of evaluations.
A parameter may have a normal prior, and the search is then for the posterior's mode.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from omori.support.arrays import Bools, Floats
from omori.support.errors import OmoriError
from omori.support.records import record

Function = Callable[[Floats], tuple[float, Floats]]
"""From the parameters' values, in their order, to the log-likelihood and its gradient in those values."""

_LONGEST_STEP = 1.5
_DIFFERENCE = 1e-4
_COLLINEAR = 0.005  # an eigenvalue of the information, scaled to a diagonal of ones
_FLAT = 1e-2  # a curvature on the search scale: the standard error there would pass 10


class Normal(NamedTuple):
    """A prior on the scale of the search. Its mean is `shift` from where the value `centre` lies on that."""

    centre: float
    spread: float
    shift: float = 0.0


@dataclass(frozen=True)
class Parameter:
    """Searched from `low` to `high`, on the scale log(value - `origin`), or as it is if `origin` is None.

    Equal bounds hold it fixed.
    """

    name: str
    low: float
    high: float
    origin: float | None = 0.0
    at_low: str | None = ""
    """A sentence on what it means to end at the lower bound. None if that needs no warning."""
    at_high: str | None = ""
    prior: Normal | None = None


@record("estimate")
class Estimate:
    values: dict[str, float]
    log_likelihood: float
    """Without any prior, which the curvature and the covariance include."""
    converged: bool
    curvature: Floats
    """Minus the Hessian on the search scale, or an approximation: a head start for the next search."""
    covariance: Floats
    """Of the values. NaN for a parameter that is fixed, at a bound or undetermined, and without `errors`."""
    warnings: list[str]
    evaluations: int

    @property
    def standard_errors(self) -> dict[str, float | None]:
        """None where there is none."""
        errors = np.sqrt(np.diag(self.covariance))
        return {name: None if np.isnan(e) else float(e) for name, e in zip(self.values, errors, strict=True)}

    def error_of(self, law: Any, quantity: Callable[[Any], float], names: Sequence[str]) -> float | None:
        """The standard error of a function of a law whose fields `names` were estimated: the delta method."""
        rows = [list(self.values).index(name) for name in names]
        if np.isnan(covariance := self.covariance[np.ix_(rows, rows)]).any():
            return None

        def slope(name: str, step: float) -> float:
            ahead, behind = (quantity(replace(law, **{name: self.values[name] + s})) for s in (step, -step))
            return (ahead - behind) / (2 * step)

        slopes = np.array(list(map(slope, names, 1e-5 * np.sqrt(np.diag(covariance)))))
        return float(np.sqrt(variance)) if (variance := slopes @ covariance @ slopes) > 0 else None


def maximise(
    function: Function,
    parameters: Sequence[Parameter],
    start: Mapping[str, float],
    curvature: Floats | None = None,
    errors: bool = True,
    tolerance: float = 1e-9,
    max_steps: int = 300,
    central: bool | None = None,
) -> Estimate:
    """Climb from `start` until the log-likelihood, with any log priors, has less than `tolerance` to gain.

    `curvature` is that of an earlier `Estimate` of a similar problem. With `errors`, the observed information
    is found by differences of the gradient: `central` ones at two evaluations for each parameter, or else
    forward ones at one. By default they are central only if the parameters are so collinear that it matters.
    """
    search = _Search(function, parameters, start, curvature)
    converged = search.climb(tolerance, max_steps)
    for _ in range(3):
        if search.cross_plateaus():
            converged = search.climb(tolerance, max_steps)
        if not errors:
            break
        search.curvature = search.differences(central)
        if search.gradient @ search.direction() < max(1e-6, 100 * tolerance):
            converged = True
            break
        converged = search.climb(tolerance, max_steps)
    values = search.values(search.z)
    covariance, undetermined = np.full_like(search.curvature, np.nan), np.zeros(len(values), bool)
    if errors:
        covariance, undetermined = _invert(search.curvature, search.inside)
    assumed = np.diag(covariance) * search.precision > 0.5
    covariance *= np.outer(search.slopes(values), search.slopes(values))
    warnings = [
        _bound_sentence(p, value, at_low=z <= low)
        for p, value, z, low, inside in zip(
            parameters, values, search.z, search.low, search.inside, strict=True
        )
        if not inside and p.low < p.high and (p.at_low if z <= low else p.at_high) is not None
    ]
    if undetermined.any():
        warnings.append(
            "The Hessian is singular: the catalog does not determine "
            f"{_names(parameters, undetermined)}. "
            "Other values fit about as well, and no standard error is given."
        )
    if assumed.any():
        warnings.append(
            f"The catalog says less than the prior does about {_names(parameters, assumed)}. Do not quote "
            f"{'those' if assumed.sum() > 1 else 'that'} as measured. `prior: none` gives the fit without it."
        )
    if not converged:
        warnings.append("The search stopped short of a maximum of the likelihood: do not rely on this fit.")
    named = {p.name: float(value) for p, value in zip(parameters, values, strict=True)}
    height = search.height - search.log_prior(search.z)[0]
    return Estimate(named, height, converged, search.curvature, covariance, warnings, search.count)


def curvature_from(scores: Floats, parameters: Sequence[Parameter], values: Floats) -> Floats:
    """A curvature for a search, at no evaluation: Berndt, Hall, Hall and Hausman (1974).

    `scores` has the derivatives of each event's log rate (columns) in each parameter's value (rows).
    """
    free = np.array([p.low < p.high for p in parameters])
    slopes = [1.0 if p.origin is None else v - p.origin for p, v in zip(parameters, values, strict=True)]
    scaled = scores * (free * slopes)[:, None]
    precision = np.array([p.prior.spread**-2 if p.prior else 0.0 for p in parameters])
    return scaled @ scaled.T + np.diag(precision + ~free)


def _names(parameters: Sequence[Parameter], chosen: Bools) -> str:
    return ", ".join(p.name for p, one in zip(parameters, chosen, strict=True) if one)


def _bound_sentence(parameter: Parameter, value: float, at_low: bool) -> str:
    side, meaning = ("lower", parameter.at_low) if at_low else ("upper", parameter.at_high)
    return (
        f"{parameter.name} ended at its {side} bound, {value:.6g}, and has no standard error. {meaning}"
    ).strip()


def _invert(information: Floats, inside: Bools) -> tuple[Floats, Bools]:
    """The covariance of the parameters `inside` their bounds, and which lie along a flat direction."""
    covariance, undetermined = np.full_like(information, np.nan), np.zeros(len(inside), bool)
    sizes, axes = np.linalg.eigh(information[np.ix_(inside, inside)])
    flat = sizes < max(_FLAT / 10, 1e-10 * sizes.max(initial=0.0))
    covariance[np.ix_(inside, inside)] = axes[:, ~flat] / sizes[~flat] @ axes[:, ~flat].T
    undetermined[inside] = np.sum(axes[:, flat] ** 2, axis=1) > 1e-3
    covariance[undetermined], covariance[:, undetermined] = np.nan, np.nan
    return covariance, undetermined


class _Search:
    """A point z on the search scale, with the height, gradient and curvature there."""

    def __init__(
        self,
        function: Function,
        parameters: Sequence[Parameter],
        start: Mapping[str, float],
        curvature: Floats | None,
    ):
        self.function, self.count = function, 0
        self.logged = np.array([p.origin is not None for p in parameters])
        self.origin = np.array([p.origin or 0.0 for p in parameters])
        self.bounds = np.array([(p.low, p.high) for p in parameters], dtype=float).T
        self.low, self.high = map(self.scaled, self.bounds)
        centre, spread, shift = np.array([p.prior or Normal(math.nan, math.inf) for p in parameters]).T
        self.mean, self.precision = self.scaled(centre) + shift, spread**-2
        self.z = self.scaled(np.clip([start[p.name] for p in parameters], *self.bounds))
        self.height, self.gradient = self.evaluate(self.z)
        if self.height == -math.inf:
            raise OmoriError("the likelihood is zero at the starting values, so the model cannot be fitted.")
        self.curvature = self.differences(central=False) if curvature is None else curvature

    def scaled(self, values: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.where(self.logged, np.log(self.slopes(values)), values)

    def values(self, z: Floats) -> Floats:
        values = np.where(self.logged, self.origin + np.exp(np.where(self.logged, z, 0.0)), z)
        return np.where(z == self.low, self.bounds[0], np.where(z == self.high, self.bounds[1], values))

    def slopes(self, values: Floats) -> Floats:
        return np.where(self.logged, values - self.origin, 1.0)

    @property
    def inside(self) -> Bools:
        return (self.z > self.low) & (self.z < self.high)

    def evaluate(self, z: Floats) -> tuple[float, Floats]:
        self.count += 1
        values = self.values(z)
        with np.errstate(all="ignore"):
            height, gradient = self.function(values)
            gradient = np.where(self.low < self.high, gradient * self.slopes(values), 0.0)
        if not (math.isfinite(height) and np.isfinite(gradient).all()):
            return -math.inf, np.zeros(len(z))
        log_prior, pull = self.log_prior(z)
        return float(height) + log_prior, gradient + pull

    def log_prior(self, z: Floats) -> tuple[float, Floats]:
        """Up to a constant, and its gradient."""
        away = np.where(self.precision > 0, self.mean - z, 0.0)
        return -float(self.precision @ away**2) / 2, self.precision * away

    def differences(self, central: bool | None) -> Floats:
        """Minus the Hessian. No step passes a bound."""

        @cache
        def beside(k: int, step: float) -> tuple[float, Floats]:
            z = self.z.copy()
            z[k] = np.clip(z[k] + step, self.low[k], self.high[k])
            return z[k], self.gradient if z[k] == self.z[k] else self.evaluate(z)[1]

        def measured(back: float) -> Floats:
            rows = np.eye(len(self.z))
            for k in np.flatnonzero(self.low < self.high):
                ahead, second = beside(k, _DIFFERENCE)
                behind, first = beside(k, -back if ahead > self.z[k] else -_DIFFERENCE)
                rows[k] = (first - second) / (ahead - behind)
            return (rows + rows.T) / 2

        forward = measured(0.0)
        if central is None:
            own = forward[np.ix_(self.inside, self.inside)]
            central = any(np.linalg.eigvalsh(own - _COLLINEAR * np.diag(np.abs(np.diag(own)))) < _FLAT)
        return measured(_DIFFERENCE) if central else forward

    def direction(self) -> Floats:
        """Newton's step in the parameters that no bound holds back, damped until it is short enough."""
        at_low, at_high = self.z <= self.low, self.z >= self.high
        free = ~((at_low & (self.gradient <= 0)) | (at_high & (self.gradient >= 0)))
        while True:
            step = np.zeros(len(free))
            sizes, axes = np.linalg.eigh(self.curvature[np.ix_(free, free)])
            along, damping = axes.T @ self.gradient[free], 1e-10
            while np.linalg.norm(along / (np.abs(sizes) + damping)) > _LONGEST_STEP:
                damping = max(2 * damping, np.max(np.abs(along) / _LONGEST_STEP - np.abs(sizes)))
            step[free] = axes @ (along / (np.abs(sizes) + damping))
            blocked = (at_low & (step < 0)) | (at_high & (step > 0))
            if not blocked.any():
                return step
            free &= ~blocked

    def climb(self, tolerance: float, max_steps: int) -> bool:
        """Whether the top was reached."""
        measured = False
        for _ in range(max_steps):
            step = self.direction()
            promised = self.gradient @ step
            if promised < 2 * tolerance:
                return True
            if self._advance(step):
                measured = False
            elif measured or promised < 1e-11 * abs(self.height):  # the rest is lost in rounding
                return bool(promised < 1e-3)
            else:
                self.curvature, measured = self.differences(central=False), True
        return False

    def _advance(self, step: Floats) -> bool:
        """Move along `step`, shortened until it gains, and update the curvature by Powell's damped BFGS.

        One length that is tried ends on the first bound in the way. Beyond that the step is bent, and may
        lose, so a search that only fell short of the bound would creep towards it for ever.
        """
        room = (np.where(step < 0, self.low, self.high) - self.z)[step != 0]
        length, to_bound = 1.0, (1 + 1e-9) * np.min(room / step[step != 0], initial=np.inf)
        for _ in range(12):
            z = np.clip(self.z + length * step, self.low, self.high)
            height, gradient = self.evaluate(z)
            if height > self.height + 1e-4 * max(float(self.gradient @ (z - self.z)), 0.0):
                break
            length = max(length / 3, to_bound * (length > to_bound))
        else:
            return False
        sizes, axes = np.linalg.eigh(self.curvature)
        positive = axes * np.maximum(np.abs(sizes), 1e-10) @ axes.T
        moved, change = z - self.z, self.gradient - gradient
        expected = positive @ moved
        if moved @ change < 0.2 * (moved @ expected):
            share = 0.8 * (moved @ expected) / (moved @ (expected - change))
            change = share * change + (1 - share) * expected
        positive += np.outer(change, change) / (moved @ change)
        self.curvature = positive - np.outer(expected, expected) / (moved @ expected)
        self.z, self.height, self.gradient = z, height, gradient
        return True

    def cross_plateaus(self) -> bool:
        """Walk uphill in each parameter that has next to no effect where it is, and say whether any moved.

        A rate near zero is flat on a log scale. It then either reaches its bound, or comes back into play.
        """
        before = self.z
        for k in np.flatnonzero((np.abs(np.diag(self.curvature)) < _FLAT) & self.logged):
            sign = np.sign(self.gradient[k])
            for _ in range(40):
                z = self.z.copy()
                z[k] = np.clip(z[k] + 2 * sign, self.low[k], self.high[k])
                if z[k] == self.z[k]:
                    break
                height, gradient = self.evaluate(z)
                if height < self.height - 1e-13 * abs(self.height):
                    break
                self.z, self.height, self.gradient = z, height, gradient
        if self.z is not before:
            self.curvature = self.differences(central=False)
        return self.z is not before
