"""The classical methods against dense versions, the peers' flags and known truths."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from declustering import dense
from omori.api.declustering import decluster
from omori.declustering import mixture, poisson, reasenberg, windows
from omori.declustering.nearest_neighbour import Forest
from omori.declustering.proximity import Search

catalogs = st.builds(
    dense.clustered,
    st.integers(0, 10**6),
    st.sampled_from([1, 2, 3, 17, 64, 65, 300]),
    st.booleans(),
    st.sampled_from([(180, 60), (-120, 35), (10, -87)]),
    st.sampled_from([10, 3000]),
)


@given(catalogs, st.sampled_from(list(windows.LAWS.values())), st.sampled_from([0, 0.3, 1]))
def test_windows_equal_the_dense_version(catalog, law, fraction):
    found = windows.clusters(dense.shocks(catalog), law, fraction)
    assert (found == dense.windows(catalog, law, fraction)).all()


@given(
    catalogs,
    st.sampled_from([(1, 10, 0.95, 0.5, 10, 3), (0.5, 30, 0.99, 0.2, 1, 1.5), (2, 2, 0.9, 0, 40, 3)]),
)
def test_reasenberg_equals_the_dense_version(catalog, settings):
    assert (
        reasenberg.clusters(dense.shocks(catalog), *settings) == dense.reasenberg(catalog, *settings)
    ).all()


@given(catalogs, st.sampled_from([(1, 1.6), (0, 1.6), (1.5, 0.7), (0.5, 3)]))
def test_the_nearest_neighbour_is_exact(catalog, settings):
    shocks, table = dense.shocks(catalog), dense.log_proximities(catalog, *settings)
    found = Search(shocks, *settings).neighbours(shocks.time)
    has = np.isfinite(table.min(axis=0))
    assert ((found.parent >= 0) == has).all()
    assert found.log_proximity[has] == pytest.approx(table.min(axis=0)[has], abs=1e-6)
    assert found.log_proximity[has] == pytest.approx(table[found.parent[has], has], abs=1e-6)


@pytest.fixture(scope="module", params=["oklahoma-2016", "california-m35-mainshocks"])
def peers(request, shared):
    table = pd.read_csv(shared / "field" / f"{request.param}.csv")
    days = (pd.to_datetime(table["time"]) - pd.Timestamp("2000-01-01")) / pd.Timedelta(days=1)
    assert days.is_monotonic_increasing
    return table, dense.frame(days, table["longitude"], table["latitude"], table["mag"], table["depth"])


def test_every_flag_equals_the_peers(peers):
    table, catalog = peers
    for method, name in zip(windows.LAWS, ("gk", "gruenthal", "uhrhammer"), strict=True):
        for fraction, ending in (1, ""), (0, "_fs0"):
            flags = decluster(catalog, method, foreshock_fraction=fraction)["mainshock"]
            assert (flags == table[f"seismostats_{name}{ending}"]).all()
    assert (decluster(catalog, "reasenberg")["mainshock"] == table["rule_reasenberg"]).all()


def test_california_has_the_customary_threshold(shared):
    table = pd.read_csv(shared / "field/california-m35-mainshocks.csv")
    catalog = table.assign(
        id=table["row"], time=pd.to_datetime(table["time"], utc=True), magnitude=table["mag"]
    )
    forest = Forest.of(dense.shocks(catalog), 1, 1.6)
    assert not forest.doubtful and forest.log_threshold == pytest.approx(-5, abs=0.3)


@pytest.mark.parametrize("decimals", [1, 6])
def test_random_times_are_not_declustered_even_on_tight_or_rounded_epicentres(decimals):
    places = dense.clustered(1, 2000).round({"longitude": decimals, "latitude": decimals})
    days = np.random.default_rng(2).uniform(0, 3000, len(places))
    catalog = dense.frame(days, places["longitude"], places["latitude"], places["magnitude"])
    with pytest.warns(UserWarning, match="not clearly closer"):
        assert decluster(catalog, "nearest_neighbour")["mainshock"].mean() > 0.97


@pytest.mark.parametrize("day", [1, 2999])
def test_the_date_of_one_great_shock_does_not_pass_for_clustering(day):
    rng = np.random.default_rng(0)
    days, (x, y) = np.append(day, rng.uniform(0, 3000, 2000)), rng.normal(0, 0.5, (2, 2001))
    catalog = dense.frame(days, x, y, np.append(7.5, 3 + rng.exponential(0.434, 2000)))
    with pytest.warns(UserWarning, match="not clearly closer"):
        assert decluster(catalog, "nearest_neighbour")["mainshock"].mean() > 0.97


def test_the_nearest_neighbour_counts_known_families_in_any_unit():
    rng, families = np.random.default_rng(3), 500
    family = np.arange(2000) % families
    days = rng.uniform(0, 30000, families)[family] + 10 ** rng.uniform(-3, 0.5, 2000)
    x, y = rng.uniform(-5, 5, (2, families))[:, family] + rng.normal(0, 0.02, (2, 2000))
    catalog = dense.frame(days, x, y, 3 + rng.exponential(0.434, 2000))
    planar = catalog.assign(longitude=np.nan, latitude=np.nan, x=catalog["longitude"], y=catalog["latitude"])
    counts = [
        decluster(each, "nearest_neighbour")["mainshock"].sum()
        for each in (catalog, planar, planar.assign(x=planar["x"] * 1e5, y=planar["y"] * 1e5))
    ]
    assert counts == pytest.approx([families] * 3, rel=0.05) and counts[1] == counts[2]


def test_modes_that_overlap_give_a_warning():
    with pytest.warns(UserWarning, match="two modes.*if their times were random"):
        decluster(dense.clustered(3, 2000, centre=(0, 0), span=30000), "nearest_neighbour")


def test_one_mode_with_a_tail_loses_only_the_tail():
    rng = np.random.default_rng(0)
    days, (x, y) = rng.uniform(0, 300, 1700), rng.uniform(0, 0.1, (2, 1700))
    lag, (dx, dy) = 10 ** rng.uniform(-4, 0, 300), rng.normal(0, 0.002, (2, 300))
    days, x, y = (np.append(each, each[:300] + step) for each, step in ((days, lag), (x, dx), (y, dy)))
    with pytest.warns(UserWarning, match="only one mode"):
        flags = decluster(dense.frame(days, x, y, 1 + rng.exponential(0.434, 2000)), "nearest_neighbour")
    assert flags["mainshock"].sum() == pytest.approx(1700, rel=0.1)


def test_a_lone_sequence_is_one_cluster():
    rng = np.random.default_rng(0)
    days, (x, y) = np.append(0, 10 ** rng.uniform(-3, 1, 500)), rng.normal(0, 0.05, (2, 501))
    catalog = dense.frame(days, x, y, np.append(7, 3 + rng.exponential(0.4, 500)))
    with pytest.warns(UserWarning, match="lone sequence"):
        assert list(np.flatnonzero(decluster(catalog, "nearest_neighbour")["mainshock"])) == [0]


def test_the_mixture_finds_where_known_parts_cross():
    rng = np.random.default_rng(0)
    found = mixture.boundary(np.append(rng.normal(-8, 1.5, 6000), rng.normal(-3.5, 0.7, 14000)))
    x = np.linspace(-8, -3.5, 1000)
    crossing = x[np.argmax(0.7 * stats.norm.pdf(x, -3.5, 0.7) > 0.3 * stats.norm.pdf(x, -8, 1.5))]
    assert found == pytest.approx(crossing, abs=0.05)
    assert mixture.boundary(-rng.gumbel(size=5000)) is None


@pytest.mark.parametrize("n", [20, 500])
def test_the_poisson_test_gives_false_alarms_at_about_its_level(n):
    rng = np.random.default_rng(n)
    alarms = [not poisson.poisson_test(np.sort(rng.uniform(0, 7, n)), 7).passed for _ in range(2000)]
    assert 0.025 < np.mean(alarms) < 0.065


def test_the_poisson_test_sees_trends_bursts_and_regularity():
    times = np.sort(np.random.default_rng(0).random(500))
    expected = stats.kstest(times, "uniform").pvalue
    assert poisson.poisson_test(times, 1).p_steady == pytest.approx(expected, abs=0.01)
    assert poisson.poisson_test(times**1.4, 1).p_steady < 0.001
    bursts, regular = (
        poisson.poisson_test(each, 1) for each in (times[::3].repeat(3), np.linspace(0, 1, 500))
    )
    assert bursts.dispersion > 1 > regular.dispersion and not bursts.passed and not regular.passed
    assert poisson.poisson_test(times[:19], 1) is None
