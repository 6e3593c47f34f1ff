"""What a rejected test means for someone who would use the model or the forecast."""

from collections.abc import Iterator, Mapping

from omori.report.opening import Check
from omori.residuals.outcomes import LEVEL, Outcome

_HIGHER = "Raise `--min-magnitude` by half a unit, and see whether the results hold."
_OF_MODELS = {
    ("transformed_times", "thinned_times"): Check(
        "the rate through time",
        "caution",
        "The model expects too many events in some periods and too few in others, so its background rate is "
        "only an average over the window.",
        "Look at completeness through time, in the catalog's section. If it changes, set "
        "`completeness: auto`. If not, fit shorter periods with `--start` and `--end`.",
    ),
    ("transformed_gaps", "thinned_gaps"): Check(
        "the shortest lags",
        "caution",
        "The waits between events are not as the model expects, so do not rely on its triggering at the "
        "shortest lags. Missed events, duplicates and rounded times are the usual causes.",
        _HIGHER,
    ),
    ("thinned_count",): Check(
        "the level of the rate",
        "caution",
        "The model misjudges how much busier its busy times and places are than the rest, so its rate at any "
        "one of them may be well off.",
        _HIGHER,
    ),
    ("l_function", "l_function_windows"): Check(
        "the pattern in space",
        "caution",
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


def checks(tests: Mapping[str, Outcome]) -> Iterator[Check]:
    """One check for each matter that the tests of a fitted model, or of a simulated forecast, look at."""
    made = {name: outcome for name, outcome in tests.items() if outcome.p_value is not None}
    for names, check in (_OF_MODELS | _OF_FORECASTS).items():
        if not (own := [made[name] for name in names if name in made]):
            continue
        if not any(outcome.rejected for outcome in own):
            yield Check(check.topic, "passed")
        elif min(outcome.p_value or 0.0 for outcome in own) > LEVEL / len(made):
            weak = (
                f"A test is rejected, but so narrowly that among {len(made)} it may be chance. If it is not: "
            )
            yield Check(check.topic, "caution", weak + check.meaning[0].lower() + check.meaning[1:])
        else:
            yield check._replace(meaning=f"A test is rejected. {check.meaning}{_size(names[0], tests)}")


def _size(name: str, tests: Mapping[str, Outcome]) -> str:
    """Thousands of events reject even a small misfit, so a reader needs to know how large it is."""
    if name != "transformed_times" or not tests[name].rejected:
        return ""
    return f" Its running count is out by at most {tests[name].statistic:.1%} of the events."
