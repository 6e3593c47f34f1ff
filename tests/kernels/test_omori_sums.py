"""Omori's law summed by a sweep through time, against the sum over all pairs."""

import threading
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from omori.estimation.network import _RoughLaw
from omori.kernels import omori_sums, threads
from omori.process.triggering.omori import OmoriLaw


@given(seed=st.integers(0, 999), events=st.integers(1, 30), stretch=st.integers(1, 80), ties=st.booleans())
def test_times_cut_into_stretches_give_the_sum_over_pairs(seed, events, stretch, ties):
    rng = np.random.default_rng(seed)
    t, at = (np.sort(np.round(rng.uniform(0, 20, n), 0 if ties else 9)) for n in (events, 120))
    weight, mark = rng.uniform(0.1, 5, (2, events))
    decay, heights = np.geomspace(1e-3, 30, 16), rng.uniform(0.1, 1, (3, 16))
    lag = (at[:, None] - t)[..., None]
    terms = np.where(lag > 0, np.exp(-decay * np.abs(lag)), 0.0)
    dense = [*np.einsum("ijk,j,rk->ri", terms, weight, heights), terms @ heights[0] @ (weight * mark)]
    found = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(omori_sums, "_STRETCH", stretch)
        for count in 1, 3:
            patch.setattr(threads, "_threads", count)
            found.append(omori_sums.rates_and_slopes(t, weight, mark, at, decay, heights))
    np.testing.assert_allclose(found[0], dense, rtol=1e-11)
    np.testing.assert_array_equal(*found)


@pytest.mark.parametrize(
    "law, powers, error",
    [(OmoriLaw, (0.2, 3), 1e-8), (OmoriLaw, (3, 5), 1e-7), (_RoughLaw, (0.5, 1.5), 1e-4)],
)
@given(share=st.floats(0, 1), log_c=st.floats(-6, 1), log_span=st.floats(-1, 5))
def test_the_exponentials_add_up_to_the_law(law, powers, error, share, log_c, log_span):
    p, c = np.interp(share, [0, 1], powers), 10**log_c
    decay, heights = law(1.0, c, 1.0, p, 0.0).exponentials(10**log_span)
    lags = np.append(0, np.geomspace(1e-8, 10**log_span, 200))
    np.testing.assert_allclose(np.exp(-np.outer(lags, decay)) @ heights[0], (lags + c) ** -p, rtol=error)


def test_work_on_a_thread_may_itself_ask_for_threads(monkeypatch):
    monkeypatch.setattr(threads, "_threads", 2)
    table = threads.map_threads(lambda a: threads.map_threads(lambda b: a * b, range(3)), range(4))
    assert table == np.outer(range(4), range(3)).tolist()


@pytest.mark.parametrize("bad", [0, 37, 99])
def test_an_error_on_any_thread_reaches_the_caller_and_leaves_the_threads_usable(bad, monkeypatch):
    monkeypatch.setattr(threads, "_threads", 3)
    with pytest.raises(ZeroDivisionError):
        threads.map_threads(lambda k: (time.sleep(1e-4), 1 / (k - bad)), range(100))
    meeting = threading.Barrier(3, timeout=30)
    assert sorted(threads.map_threads(lambda _: meeting.wait(), range(3))) == [0, 1, 2]
