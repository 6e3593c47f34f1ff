"""Which earlier event was the latest mainshock: filtering and smoothing (Stindl and Chen 2022, 2 and 3)."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from omori.kernels import renewal as passes
from omori.kernels import renewal_groups
from omori.process.renewal import Renewal
from omori.support.arrays import Bools, Floats, Ints

_TINY = 1e-300
_PAIRS = 1_000_000


def shortest_wait(t: Floats) -> float:
    """The wait between mainshocks recorded at one time: the mean gap of two instants in one tick of a clock.

    The tick is the shortest positive gap between events. A gamma density is 0 or infinite at zero itself.
    """
    gaps = np.diff(t, prepend=0.0)
    return float(gaps[gaps > 0].min(initial=1.0) / 3)


class Chain:
    """The forward pass over events at times `t`, with mainshock densities `nu` and triggered rates `phi`.

    The renewal clock starts at time 0, which is row 0 of the arrays here. An event at that very time has no
    wait to explain, and is a mainshock at the mean rate. With `grouped`, long runs of candidates are summed
    through a few nodes each: see `kernels.renewal_groups`. A piece of a catalog takes the whole's
    `shortest` wait.
    """

    def __init__(
        self,
        renewal: Renewal,
        t: Floats,
        nu: Floats,
        phi: Floats,
        grouped: bool = False,
        shortest: float = 0.0,
    ):
        self.renewal, self.t, self.nu, self.phi = renewal, np.append(0.0, t), np.maximum(nu, _TINY), phi
        self._shortest = shortest or shortest_wait(t)
        self._law = renewal.law(self._shortest)
        self._alone = np.append(True, phi < _TINY)
        self._log_phi = np.log(np.where(self._alone[1:], 1.0, phi))
        self._weight, self._total = np.empty((2, len(self.t)))
        self._first = np.empty(len(self.t) + 1, np.int64)
        odds = np.append(0.0, np.log(self.nu) - self._log_phi)
        count = 2 * len(self.t) // renewal_groups.SHORTEST_RUN + 1 if grouped else 0
        self._groups = np.full((count, 1 + renewal_groups.NODES), np.nan)
        passes.forward(
            self.t, odds, self._alone, self._law, self._weight, self._groups, self._total, self._first
        )

    def latest(self, now: float) -> tuple[Floats, Floats, float]:
        """The times that the latest mainshock may have, their probabilities, and the log of their weight.

        `now` is not before the last event.
        """
        t = self.t[self._first[-1] :]
        terms = self._weight[self._first[-1] :] + self.renewal.log_survival(now - t)
        shares = np.exp(terms - terms.max())
        return t, shares / shares.sum(), float(terms.max() + np.log(shares.sum()))

    def smooth(self, end: float) -> tuple[float, Floats, Floats]:
        """The log-likelihood up to `end` without its term -Phi, the gradient of that in (kappa, beta), and
        each event's probability of being a mainshock given all the others.

        The gradient is the mean of the gradient that known labels would give (Fisher's identity).
        """
        t, last, log_weight = self.latest(end)
        chance = np.concatenate([np.zeros(len(self.t) - len(t)), last, np.zeros(self._groups[:, 1:].size)])
        *sums, opened = self._backward(self._groups, np.empty(0), chance)
        chance = chance[: len(self.t)]
        slopes = self.renewal.density_slopes(chance[1:].sum() - opened, *sums)
        likely = last > 1e-15
        slopes += self.renewal.survival_slopes(end - t[likely]) @ last[likely]
        slopes -= opened * self.renewal.log_mean_slopes
        smoothed = np.where(self._alone[1:], 1.0, np.minimum(chance[1:], 1.0))
        return float(self._log_phi.sum()) + log_weight, slopes, smoothed

    def sample(self, rng: np.random.Generator, end: float) -> Bools:
        """Which events are mainshocks, in one draw from the joint law of their labels."""
        t, last, _ = self.latest(end)
        chance = np.zeros(len(self.t))
        chance[len(self.t) - len(t) + rng.choice(len(t), p=last)] = 1.0
        self._backward(self._groups[:0], rng.random(len(self.t)), chance)
        return chance[1:] > 0

    def _backward(self, groups: Floats, draws: Floats, chance: Floats) -> tuple[float, float, float, float]:
        return passes.backward(
            self.t, self._law, self._weight, groups, self._total, self._first, draws, chance
        )

    def _log_sum(self, rows: Ints, now: Floats, term: Callable[[Ints, Floats], Floats]) -> Floats:
        """For each k, log sum exp(weight + term(k, time)) over the candidates before rows[k].

        The term is as smooth in time as the law of a wait until now[k]. It may have several rows.
        """
        sums, done, now = [], 0, np.ascontiguousarray(now, float)
        out = np.empty((4, min(_PAIRS + len(self.t), np.sum(rows - self._first[rows]))))
        known = self.t, self._weight, self._groups, self._law, self._first
        while done < len(rows):
            bounds = renewal_groups.covers(*known, rows[done:], now[done:], out)
            (t, weight, factor, _), counts = out[:, : bounds[-1]], np.diff(bounds)
            part = done + np.arange(len(counts))
            terms = weight + term(np.repeat(part, counts), t)
            top = np.maximum.reduceat(terms, bounds[:-1], axis=-1)
            shares, done = factor * np.exp(terms - np.repeat(top, counts, axis=-1)), part[-1] + 1
            sums.append(top + np.log(np.add.reduceat(shares, bounds[:-1], axis=-1)))
        return np.concatenate(sums or [np.empty(0)], axis=-1)

    def _log_survival(self, rows: Ints, now: Floats) -> Floats:
        return self._log_sum(rows, now, lambda k, t: self.renewal.log_survival(now[k] - t))

    @cached_property
    def _before(self) -> Floats:
        """The log of the total weight just before each event."""
        return self._log_survival(np.arange(1, len(self.t)), self.t[1:])

    @cached_property
    def _after(self) -> Floats:
        """The same just after each row."""
        carried = np.where(self._alone, -np.inf, np.append(0.0, self._before))
        return np.logaddexp(carried, self._weight)

    def _rows(self, now: Floats) -> Ints:
        """The first row that is not before each time."""
        return np.maximum(np.searchsorted(self.t, now), 1)

    def hazard(self, now: Floats) -> Floats:
        """Mainshocks per day at each time, given the events before it. Up to time 0, the mean rate."""
        times, back = np.unique(np.maximum(now, 0.0), return_inverse=True)
        rows = self._rows(times)
        log_rate = self._log_sum(
            rows, times, lambda k, t: self.renewal.log_density(np.maximum(times[k] - t, self._shortest))
        )
        return np.where(times > 0, np.exp(log_rate - self._log_survival(rows, times)), 1 / self.renewal.mean)[
            back
        ]

    def integrated_hazard(self, now: Floats) -> Floats:
        """The integral of `hazard` from time 0. Between events, it is the fall in the log total weight."""
        rows, at_events = self._rows(now), np.append(0.0, np.cumsum(self._after[:-1] - self._before))
        since = self._after[rows - 1] - self._log_survival(rows, np.maximum(now, 0.0))
        return at_events[rows - 1] + since + np.minimum(now, 0.0) / self.renewal.mean

    def filtered(self) -> Floats:
        """Each event's probability of being a mainshock, given itself and the events before it."""
        return np.minimum(np.exp(self._weight - self._after)[1:], 1.0)

    def filtered_as_published(self) -> Floats:
        """Equation 18, whose candidates are weighted as of the event before, and not by this one."""
        rows, now = np.arange(1, len(self.t)), self.t[1:]
        odds = np.where(self._alone[1:], np.inf, np.log(self.nu) - self._log_phi)

        def term(k: Ints, t: Floats) -> Floats:
            wait = np.maximum(now[k] - t, self._shortest)
            hazard = self.renewal.log_density(wait) - self.renewal.log_survival(wait)
            hazard = np.where(now[k] > 0, hazard, -np.log(self.renewal.mean))
            survived = self.renewal.log_survival(self.t[k] - t)
            return np.array([survived - np.logaddexp(0.0, -hazard - odds[k]), survived])

        as_mainshock, in_all = self._log_sum(rows, self.t[:-1], term)
        return np.minimum(np.exp(as_mainshock - in_all), 1.0)
