"""Compiled lanes against the numpy that defines them."""

import numba
import numpy as np
import pytest

from omori.kernels import lanes
from omori.kernels.gathering import by_source, gather
from omori.kernels.lanes import (
    WIDTH,
    at_least,
    bits,
    double,
    how_many,
    load,
    lowest_bit,
    over_root,
    padded,
    prefetch,
    single,
    store,
    store_chosen,
    total,
    where,
)


def mixed(x, y, counts, out, sums):
    for j in range(len(sums)):
        a, b = load(x, j), load(y, j)
        store(out, WIDTH * j, over_root(3.0, at_least(single(a * b - 0.25), 0.01)) / (b + 2.0))
        store(counts, WIDTH * j, load(counts, WIDTH * j) * 3 + (a > b) + (a < 0.3))
        prefetch(x, j + 10**6)
        mask = bits(where(load(counts, WIDTH * j) > 150, a, where(b < 0.5, 0.6, b)) > 0.5) | 1 << WIDTH
        sums[j] = total(double(b) * a) + mask + lowest_bit(mask) / 32


@pytest.mark.parametrize("n", [1, 15, 16, 50])
def test_compiled_as_defined(n):
    rng = np.random.default_rng(n)
    x, y = padded(rng.random(n), 0.75), padded(rng.random(n, np.float32))
    counts = rng.integers(100, size=n * WIDTH, dtype=np.uint32)
    results = []
    for function in (mixed, numba.njit(mixed)):
        results.append(filled := (counts.copy(), np.zeros(n * WIDTH), np.zeros(n)))
        function(x, y, *filled)
    (counts, out, sums), compiled = results
    np.testing.assert_array_equal(compiled[0], counts)
    np.testing.assert_allclose(compiled[1], out, rtol=1e-6)
    np.testing.assert_allclose(compiled[2], sums, rtol=1e-14)


@pytest.mark.parametrize("portable", [False, True])
@pytest.mark.parametrize("dtype", [np.float32, np.int32])
def test_chosen_lanes_close_up(monkeypatch, portable, dtype):
    def small(values, out):
        count = 0
        for j in range(0, len(values), WIDTH):
            store_chosen(out, count, load(values, j), load(values, j) < 40)
            count += how_many(load(values, j) < 40)
        return count

    if portable:
        monkeypatch.setattr(lanes, "_can_compress", lambda _: False)
    values = np.append(np.random.default_rng(0).integers(100, size=80), [0] * 16 + [99] * 16).astype(dtype)
    for function in (small, numba.njit(small)):
        out = np.empty(len(values) + WIDTH, dtype)
        np.testing.assert_array_equal(out[: function(values, out)], values[values < 40])


@pytest.mark.parametrize("height", [1, 5, 8, 9, 16, 19])
def test_listed_rows_become_columns(height):
    rng = np.random.default_rng(height)
    table, rows = rng.random((height, 30)), rng.integers(30, size=21, dtype=np.int32)
    weights, room = rng.random(21, np.float32), np.full((height + 1, 21), np.nan)
    gather(by_source(table), rows, weights, room[:height])
    expected = table[:, rows]
    expected[0] += weights
    np.testing.assert_array_equal(room[:height], expected)
    assert np.isnan(room[height]).all()
