from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.stats import poisson

from omori.catalog.projection import Projection
from omori.catalog.window import Window
from omori.evaluation.magnitudes import edges_from, rebin
from omori.evaluation.study import evaluate
from omori.forecast.series import Forecast
from omori.support.errors import OmoriError

PATTERNS = {
    "none": [],
    "one": [(11.1, 41.1)],
    "two": [(10.3, 40.2), (12.2, 42.1)],
    "collinear": [(10.2 + 0.3 * i, 40.1 + 0.3 * i) for i in range(7)],
    "on a meridian": [(11.0, 40.1 + 0.4 * i) for i in range(5)],
    "coincident": [(11.1, 41.1)] * 3 + [(12.2, 40.4), (12.2 + 1e-13, 40.4)],
    "on edges and corners": [(10.0, 40.0), (10.5, 40.5), (11.0, 41.25), (10.25, 41.0), (12.5, 42.0)],
    "on a lattice": [(10.25 + 0.5 * i, 40.25 + 0.5 * j) for i in range(4) for j in range(4)],
}


@pytest.mark.parametrize(("shift", "projection"), [(0, "degrees"), (169, "km")])
@pytest.mark.parametrize("pattern", PATTERNS)
def test_voronoi_sums_hold_for_degenerate_patterns(toy, pattern, shift, projection):
    longitude, latitude = np.reshape(PATTERNS[pattern], (-1, 2)).T
    mask = ~np.isin(np.arange(30), [9, 14, 28])
    forecasts = {name: replace(toy.forecast(seed, 10 + shift), mask=mask) for seed, name in enumerate("ab")}
    catalog = toy.catalog((longitude + shift + 180) % 360 - 180, latitude)
    level = toy.evaluate(catalog, forecasts, projection).levels[0]
    first, pair = level.scores[0], level.comparisons[0]
    assert len(first.events) == first.voronoi.tessellation.counts.sum() == len(longitude)
    assert first.voronoi.expected.sum() == pytest.approx(forecasts["a"].total, rel=1e-6)
    assert first.voronoi.expected.sum() == pytest.approx(first.expected, rel=1e-11)
    assert pair.voronoi_deviances.sum() == pytest.approx(pair.pixel_deviances.sum(), abs=1e-9)
    assert np.isfinite(
        [*first.voronoi.standardised, *first.voronoi.limits, *first.l_function.z.ravel()]
    ).all()
    assert (pair.gain.value is None) == (len(longitude) == 0)
    assert (pair.gain.lower is None) == (len(longitude) < 2)


def test_each_voronoi_integral_matches_a_sum_over_fine_points(toy):
    forecast = toy.forecast()
    result = toy.evaluate(toy.draw(forecast), {"a": forecast}, "degrees").levels[0].scores[0]
    x, y = (v.ravel() for v in np.meshgrid(np.arange(10.0025, 13, 0.005), np.arange(40.0025, 42.5, 0.005)))
    nearest = np.hypot(x[:, None] - result.events.x, y[:, None] - result.events.y).argmin(axis=1)
    mass = forecast.counts.sum(axis=1)[((x - 10) // 0.5 * 5 + (y - 40) // 0.5).astype(int)] / 100**2
    assert result.voronoi.expected == pytest.approx(np.bincount(nearest, mass), rel=0.02)
    areas = shapely.area(result.voronoi.tessellation.shapes) / 7.5 * len(result.events)
    assert result.voronoi.limits[1] == pytest.approx(max((1 - areas) / np.sqrt(areas)))


def test_results_match_pycsep_reading_the_files_itself(toy):
    import csep
    from csep.core import poisson_evaluations as tests
    from csep.core.catalogs import CSEPCatalog

    forecasts = {"a": toy.forecast(0), "b": toy.forecast(1, total=50)}
    catalog = toy.draw(forecasts["a"])
    level = toy.evaluate(catalog, forecasts, simulations=2000).levels[0]
    a, b = (csep.load_gridded_forecast(str(toy.folder / f"{name}.dat")) for name in "ab")
    rows = [(e.id, 0, e.latitude, e.longitude, e.depth, e.magnitude) for e in catalog[1:-1].itertuples()]
    theirs, ours = CSEPCatalog(data=rows, region=a.region), level.scores[0].consistency
    assert ours["N"].p_value == pytest.approx(2 * min(tests.number_test(a, theirs).quantile))
    for name, test in {
        "M": tests.magnitude_test,
        "S": tests.spatial_test,
        "L": tests.likelihood_test,
    }.items():
        result = test(a, theirs, num_simulations=2000, seed=1)
        assert ours[name].statistic == pytest.approx(result.observed_statistic)
        assert ours[name].p_value == pytest.approx(result.quantile, abs=0.06)
    result, gain = tests.paired_t_test(a, b, theirs), level.comparisons[0].gain
    assert (gain.value, gain.t_lower, gain.t_upper) == pytest.approx(
        (result.observed_statistic, *result.test_distribution)
    )
    likelihoods = [poisson.logpmf(theirs.spatial_counts(), one.spatial_counts()) for one in (a, b)]
    assert level.comparisons[0].pixel_deviances == pytest.approx(likelihoods[0] - likelihoods[1])


def test_is_seeded_and_leaves_the_global_generator_alone(toy):
    forecasts, before = {"a": toy.forecast()}, np.random.get_state()[1].copy()  # noqa: NPY002
    first, second = (toy.evaluate(toy.draw(forecasts["a"]), forecasts).levels[0].scores[0] for _ in range(2))
    assert [one.summary() for one in first.tests().values()] == [
        one.summary() for one in second.tests().values()
    ]
    assert (np.random.get_state()[1] == before).all()  # noqa: NPY002


def test_the_true_forecast_beats_a_wrong_one_which_is_rejected(toy):
    true, wrong = toy.forecast(0, total=300), toy.forecast(1, total=200)
    level = toy.evaluate(toy.draw(true), {"true": true, "wrong": wrong}).levels[0]
    assert all(level.scores[1].tests()[name].rejected for name in ("N", "S", "L", "l_function"))
    assert all(
        outcome.p_value is None or outcome.p_value > 0.001 for outcome in level.scores[0].tests().values()
    )
    assert level.comparisons[0].gain.lower > 0


def test_masks_depths_magnitudes_and_times_choose_the_targets(toy):
    forecast = replace(toy.forecast(), mask=np.arange(30) > 0)
    events = {
        "counts": (10.7, 40.2, 4.0, 0, 30),
        "counts, of unknown depth": (10.7, 40.2, 9.0, 50, np.nan),
        "flagged 0": (10.2, 40.2, 4.0, 50, 5),
        "outside the mask": (12.7, 40.2, 4.0, 50, 5),
        "on the north edge": (10.7, 42.5, 4.0, 50, 5),
        "small": (10.7, 40.2, 3.99, 50, 5),
        "deep": (10.7, 40.2, 4.0, 50, 30.1),
        "at the end": (10.7, 40.2, 4.0, 100, 5),
    }
    catalog = toy.catalog(*np.array(list(events.values())).T)
    result = toy.evaluate(catalog, {"a": forecast}, each={"days": 400}, region=[10, 12, 40, 43])
    assert result.levels[0].scores[0].events.t.tolist() == [0, 50]
    assert result.levels[0].scores[0].expected == pytest.approx(forecast.counts[1:20].sum() / 4, rel=1e-6)
    assert "below 30 km" in " ".join(result.notes)


def test_forecasts_on_different_grids_are_compared_where_both_reach(toy):
    coarse, fine = toy.forecast(0, west=179), toy.forecast(1, west=-179.5, size=0.25, columns=12, rows=4)
    catalog = toy.catalog([-179.4, -178.6, 179.5], [40.1, 40.9, 40.1])
    pair = toy.evaluate(catalog, {"coarse": coarse, "fine": fine}).levels[0].comparisons[0]
    by_cell = coarse.counts.sum(axis=1).reshape(6, 5), fine.counts.sum(axis=1).reshape(12, 4)
    totals = by_cell[0][3:, :2].sum(), by_cell[1][:6].sum()
    ratios = by_cell[0][3, 0] / 4 / by_cell[1][0, 0], by_cell[0][4, 1] / 4 / by_cell[1][3, 3]
    assert pair.n_events == 2 and pair.expected == pytest.approx(totals, rel=1e-6)
    assert pair.deviance == pytest.approx(np.log(ratios).sum() - totals[0] + totals[1], abs=0.005)
    apart = toy.evaluate(catalog, {"coarse": coarse, "far": toy.forecast(west=100)})
    assert "no cell in common" in " ".join(apart.warnings)


def test_an_event_at_a_rate_of_zero_rejects_and_is_explained(toy):
    forecast = toy.forecast()
    forecast.counts[0] = 0
    result = toy.evaluate(toy.catalog([10.1, 11], [40.1, 41]), {"a": forecast})
    outcome = result.levels[0].scores[0].consistency["S"]
    assert outcome.rejected and outcome.statistic is None
    assert np.isfinite(result.levels[0].comparisons[0].gain.value) and "minus infinity" in " ".join(
        result.warnings
    )


def test_extension_continues_a_tapered_gutenberg_richter_law():
    def above(magnitude, b):
        moment, corner = 10 ** (1.5 * magnitude + 9.05), 10 ** (1.5 * 6.5 + 9.05)
        return moment ** (-2 * b / 3) * np.exp(-moment / corner)

    def law(edges):
        return -np.diff([above(edges, 0.9), above(edges, 1.8)], append=0)

    old = (4.95 + 0.1 * np.arange(25)).round(2)
    new = edges_from(3.95, old)
    assert new == pytest.approx(3.95 + 0.1 * np.arange(35))
    assert rebin(law(old), old, new, corner=6.5) / law(new) == pytest.approx(1)
    assert rebin(law(old), old, new, 0.9, 6.5)[0] / law(new)[0] == pytest.approx(1)
    between = edges_from(5.2, old)
    assert rebin(law(old), old, between) / law(between) == pytest.approx(1, rel=2e-3)


def series(toy, spatial=True):
    """Four windows of 25 days, whose rates differ."""
    gridded = toy.forecast()
    rates = np.random.default_rng(1).lognormal(size=(4, 30 if spatial else 1))
    window = Window("2020-01-01T00:00:00+00:00", 1.0, gridded.region, Projection("degrees"), 4.0)
    frequencies = np.array([(w, 0, n, 50) for w in range(4) for n in (0, 1)])
    grid, mask, shares = gridded.grid if spatial else None, np.ones(rates.shape[1], bool), np.full(20, 0.05)
    return Forecast(
        window=window, times=25.0 * np.arange(5), grid=grid, mask=mask, rates=rates,
        magnitude_edges=gridded.magnitude_edges, bin_shares=shares, depths=(0, 30),
        thresholds=np.array([4.0]), expected=rates.sum(axis=1)[:, None], frequencies=frequencies,
        settings={}, details={}, warnings=[],
    )  # fmt: skip


@pytest.mark.parametrize("spatial", [True, False])
def test_a_series_scores_each_event_by_its_own_window(toy, spatial):
    forecast = series(toy, spatial)
    catalog = toy.catalog([10.1, 10.1, 10.1, 20], [40.1] * 4, days=[3, 25, 99, 50])
    level = evaluate(catalog, {"ours": forecast}, toy.study(simulations=20)).levels[0]
    assert level.scores[0].windows.observed.tolist() == [1, 1, 0, 1]
    assert level.scores[0].windows.expected == pytest.approx(forecast.rates.sum(axis=1))
    assert level.scores[0].verdicts()["N_simulated"].p_value == pytest.approx(2 * 5 / 16, abs=0.2)
    share = forecast.grid.areas[0] / forecast.grid.areas.sum() if spatial else 1
    even = forecast.rates.sum() / 4 * share
    assert level.comparisons[0].deviance == pytest.approx(np.log(forecast.rates[[0, 1, 3], 0] / even).sum())


def test_only_the_time_that_the_catalog_covers_is_scored(toy):
    catalog = toy.catalog(np.full(300, 11.0), 41.0, days=np.linspace(-5, 60, 300))[:-1]
    ours, study = {"ours": series(toy)}, toy.study(simulations=0)
    partly = evaluate(catalog, ours, study)
    assert partly.levels[0].scores[0].expected == pytest.approx(ours["ours"].rates[:2].sum())
    assert "Only 2020-01-01 to 2020-02-20 is evaluated" in partly.warnings[0]
    nothing = evaluate(catalog[catalog["time"] < pd.Timestamp("2020-01-01", tz="UTC")], ours, study)
    assert not nothing.levels and "nothing to evaluate" in nothing.notes[0]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"end": None}, "evaluation.end is needed"),
        ({"end": "2019-01-01"}, "must come before"),
        ({"end": 5}, "has dates"),
        ({"min_magnitude": 7}, "last bin of the forecast a starts at 5.9"),
        ({"region": [0, 1, 0, 1]}, "holds no cell of the forecast a"),
    ],
)
def test_bad_settings_are_named(toy, settings, message):
    with pytest.raises(OmoriError, match=message):
        toy.evaluate(toy.catalog([11], [41]), {"a": toy.forecast()}, **settings)
