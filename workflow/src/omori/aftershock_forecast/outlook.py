"""From a catalog to the forecast of one sequence."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from omori.aftershock_forecast import mainshock
from omori.aftershock_forecast.counts import Counts
from omori.aftershock_forecast.likelihood import NAMES, Likelihood
from omori.aftershock_forecast.posterior import Magnitudes, Posterior, branching_ratio, update
from omori.aftershock_forecast.prior import DEEP, EARLIER_DAYS, Prior, earlier_mainshocks
from omori.aftershock_forecast.reasenberg_jones import ReasenbergJones
from omori.aftershock_forecast.regimes import ANYWHERE, REGIMES, Regime
from omori.aftershock_forecast.sequence import Sequence, cut_sequence, reach
from omori.aftershock_forecast.simulation import simulate
from omori.aftershock_forecast.zone import Zone, distances
from omori.catalog.clean import clean
from omori.catalog.events import Events
from omori.catalog.projection import Projection
from omori.catalog.reading.read import Reading
from omori.catalog.region import Region, make_region
from omori.catalog.window import Window, to_time
from omori.support.errors import OmoriError
from omori.support.seeds import generator

USGS_MAGNITUDES = (3.0, 4.0, 5.0, 6.0, 7.0)
_MOST_EVENTS, _MOST_IN_EARLIER = 1500, 300
_GREATEST = 9.5


@dataclass(frozen=True)
class Outlook:
    """A forecast, and all that it rests on. `settings` repeat it. `notes` say what became of the rows."""

    issued: pd.Timestamp
    origin: pd.Timestamp
    settings: dict[str, Any]
    regime: Regime
    earlier_sequences: int
    prior: Prior
    posterior: Posterior
    counts: Counts
    notes: list[str]
    warnings: list[str]

    @property
    def sequence(self) -> Sequence:
        return self.posterior.likelihood.sequence

    @cached_property
    def reasenberg_jones(self) -> ReasenbergJones:
        return ReasenbergJones.of(self.sequence, self.regime)

    @cached_property
    def reasenberg_jones_counts(self) -> Counts:
        return self.reasenberg_jones.counts(self.sequence.elapsed, self.counts.magnitudes)

    def table(self, counts: Counts) -> pd.DataFrame:
        return counts.table(self.issued, self.settings["min_magnitude"])

    @cached_property
    def estimates(self) -> pd.DataFrame:
        """Each parameter's mean and deviation, before and after the sequence, above its floor."""
        shift = self.posterior.likelihood.shift * np.isin(NAMES, ("a_main", "a"))
        columns = {
            "prior": self.prior.mean + shift,
            "prior_sd": np.sqrt(np.diag(self.prior.covariance)),
            "posterior": self.posterior.mean + shift,
            "posterior_sd": self.posterior.deviations,
        }
        return pd.DataFrame(columns, index=pd.Index(NAMES, name="parameter"))

    @property
    def facts(self) -> dict[str, float]:
        """What else the forecast assumed or found. The branching ratio and missed events are at the mean."""
        posterior, sequence = self.posterior, self.sequence
        return {
            "cutoff": sequence.cutoff,
            "max_magnitude": float(posterior.magnitudes.edges[-1]),
            "background": sequence.background,
            "branching_ratio": branching_ratio(posterior.likelihood, posterior.magnitudes, posterior.mean),
            "n_events": len(sequence.aftershocks),
            "missed": posterior.likelihood.missed(posterior.mean),
            "earlier_sequences": self.earlier_sequences,
        }


def make_outlook(
    reading: Reading, settings: Mapping[str, Any], seed: int, search: Region | None = None
) -> Outlook:
    """`settings` are a study's complete `aftershocks`. An unnamed mainshock is sought in `search`."""
    issued, catalog, notes = _known(reading, settings.get("issued"))
    clock = Window(issued.isoformat(), 0.0, None, Projection("degrees"))
    events = clock.events(catalog.assign(x=np.nan, y=np.nan))
    if not events.has_magnitudes:
        raise OmoriError("the catalog has no magnitudes, and an aftershock forecast needs them.")
    zone = Zone.of(make_region(settings["region"])) if "region" in settings else None
    if zone and not events.has_places:
        raise OmoriError("region is set, but the catalog has no longitudes and latitudes.")
    row = _mainshock(events, settings, clock, zone or (Zone.of(search) if search else None))

    regime = REGIMES[settings["regime"]] if "regime" in settings else ANYWHERE
    lowest, usual = min(settings["min_magnitude"], USGS_MAGNITUDES[0]) - 1, regime.network.Mcat
    sequence = cut_sequence(events, row, 0.0, _MOST_EVENTS, lowest, settings.get("completeness"), zone, usual)
    deep = (catalog["depth"] > DEEP).to_numpy()
    earlier = [
        cut_sequence(events, k, events.t[k] + EARLIER_DAYS, _MOST_IN_EARLIER, lowest)
        for k in earlier_mainshocks(events, deep, row, sequence)
    ]
    prior = Prior.generic(regime.etas).moved_by(Likelihood(each, regime.etas) for each in earlier)

    likelihood, rng = Likelihood(sequence, regime.etas), generator(seed, "aftershocks")
    thresholds = np.unique([settings["min_magnitude"], *USGS_MAGNITUDES, sequence.magnitude])
    largest = _largest(events, sequence, settings)
    posterior = update(
        prior, likelihood, Magnitudes.of(likelihood, largest, sequence.unrounded(thresholds)), rng
    )
    counts = simulate(posterior, thresholds, settings["simulations"], rng)
    origin = catalog["time"].iloc[row]
    repeat = {**settings, "mainshock": origin.isoformat(), "issued": issued.isoformat()}
    warnings = _doubts(events, posterior, settings, bool(deep[row]))
    return Outlook(issued, origin, repeat, regime, len(earlier), prior, posterior, counts, notes, warnings)


def _known(reading: Reading, issued: Any) -> tuple[pd.Timestamp, pd.DataFrame, list[str]]:
    """The time of issue, the clean catalog up to it, and notes. Later rows go before anything is read."""
    rows = reading.rows
    if issued is not None:
        try:
            issued = to_time(issued)
        except OmoriError as error:
            raise OmoriError(f"issued: {error}") from None
        rows = rows[~(rows["time"] > issued)]
        if rows["time"].isna().all():
            raise OmoriError(f"issued ({issued.isoformat()}) comes before the catalog's first event.")
    cleaned = clean(rows)
    steps = cleaned.steps[cleaned.steps["removed"] > 0]
    removed = ", ".join(f"{step} ({n:,})" for step, n in zip(steps["step"], steps["removed"], strict=True))
    if cleaned.events.empty:
        raise OmoriError(f"cleaning leaves none of the {len(rows):,} rows: {removed}.")
    notes = reading.notes + cleaned.notes + [f"Cleaning removed rows: {removed}."] * bool(removed)
    return cleaned.events["time"].iloc[-1] if issued is None else issued, cleaned.events, notes


def _mainshock(events: Events, settings: Mapping[str, Any], clock: Window, within: Zone | None) -> int:
    inside = within.contains(events) if within and events.has_places else np.ones(len(events), bool)
    if "mainshock" not in settings:
        if not inside.any():
            raise OmoriError("no event up to `issued` lies in the region, so there is no mainshock.")
        return int(np.flatnonzero(inside)[mainshock.largest_recent(events[inside])])
    row = mainshock.named(events, settings["mainshock"], clock)
    if "region" in settings and not inside[row]:
        raise OmoriError(
            f"the mainshock, at longitude {events.x[row]:g} and latitude {events.y[row]:g}, is outside the "
            "region."
        )
    return row


def _largest(events: Events, sequence: Sequence, settings: Mapping[str, Any]) -> float:
    """The largest magnitude that can come. An earthquake of any size may be a foreshock."""
    if (largest := settings.get("max_magnitude")) is not None:
        if largest < sequence.cutoff + 0.5:
            raise OmoriError(
                f"max_magnitude ({largest:g}) must be at least 0.5 above the least magnitude that is read, "
                f"{sequence.cutoff:g}."
            )
        return float(largest)
    zone = sequence.zone
    seen = events.m[distances(events, zone.longitude, zone.latitude) <= reach(zone)].max(initial=0.0)
    usual = _GREATEST if settings.get("regime", "").startswith("SZ") else 8.0
    least = max(sequence.magnitude + 0.2, sequence.cutoff + 0.5)
    return max(min(max(usual, sequence.magnitude + 1, seen + 0.5), _GREATEST), least)


def _doubts(events: Events, posterior: Posterior, settings: Mapping[str, Any], deep: bool) -> list[str]:
    """Reasons to trust the forecast less, for any reader."""
    sequence, doubts = posterior.likelihood.sequence, []
    silence, latest = -events.t[-1], sequence.recorded.t[-10:]
    usual_gap = np.diff(latest, prepend=0.0)[-9:].mean() if len(latest) else 0.0
    if silence > max(10 * usual_gap, sequence.elapsed / 4, 1 / 24):
        doubts.append(
            f"The catalog lists nothing in the last {in_words(silence)}, which is taken as real quiet. If "
            "the catalog is only out of date, this forecast is too low: update it, or set `issued` to its "
            "end."
        )
    if (larger := sequence.recorded.m.max(initial=-np.inf)) > sequence.magnitude:
        doubts.append(
            f"A larger earthquake, of magnitude {larger:g}, has followed. Its aftershocks are counted, but "
            "the zone may be too small for them: name it as the `mainshock`."
        )
    if sequence.cutoff > settings["min_magnitude"] + 0.5:
        doubts.append(
            f"The forecast learns only from earthquakes of magnitude {sequence.cutoff:g} or more. "
            "Its numbers of smaller ones are less sure, and the catalog may list far fewer."
        )
    if deep:
        doubts.append(
            f"The earthquake was more than {DEEP:g} km deep. Such earthquakes have few aftershocks, so in "
            "its first days this forecast is probably too high."
        )
    if not sequence.zone.has_place:
        doubts.append("The catalog has no longitudes and latitudes, so all of it is taken as the zone.")
    if posterior.effective_draws < 30:
        doubts.append("The model fits this sequence awkwardly, so its ranges may be too narrow.")
    return doubts


def in_words(days: float) -> str:
    """A duration, in the unit that suits it."""
    per_day, unit = (1, "day") if days >= 2 else (24, "hour") if days >= 59.5 / 1440 else (1440, "minute")
    count = days * per_day
    return f"{count:,.0f} {unit}{'' if round(count) == 1 else 's'}"
