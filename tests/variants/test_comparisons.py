import dataclasses

import numpy as np
import pytest
from scipy import stats

from omori.catalog.region import Region
from omori.estimation.histogram.summaries import binomial_error, fit_power_law, power_law
from omori.models.misd.comparisons import compare, pearson
from omori.models.misd.model import Misd
from omori.support.errors import OmoriError
from omori.uncertainty.bootstrap import Bootstrap, replicate


def test_even_exposure_gives_the_textbook_tests():
    table = np.random.default_rng(0).uniform(20, 60, (3, 6))
    ours, theirs = pearson(table, np.ones(table.shape)), stats.chi2_contingency(table)
    assert (*ours, ours.p_value) == pytest.approx((theirs.statistic, theirs.dof, theirs.pvalue))
    assert stats.norm.sf(ours.score) == pytest.approx(theirs.pvalue, abs=0.003)
    fixed = pearson(table, np.ones(table.shape), free_totals=False)
    assert fixed == pytest.approx((stats.chisquare(table).statistic.sum(), 12))


def test_thin_bins_are_joined_and_thin_rows_left_out():
    table = np.array([[2, 3, 9, 40, 30, 1], [1, 4, 7, 20, 50, 0], [1, 1, 1, 1, 1, 1.0]])
    theirs = stats.chi2_contingency([[14, 40, 31], [12, 20, 50]])
    assert pearson(table, np.ones(table.shape)) == pytest.approx((theirs.statistic, 2))
    assert np.isnan(pearson(table[1:], np.ones((2, 6))).p_value)


@pytest.mark.parametrize("free", [True, False])
def test_independent_counts_with_uneven_exposure_raise_few_false_alarms(free):
    rng = np.random.default_rng(0)
    exposure = rng.uniform(0.2, 1, (2, 6))
    p = [pearson(rng.poisson(exposure * 100).astype(float), exposure, free).p_value for _ in range(300)]
    assert stats.kstest(p, "uniform").pvalue > 0.01


def test_each_comparison_sees_only_its_own_difference(fit):
    layout = fit(direction_bins=2, classes={"magnitude": 0.7, "latitude": 2}).layout
    even = np.full((4, 4, 2), 100.0)
    for rows, expected in [
        (np.s_[2:, 0], {"magnitude", "classes"}),
        (np.s_[1::2, 0], {"latitude", "classes"}),
        (np.s_[..., 0], {"direction"}),
    ]:
        pairs = even.copy()
        pairs[rows] *= 2
        assert {
            name for name, test in compare(layout, pairs, even).items() if test.chi_squared > 1e-9
        } == expected


def test_the_bootstrap_discounts_alignment_that_strikes_create(fit, tmp_path):
    model = fit(direction_bins=2, strikes={"min_neighbours": 2})
    batches = [replicate(model, 1, "study", numbers) for numbers in (range(10), range(10, 19))]
    Bootstrap.gather(batches, 19, 0.95).save(tmp_path / "bootstrap.npz")
    test = Bootstrap.load(tmp_path / "bootstrap.npz").summary()["tests"]["direction"]
    assert model.comparisons["direction"].p_value < 1e-3
    assert test["replicates"] == 19 and test["p_value"] > 0.05


def test_the_bootstrap_finds_a_real_difference(fit):
    model = fit(classes={"latitude": 2})
    apart = np.array([[0.7, 0.2, 0.07, 0.03], [0.1, 0.4, 0.4, 0.1]])[..., None]
    truth = dataclasses.replace(model, triggering=dataclasses.replace(model.triggering, space_mass=apart))
    model = model.refit(truth.replicate(np.random.default_rng(0)))
    assert replicate(model, 1, "study", range(19)).p_value("latitude") == 0.05


def test_binomial_errors_are_those_of_multinomial_counts():
    shares, widths = np.array([0.6, 0.3, 0.1]), np.array([1, 3, 10])
    heights = np.random.default_rng(0).multinomial(500, shares, 20_000) / 500 / widths
    np.testing.assert_allclose(binomial_error(shares / widths, 500 * shares), heights.std(axis=0), rtol=0.02)


@pytest.mark.parametrize(("d", "q"), [(1.238e-5, 1.244), (0.0501, 2.721)])
def test_the_power_law_through_its_own_bins_is_itself(d, q):
    edges = np.append(0, np.geomspace(1e-3, 3, 15))
    mass = np.diff(power_law(d, q).distance_cdf(edges))
    h = mass / mass.sum() / np.diff(edges)
    assert fit_power_law(edges, h, 1e4 * mass) == pytest.approx({"d": d, "q": q}, rel=1e-4)
    assert fit_power_law(edges, h, mass) is None


def test_distance_to_a_fault_refuses_what_needs_a_density(fit):
    model = fit(distance="fault")
    with pytest.raises(OmoriError, match="cannot be simulated"):
        model.replicate(np.random.default_rng(0))
    with pytest.raises(OmoriError, match="no counts for cells"):
        model.integrate(np.array([0, 1.0]), [Region.box(0, 1, 0, 1)])


def test_a_null_catalog_has_its_own_small_events_for_strikes(fit, events, window):
    large = events[events.m >= 0.4]
    settings = fit(events=large, direction_bins=2).settings
    model, rng = Misd.fit(large, window, settings, events), np.random.default_rng(0)
    nulls = [model.refit_null(rng) for _ in range(10)]
    ratios = [len(null.layout.strikes.sources) / null.n_events for null in nulls]
    assert np.mean(ratios) == pytest.approx(len(events) / len(large), rel=0.06)
    sources = nulls[0].layout.strikes.sources
    assert np.isin(nulls[0].events.x, sources.x).all() and not np.isin(events.x, sources.x).any()
