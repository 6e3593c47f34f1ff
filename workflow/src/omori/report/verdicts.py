"""What each test's outcome says, in a plain sentence."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from omori.report.opening import listed
from omori.residuals.outcomes import Outcome


class Wording(NamedTuple):
    title: str
    about: str
    """What a rejection finds fault with."""
    passed: str
    rejected: str
    """`{more}` is "more" or "fewer", and `{clustered}` is "clustered" or "evenly spaced"."""


_WORDINGS = {
    "N": Wording(
        "N test",
        "the number of events",
        "The count is consistent with a Poisson count of the expected size.",
        "There were {more} events than a Poisson count of the expected size allows.",
    ),
    "N_simulated": Wording(
        "N test, by simulation",
        "the number of events",
        "The count is within the spread of the forecast's own simulations, which allow for clustering.",
        "There were {more} events than in nearly all of the forecast's own simulations.",
    ),
    "S_simulated": Wording(
        "S test, by simulation",
        "the places",
        "The events fell in cells as likely as those of the forecast's own simulations.",
        "The events fell in less likely cells than those of nearly all the forecast's own simulations.",
    ),
    "M_simulated": Wording(
        "M test, by simulation",
        "the magnitudes",
        "The magnitudes are as near to the forecast's as those of its own simulations are.",
        "The magnitudes are further from the forecast's than those of nearly all its own simulations.",
    ),
    "PL_simulated": Wording(
        "Pseudo-likelihood test",
        "the number and places together",
        "Taking number and place together, the catalog is as likely as the forecast's own simulations.",
        "Taking number and place together, the catalog is less likely than nearly all the simulations.",
    ),
    **{
        f"{test}_calibration": Wording(
            f"Calibration of {test}, KS",
            f"{what} from window to window",
            f"Over the windows, {what} rank evenly among those of the simulations.",
            f"Over the windows, {what} do not rank evenly among those of the simulations.",
        )
        for test, what in (
            ("N", "the counts"),
            ("S", "the places"),
            ("M", "the magnitudes"),
            ("PL", "the likelihoods"),
        )
    },
    "M": Wording(
        "M test",
        "the magnitudes",
        "The magnitudes are not unusually unlikely under the forecast.",
        "The magnitudes are too unlikely under the forecast.",
    ),
    "S": Wording(
        "S test",
        "the places",
        "The cells that the events fell in are not unusually unlikely.",
        "The events fell in less likely cells, or more together, than the forecast implies.",
    ),
    "L": Wording(
        "L test",
        "the joint likelihood",
        "Taking number, place and magnitude together, the catalog is not unusually unlikely.",
        "Taking number, place and magnitude together, the catalog is too unlikely.",
    ),
    "transformed_times": Wording(
        "Transformed times, KS",
        "the rate over long times",
        "The running count keeps pace with the model's.",
        "The running count strays from the model's, which is too fast at some times and too slow at others.",
    ),
    "transformed_gaps": Wording(
        "Transformed gaps, KS",
        "the waits between events",
        "The waits between events are as the model expects.",
        "The waits between events are not as the model expects, as when a catalog misses early aftershocks.",
    ),
    "thinned_count": Wording(
        "Super-thinned count",
        "the level of the rate",
        "Super-thinning leaves about as many points as it should.",
        "Super-thinning leaves {more} points than it should, so the rate is wrong in level or in contrast.",
    ),
    "thinned_times": Wording(
        "Super-thinned times, KS",
        "the spread over time",
        "The super-thinned points are spread evenly over time.",
        "The super-thinned points crowd in some periods, where the rate is too low.",
    ),
    "thinned_gaps": Wording(
        "Super-thinned gaps, KS",
        "clustering in time",
        "The waits between super-thinned points are those of a Poisson process.",
        "The waits between super-thinned points are not those of a Poisson process.",
    ),
    "l_function": Wording(
        "L-function, Z",
        "the pattern in space",
        "The super-thinned points are no more clustered in space than uniform points.",
        "The super-thinned points are more {clustered} in space than uniform points.",
    ),
    "l_function_windows": Wording(
        "L-function by window, Z",
        "the pattern in some window of time",
        "In no window of time does the pattern in space stand out.",
        "In at least one window of time, the super-thinned points are too {clustered}.",
    ),
}


def table(tests: Mapping[str, Outcome], expected: float, thinned: float) -> pd.DataFrame:
    """`expected` and `thinned` are the mean counts of events and of super-thinned points."""
    rows = []
    for name, outcome in tests.items():
        wording, statistic = _WORDINGS[name], outcome.statistic or 0.0
        more = statistic > (thinned if name == "thinned_count" else expected)
        rejected = wording.rejected.format(
            more="more" if more else "fewer", clustered="clustered" if statistic > 0 else "evenly spaced"
        )
        verdict, sentence = ("rejected", rejected) if outcome.rejected else ("passed", wording.passed)
        if outcome.p_value is None:
            verdict, sentence = "not made", "There are too few events, bins, windows or simulations."
        elif outcome.statistic is None:
            sentence = "An event fell where the forecast's rate is zero."
        value = np.nan if outcome.statistic is None else statistic
        rows.append((wording.title, value, _chance(outcome.p_value), verdict, sentence))
    return pd.DataFrame(rows, columns=["Test", "Statistic", "p", "At 5%", "What it says"])


def without_verdicts(tests: Mapping[str, Outcome]) -> pd.DataFrame:
    rows = [
        (
            _WORDINGS[name].title,
            np.nan if one.statistic is None else float(one.statistic),
            _chance(one.p_value),
        )
        for name, one in tests.items()
    ]
    return pd.DataFrame(rows, columns=["Test", "Statistic", "p"])


def overall(tests: Mapping[str, Outcome], subject: str) -> str:
    """One sentence on all the tests of `subject`, such as "the model"."""
    made = [name for name, outcome in tests.items() if outcome.p_value is not None]
    failed = [name for name in made if tests[name].rejected]
    if not made:
        return f"No test of {subject} could be made."
    if len(made) == 1:
        verb = "rejects" if failed else "passes"
        return f"The one test, of {_WORDINGS[made[0]].about}, {verb} {subject} at the 5% level."
    if not failed:
        return f"None of the {len(made)} tests rejects {subject} at the 5% level."
    faults = listed(_WORDINGS[name].about for name in failed)
    verb = "rejects" if len(failed) == 1 else "reject"
    return f"{len(failed)} of the {len(made)} tests {verb} {subject} at the 5% level, for {faults}."


def _chance(p_value: float | None) -> str:
    return "–" if p_value is None else "<0.001" if p_value < 0.001 else f"{p_value:.3f}"
