import numpy as np
import pytest
from scipy import stats

from omori.uncertainty.intervals import KINDS, interval


def test_percentile_matches_numpy_where_some_replicates_failed():
    values = np.random.default_rng(1).gamma(2, size=(57, 3, 2))
    values[::5, 1] = np.nan
    bounds = interval(np.ones((3, 2)), values, 0.9, "percentile")
    np.testing.assert_allclose(bounds, np.nanquantile(values, [0.05, 0.95], axis=0))


@pytest.mark.parametrize("kind", ["bias_corrected", "basic"])
def test_a_shift_of_normal_replicates_is_undone(kind):
    """Replicates of 10 that centre on 10.5 show a bias of 0.5, so the truth is near 9.5."""
    values = 10.5 + stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000)[:, None]
    np.testing.assert_allclose(
        np.ravel(interval(np.array([10.0]), values, 0.95, kind)), [7.54, 11.46], atol=0.01
    )


def test_bias_correction_commutes_with_a_monotone_map():
    values = np.random.default_rng(2).normal(0.3, 1, (5001, 1))
    plain = interval(np.zeros(1), values, 0.95, "bias_corrected")
    np.testing.assert_allclose(
        interval(np.ones(1), np.exp(values), 0.95, "bias_corrected"), np.exp(plain), rtol=1e-3
    )


def test_a_basic_interval_of_a_rate_is_not_negative():
    low, high = interval(np.array([1.0]), np.linspace(0, 10, 101)[:, None], 0.9, "basic")
    assert (low.item(), high.item()) == pytest.approx((0, 1.5))


@pytest.mark.parametrize("kind", KINDS)
def test_one_replicate_gives_no_interval_and_equal_ones_a_point(kind):
    values = np.array([[1.0, np.nan, 2], [np.nan, np.nan, 2]])
    np.testing.assert_array_equal(
        interval(np.array([1.0, np.nan, 2]), values, 0.95, kind), [[np.nan, np.nan, 2]] * 2
    )
