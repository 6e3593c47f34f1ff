"""The forecast that users hold."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

import pandas as pd

from omori.support.files import PathLike

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Forecast(ABC):
    """What `Fit.forecast` and `omori.aftershocks` return."""

    @property
    @abstractmethod
    def table(self) -> pd.DataFrame:
        """The columns of `forecast.csv`.

        For each `window` (with its `start` and `end`) and `magnitude`: the `expected` count at or above it,
        the `low`, `median` and `high` of its 95% range, and the `probability` of at least one.
        """

    @abstractmethod
    def plot(self) -> "Figure":
        """The forecast as a matplotlib figure."""

    @abstractmethod
    def save(self, folder: PathLike) -> None:
        """Write the forecast's files into a folder."""

    def __repr__(self) -> str:
        return f"<forecast>\n{self.table.to_string(index=False, max_rows=30)}"

    def _repr_html_(self) -> str:
        return self.table.to_html(index=False, max_rows=30, float_format="{:.4g}".format)
