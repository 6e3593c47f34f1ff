"""From a RETAS model's settings to its best solution, and what to tell the user about it."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.estimation.prior import choose_prior
from omori.models.retas.bandwidth import plug_in_matrix
from omori.models.retas.chain import shortest_wait
from omori.models.retas.forms import Law
from omori.models.retas.search import Search, Solution
from omori.process.backgrounds.base import Map
from omori.process.backgrounds.choice import background_estimator, choose_kind
from omori.process.backgrounds.grid import GridBackground
from omori.process.resolution import choose_min_distance
from omori.settings.config import asks_for_published
from omori.support.errors import OmoriError

_ZETAS = (0.1, 0.25, 0.5, 1, 1.5, 2, 3, 4)


def reference_magnitude(events: Events, window: Window) -> float:
    """m0: the cutoff, or else the least magnitude."""
    if window.min_magnitude is not None:
        return float(window.min_magnitude)
    return float(np.nanmin(events.targets.m)) if events.targets.has_magnitudes else 0.0


def productivity(triggering: Law, targets: Events) -> float:
    """A gamma / (gamma - alpha): the branching ratio under exponential magnitudes of rate gamma."""
    growth = triggering.alpha * float(triggering.excess(targets.m).mean())
    return triggering.at_reference / (1 - growth) if growth < 1 else math.inf


def complete(events: Events, window: Window, settings: Mapping[str, Any], known: bool) -> dict[str, Any]:
    """The settings, with whatever was left to the data decided, unless that takes a fit."""
    settings, targets = dict(settings), events.targets
    settings["prior"] = choose_prior(events, settings)
    settings["background"] = "known" if known else choose_kind(events, window, settings)
    if settings["background"] == "kernel":
        settings.setdefault("zeta", list(_ZETAS))
    if "bandwidth_matrix" in settings:
        (xx, xy), (yx, yy) = settings["bandwidth_matrix"]
        if not (math.isclose(xy, yx) and xx > 0 and xx * yy > xy * yx):
            raise OmoriError(
                f"bandwidth_matrix {settings['bandwidth_matrix']} is not a covariance. It must be symmetric, "
                "with positive variances whose product exceeds the square of the other entry."
            )
    elif settings["background"] == "kernel":
        settings["bandwidth_matrix"] = plug_in_matrix(targets.x, targets.y).tolist()
    if settings["spatial_kernel"] == "auto" and asks_for_published(settings):
        settings["spatial_kernel"] = "gaussian"
    if settings["spatial_kernel"] != "gaussian" and "min_distance" not in settings:
        settings["min_distance"] = choose_min_distance(events, window)
    return settings


def solve(
    search: Search, known: Map | None, errors: bool
) -> tuple[Solution, float | None, list[dict[str, Any]]]:
    """The solution with the least AICc, its zeta, and a row for each zeta.

    Each zeta starts from the solution at the next larger one.
    """
    settings, finish = search.settings, search.with_errors if errors else lambda solution: solution
    if known or settings["background"] == "uniform":
        background = known or GridBackground(search.window.plane, np.ones((1, 1)))
        return finish(search.given(background, None)), None, []
    if settings["background"] != "kernel":
        estimator = background_estimator(search.targets, search.window, settings)
        return finish(search.estimated(estimator, None, None)), None, []
    solutions, start, weights = {}, None, None
    for zeta in map(float, np.atleast_1d(settings["zeta"])[::-1]):
        solution = search.with_kernels(zeta * np.array(settings["bandwidth_matrix"]), start, weights)
        solutions[zeta] = solution = finish(solution)
        start, weights = (
            (None, None) if solution.estimate.warnings else (solution.estimate, solution.smoothed)
        )
    best = min(solutions, key=lambda zeta: search.aicc(solutions[zeta]))
    return solutions[best], best, [_row(search, zeta, solutions[zeta]) for zeta in sorted(solutions)]


def _row(search: Search, zeta: float, solution: Solution) -> dict[str, Any]:
    estimate = solution.estimate
    triggering = search.law(estimate)
    return {
        "zeta": zeta,
        "parameters": estimate.values,
        "standard_errors": estimate.standard_errors,
        "n_background": float(solution.smoothed.sum()),
        "branching_ratio": float(triggering.productivity(search.targets).mean()),
        "productivity": productivity(triggering, search.targets),
        "log_likelihood": estimate.log_likelihood,
        "background_degrees_of_freedom": solution.degrees_of_freedom,
        "aicc": search.aicc(solution),
        "iterations": solution.iteration.rounds if solution.iteration else 1,
        "converged": estimate.converged,
    }


def cautions(search: Search, solution: Solution, zeta: float | None) -> list[str]:
    """Sentences for the top of the report."""
    sentences = list(solution.estimate.warnings)
    targets, zetas = search.targets, np.atleast_1d(search.settings.get("zeta", []))
    if math.isinf(search.aicc(solution)):
        sentences.append(
            f"With only {len(targets)} events, the model has about as many effective parameters, and no AICc."
        )
    elif len(zetas) > 1 and zeta in (zetas[0], zetas[-1]):
        side = "smaller" if zeta == zetas[0] else "larger"
        sentences.append(f"AICc is least at the end of the list of zeta, {zeta:g}. Add {side} values.")
    if (ties := int(np.sum(np.diff(targets.t) == 0))) and search.settings["renewal"] != "exponential":
        sentences.append(
            f"{ties:,} of the events share a time with the one before. Neither can trigger the other, and as "
            f"mainshocks they count as {shortest_wait(targets.t):.2g} days apart. Many such ties bias kappa."
        )
    if not np.ptp(np.nan_to_num(search.likelihood.events.m)):
        sentences.append("The catalog's magnitudes are missing or all equal, so alpha is held at 0.")
    return sentences
