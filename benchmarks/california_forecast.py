"""Five-year California forecasts from the catalog up to 2005-08-23, against Helmstetter et al. (2007).

python benchmarks/california_forecast.py choose   picks our settings, from the years before that date alone
python benchmarks/california_forecast.py          scores them, and the thesis's, on the ten years after it
python benchmarks/california_forecast.py NAME...  scores only these of `STUDIES`
"""

import dataclasses
import itertools
import sys
import warnings
from typing import Any

import numpy as np
import pandas as pd
from timing import shared

import omori
from omori.catalog.window import to_time
from omori.evaluation.candidates import Candidate
from omori.evaluation.comparison import compare
from omori.forecast.direct import make_forecast
from omori.forecast.gridded import GriddedForecast, read_ascii
from omori.settings.evaluation import forecast_path
from omori.settings.papers import papers

CUT = 2005
SELECTION: dict[str, Any] = {"start": "1981-01-01", "region": [-127, -112, 29, 44], "max_depth": 30}
Settings = tuple[dict[str, Any], dict[str, Any]]
"""Those of the fit, and those of the forecast."""


def thesis(name: str) -> Settings:
    """Table 2.1 of Gordon (2017), as its paper's studies have it."""
    study = papers()["gordon2017"]["studies"][f"gordon2017-{name}"]
    fit = {key: value for key, value in study["models"]["misd"].items() if key != "kind"}
    fit |= {"min_magnitude": study["catalog"]["min_magnitude"], "projection": study["projection"]}
    keys = "uncertainty", "magnitudes", "corner_magnitude", "scale_to_history", "smoothing"
    return fit, {key: study["forecast"][key] for key in keys}


def ours(min_magnitude: float, neighbours: int, direction_bins: int, scaled: bool) -> Settings:
    """Everything else is omori's default, so the bandwidths are chosen on held-out time."""
    fit = {"min_magnitude": min_magnitude, "neighbours": neighbours, "direction_bins": direction_bins}
    return fit, {"scale_to_history": scaled}


CHOSEN = 2.5, 2, 4, True
"""What `choose` prints."""
STUDIES = {
    "thesis-isotropic": thesis("isotropic"),
    "thesis-anisotropic": thesis("anisotropic"),
    "defaults": ({"min_magnitude": 3.0}, {"scale_to_history": False}),
    "chosen": ours(*CHOSEN),
}


def date(year: int) -> str:
    return f"{year}-08-24"


def california() -> pd.DataFrame:
    catalog = omori.read_catalog(shared("data/california.csv.gz"))
    return catalog[~(catalog["depth"] > SELECTION["max_depth"])]


def fit_before(catalog: pd.DataFrame, year: int, settings: dict[str, Any]) -> Any:
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return omori.fit(
            catalog[catalog["time"] < date(year)], "misd", end=date(year), **SELECTION, **settings
        ).model


def five_years(model: Any, catalog: pd.DataFrame, year: int, **settings: Any) -> Any:
    return make_forecast(model, catalog, start=date(year), end=date(year + 5), grid="california", **settings)


def for_years(name: str, gridded: GriddedForecast, year: int, **law: Any) -> Candidate:
    """A five-year forecast, unchanged, as one for the five years from `year`."""
    start, end = (to_time(date(year + later)).isoformat() for later in (0, 5))
    return Candidate.of_gridded(name, dataclasses.replace(gridded, start=start, end=end), **law)


def at_past_rate(model: Any, gridded: GriddedForecast, least: float) -> GriddedForecast:
    """What `scale_to_history` gives from magnitude `least` up, without simulating again."""
    past = model.events.targets[model.events.targets.m >= least]
    count = np.sum(gridded.grid.cell_of(*model.window.projection.inverse(past.x, past.y)) >= 0)
    expected = gridded.counts[:, gridded.magnitude_edges[:-1] > least - 1e-6].sum()
    factor = count / model.window.duration * gridded.days / expected
    return dataclasses.replace(gridded, counts=factor * gridded.counts)


def choose(catalog: pd.DataFrame) -> None:
    """Score by the Poisson log-likelihood of the M >= 3.95 events of 1995-2000 and 2000-2005.

    Each is forecast from the years before it. Direction bins are tried on the best isotropic choice.
    """
    catalog, scores = catalog[catalog["time"] < date(CUT)], dict[tuple, float]()

    def attempt(min_magnitude: float, neighbours: int, direction_bins: int) -> None:
        choice = min_magnitude, neighbours, direction_bins
        for year in (CUT - 10, CUT - 5):
            model = fit_before(catalog, year, ours(*choice, False)[0])
            quick = {"simulations": 3_000_000 // model.n_events, "smoothing": {"bandwidth": 0, "ratio": 1}}
            gridded = five_years(model, catalog, year, min_magnitude=3.95, **quick).gridded()
            targets = for_years("", gridded, year).targets(catalog)
            for scaled, one in ((False, gridded), (True, at_past_rate(model, gridded, 3.95))):
                score = np.log(one.counts[targets.cell, targets.bin]).sum() - one.total
                scores[*choice, scaled] = scores.get((*choice, scaled), 0) + score
        print(choice, f"{scores[*choice, False]:.1f}, scaled {scores[*choice, True]:.1f}", flush=True)

    for min_magnitude, neighbours in itertools.product((3.0, 2.5), (2, 10, 50)):
        attempt(min_magnitude, neighbours, 1)
    min_magnitude, neighbours, *_ = max(scores, key=scores.__getitem__)
    attempt(min_magnitude, neighbours, 4)
    best = max(scores, key=scores.__getitem__)
    print("Best (min_magnitude, neighbours, direction_bins, scale_to_history):", best)


def score(catalog: pd.DataFrame, names: list[str]) -> None:
    """Both periods are scored with the one forecast made in 2005, as Helmstetter's has to be."""
    theirs = read_ascii(forecast_path("helmstetter_aftershock"))
    print("settings | M | from | events | expected | theirs | deviance | spatial gain | information gain")
    for name in names:
        fit, settings = STUDIES[name]
        model = fit_before(catalog, CUT, fit)
        forecast = five_years(model, catalog, CUT, min_magnitude=3.95, **settings)
        for least, year in itertools.product((4.95, 3.95), (CUT, CUT + 5)):
            gridded = forecast.gridded()
            if settings["scale_to_history"]:
                gridded = at_past_rate(model, gridded, least)
            first, second = (for_years(name, one, year).above(least) for one in (gridded, theirs))
            result = compare(np.random.default_rng(1), first, second, catalog)
            assert result is not None
            gains = result.spatial_gain, result.gain
            columns = [
                *(f"{total:.1f}" for total in result.expected),
                f"{result.deviance:+.1f}",
                *(f"{gain.value:+.2f} ({gain.lower:+.2f} to {gain.upper:+.2f})" for gain in gains),
            ]
            print(name, least, year, result.n_events, *columns, sep=" | ", flush=True)
        print(f"  {model!r}, smoothing {forecast.settings['smoothing']}", *forecast.warnings, flush=True)


if __name__ == "__main__":
    if sys.argv[1:] == ["choose"]:
        choose(california())
    else:
        score(california(), sys.argv[1:] or list(STUDIES))
