"""Keeping a fit over lists of pairs as good as an exact one: when to list anew, and the check at the end."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import numpy as np

from omori.estimation.optimiser import Estimate, Function, Parameter, maximise
from omori.process.pairs import TOLERANCE, ListedPairs
from omori.support.arrays import Bools, Floats, Ints
from omori.support.records import record

SMALL, SMALL_IF_SCALED = 3000, 800
"""With up to this many events, `pairs: auto` is exact. The kernel of `etas` costs more for each pair."""
_ROUGH = 0.05
_SAMPLE = 1000
_LIMITS = {"log_rate_rms": 0.003, "log_rate_max": 0.012, "parameter_shift": 0.03}
_BEATEN = 0.1  # per root of the number of points: over 20 times the error of a log-likelihood over lists
_DRIFT = 1.0
"""Lists are made anew once any log rate has moved this far, which a sample of the events could miss."""
_MOST_RENEWALS, _MOST_TIGHTENINGS = 8, 4
_MOST_ENTRIES = 5e8
"""In all lists together, at 8 bytes each."""


@record("pair_error")
class PairError:
    """How far sums over the lists were from exact ones, at the estimates, in a sample of the events."""

    tolerance: float
    mean_length: float
    sample: int
    log_rate_rms: float
    log_rate_max: float
    parameter_shift: float
    """The root mean square shift that such errors give the most affected parameter, in standard errors."""

    @property
    def excess(self) -> float:
        """Above 1 if any error is beyond its limit."""
        return max(float(getattr(self, name) / limit) for name, limit in _LIMITS.items())


class OverPairs(Protocol):
    """A likelihood that sums over all pairs, until it is told to list them."""

    @property
    def n_points(self) -> int: ...

    def list_pairs(self, values: Floats, tolerance: float) -> ListedPairs:
        """Make lists that suit these values, and sum over them from now on."""

    def scores(self, values: Floats, exact_at: Ints | None = None) -> Floats:
        """For each point (columns), the log of the rate, and then its derivative in each parameter.

        With `exact_at`, for those points alone, and summed over all pairs.
        """


class PairControl:
    """A search runs over rough lists at first, then over lists made for the values that it has reached.

    `like` is the error of a fit to a similar catalog, whose tolerance the search takes over. `small` may
    lower the number of events up to which sums are exact.
    """

    def __init__(
        self,
        likelihood: OverPairs,
        settings: Mapping[str, Any],
        n_events: int,
        like: PairError | None = None,
        small: int = SMALL,
    ):
        self._auto = settings.get("pairs") == "auto"  # a stored fit without the setting is exact
        self._likelihood, self._listed = likelihood, self._auto and n_events > min(small, SMALL)
        self._tolerance, self._fine = _ROUGH, TOLERANCE if like is None else like.tolerance
        self._length, self._log_rates, self._renewals, self._tightenings = 0.0, np.empty(0), 0, 0
        self.error: PairError | None = None
        """That of the latest check. None if sums are exact."""

    @property
    def exact(self) -> bool:
        return not self._listed

    @property
    def central(self) -> bool | None:
        """For `maximise`. Over lists, forward differences are as precise as the sums."""
        return None if self.exact else False

    @property
    def rough(self) -> bool:
        """Whether the lists are good only for coming near the maximum."""
        return self._listed and self._tolerance == _ROUGH

    @property
    def tolerance(self) -> float:
        """For the sums of the fitted model, which may be asked about a larger catalog. 0 keeps them exact."""
        return min(self._tolerance, self._fine) if self._auto else 0.0

    @property
    def warnings(self) -> list[str]:
        if (error := self.error) is None or error.excess <= 2:
            return []
        return [
            f"Sums over pairs are less precise than they should be: rates are off by about "
            f"{error.log_rate_rms:.1%}, and estimates by about {error.parameter_shift:.2f} standard errors. "
            "pairs: exact avoids this, in a time that grows with the square of the number of events."
        ]

    def begin(self, values: Floats) -> None:
        """Make the first lists, unless there are some."""
        if self._listed and not self._length:
            self._list(values, self._tolerance)

    def refine(self, values: Floats, estimated: Bools | bool = True, checked: bool = True) -> bool:
        """Make better lists if these values call for them, and say whether the search must thus go on.

        If the lists are `checked`, only the shifts of the `estimated` parameters count.
        """
        if not self._listed:
            return False
        if self.rough:
            self._list(values, self._fine)
            return True
        listed = self._likelihood.scores(values)
        if np.abs(listed[0] - self._log_rates).max() > _DRIFT and self._renewals < _MOST_RENEWALS:
            self._renewals += 1
            self._list(values, self._tolerance)
            return True
        if not checked:
            return False
        self.error = self._check(values, listed, estimated)
        spent = (
            self._tightenings == _MOST_TIGHTENINGS
            or 2 * self._length * self._likelihood.n_points > _MOST_ENTRIES
        )
        if self.error.excess <= 1 or spent:
            self._renewals = 0
            return False
        self._tightenings += 1
        self._list(values, self._tolerance / min(1.5 * self.error.excess, 4.0))
        return True

    def abandon(self, values: Floats) -> None:
        """Measure the error where a search was cut short."""
        if self._listed:
            self.error = self._check(values, self._likelihood.scores(values))

    def maximise(
        self,
        function: Function,
        parameters: Sequence[Parameter],
        start: Mapping[str, float],
        curvature: Floats | None,
        errors: bool,
        tolerance: float,
        rival: float = -np.inf,
    ) -> Estimate:
        """As `optimiser.maximise`, over ever better lists until they are good enough.

        They are not checked if the likelihood is far below a `rival`, whose estimate will be used instead.
        """
        self.begin(np.array([np.clip(start[p.name], p.low, p.high) for p in parameters]))
        while True:
            loose = 1e-4 * self._likelihood.n_points if self.rough else tolerance
            estimate = maximise(
                function, parameters, start, curvature, errors and not self.rough, loose, central=self.central
            )
            start, curvature = estimate.values, estimate.curvature
            inside = np.array([p.low < start[p.name] < p.high for p in parameters])
            beaten = estimate.log_likelihood < rival - _BEATEN * self._likelihood.n_points**0.5
            if not self.refine(np.array(list(start.values())), inside, not beaten):
                return estimate

    def _list(self, values: Floats, tolerance: float) -> None:
        self._tolerance, self._length = tolerance, self._likelihood.list_pairs(values, tolerance).mean_length
        self._log_rates = self._likelihood.scores(values)[0].copy()

    def _check(self, values: Floats, listed: Floats, estimated: Bools | bool = True) -> PairError:
        """Errors e in the scores s shift the estimates by (sum of s s')^-1 (sum of e).

        They are independent from event to event, so the shift in standard errors does not grow with the
        catalog, and a sample tells it.
        """
        n = self._likelihood.n_points
        rows = np.sort(np.random.default_rng(self._tightenings).choice(n, min(n, _SAMPLE), replace=False))
        exact = self._likelihood.scores(values, rows)
        scores, errors = exact[1:] * np.reshape(estimated, (-1, 1)), listed[:, rows] - exact
        sizes = np.linalg.norm(exact[1:], axis=1, keepdims=True) + 1e-300
        inverse = np.linalg.pinv((scores / sizes) @ (scores / sizes).T, rcond=1e-10, hermitian=True)
        shifts = np.sum((inverse @ (errors[1:] / sizes)) ** 2, axis=1) / np.maximum(np.diag(inverse), 1e-300)
        rms, worst = float(np.sqrt(np.mean(errors[0] ** 2))), float(np.abs(errors[0]).max())
        return PairError(self._tolerance, self._length, len(rows), rms, worst, float(np.sqrt(shifts.max())))


def pair_details(error: PairError | None) -> dict[str, Any]:
    """The entry of `fit.json`."""
    return {"pairs": {"exact": error is None, **(dataclasses.asdict(error) if error else {})}}
