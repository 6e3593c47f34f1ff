"""Error bars from refitting catalogs simulated from a fit: Algorithm 3 of Fox et al. (2016)."""

import dataclasses
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from omori.support.arrays import Bools, Floats
from omori.support.errors import OmoriError
from omori.support.files import PathLike
from omori.support.progress import Progress
from omori.support.records import read_npz, record, write_npz
from omori.support.seeds import generator
from omori.uncertainty.intervals import adjusted, interval

if TYPE_CHECKING:  # gathering replicates needs no model
    from omori.estimation.abilities import Simulates
    from omori.uncertainty.location import LocationErrors

FORMAT_VERSION = 1
_FEW_REPLICATES = 40  # with fewer, the ends of a 95% interval lie beyond the extreme replicates
_MOST = {"epicentral": 1.0}
_GROWTH, _ROOM = 10, 20_000  # a replicate is stopped at 10 times the catalog's size, or at this if it is more


@record("bootstrap")
class Bootstrap:
    """The statistics of a model and of its replicates."""

    estimates: dict[str, Floats]
    values: dict[str, Floats]
    """Each statistic, with the replicates along the first axis. NaN throughout for one that failed."""
    converged: Bools
    failures: list[str]
    """For each replicate, why it failed, or nothing."""
    requested: int = 0
    """How many the study asks for, before any cap."""
    level: float = 0.95
    tests: dict[str, float] = field(default_factory=dict)
    null: dict[str, Floats] = field(default_factory=dict)
    """The model's test scores, and those of catalogs drawn under their null hypothesis."""
    intervals: str = "percentile"
    """The kind that `interval` gives: this, or ``adjusted``."""
    per_count: dict[str, Floats] = field(default_factory=dict)
    long_run_factors: dict[str, Floats] = field(default_factory=dict)
    """The model's, which adjusted intervals allow for."""
    blurred: dict[str, float] = field(default_factory=dict)
    """With location errors, the distance (`h`) and the lag (`g`) below which they decide the estimate."""
    signed: list[str] = field(default_factory=list)
    """The statistics whose intervals may pass 0, even if no replicate does."""

    @classmethod
    def gather(cls, batches: Sequence["Bootstrap"], requested: int, level: float) -> "Bootstrap":
        estimates = batches[0].estimates
        values = {name: np.concatenate([batch.values[name] for batch in batches]) for name in estimates}
        converged = np.concatenate([batch.converged for batch in batches])
        failures = [failure for batch in batches for failure in batch.failures]
        tests = batches[0].tests
        null = {name: np.concatenate([batch.null[name] for batch in batches]) for name in tests}
        parts = {"values": values, "converged": converged, "failures": failures, "null": null}
        return dataclasses.replace(batches[0], requested=requested, level=level, **parts)  # type: ignore[arg-type]

    def __len__(self) -> int:
        return len(self.failures)

    @property
    def failed(self) -> int:
        return sum(map(bool, self.failures))

    @property
    def unconverged(self) -> int:
        """Replicates that ran out of iterations. They count towards the intervals."""
        return len(self) - self.failed - int(self.converged.sum())

    def interval(self, name: str) -> tuple[Floats, Floats]:
        """The interval of a statistic. An adjusted one also spans its long-run value."""
        if self.intervals == "percentile":
            return self.percentiles(self.values[name])
        estimate, values = self.estimates[name], self.values[name]
        low, high = adjusted(estimate, values, self.level, self.per_count.get(name), name in self.signed)
        factor = self.long_run_factors.get(name, 1.0)
        return low * np.minimum(factor, 1), np.minimum(high * np.maximum(factor, 1), _MOST.get(name, np.inf))

    def band(self, estimate: Floats, values: Floats) -> tuple[Floats, Floats]:
        """The interval of any function of the statistics, from its `values` in the replicates."""
        if self.intervals == "percentile":
            return self.percentiles(values)
        return adjusted(estimate, values, self.level)

    def percentiles(self, values: Floats) -> tuple[Floats, Floats]:
        """The percentile interval of any function of the statistics, with the replicates along axis 0."""
        return interval(values[0], values, self.level, "percentile")

    def p_value(self, name: str) -> float:
        """The share of null catalogs, counting the observed one among them, that score at least as high."""
        null = self.null[name][np.isfinite(self.null[name])]
        if not len(null) or np.isnan(self.tests[name]):
            return np.nan
        return float(1 + np.sum(null >= self.tests[name])) / (1 + len(null))

    def summary(self) -> dict[str, Any]:
        """The content of `bootstrap.json`."""
        statistics = {}
        for name, values in self.values.items():
            low, high = self.interval(name)
            with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
                spread = {"mean": np.nanmean(values, axis=0), "sd": np.nanstd(values, axis=0, ddof=1)}
            entry = {"estimate": self.estimates[name], "low": low, "high": high, **spread}
            statistics[name] = entry | {"replicates": np.isfinite(values).sum(axis=0)}
        return {
            "format_version": FORMAT_VERSION,
            "replicates": len(self),
            "capped": len(self) < self.requested,
            "failed": self.failed,
            "unconverged": self.unconverged,
            "level": self.level,
            "intervals": self.intervals,
            "blurred": self.blurred,
            "statistics": statistics,
            "tests": {
                name: {"p_value": self.p_value(name), "replicates": int(np.isfinite(null).sum())}
                for name, null in self.null.items()
            },
            "failures": {number: why for number, why in enumerate(self.failures) if why},
        }

    def table(self) -> pd.DataFrame:
        """A row for each element of each statistic. `bin` counts them from 0, in the order of `ravel`."""
        parts = []
        for name, estimate in self.estimates.items():
            low, high = map(np.ravel, self.interval(name))
            columns = {
                "bin": np.arange(estimate.size),
                "estimate": estimate.ravel(),
                "low": low,
                "high": high,
            }
            parts.append(pd.DataFrame({"statistic": name, **columns}))
        return pd.concat(parts, ignore_index=True)

    def cautions(self) -> list[str]:
        """Reasons to doubt the intervals."""
        cautions = []
        if len(self) < self.requested:
            cautions.append(
                f"The bootstrap was capped at {len(self):,} of its {self.requested:,} replicates, "
                "for a quick look."
            )
        elif len(self) < _FEW_REPLICATES:
            narrow = ", and too narrow" * (self.intervals == "percentile")
            cautions.append(f"With only {len(self)} replicates, the intervals are rough{narrow}.")
        if self.failed:
            cautions.append(
                f"{self.failed:,} of {len(self):,} replicates failed and are left out, so the "
                f"intervals may be too narrow. In the first, {next(filter(None, self.failures))}"
            )
        if self.unconverged:
            cautions.append(
                f"{self.unconverged:,} of {len(self):,} replicates did not converge. "
                "The intervals use them as they stood."
            )
        return cautions

    def save(self, path: PathLike) -> None:
        write_npz(path, self, FORMAT_VERSION)

    @staticmethod
    def load(path: PathLike) -> "Bootstrap":
        return read_npz(path, FORMAT_VERSION)


def replicate(
    model: "Simulates",
    seed: int,
    study: str,
    numbers: Sequence[int],
    intervals: str = "adjusted",
    errors: "LocationErrors | None" = None,
) -> Bootstrap:
    """Simulate and refit the replicates with these `numbers`. Each has its own generator."""
    from omori.estimation.model import UNREAD
    from omori.estimation.prior import for_replicate, has_prior
    from omori.uncertainty.largest_shock import conditional_replicates

    estimates = model.statistics()
    values = {name: np.full((len(numbers), *value.shape), np.nan) for name, value in estimates.items()}
    converged, failures, progress = np.zeros(len(numbers), bool), [""] * len(numbers), Progress()
    missed = 0 if model.detected is None else round(model.detected.missed)
    tests, limit = model.tests(), max(_GROWTH * (model.n_events + missed), _ROOM)
    null = {name: np.full(len(numbers), np.nan) for name in tests}
    simulate = model.replicate if intervals == "percentile" else conditional_replicates(model)
    unread = dataclasses.replace(model, settings=model.settings | {UNREAD: True})
    moving = has_prior(model.settings)
    for row, number in enumerate(numbers):
        if tests:
            with suppress(OmoriError):  # its scores stay NaN, and are not counted
                for name, score in (
                    unread.refit_null(generator(seed, study, "null", number), limit).tests().items()
                ):
                    null[name][row] = score
        rng = generator(seed, study, "bootstrap", number)
        again = for_replicate(unread, generator(seed, study, "prior", number)) if moving else unread
        refit = again.refit if intervals == "percentile" else again.refit_choosing
        try:
            events = simulate(rng, limit)
            fit = refit(errors.perturb(rng, events) if errors else events)
        except OmoriError as error:
            failures[row] = str(error)
            continue
        converged[row] = fit.converged
        for name, value in fit.statistics().items():
            values[name][row] = value
        progress(f"replicate {row + 1} of {len(numbers)}")
    return Bootstrap(
        estimates,
        values,
        converged,
        failures,
        tests=tests,
        null=null,
        intervals=intervals,
        per_count=model.per_count(),
        long_run_factors=model.long_run_factors(),
        blurred=errors.blurred() if errors else {},
        signed=model.signed(),
    )
