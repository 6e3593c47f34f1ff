"""CSEP's catalog-based tests, and the interval of the information gain."""

import dataclasses

import numpy as np
import pandas as pd
import pytest

from omori.evaluation.candidates import Candidate
from omori.evaluation.catalog_tests import catalog_tests
from omori.evaluation.gain import BLOCKS, information_gain
from omori.evaluation.scoring import score
from omori.forecast import batches
from omori.forecast.direct import make_forecast
from omori.forecast.export import write_csep_files

SETTINGS = {"start": "2004-02-09", "end": "2004-05-19", "cell_size": 0.25, "smoothing": {"bandwidth": 0}}


def outcomes(candidate, catalog):
    return catalog_tests(np.random.default_rng(1), candidate, candidate.targets(catalog))[0]


@pytest.fixture(scope="module")
def single(fitted, quakes, tmp_path_factory):
    folder = tmp_path_factory.mktemp("single")
    made = make_forecast(
        fitted, quakes, (1,), folder / "batch", simulations=300, min_magnitude=3.25, **SETTINGS
    )
    write_csep_files(made, [folder / "batch"], folder)
    return made, folder


def test_they_match_pycsep_reading_the_files_itself(single, quakes):
    """It is given the observed catalog as the last of the forecast's."""
    import csep
    from csep.core import catalog_evaluations as tests
    from csep.core.catalogs import CSEPCatalog

    candidate, folder = Candidate.of_forecast("", single[0]), single[1]
    region = csep.load_gridded_forecast(str(folder / "forecast.dat")).region
    came = candidate.targets(quakes).catalog
    lines = [
        f"{e.longitude},{e.latitude},{e.magnitude},2004-03-01T00:00:00.0,0,300,0\n" for e in came.itertuples()
    ]
    (folder / "pooled.csv").write_text((folder / "forecast_catalogs.csv").read_text() + "".join(lines))
    theirs = csep.load_catalog_forecast(str(folder / "pooled.csv"), region=region)
    rows = [(e.id, 0, e.latitude, e.longitude, e.depth, e.magnitude) for e in came.itertuples()]
    observed, ours = CSEPCatalog(data=rows, region=region), outcomes(candidate, quakes)
    expected = 2 * min(tests.number_test(theirs, observed).quantile)
    assert ours["N_simulated"].p_value == pytest.approx(expected)
    for name, test, side in (
        ("S", tests.spatial_test, 1),
        ("PL", tests.pseudolikelihood_test, 1),
        ("M", tests.magnitude_test, 0),
    ):
        result = test(theirs, observed)
        assert ours[f"{name}_simulated"].statistic == pytest.approx(result.observed_statistic)
        assert ours[f"{name}_simulated"].p_value == pytest.approx(result.quantile[side])


def test_each_test_rejects_its_own_fault(single, quakes):
    candidate = Candidate.of_forecast("", single[0])
    wrong = {
        "N_simulated": pd.concat([quakes] * 4),
        "S_simulated": quakes.assign(latitude=-80 - quakes["latitude"]),
        "M_simulated": quakes.assign(magnitude=quakes["magnitude"].where(quakes["magnitude"] < 3.25, 5.0)),
    }
    for name, catalog in wrong.items():
        assert outcomes(candidate, catalog)[name].rejected and not outcomes(candidate, quakes)[name].rejected


def test_the_simulations_are_cut_as_the_targets_are(single, quakes):
    whole = Candidate.of_forecast("", single[0])
    part = whole.during(whole.times[0], int(whole.times.mean())).above(3.45)
    part = part.masked(part.gridded.grid.cells[:, 2] < -40)
    rows = pd.read_csv(single[1] / "forecast_catalogs.csv").query("mag > 3.45 and lat < -40")
    counts = np.bincount(rows["catalog_id"][rows["time_string"] < "2004-03-30"], minlength=300)
    came = len(part.targets(quakes))
    tails = [(1 + np.sum(side)) / 301 for side in (counts >= came, counts <= came)]
    assert outcomes(part, quakes)["N_simulated"].p_value == pytest.approx(min(1, 2 * min(tails)))


def test_only_they_give_verdicts_and_an_old_forecast_keeps_its_number_test(single, quakes):
    def verdicts(forecast):
        candidate = Candidate.of_forecast("", forecast)
        result = score(np.random.default_rng(1), candidate, quakes, "km", {"windows": 1}, 0)
        assert {"N", "S", "l_function"} < set(result.tests())
        return list(result.verdicts())

    assert verdicts(single[0]) == ["N_simulated", "S_simulated", "M_simulated", "PL_simulated"]
    assert verdicts(dataclasses.replace(single[0], samples=[])) == ["N_simulated"]


def test_calibration_finds_a_series_that_is_always_too_low(fitted, quakes, monkeypatch):
    monkeypatch.setattr(batches, "_SAMPLED_EVENTS", 10_000)
    made = make_forecast(fitted, quakes, step=10, simulations=200, **SETTINGS)
    assert {sample.stride for sample in made.samples} > {2}
    candidate = Candidate.of_forecast("", made)
    assert not any(one.p_value < 0.01 for one in outcomes(candidate, quakes).values())
    assert outcomes(candidate, pd.concat([quakes] * 3))["N_calibration"].rejected


def test_the_gains_interval_holds_when_events_come_in_clusters():
    """Each of some 60 clusters has one log ratio of rates, whose mean is 0.5, for all its events."""
    rng, held = np.random.default_rng(1), []
    for _ in range(200):
        sizes = rng.geometric(0.2, count := rng.poisson(60))
        ratio, block = (
            np.repeat(v, sizes) for v in (rng.normal(0.5, 1, count), rng.integers(BLOCKS, size=count))
        )
        gain = information_gain(np.exp(ratio), 1 + 0 * ratio, block, np.full((2, BLOCKS), 30.0))
        held.append([gain.lower < 0.5 < gain.upper, gain.t_lower < 0.5 < gain.t_upper])
    by_blocks, by_t_test = np.mean(held, axis=0)
    assert 0.9 < by_blocks < 0.99 and by_t_test < 0.6
