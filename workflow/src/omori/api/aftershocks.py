"""Forecasting the aftershocks of one large earthquake."""

import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from omori.aftershock_forecast import words
from omori.aftershock_forecast.outlook import Outlook, make_outlook
from omori.api.forecast import Forecast
from omori.catalog.reading.read import read_frame
from omori.settings import schemas
from omori.support.files import PathLike

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class AftershockForecast(Forecast):
    """What `omori.aftershocks` returns. `print` gives its summary in words."""

    def __init__(self, outlook: Outlook, seed: int, source: Mapping[str, Any]):
        self._outlook, self._seed, self._source = outlook, seed, source

    @property
    def table(self) -> pd.DataFrame:
        return self._outlook.table(self._outlook.counts)

    @property
    def reasenberg_jones(self) -> pd.DataFrame:
        """The same table by USGS's formulas."""
        return self._outlook.table(self._outlook.reasenberg_jones_counts)

    def plot(self) -> "Figure":
        """The chance of each magnitude in each window, and the range of the count."""
        from omori.plots.aftershocks import overview  # slow to import

        return overview(self._outlook)

    def save(self, folder: PathLike) -> None:
        """Write the page forecast.html, forecast.json in USGS's layout, the tables and the rate map."""
        from omori.report.aftershocks import write_forecast  # slow to import

        study = {"catalog": {"source": self._source["name"]}, "aftershocks": self._outlook.settings}
        write_forecast(
            folder, self._outlook, {"seed": self._seed, "studies": {"quakes": study}}, self._source
        )

    def __str__(self) -> str:
        return "\n".join([words.title(self._outlook), *words.summary(self._outlook)])


def aftershocks(
    catalog: pd.DataFrame,
    mainshock: str | pd.Timestamp | None = None,
    issued: str | pd.Timestamp | None = None,
    region: Any = None,
    min_magnitude: float = 3,
    regime: str | None = None,
    *,
    completeness: float | None = None,
    max_magnitude: float | None = None,
    simulations: int | None = None,
    seed: int = 1,
) -> AftershockForecast:
    """Forecast a large earthquake's aftershocks for a day, a week, a month and a year.

    The mainshock alone is enough. Its aftershocks so far, and the region's past, sharpen the forecast.
    docs/aftershocks.md has the method.

    Parameters
    ----------
    catalog
        Events, such as `read_catalog` returns.
    mainshock
        Its time, its date or its id. By default the largest event of the last 30 days, or a larger one of the
        year before whose zone holds that.
    issued
        When the forecast starts. No later event is read. By default the time of the last event.
    region
        The zone in which aftershocks are counted: ``[west, east, south, north]``, a list of vertices or a
        polygon file. By default a circle around the aftershocks, with a radius of one rupture length and 10
        km.
    min_magnitude
        The least magnitude in the table.
    regime
        The tectonic regime whose published parameters to start from, such as "SZ-GENERIC" or "CAL-SCSN". By
        default the global average.
    completeness
        The magnitude from which the catalog is complete in quiet times. By default it is estimated.
    max_magnitude
        The largest magnitude that can come. By default 8 to 9.5, by the mainshock and the region.
    simulations
        Simulated years, 10,000 by default.

    Returns
    -------
    A forecast with `table`, `reasenberg_jones`, `plot()` and `save(folder)`. Any reason for doubt gives a
    warning.

    Examples
    --------
    >>> import pandas as pd
    >>> quakes = pd.DataFrame({
    ...     "time": ["2024-05-01T12:00:00", "2024-05-01T12:09:00", "2024-05-01T12:41:00"],
    ...     "longitude": [22.10, 22.14, 22.05],
    ...     "latitude": [38.30, 38.28, 38.33],
    ...     "magnitude": [6.4, 4.1, 3.4],
    ... })
    >>> table = aftershocks(quakes, issued="2024-05-01T13:00:00").table
    >>> list(table["window"].unique())
    ['1 Day', '1 Week', '1 Month', '1 Year']
    >>> week = table[table["window"] == "1 Week"].set_index("magnitude")
    >>> print(f"{week['probability'][5.0]:.1f}")
    0.1
    """
    given = {
        "mainshock": mainshock,
        "issued": issued,
        "region": region,
        "min_magnitude": min_magnitude,
        "regime": regime,
        "completeness": completeness,
        "max_magnitude": max_magnitude,
        "simulations": simulations,
    }
    settings = schemas.check(given, schemas.schema("aftershocks"))
    seed = schemas.check(seed, schemas.schema("config")["properties"]["seed"], "seed")
    outlook = make_outlook(read_frame(catalog), settings, seed)
    for sentence in outlook.notes + outlook.warnings:
        warnings.warn(sentence, stacklevel=2)
    return AftershockForecast(outlook, seed, {"name": "a DataFrame"})
