"""The fitted model that users hold. It calls the same functions as the workflow."""

import html
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from omori.api.forecast import Forecast
from omori.api.notices import Time, warn, with_progress
from omori.catalog.cleaned import read_cleaned
from omori.catalog.prepare import clean_frame
from omori.declustering.clusters import event_table
from omori.estimation.abilities import Declusters, HasIntensity, Simulates, TransformsTime, able
from omori.estimation.hawkes import Hawkes
from omori.estimation.model import Model
from omori.evaluation import held_out, rate_grids
from omori.settings import schemas
from omori.support.arrays import Floats
from omori.support.errors import OmoriError
from omori.support.files import PathLike, plain
from omori.support.seeds import generator
from omori.uncertainty.bootstrap import Bootstrap, replicate
from omori.uncertainty.location import LocationErrors

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PLOTS = ("triggering", "background", "clusters", "residuals")


class Fit:
    """What `omori.fit` and `omori.load` return. A kind that cannot do something raises `OmoriError`."""

    def __init__(
        self, model: Model, catalog: pd.DataFrame | Path | None = None, study: str = "", name: str = ""
    ):
        """`catalog` is the clean one that the events came from. The names key the random numbers.

        `model` is internal, and its members may change from one release to the next.
        """
        self.model, self._source, self._study, self._name = model, catalog, study, name or model.kind
        self._bootstrap: Bootstrap | None = None

    @property
    def kind(self) -> str:
        return self.model.kind

    @property
    def settings(self) -> dict[str, Any]:
        """With everything that was left to the data decided."""
        return self.model.settings

    @property
    def n_events(self) -> int:
        return self.model.n_events

    @property
    def n_background(self) -> float:
        """The sum of the events' background probabilities."""
        return self.model.n_background

    @property
    def branching_ratio(self) -> float:
        """The mean number of direct aftershocks of an event, over all the lags that the model has."""
        return self.model.branching_ratio

    @property
    def branching_ratio_in_window(self) -> float:
        """The same over the lags that the catalog shows. This is the one to quote."""
        return self.model.branching_ratio_in_window

    @property
    def log_likelihood(self) -> float:
        return self.model.log_likelihood

    @property
    def parameters(self) -> dict[str, Any]:
        return self.model.parameters

    @property
    def converged(self) -> bool:
        return self.model.converged

    @property
    def warnings(self) -> list[str]:
        return self.model.warnings

    def summary(self) -> dict[str, Any]:
        """The content of `fit.json`."""
        return self.model.summary()

    def save(self, path: PathLike) -> None:
        """Write a `model.npz`, which `omori.load` reads."""
        self.model.save(path)

    def decluster(self) -> pd.DataFrame:
        """For each event: its chance of being background, its likeliest parent, and its cluster.

        `mainshock` is true for the largest event of each cluster.

        >>> list(fit.decluster())
        ['id', 'p_background', 'parent_id', 'p_parent', 'cluster', 'generation', 'mainshock']
        """
        return event_table(able(self.model, Declusters, "so it cannot decluster"))

    def score(self, catalog: pd.DataFrame, start: Time, end: Time) -> dict[str, float]:
        """The log-likelihood per event, in nats, of the events of `catalog` from `start` to `end`.

        Parameters stay as fitted, and each event has all earlier ones as parents. `temporal` is that of the
        rate summed over the region, per day, and `spatial` is `total` less that, per unit of area.

        >>> list(fit.score(catalog, "2003-01-01", "2004-01-01"))
        ['n_events', 'temporal', 'spatial', 'total']
        """
        model = able(self.model, Hawkes, "so it cannot be scored")
        days = self._day(start, "start"), self._day(end, "end")
        if days[0] < model.window.duration and days[1] > 0:
            warn(["The period overlaps that of the fit, so this score flatters the model."])
        return held_out.score(model, self._catalog(catalog), *days)

    def bootstrap(
        self,
        replicates: int = 200,
        seed: int = 1,
        level: float = 0.95,
        *,
        intervals: str = "adjusted",
        location_error: float | str | None = None,
    ) -> pd.DataFrame:
        """Error bars, from refitting catalogs simulated from the fit. Later plots show them.

        The arguments other than `seed` are a study's `bootstrap` settings.

        >>> list(fit.bootstrap(replicates=3))
        ['statistic', 'bin', 'estimate', 'low', 'high']
        """
        model = able(self.model, Simulates, "so it has no bootstrap")
        rules = schemas.schema("study")["properties"]["bootstrap"]
        given = {"level": level, "intervals": intervals, "location_error": location_error}
        replicates = schemas.check({"replicates": replicates, **given}, rules)["replicates"]
        errors = LocationErrors.of(model, location_error, self._catalog(None)) if location_error else None
        model.cascade(0.0, None, model.observed_magnitudes)  # settings that rule a simulation out say so now
        with with_progress():
            batch = replicate(model, seed, self._study, range(replicates), intervals, errors)
        self._bootstrap = Bootstrap.gather([batch], replicates, level)
        warn(self._bootstrap.cautions())
        return self._bootstrap.table()

    def forecast(
        self, start: Time, end: Time, catalog: pd.DataFrame | None = None, seed: int = 1, **settings: Any
    ) -> Forecast:
        """Forecast from `start`, which is no earlier than the fit's end. `settings` are a study's `forecast`.

        The events from the fit's end to `start` come from `catalog`, or else from the one that was fitted.

        >>> forecast = fit.forecast("2003-01-01", "2003-02-01", simulations=200, smoothing={"bandwidth": 10})
        >>> list(forecast.table)
        ['window', 'start', 'end', 'magnitude', 'expected', 'low', 'median', 'high', 'probability']
        """
        from omori.api.simulated_forecast import SimulatedForecast

        model = able(self.model, Simulates, "so it cannot forecast")
        key, settings = (seed, self._study, self._name, "forecast"), {**settings, "start": start, "end": end}
        with with_progress():
            forecast = SimulatedForecast(model, self._catalog(catalog), settings, key)
        warn(forecast.warnings)
        return forecast

    def simulate(self, start: Time, end: Time, seed: int = 1) -> pd.DataFrame:
        """One catalog from `start` to `end`, as `read_catalog` gives, after the fit's events before `start`.

        Magnitudes are drawn from those observed, and the network misses events as it did.

        >>> list(fit.simulate("2003-01-01", "2004-01-01"))
        ['id', 'time', 'longitude', 'latitude', 'depth', 'magnitude']
        """
        model = able(self.model, Simulates, "so it has no catalogs to give")
        first, last = self._day(start, "start"), self._day(end, "end")
        if not first < last:
            raise OmoriError(f"start ({start}) must come before end ({end}).")
        rng, history = generator(seed, self._study, "simulation"), model.events[model.events.t < first]
        return model.window.frame(
            model.as_recorded(rng, model.simulate(rng, first, last, history).events).targets
        )

    def residuals(self, seed: int = 1, **settings: Any) -> dict[str, Any]:
        """The content of `residuals.json`. `settings` are a study's `residuals`.

        >>> sorted(fit.residuals())
        ['distance_unit', 'expected', 'format_version', 'n_events', 'tests']
        """
        from omori.residuals.outputs import fit_summary

        return plain(fit_summary(self._residuals(seed, settings)))

    def plot(self, name: str = "triggering") -> "Figure":
        """A matplotlib figure: `triggering`, `background`, `clusters` or `residuals`.

        >>> fit.plot("background").savefig(folder / "background.png")
        """
        from omori.plots import fit as plots
        from omori.plots.residuals import transformed_times

        match name:
            case "triggering":
                return plots.triggering(self.model, self._bootstrap)
            case "background":
                return plots.background(self.model)
            case "clusters":
                return plots.largest_clusters(able(self.model, Declusters, "so it has no clusters"))
            case "residuals":
                return transformed_times(self._residuals(1, {}).transformed)
        raise OmoriError(f"there is no plot {name!r}.{schemas.hint(name, _PLOTS)}")

    def series(self, place: Sequence[float], times: Sequence[Time] | None = None) -> pd.DataFrame:
        """The intensity at `[longitude, latitude]`. Without `times`, at enough of them to draw its peaks."""
        return rate_grids.series(self._rated, place, times)

    def snapshot(self, time: Time, shape: Sequence[int] = (100, 100)) -> pd.DataFrame:
        """The intensity across the region at one time, on a grid of columns and rows."""
        return rate_grids.snapshot(self._rated, time, shape)

    def voxels(self, shape: Sequence[int] = (40, 60, 400)) -> dict[str, Floats]:
        """The arrays `x`, `y`, `days` and `intensity` of a grid over the window, as in `voxels.npz`."""
        return rate_grids.voxels(self._rated, shape)

    def transform(self, t: Floats) -> Floats:
        """For `temporal_etas`, the expected count from the window's start to each of `t` days after it."""
        return able(self.model, TransformsTime, "so use temporal_etas").transform(t)

    def inverse_transform(self, tau: Floats) -> Floats:
        """The days at which `transform` reaches `tau`."""
        return able(self.model, TransformsTime, "so use temporal_etas").inverse_transform(tau)

    @property
    def _rated(self) -> HasIntensity:
        return able(self.model, HasIntensity, "so it has no intensity to give")

    def _residuals(self, seed: int, settings: Mapping[str, Any]) -> Any:
        from omori.residuals.fitted import fit_residuals

        model = able(self.model, HasIntensity, "so it has no residuals")
        settings = schemas.check(settings, schemas.schema("residuals"), "residuals")
        with with_progress():
            return fit_residuals(generator(seed, self._study, self._name, "residuals"), model, settings)

    def _day(self, time: Time, name: str) -> float:
        window = self.model.window
        if isinstance(time, int | float | np.number) == window.dated:
            form = "has dates, so give a date" if window.dated else "counts plain days, so give a number"
            raise OmoriError(f"{name} is {time!r}, but the catalog {form}.")
        return window.day(time if window.dated else float(time))  # type: ignore[arg-type]

    def _catalog(self, given: pd.DataFrame | None) -> pd.DataFrame:
        """A clean catalog: the one given, or the one that was fitted, or failing those the fit's events."""
        if given is not None:
            return clean_frame(given)
        if isinstance(self._source, pd.DataFrame):
            return self._source
        if self._source is not None and self._source.is_file():
            return read_cleaned(self._source)
        return self.model.window.frame(self.model.events)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            """The first release returned the model itself, so programs may read its other members."""
            if name.startswith("_"):
                raise AttributeError(name)
            return getattr(self.model, name)

    def __repr__(self) -> str:
        return repr(self.model)

    def _repr_html_(self) -> str:
        shown = {
            "Events": f"{self.n_events:,}",
            "Background events": f"{self.n_background:,.1f} ({self.n_background / self.n_events:.1%})",
            "Branching ratio, in the window": f"{self.branching_ratio_in_window:.3f}",
            "Log-likelihood": f"{self.log_likelihood:,.2f}",
            "Converged": "yes" if self.converged else "no",
        }
        errors = self.model.details().get("standard_errors", {})
        for name, value in self.parameters.items():
            numbers = ", ".join(f"{one:.4g}" for one in np.ravel(value)[:8]) + ", …" * (np.size(value) > 8)
            shown[name] = numbers + (f" ± {errors[name]:.2g}" if errors.get(name) else "")
        table = pd.Series(shown, name=f"{self.kind} fit").to_frame().to_html()
        return table + "".join(f"<p><b>Warning:</b> {html.escape(text)}</p>" for text in self.warnings)
