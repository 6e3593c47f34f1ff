"""CSEP's catalog-based tests, run by pyCSEP on a forecast's own simulations, which cluster as events do.

pyCSEP scores each catalog against the mean of the simulated ones. A simulated catalog is part of that mean
and the observed one is not, so the observed looks too unlikely wherever simulations are sparse. Here it joins
the mean as one catalog more. Under a true forecast all are then exchangeable, and its rank is uniform.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import numpy as np

from omori.catalog.window import MICROSECONDS_PER_DAY
from omori.evaluation.candidates import Candidate, Targets
from omori.residuals.outcomes import Outcome, two_sided
from omori.support.arrays import Bools, Floats, Ints

_TESTS = ("N", "S", "M", "PL")
_FEWEST_CATALOGS = 19  # with fewer, no rank can reach the 5% level
_FEWEST_WINDOWS = 3


@dataclass(frozen=True)
class Binned:
    """The events of `count` catalogs, with the catalog, cell and magnitude bin of each."""

    count: int
    catalog: Ints
    cell: Ints
    bin: Ints


@dataclass(frozen=True)
class Rank:
    """An observed statistic among those of the simulations."""

    statistic: float
    by_catalog: Floats
    """NaN for a catalog that has none."""

    @property
    def simulated(self) -> Floats:
        return self.by_catalog[~np.isnan(self.by_catalog)]

    @classmethod
    def of(cls, result: Any, tested: Bools) -> "Rank":
        """From pyCSEP's result for the `tested` catalogs."""
        values = np.full(len(tested), np.nan)
        values[tested] = result.test_distribution
        return cls(float(result.observed_statistic), values)

    @classmethod
    def mean(cls, rng: np.random.Generator, ranks: list["Rank"]) -> "Rank":
        """The mean over windows, against means of one simulation from each."""
        count = max(len(rank.simulated) for rank in ranks)
        drawn = [np.resize(rng.permutation(rank.simulated), count) for rank in ranks]
        return cls(float(np.mean([rank.statistic for rank in ranks])), np.mean(drawn, axis=0))

    def _shares(self) -> Floats:
        """Of all the catalogs, with the observed: those below its statistic, equal to it, and above it."""
        equal = np.isclose(self.simulated, self.statistic, rtol=1e-10, atol=1e-12)
        below = int(np.sum(self.simulated[~equal] < self.statistic))
        return np.array([below, equal.sum() + 1, int(np.sum(~equal)) - below]) / (len(equal) + 1)

    def outcome(self, name: str) -> Outcome:
        """N is two-sided. M rejects a great distance, and S and PL a low likelihood."""
        below, equal, above = self._shares().tolist()
        if name == "N":
            return two_sided(round(self.statistic), equal + above, below + equal)
        return Outcome(self.statistic, min(equal + (above if name == "M" else below), 1.0))

    def quantile(self, rng: np.random.Generator) -> float:
        """With ties broken at random, so that it is uniform even for small counts."""
        below, equal, _ = self._shares()
        return below + rng.random() * equal

    def quantiles(self, rng: np.random.Generator) -> Floats:
        """The same for each catalog, among the others."""
        order = np.lexsort((rng.random(len(self.by_catalog)), self.by_catalog))
        shares = (np.argsort(order) + rng.random(len(order))) / len(self.simulated)
        return np.where(np.isnan(self.by_catalog), np.nan, shares)


def catalog_tests(
    rng: np.random.Generator, candidate: Candidate, targets: Targets
) -> tuple[dict[str, Outcome], dict[str, Floats]]:
    """The tests that a forecast's simulations allow, and for a series each test's quantile in each window."""
    windows = list(_sampled(candidate))
    names = _possible(candidate) if windows else []
    by_window = [
        _ranks(one, targets.cell[targets.window == index], targets.bin[targets.window == index], names)
        for index, (_, one) in enumerate(windows)
    ]
    ranks = dict(by_window[0]) if windows else {}
    if len(windows) > 1:
        # Later windows expect events where earlier ones came, so a map of them all would flatter the places.
        ranks = _ranks(_joined(windows), targets.cell, targets.bin, ["M"])
        for name in ("S", "PL"):
            if made := [one[name] for one in by_window if name in one]:
                ranks[name] = Rank.mean(rng, made)
    counts = candidate.simulated.get(round(float(candidate.lower_edges[0]), 6))
    if counts and (len(counts) == 1 or not windows):  # all the simulations, and not only those that were kept
        totals = sum(rng.permutation(np.repeat(*window)) for window in counts)
        names, ranks["N"] = names or ["N"], _number_rank(np.asarray(totals), len(targets))
    outcomes = {
        f"{name}_simulated": ranks[name].outcome(name) if name in ranks else Outcome() for name in names
    }
    if len(windows) < _FEWEST_WINDOWS:
        return outcomes, {}
    quantiles = {
        name: np.array([one[name].quantile(rng) if name in one else np.nan for one in by_window])
        for name in names
    }
    widest = max(stride for stride, _ in windows)
    for name in names:
        tested = [
            (stride, one[name]) for (stride, _), one in zip(windows, by_window, strict=True) if name in one
        ]
        simulated = [rank.quantiles(rng)[:: widest // stride] for stride, rank in tested]
        outcomes[f"{name}_calibration"] = _calibration(quantiles[name], simulated)
    return outcomes, quantiles


def _possible(candidate: Candidate) -> list[str]:
    lacking = {"S": not candidate.spatial, "PL": not candidate.spatial, "M": len(candidate.lower_edges) < 2}
    return [name for name in _TESTS if not lacking.get(name)]


def _sampled(candidate: Candidate) -> Iterator[tuple[int, Binned]]:
    """For each window that is scored: the stride of its catalogs, and their events that would be targets."""
    forecast, gridded = candidate.source, candidate.gridded
    if forecast is None or candidate.lower_edges[0] < forecast.magnitude_edges[0] - 1e-6:
        return
    edges = np.round((forecast.times - forecast.window.day(0)) * MICROSECONDS_PER_DAY)
    for sample, start, end in zip(forecast.samples, edges, edges[1:], strict=False):
        first, last = (candidate.times[[0, -1]] - start) / (end - start)
        if first < 1 - 1e-6 and last > 1e-6:
            k = gridded.bin_of(sample.magnitude)
            rows = gridded.mask[sample.cell] & (k >= 0) & (sample.elapsed >= first) & (sample.elapsed <= last)
            count, catalog = -(-sample.stop // sample.stride), sample.catalog[rows] // sample.stride
            yield sample.stride, Binned(count, catalog, sample.cell[rows], k[rows])


def _joined(windows: list[tuple[int, Binned]]) -> Binned:
    """Catalogs of one number share their draw of the parameters, so they join into one for the series."""
    widest, parts = max(stride for stride, _ in windows), []
    for stride, one in windows:
        catalog, rest = np.divmod(one.catalog, widest // stride)
        parts.append(np.array([catalog, one.cell, one.bin])[:, rest == 0])
    return Binned(min(one.count for _, one in windows), *np.hstack(parts))


class _Forecast(list):
    """What pyCSEP's tests ask of a forecast: its catalogs, and their mean counts by cell and by bin."""

    name, min_magnitude, region = "", 0.0, SimpleNamespace(magnitudes=())
    expected_rates: Any = None


class _Catalog:
    """What they ask of a catalog. pyCSEP's own needs square cells on the globe, and is slow to bin."""

    name = ""

    def __init__(self, event_count: int, cell: Any = None, k: Any = None, shape: tuple[int, int] = (0, 0)):
        self.event_count, self._cell, self._bin, self._shape = event_count, cell, k, shape

    def spatial_counts(self) -> Ints:
        return np.bincount(self._cell, minlength=self._shape[0])

    def magnitude_counts(self) -> Ints:
        return np.bincount(self._bin, minlength=self._shape[1])


def _number_rank(totals: Ints, count: int) -> Rank:
    from csep.core import catalog_evaluations as csep

    catalogs = {total: _Catalog(total) for total in np.unique(totals).tolist()}
    result = csep.number_test(_Forecast(map(catalogs.get, totals.tolist())), _Catalog(count))
    return Rank.of(result, totals >= 0)


def _ranks(simulated: Binned, cell: Ints, k: Ints, names: list[str]) -> dict[str, Rank]:
    """N, and the others of `names`. Those need an event, so they are set against catalogs that have one."""
    from csep.core import catalog_evaluations as csep

    sizes = np.bincount(simulated.catalog, minlength=simulated.count)
    ranks = {"N": _number_rank(sizes, len(cell))}
    if not len(cell) or np.count_nonzero(sizes) < _FEWEST_CATALOGS:
        return ranks
    order = np.argsort(simulated.catalog, kind="stable")
    cells = np.unique(np.append(simulated.cell[order], cell), return_inverse=True)[1]
    bins, ends = np.append(simulated.bin[order], k), np.cumsum(sizes[sizes > 0])
    shape = cells.max() + 1, bins.max() + 1
    pieces = zip(np.split(cells, ends), np.split(bins, ends), strict=True)
    *catalogs, observed = (_Catalog(len(where), where, size, shape) for where, size in pieces)
    forecast, share = _Forecast(catalogs), 1 / (simulated.count + 1)
    forecast.expected_rates = SimpleNamespace(
        sum=lambda: share * len(cells),
        spatial_counts=lambda: share * np.bincount(cells),
        magnitude_counts=lambda: share * np.bincount(bins),
    )
    tests = {"S": csep.spatial_test, "M": csep.magnitude_test, "PL": csep.pseudolikelihood_test}
    return ranks | {
        name: Rank.of(test(forecast, observed), sizes > 0) for name, test in tests.items() if name in names
    }


def _calibration(quantiles: Floats, simulated: list[Floats]) -> Outcome:
    """The Kolmogorov-Smirnov test that the windows' quantiles are uniform.

    pyCSEP takes them to be independent, but the error of the fit is common to them all. A `simulated` catalog
    also has one draw of the parameters in every window. So p is the greater of pyCSEP's, and the share of
    those catalogs whose own quantiles are as far from uniform.
    """
    from csep.core import catalog_evaluations as csep

    if len(known := quantiles[np.isfinite(quantiles)]) < _FEWEST_WINDOWS:
        return Outcome()
    labels = dict.fromkeys(("name", "status", "min_mw", "obs_catalog_repr", "sim_name", "obs_name"), "")
    result = csep.calibration_test([SimpleNamespace(quantile=(1 - one, one), **labels) for one in known])
    ordered = np.sort(simulated, axis=0)
    counts = np.sum(~np.isnan(ordered), axis=0)
    ordered, counts = ordered[:, counts > 0], counts[counts > 0]
    distances = (
        np.nanmax(np.abs(ordered - (np.arange(len(known))[:, None] + 0.5) / counts), axis=0) + 0.5 / counts
    )
    as_far = np.sum(distances * np.sqrt(counts) >= result.observed_statistic * np.sqrt(len(known)))
    return Outcome(float(result.observed_statistic), max(float(result.quantile), float(as_far / len(counts))))
