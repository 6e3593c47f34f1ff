"""The error of a fit, as draws of its parameters.

The draws are normal, on scales such as log c, with the inverse of the information as their covariance. For
any point process the information is estimated by sum_i s_i s_i', where s_i is the gradient of the log
intensity at event i. That needs only the rates that a model already gives, so one method serves every kind.
The background's level is drawn, and so are the productivity and the law of lags. Shapes in space stay as
they were fitted. The background also takes a factor for its `drift`.
"""

import dataclasses
from collections.abc import Iterator
from typing import Any

import numpy as np

from omori.catalog.events import Events
from omori.estimation.hawkes import Hawkes
from omori.forecast.drift import drift, log_factors
from omori.forecast.shocks import ShockDraws
from omori.process.triggering.histogram import HistogramTriggering
from omori.process.triggering.omori import NormalisedOmori, Omori
from omori.process.triggering.scaled import EtasTriggering
from omori.support.arrays import Floats
from omori.support.records import record

DRAWS = 250
BACKGROUND, LEVEL, B_VALUE, DRIFT = "mu", "level", "b_value", "drift"
_MOST_POINTS = 2000  # events whose gradients stand for all
_MOST_GROUPS = 16  # neighbouring bins of a histogram move together, in this many groups
_STEP = 1e-3
_PRIOR = 1.0  # the standard deviation of a parameter of which the catalog says nothing
_HELD_BY = {BACKGROUND: {"mu"}, LEVEL: {"K", "A"}}


@record("parameter_draws")
class Draws:
    """Steps away from the fitted values. `mu` and `level` are logs of factors on the two parts of the rate.

    A step in `b_value` is in standard errors. One in any other parameter changes the shape of the triggering
    and leaves alone the aftershocks expected in the fit's window, so that none can inflate their number.
    `drift` is the log of a further factor on the background, where the catalog calls for one.
    """

    names: list[str]
    steps: Floats
    """A row for each draw. Each odd row is the one before it, reversed about the mean."""
    shocks: ShockDraws | None = None

    def __getitem__(self, number: int) -> dict[str, float]:
        return dict(zip(self.names, self.steps[number].tolist(), strict=True))

    def errors(self) -> dict[str, float]:
        """The standard deviations of the logs of the background's rate, the aftershocks and the drift."""
        spread = dict(zip(self.names, self.steps.std(axis=0).tolist(), strict=True))
        names = {"background": BACKGROUND, "aftershocks": LEVEL, "drift": DRIFT}
        return {key: spread.get(name, 0.0) for key, name in names.items()}


def draw(rng: np.random.Generator, model: Hawkes) -> Draws:
    held = set(model.settings.get("fixed", ())) | {"mu", "K"} & set(model.settings)
    names = [name for name in (BACKGROUND, LEVEL, *_shapes(model)) if not held & _HELD_BY.get(name, {name})]
    precision = information(model, names) + np.eye(len(names)) / _PRIOR**2
    normal = rng.standard_normal((DRAWS // 2, len(names) + 1))
    steps = np.linalg.solve(np.linalg.cholesky(precision).T, normal[:, 1:].T).T
    steps = np.column_stack([normal[:, 0], steps])
    steps = np.stack([steps, -steps], axis=1).reshape(DRAWS, -1)
    if BACKGROUND in names and (spread := drift(model)):
        names, steps = [*names, DRIFT], np.column_stack([steps, log_factors(rng, spread, DRAWS // 2)])
    return Draws([B_VALUE, *names], steps)


def information(model: Hawkes, names: list[str]) -> Floats:
    rows = np.flatnonzero(model.events.is_target)
    rows = rows[:: -(-len(rows) // _MOST_POINTS)]
    points, chance = model.events[rows], model.p_background[rows]
    rate = model.triggering.rate(model.events, points)
    scores = np.zeros((len(names), len(rows)))
    for name, score in zip(names, scores, strict=True):
        if name in (BACKGROUND, LEVEL):
            score[:] = chance if name == BACKGROUND else 1 - chance
        elif rate.any():
            law, factor = moved(model, {name: _STEP})
            change = factor * law.rate(model.events, points) - rate
            np.divide((1 - chance) * change / _STEP, rate, out=score, where=rate > 1e-200)
    return scores @ scores.T * (model.n_events / len(rows))


def moved(model: Hawkes, steps: dict[str, float]) -> tuple[Any, float]:
    """The triggering after a draw's steps, and the factor that its productivity then needs."""
    law: Any = model.triggering
    changes: dict[str, Any] = {}
    if isinstance(law, HistogramTriggering):
        for part in ("kappa", "lag_mass"):
            groups = _groups(values := getattr(law, part))
            logs = np.array([steps.get(f"{part} {group}", 0.0) for group in range(groups[-1] + 1)])
            changes[part] = values * np.exp(logs[groups])
        changes["lag_mass"] /= changes["lag_mass"].sum() or 1.0
    elif isinstance(law, Omori):
        least = float(isinstance(law, NormalisedOmori))
        changes["c"] = law.c * np.exp(steps.get("c", 0.0))
        changes["p"] = least + (law.p - least) * np.exp(steps.get("p", 0.0))
        changes["alpha"] = max(law.alpha + steps.get("alpha", 0.0), min(law.alpha, 0.0))
        if "baseline" in steps:
            changes["baseline"] = max((1 + vars(law)["baseline"]) * np.exp(steps["baseline"]) - 1, 0.0)
        if not least:  # p may have passed 1, below which an event's aftershocks have no total
            changes["horizon"] = model.window.duration
    new = dataclasses.replace(law, **changes) if changes else law
    before, after = (_aftershocks(one, model.events, model.window.duration) for one in (law, new))
    return new, np.exp(steps.get(LEVEL, 0.0)) * (before / after if after > 0 else 1.0)


def _shapes(model: Hawkes) -> Iterator[str]:
    """The parameters of the triggering. A law that is not known here has only its level drawn."""
    law = model.triggering
    if isinstance(law, HistogramTriggering):
        for part in ("kappa", "lag_mass"):
            if len(values := getattr(law, part)) > 1:
                yield from (f"{part} {group}" for group in np.unique(_groups(values)[values > 0]))
    elif isinstance(law, Omori):
        yield from ("c", "p", "alpha") if np.ptp(law.excess(model.events.m)) > 0 else ("c", "p")
        if isinstance(law, EtasTriggering) and law.baseline:
            yield "baseline"


def _groups(values: Floats) -> Any:
    return np.arange(len(values)) * min(len(values), _MOST_GROUPS) // len(values)


def _aftershocks(law: Any, events: Events, duration: float) -> float:
    """Those expected from day 0 to `duration`, wherever they fall."""
    first, last = (law.lag_cdf(np.maximum(day - events.t, 0)) for day in (0, duration))
    return float(law.productivity(events) @ (last - first))
