"""The processes that a forecast simulates: one for each draw of the parameters, none of which runs away."""

import dataclasses
import math
import sys
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from omori.catalog.complete_period import SEQUENCE_DAYS
from omori.catalog.events import HISTORY, Events
from omori.estimation.abilities import Simulates
from omori.estimation.hawkes import Hawkes
from omori.estimation.own_productivity import with_own_productivities
from omori.forecast.magnitudes import ForecastMagnitudes, MagnitudeLaw
from omori.forecast.uncertainty import B_VALUE, BACKGROUND, DRAWS, DRIFT, Draws, moved
from omori.process.simulator import Cascade, Continuations, Mainshocks, RunawayError
from omori.process.triggering.context import in_contexts
from omori.support.arrays import Floats, Ints

_FIRST_BLOCK = 10
_BLOCK_EVENTS = 250_000
_MOST_CUT = 0.1
_EARLY, _PER_EARLY_DRAW, _PER_LATER_DRAW = 1000, 20, 50
"""A draw costs as much as many small simulations. The first thousand, which are kept, change draws sooner."""
_FEWEST_DRAWS = 20
_LONGEST = 3  # a window that is more times the fit's length gets a warning
_SAFE_RATIO, _NEAR_CRITICAL = 0.8, 0.9  # branching ratios, over lags up to a window's length


def _is_all_aftershocks(model: Simulates) -> bool:
    """Such a fit tends to credit small shocks with the mainshock's aftershocks, and then hardly decays."""
    return (
        model.window.duration < SEQUENCE_DAYS
        and model.n_background < 0.1 * model.n_events
        and model.branching_ratio_in_window >= _NEAR_CRITICAL
    )


class Ensemble:
    """Simulates a model's windows. Without `draws`, the model is taken just as it was fitted."""

    def __init__(self, model: Simulates, draws: Draws | None, simulations: int, max_events: int):
        if draws is not None and isinstance(model, Hawkes):
            model = model.with_later_footprints()
        self._model, self._draws, self._most = model, draws, max_events
        self._per_early_draw = min(-(-simulations // _FEWEST_DRAWS), _PER_EARLY_DRAW)
        self._members: dict[tuple[int, float, float], tuple[float, Any, MagnitudeLaw]] = {}
        self._late: dict[tuple[float, float], list[tuple[Floats, Floats]]] = {}

    def blocks(
        self,
        rng: np.random.Generator,
        numbers: range,
        span: tuple[float, float],
        history: Events,
        magnitudes: ForecastMagnitudes,
    ) -> Iterator[tuple[range, Continuations]]:
        """A few of these simulations first, then as many at a time as should make `_BLOCK_EVENTS` events.

        A simulation's number decides its draw, which is the same in every window.
        """
        model, (start, end) = self._model, span
        if self._draws is None:
            sampler = model.continuations(start, end, history, magnitudes.law, self._most)
        else:
            fitted = model.cascade(start, history, magnitudes.law)
        done, events, cut_short, size, current = 0, 0, 0, _FIRST_BLOCK, -1
        while block := numbers[done : done + size]:
            if self._draws is not None:
                number, stop = self._draw_of(block.start)
                block = block[: stop - block.start]
                if number != current:
                    cascade = self._drawn(fitted, current := number, magnitudes, span)
                    sampler = cascade.sampler(start, end, history, self._most)
            drawn = sampler(rng, len(block))
            done, events = done + len(block), events + len(drawn.events)
            cut_short += int(drawn.cut_short.sum())
            # One draw's simulations go together, so the share is judged over several draws.
            judged = done if self._draws is None else max(done, len(numbers) // 5)
            if cut_short > _MOST_CUT * judged + min(4, len(numbers) // 2):
                raise RunawayError(
                    f"{cut_short} of {done} simulations ran past max_events ({self._most:,}), so the "
                    f"forecast's mean would say little. {self._remedy(magnitudes, end - start)}"
                )
            yield block, drawn
            size = int(np.clip(_BLOCK_EVENTS * done / (events + 1), 1, 20 * done))

    def _drawn(
        self, fitted: Cascade, number: int, magnitudes: ForecastMagnitudes, span: tuple[float, float]
    ) -> Cascade:
        """The process of one draw in a window."""
        assert self._draws is not None
        factor, triggering, law = self._member(number, magnitudes, span[1] - span[0])
        if (shocks := self._draws.shocks) is not None:
            fitted = with_own_productivities(fitted, shocks.factors(number, span[0]))
        mainshocks = _faster(fitted.mainshocks, factor)
        return dataclasses.replace(fitted, mainshocks=mainshocks, triggering=triggering, magnitudes=law)

    def _draw_of(self, simulation: int) -> tuple[int, int]:
        """A simulation's draw, and the first simulation of the next draw."""
        if self._draws is not None and len(self._draws.steps) == 1:
            return 0, sys.maxsize
        if simulation < _EARLY:
            number = simulation // self._per_early_draw
            return number, (number + 1) * self._per_early_draw
        later = (simulation - _EARLY) // _PER_LATER_DRAW
        return (_EARLY // _PER_EARLY_DRAW + later) % DRAWS, _EARLY + (later + 1) * _PER_LATER_DRAW

    def _member(self, number: int, magnitudes: ForecastMagnitudes, days: float) -> tuple[float, Any, Any]:
        """A draw's factor on the background, its triggering and its magnitudes, for windows of `days`."""
        assert self._draws is not None and isinstance(self._model, Hawkes)
        key = number, magnitudes.corner, (days := float(f"{days:.6g}"))
        if key not in self._members:
            steps = self._draws[number]
            law, (triggering, factor) = magnitudes.drawn(steps[B_VALUE]), moved(self._model, steps)
            limit = self._limit(magnitudes, days)
            generations = _generations(triggering, law, days, self._late_contexts(magnitudes, days))
            most = min(_ceiling(factor * children, weights, limit) for children, weights in generations)
            faster = math.exp(steps.get(BACKGROUND, 0.0) + steps.get(DRIFT, 0.0))
            self._members[key] = faster, _Tamed(triggering, factor, most), law
        return self._members[key]

    def _late_contexts(self, magnitudes: ForecastMagnitudes, days: float) -> list[tuple[Floats, Floats]]:
        if (key := (magnitudes.corner, days)) not in self._late:
            law = magnitudes.law
            self._late[key] = self._model.late_contexts(law.values, law.probabilities, days)
        return self._late[key]

    def _limit(self, magnitudes: ForecastMagnitudes, days: float) -> float:
        """The branching ratio beyond which the most productive of the simulated events are held back."""
        own = self._ratio(magnitudes.as_observed, days)
        return max(_NEAR_CRITICAL, (1 + own) / 2, own)

    def cautions(self, magnitudes: ForecastMagnitudes, days: float) -> list[str]:
        """Where windows of `days` rest on more than the fit has seen."""
        cautions, duration = [], self._model.window.duration
        if days > _LONGEST * duration:
            cautions.append(
                f"The forecast's window is {days / duration:,.0f} times as long as the fit's, so it rests on "
                "extrapolation and may be far too high. Just after a large earthquake, use "
                "`omori aftershocks`."
            )
        elif _is_all_aftershocks(self._model):
            cautions.append(
                "The fit's window holds little but one sequence, and its branching ratio is near 1. Such "
                "forecasts tend to be about twice too high, and sometimes more. Use `omori aftershocks`, "
                "which starts from what other sequences did."
            )
        late = self._late_contexts(magnitudes, days)
        ratio, limit = self._ratio(magnitudes.law, days, late), self._limit(magnitudes, days)
        if self._draws is not None and ratio > max(1.0, 1.1 * limit):
            cautions.append(
                f"With magnitudes above those that were fitted{', and in busy contexts' * bool(late)}, "
                f"the branching ratio would be {ratio:.3g}. "
                f"The largest simulated events are given fewer aftershocks, which holds it to {limit:.3g}. "
                "The expected counts depend on that limit more than the medians do."
            )
        return cautions

    def _ratio(self, law: MagnitudeLaw, days: float, late: Sequence[tuple[Floats, Floats]] = ()) -> float:
        """The mean number of direct aftershocks within `days` of an event, under the fitted model."""
        triggering = self._model.cascade(0.0, None, law).triggering
        return max(
            float(children @ weights) for children, weights in _generations(triggering, law, days, late)
        )

    def _remedy(self, magnitudes: ForecastMagnitudes, days: float) -> str:
        observed = magnitudes.as_observed
        if (own := self._ratio(observed, days)) >= _NEAR_CRITICAL:
            shorter = (float(f"{days / 2**halvings:.2g}") for halvings in range(1, 60))
            safe = next((one for one in shorter if self._ratio(observed, one) < _SAFE_RATIO), 0.0)
            return (
                f"In the fitted model an event has {own:.3g} direct aftershocks within the window's length, "
                f"and near or above 1 a cascade need not die out. Forecast at most {safe:g} days at a time, "
                "with an earlier `forecast.end` or with `forecast.step`. Just after a large earthquake, use "
                "`omori aftershocks`, which allows for the small events that the catalog misses then."
            )
        if self._draws is None and self._ratio(magnitudes.law, days) >= _NEAR_CRITICAL:
            return (
                "The model gives magnitudes above any that it was fitted to so many aftershocks that a "
                "cascade need not die out. Set `uncertainty: true`, which limits them, or "
                "`magnitudes: empirical`."
            )
        return "The cascades do die out, but the window holds that many events. Raise `forecast.max_events`."


@dataclasses.dataclass(frozen=True)
class _Tamed:
    """A law with `factor` times its productivity, of which a simulated event has at most `most`."""

    law: Any
    factor: float
    most: float

    def productivity(self, parents: Events) -> Floats:
        children = self.factor * self.law.productivity(parents)
        return np.where(parents.role == HISTORY, children, np.minimum(children, self.most))

    def __getattr__(self, name: str) -> Any:
        return getattr(self.law, name)


def _generations(
    triggering: Any, law: MagnitudeLaw, days: float, late: Sequence[tuple[Floats, Floats]]
) -> Iterator[tuple[Floats, Floats]]:
    """The productivity of each type of event, and its share times that of its children within `days`.

    The types are the magnitudes, and then the magnitudes in each mixture of `late` contexts.
    """
    children = triggering.productivity(Events.of(0.0, m=law.values))
    yield children, law.probabilities * float(triggering.lag_cdf(np.array(days)))
    for contexts, shares in late:
        types = in_contexts(contexts, triggering.m0)
        factors = triggering.productivity(types) / triggering.at_reference
        soon = triggering.of(types).lag_cdf(np.full(len(types), days))
        yield np.outer(factors, children).ravel(), np.outer(shares * soon, law.probabilities).ravel()


def _ceiling(values: Floats, weights: Floats, limit: float) -> float:
    """The greatest x for which the weighted sum of min(values, x) is within `limit`."""
    if values @ weights <= limit:
        return math.inf
    order = np.argsort(values)
    values, weights = values[order], weights[order]
    sums = np.cumsum(np.diff(values, prepend=0) * np.cumsum(weights[::-1])[::-1])
    return float(np.interp(limit, np.append(0, sums), np.append(0, values)))


def _faster(mainshocks: Mainshocks, factor: float) -> Mainshocks:
    """At `factor` times the rate: a window that much longer, squeezed. That suits a renewal process too."""

    def draw(rng: np.random.Generator, n: int, start: float, end: float) -> tuple[Events, Ints]:
        events, catalog = mainshocks(rng, n, start, start + factor * (end - start))
        return dataclasses.replace(events, t=start + (events.t - start) / factor), catalog

    return draw
