"""Allowing for missed events in any kind's fit, where the data call for it."""

import dataclasses
import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar, cast

import numpy as np

from omori.catalog.events import HISTORY, Events
from omori.catalog.window import Completeness, Window
from omori.estimation import network
from omori.estimation.model import UNREAD
from omori.process.detection import Detected, Detection
from omori.support.arrays import Floats

F = TypeVar("F", bound=Callable[..., Any])

ROUGH = "rough"
"""The key that marks the settings of a fit which only serves another. A kind may then do less."""
ROUGHLY = {ROUGH: True, UNREAD: True}
_FEWEST = 50
_PROMISE = 4.0  # the gain in log-likelihood that a quick look must show
_BEYOND_DOUBT = 3.0  # times what BIC asks: with such a gain in time alone, no trial is needed
_TRIED, _BEFORE = 1500, 300  # the events of a trial, and how many of them come before the largest shock


def allowing_for_missed_events(fit: F) -> F:
    """Decorates a kind's `fit`, whose window then has a `recording` if the catalog lacks events.

    A busy network is allowed for only if that raises the kind's own likelihood, with that of the magnitudes,
    by what BIC asks for its three parameters. In a large catalog this is tried around the largest shock,
    which also gives the load's response: over many years, that would take up a catalog's lasting gaps.
    Fits in time alone are far quicker, and spare the kind its trial if they leave no doubt.
    """

    @functools.wraps(fit)
    def wrapped(cls: Any, events: Events, window: Window, settings: Mapping[str, Any], *more: Any) -> Any:
        def fitted(detection: Detection | None) -> Any:
            return fit(cls, events, _under(events, window, detection), settings, *more)

        m, wanted = events.targets.m, settings.get("missed_events") == "auto"
        if not (wanted or window.completeness) or len(m) < _FEWEST or not np.ptp(m) > 0:
            return fitted(None)
        window, plain = dataclasses.replace(window, recording=None), network.without_load(events, window)
        if not wanted or network.sign_of_load(events, plain) < _PROMISE:
            return fitted(plain)

        part = (events, window) if len(m) < 1.5 * _TRIED else _around_largest(events, window)
        idle = network.without_load(*part)
        detections = idle, network.with_load(*part, idle)
        windows = [_under(*part, one) for one in detections]
        magnitudes = [network.magnitudes_log_likelihood(part[0], one) for one in detections]

        def evidence(without: Any, allowing: Any) -> float:
            """The gain of a fit that allows for a busy network, over what BIC asks."""
            gain = allowing.log_likelihood - without.log_likelihood + magnitudes[1] - magnitudes[0]
            return gain / (1.5 * np.log(part[0].is_target.sum()))

        in_time = (network.fit_in_time(part[0], one, detections[1]) for one in windows)
        if settings.get("ruptures") == "points" or evidence(*in_time) < _BEYOND_DOUBT:
            rough = part[0] is not events or bool(settings.get("context"))  # which can mimic a busy network
            chosen = {**settings, **ROUGHLY} if rough else settings
            without, allowing = models = [fit(cls, part[0], one, chosen, *more) for one in windows]
            if not evidence(without, allowing) > 1:
                model = fitted(plain) if rough else without
                return model.with_warnings([_doubt(part[0].targets, models, detections)])
            if not rough:
                return allowing
        if part[0] is events:
            return fit(cls, events, windows[1], settings, *more)
        return fitted(network.with_load(events, window, plain, detections[1].response))

    return cast(F, wrapped)


def _doubt(targets: Events, models: Sequence[Any], detections: Sequence[Detection]) -> str:
    """What a failed trial says, from its fits without and with a busy network."""
    largest = targets[[int(np.argmax(targets.m))]]
    b = [f"{detection.b_value:.2f}" for detection in detections]
    direct = [f"{model.triggering.productivity(largest)[0]:,.0f}" for model in models]
    return (
        "The magnitudes suggest that small events were missed after large ones. Allowing for that fits no "
        "better, so this fit does not. In a trial around the largest shock, "
        f"the b-value {_change(*b)}, and that shock's direct aftershocks {_change(*direct)}. "
        "Compare with a fit from a higher `min_magnitude`."
    )


def _change(before: str, after: str) -> str:
    return f"stayed at {before}" if before == after else f"went from {before} to {after}"


def observed_again(events: Events, window: Window) -> Window:
    """A fitted window for another catalog: its detection keeps its form, and is estimated anew."""
    if not isinstance(window.recording, Detected):
        return window
    first, window = window.recording.detection, dataclasses.replace(window, recording=None)
    if first.load is None:
        return _under(events, window, network.without_load(events, window))
    return _under(events, window, network.with_load(events, window, first, first.response))


def of_seen_causes(p_background: Floats, events: Events, window: Window) -> Floats:
    """Background probabilities less the chance of a missed parent, which a fit shares among all causes."""
    if not isinstance(window.recording, Detected):
        return p_background
    return p_background / window.recording.causes_at(events.t)


def _under(events: Events, window: Window, detection: Detection | None) -> Window:
    if detection is None or (detection.load is None and detection.completeness is None):
        return dataclasses.replace(window, recording=None)
    for _ in range(2 if detection.completeness else 0):
        detection = network.with_law_in_time(events, window, detection)
    return dataclasses.replace(window, recording=detection.recording(events, 0.0, window.duration))


def _around_largest(events: Events, window: Window) -> tuple[Events, Window]:
    """A shorter window, with the larger of the earlier events as history."""
    targets = events.targets
    first = int(np.clip(np.argmax(targets.m) - _BEFORE, 0, len(targets) - _TRIED - 1))
    start, end = targets.t[first], targets.t[first + _TRIED]
    earlier = np.flatnonzero(events.t < start)
    rows = np.union1d(
        earlier[np.argsort(-events.m[earlier])[:_BEFORE]],
        np.flatnonzero((events.t >= start) & (events.t < end)),
    )
    part, periods = events[rows], window.completeness
    role = np.where(part.t < start, np.int8(HISTORY), part.role)
    shorter = dataclasses.replace(
        window,
        start=window.times(start)[0].isoformat(),
        duration=float(end - start),
        completeness=periods and Completeness(periods.days - start, periods.magnitudes),
    )
    return dataclasses.replace(part, t=part.t - start, role=role), shorter
