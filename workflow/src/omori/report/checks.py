"""The checks of a catalog and of a fit that go into the report's verdict."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from omori.estimation.abilities import Simulates
from omori.estimation.model import Model
from omori.process.backgrounds.choice import is_one_sequence
from omori.report.opening import Check
from omori.uncertainty.bootstrap import Bootstrap

CHOICE = "the choice of model"
_MOST_SPREAD = 0.1  # of the background's share, between models that are said to agree
_FEW_FAILED = 0.02  # of the replicates
_QUOTED = {"n_background": "background count", "branching_ratio_in_window": "branching ratio"}


def of_model(
    model: Model, bootstrap: Bootstrap | None, shuffled: Mapping[str, Any] | None
) -> Iterator[Check]:
    """`shuffled` is the content of `random_times.json`."""
    yield _fit(model)
    if shuffled and not shuffled["failure"]:
        yield _random_times(shuffled)
    if shuffled and (steady := of_steadiness(shuffled)):
        yield steady
    yield _error_bars(model, bootstrap)
    if is_one_sequence(model.events, model.window):
        yield Check(
            "the background rate",
            "caution",
            "The window opens on one large sequence, so it shows how that sequence triggers, but says little "
            "about the region's usual rate.",
            "For a background rate, use a catalog that starts years before the mainshock.",
        )
    if model.events.has_magnitudes or not model.in_space:
        pair = "misd,etas" if model.in_space else "temporal_misd,temporal_etas"
        meaning = "Only one model was fitted, and its error bars do not cover the choice of it."
        yield Check(
            CHOICE, "unchecked", meaning, f"See whether two kinds of model agree, with `--model {pair}`."
        )


def of_agreement(shares: Mapping[str, float]) -> Check:
    """`shares` are those of the background in each model."""
    if (spread := max(shares.values()) - min(shares.values())) <= _MOST_SPREAD:
        return Check(CHOICE, "passed")
    return Check(
        CHOICE,
        "caution",
        f"The models' background shares differ by {100 * spread:.0f} percentage points, which no one model's "
        "error bars cover. Quote the range.",
        "To choose between the models, `forecast` the catalog's last years, and compare their gains.",
    )


def of_steadiness(shuffled: Mapping[str, Any]) -> Check | None:
    if not (found := shuffled.get("steadiness")):
        return None
    if not found["plain"]:
        return Check("a steady background", "passed")
    return Check(
        "a steady background",
        "caution",
        f"The background plainly varies, by a factor of about {found['ratio']:.1f}, and this fit takes it "
        "to be steady. Triggering then stands in for the change, and forecasts may be far off: at the "
        f"window's end the rate is {found['last']:.2g} times this fit's.",
        "For swarms or induced events, set `background_in_time: smooth`. If the network or its magnitudes "
        "changed, set `completeness` or shorten the window.",
    )


def _fit(model: Model) -> Check:
    said = " ".join(model.warnings)
    if not model.converged:
        advice = "Raise the model's `max_iterations` if it has one, or fit a simpler kind of model."
        return Check("the fit", "failed", said or "The fit did not converge.", advice)
    if not model.shows_triggering:
        advice = "To see any triggering, give the fit more events, from a longer window or a wider region."
        return Check("the fit", "failed", said or "The background alone fits as well.", advice)
    return Check("the fit", "caution" if said else "passed", said)


def _random_times(shuffled: Mapping[str, Any]) -> Check:
    if not shuffled["much"]:
        return Check("false triggering", "passed")
    meaning = f"{false_triggering(shuffled)} Do not rely on its declustering or its branching ratio."
    return Check("false triggering", "failed", meaning, shuffled["remedy"])


def false_triggering(shuffled: Mapping[str, Any]) -> str:
    return (
        f"With random times on the same {shuffled['shuffled']}, the same estimator finds "
        f"{shuffled['triggered_share']:.0%} of the events triggered, where the right answer is none."
    )


def _error_bars(model: Model, bootstrap: Bootstrap | None) -> Check:
    topic = "the error bars"
    if not bootstrap:
        advice = "For error bars, set `bootstrap.replicates` to 200." * isinstance(model, Simulates)
        return Check(topic, "unchecked", "There was no bootstrap, so the results above have none.", advice)
    doubts = bootstrap.cautions()
    for name, words in _QUOTED.items():
        if name in bootstrap.values:
            low, high = bootstrap.percentiles(bootstrap.values[name])
            if np.any((bootstrap.estimates[name] < low - 1e-9) | (bootstrap.estimates[name] > high + 1e-9)):
                doubts.append(
                    f"The {words} lies outside the range of most replicates, which is a sign of bias."
                )
    advice = "Before you quote an interval, run again without the cap on `replicates`."
    capped = len(bootstrap) < bootstrap.requested
    if len(doubts) == 1 and not capped and 0 < bootstrap.failed <= _FEW_FAILED * len(bootstrap):
        return Check(topic, "detail", doubts[0])
    return Check(topic, "caution" if doubts else "passed", " ".join(doubts), advice * capped)
