"""The lists themselves, and the other quick sums, against sums over everything."""

import numpy as np
import pytest

from omori.kernels.pair_lists import LONGEST
from omori.kernels.threads import get_threads, set_threads
from omori.models.hybrid_kernel import time_sums
from omori.models.hybrid_kernel.pair import KernelPair
from omori.models.retas.chain import Chain
from omori.process.pairs import TOLERANCE, Guide, ListedPairs, earlier
from omori.process.renewal import Renewal
from pairs import cases


def listed(events, tolerance=TOLERANCE):
    guide = Guide(events, 0.5 * events.m, 2 * np.exp(0.5 * events.m), c=0.01, p=1.2, q=1.8)
    return ListedPairs(guide, events, tolerance, earlier(events, events), floor=1e-7)


def weights(pairs, n):
    """A dense matrix of the weight of each source (columns) at each point."""

    def note(table, first, stop, _, out):
        out[:] = 0
        np.add.at(out, (np.repeat(np.arange(len(out)), stop - first), table[1].astype(int)), np.exp(table[0]))

    return pairs.sums(note, np.array([np.zeros(n), np.arange(n)]), np.zeros(n), n)


def terms(events, alpha=0.5, p=1.2, q=1.8):
    lag = events.t[:, None] - events.t
    squared = (events.x[:, None] - events.x) ** 2 + (events.y[:, None] - events.y) ** 2
    spread = (1 + squared / (2 * np.exp(0.5 * events.m))) ** -q
    return (lag > 0) * np.exp(alpha * events.m) * (1 + np.abs(lag) / 0.01) ** -p * spread


@pytest.mark.parametrize("hard", [None, *cases.HARD])
def test_short_lists_give_the_sums(hard):
    events = cases.clustered(1500, hard)
    pairs, exact = listed(events), terms(events)
    matrix = weights(pairs, len(events))
    assert not matrix[events.t[:, None] <= events.t].any()
    assert pairs.mean_length < 200
    np.testing.assert_allclose((matrix * exact).sum(axis=1) + 1e-7, exact.sum(axis=1) + 1e-7, rtol=0.02)


def test_sums_are_unbiased_for_a_law_unlike_the_guide():
    events = cases.clustered(1500)
    other = terms(events, alpha=1.0, p=0.3, q=0.6)[100:]
    ratios = (weights(listed(events, 0.2), len(events))[100:] * other).sum(axis=1) / other.sum(axis=1)
    assert ratios.std() > 0.1
    assert ratios.mean() == pytest.approx(1, abs=3 * ratios.std() / np.sqrt(len(ratios)))


@pytest.mark.parametrize("hard", [None, *cases.HARD])
def test_with_no_tolerance_each_earlier_source_is_listed_once(hard):
    events = cases.clustered(600, hard)
    matrix = weights(listed(events, 1e-100), len(events))
    np.testing.assert_array_equal(matrix, events.t[:, None] > events.t)


def test_a_full_list_stands_for_all_the_strength():
    events = cases.clustered(3 * LONGEST)
    points, strength = events[-70:], np.exp(events.m)
    before = earlier(events, points)
    pairs = ListedPairs(Guide(events, events.m, 2.0, c=0.01, p=1.2, q=1.8), points, 1e-100, before)

    def add(table, first, stop, _, out):
        out[:] = np.column_stack([np.add.reduceat(np.exp(table[0]), first), stop - first])

    totals, lengths = pairs.sums(add, events.m[None], points.t, 2).T
    assert LONGEST / 2 < lengths.min() <= lengths.max() <= LONGEST
    np.testing.assert_allclose(totals, strength.cumsum()[before - 1], rtol=1e-5)


def test_threads_change_nothing():
    events, before, found = cases.clustered(1000), get_threads(), []
    try:
        for count in (1, 3):
            set_threads(count)
            found.append(weights(listed(events), len(events)))
    finally:
        set_threads(before)
    np.testing.assert_array_equal(*found)


@pytest.mark.parametrize("name", ["G-G", "E-P", "P-P"])
def test_an_event_is_left_out_of_its_own_smoothed_rate(name):
    events, pair = cases.clustered(1000, "one instant"), KernelPair(name, sigma=20.0, rho=3.0)
    ones = np.ones(len(events))
    pairs = pair.listed(events, ones, events, TOLERANCE, leave_out=True)
    assert not weights(pairs, len(events)).diagonal().any()
    ours, exact = (pair.log_rates(events, ones, events, each, leave_out=True)[0] for each in (pairs, None))
    np.testing.assert_allclose(ours, exact, atol=0.02)


def test_events_of_one_instant_get_no_longer_lists_than_others():
    pair, lengths = KernelPair("E-P", sigma=20.0, rho=3.0), []
    for events in cases.clustered(4000), cases.clustered(4000, "one instant"):
        lengths.append(pair.listed(events, np.ones(4000), events, TOLERANCE, leave_out=True).mean_length)
    assert lengths[1] < 1.5 * lengths[0]


@pytest.mark.parametrize(
    ("name", "sigma", "beta"),
    [("G-P", 3, 2), ("G-P", 900, 2), ("E-P", 20, 2), ("P-P", 3, 1.3), ("P-P", 50, 20)],
)
def test_a_sweep_gives_the_masses_in_time(name, sigma, beta):
    own, rng = cases.clustered(600, "one instant").t, np.random.default_rng(0)
    given = KernelPair(name, sigma, 1.0, beta), own, np.append(0.0, own[::2]), rng.random((600, 2))
    np.testing.assert_allclose(time_sums.swept(*given), time_sums.direct(*given), rtol=1e-3, atol=1e-9)


@pytest.mark.parametrize(("beta", "weibull"), [(3.0, False), (0.05, False), (3.0, True)])
@pytest.mark.parametrize("kappa", [0.4, 1.0, 2.5])
def test_grouped_candidates_give_the_same_chain(kappa, beta, weibull):
    """In a sequence with tied times, where each of hundreds of events may have been the latest mainshock."""
    rng = np.random.default_rng(2)
    t = np.sort(np.append(rng.uniform(0, 100, 60), 30 + np.round(0.01 * 5000 ** rng.random(900), 2)))
    phi = np.where((t > 30) & (t < 80), 2000 / (np.abs(t - 30) + 0.01), 0.1)
    exact, ours = (
        Chain(Renewal(kappa, beta, weibull), t, np.ones(len(t)), phi, each) for each in (False, True)
    )
    assert np.isfinite(ours._groups[:, 0]).sum() > 10
    for mine, theirs in zip(ours.smooth(100.0), exact.smooth(100.0), strict=True):
        np.testing.assert_allclose(mine, theirs, rtol=1e-5, atol=1e-12)
    days = np.linspace(0.5, 100, 50)
    np.testing.assert_allclose(ours.hazard(days), exact.hazard(days), rtol=1e-5)
    np.testing.assert_allclose(ours.integrated_hazard(days), exact.integrated_hazard(days), rtol=1e-5)
    np.testing.assert_array_equal(*(each.sample(np.random.default_rng(0), 100.0) for each in (ours, exact)))
