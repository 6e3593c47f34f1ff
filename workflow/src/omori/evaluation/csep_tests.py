"""CSEP's Poisson consistency tests and paired T test, run by pyCSEP on counts that are already binned.

pyCSEP's own binning needs square cells of one size on the globe, so it is handed the counts instead. That
serves planar grids and grids across the antimeridian as well.
"""

from types import SimpleNamespace
from typing import Any

import numpy as np

from omori.residuals.outcomes import LEVEL, Outcome, two_sided
from omori.support.arrays import Floats, Ints


def _binned(counts: Any) -> SimpleNamespace:
    """What pyCSEP's Poisson tests ask of a forecast or of a catalog, from counts by cell and bin."""
    magnitudes = np.arange(counts.shape[1])
    return SimpleNamespace(
        name="",
        data=counts,
        event_count=counts.sum(),
        magnitudes=magnitudes,
        region=SimpleNamespace(magnitudes=magnitudes),
        spatial_counts=lambda: counts.sum(axis=1),
        magnitude_counts=lambda mag_bins=None: counts.sum(axis=0),
        spatial_magnitude_counts=lambda: counts,
    )


def consistency_tests(
    rng: np.random.Generator, expected: Floats, observed: Ints, simulations: int
) -> dict[str, Outcome]:
    """The N, M, S and L tests, for counts by cell and magnitude bin.

    N is two-sided. The others give the share of Poisson simulations that are no likelier than the catalog.
    Their statistic is None if an event fell where the rate is zero, which rejects the forecast outright.
    """
    from csep.core import poisson_evaluations as csep

    forecast, catalog, n = _binned(expected), _binned(observed), int(observed.sum())
    outcomes = {"N": two_sided(n, *csep.number_test(forecast, catalog).quantile)}
    tests = {
        "M": (csep.magnitude_test, n > 0 and expected.shape[1] > 1),
        "S": (csep.spatial_test, n > 0 and expected.shape[0] > 1),
        "L": (csep.likelihood_test, True),
    }
    state = np.random.get_state()  # noqa: NPY002 (pyCSEP seeds and draws from the global generator)
    try:
        for name, (test, possible) in tests.items():
            seed, outcomes[name] = int(rng.integers(2**32)), Outcome()
            if possible and simulations:
                with np.errstate(divide="ignore"):
                    result = test(forecast, catalog, num_simulations=simulations, seed=seed)
                statistic = float(result.observed_statistic)
                outcomes[name] = Outcome(
                    statistic if np.isfinite(statistic) else None, float(result.quantile)
                )
    finally:
        np.random.set_state(state)  # noqa: NPY002
    return outcomes


def paired_t_test(
    first: Floats, second: Floats, first_total: float, second_total: float
) -> tuple[float, float | None, float | None]:
    """The gain and its interval, from two forecasts' rates at one event or more, and their totals."""
    from csep.core import poisson_evaluations as csep

    def forecast(rates: Floats, total: float) -> SimpleNamespace:
        return SimpleNamespace(name="", magnitudes=[0], target_event_rates=lambda *_, **__: (rates, total))

    catalog = SimpleNamespace(name="", event_count=np.int64(len(first)))
    with np.errstate(divide="ignore", invalid="ignore"):
        result = csep.paired_t_test(
            forecast(first, first_total), forecast(second, second_total), catalog, LEVEL
        )
    gain = float(result.observed_statistic)
    if len(first) == 1:
        return gain, None, None
    lower, upper = np.nan_to_num(result.test_distribution, nan=gain)  # a variance of 0 can round below it
    return gain, float(lower), float(upper)
