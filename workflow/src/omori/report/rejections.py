"""What a rejected test means for someone who would use the model or the forecast."""

from collections.abc import Mapping

from omori.report.opening import Check
from omori.report.section import Section
from omori.residuals.outcomes import LEVEL, Outcome

_DISTANCES = ("transformed_times", "transformed_gaps")
_FAR = 0.05  # a Kolmogorov-Smirnov distance beyond which a misfit is no mere detail
_HIGHER = "Raise `--min-magnitude` by half a unit, and see whether the results hold."
_OF_MODELS = {
    ("transformed_times", "thinned_times"): Check(
        "the rate through time",
        "detail",
        "The model expects too many events in some periods and too few in others, so its background rate is "
        "only an average over the window.",
        "Look at completeness through time, in the catalog's section. If it changes, set "
        "`completeness: auto`. If not, try `background_in_time: smooth`, or fit shorter periods.",
    ),
    ("transformed_gaps", "thinned_gaps"): Check(
        "the shortest lags",
        "detail",
        "The waits between events are not as the model expects, so do not rely on its triggering at the "
        "shortest lags. Missed events, duplicates and rounded times are the usual causes.",
        _HIGHER,
    ),
    ("thinned_count",): Check(
        "the level of the rate",
        "detail",
        "The model misjudges how much busier its busy times and places are than the rest, so its rate at any "
        "one of them may be well off.",
        _HIGHER,
    ),
    ("l_function", "l_function_windows"): Check(
        "the pattern in space",
        "detail",
        "The epicentres do not cluster quite as the model says, so do not rely on the fine detail of its "
        "maps, or on which event it names as a parent.",
        "Find where the model misses on its map of Voronoi residuals. If that is one swarm or field, "
        "fit it apart with `--region`.",
    ),
}
_OF_FORECASTS = {
    ("N_simulated", "N_calibration"): Check(
        "the forecast's counts",
        "caution",
        "The counts that came do not fit the forecast's ranges, so do not take its chances at face value.",
        "Check that the catalog is as complete in the forecast's window as in the fit's. Just after a large "
        "earthquake, use `omori aftershocks`.",
    ),
    ("S_simulated", "S_calibration", "PL_simulated", "PL_calibration"): Check(
        "the forecast's map",
        "caution",
        "The events did not fall where the forecast's simulations do, so do not rely on its single cells.",
        "See where the forecast missed in the evaluation, and try a larger `forecast.smoothing.bandwidth`.",
    ),
    ("M_simulated", "M_calibration"): Check(
        "the forecast's magnitudes",
        "caution",
        "The magnitudes that came do not fit the forecast's, so its chances of large events may be off.",
        "Compare the forecast's b-value with the catalog's, and if need be set `forecast.b_value`.",
    ),
}


def describe(section: Section, tests: Mapping[str, Outcome]) -> None:
    """Check each matter that the tests of a fitted model, or of a simulated forecast, look at."""
    made = {name: outcome for name, outcome in tests.items() if outcome.p_value is not None}
    for names, check in (_OF_MODELS | _OF_FORECASTS).items():
        if not (own := {name: made[name] for name in names if name in made}):
            continue
        if not (rejected := {name: outcome for name, outcome in own.items() if outcome.rejected}):
            section.checks([Check(check.topic, "passed")])
        elif min(outcome.p_value or 0.0 for outcome in rejected.values()) > LEVEL / len(made):
            section.checks(
                [Check(check.topic, "borderline", "A test rejects so narrowly that it may be chance.")]
            )
            section.text(
                f"A test of {check.topic} rejects so narrowly that among {len(made)} tests it may be chance. "
                f"If it is not, {check.meaning[0].lower()}{check.meaning[1:]}"
            )
        else:
            section.checks([_sized(check, rejected)])


def _sized(check: Check, rejected: Mapping[str, Outcome]) -> Check:
    """Thousands of events reject even a small misfit, so a reader needs to know how large it is."""
    meaning = f"A test is rejected. {check.meaning}"
    if times := rejected.get("transformed_times"):
        meaning += f" Its running count is out by at most {times.statistic:.1%} of the events."
    far = any((rejected[name].statistic or 0.0) > _FAR for name in _DISTANCES if name in rejected)
    return check._replace(meaning=meaning, grade="caution" if far else check.grade)
