"""Some of a window's simulated catalogs, kept so that the forecast can be tested against them."""

import numpy as np

from omori.support.arrays import Floats, Ints
from omori.support.records import record

_TICKS = 1e9  # in a window
_PER_MAGNITUDE = 1000
_NO_MAGNITUDE = 1_000_000
_WIDEST_STRIDE = 8


@record("forecast_sample")
class Sample:
    """The catalogs whose numbers are below `stop`, and are multiples of `stride`."""

    stop: int
    stride: int
    rows: Ints
    """For each event: its catalog, its cell, its magnitude in thousandths, and its time in billionths."""

    @property
    def catalog(self) -> Ints:
        return self.rows[:, 0]

    @property
    def cell(self) -> Ints:
        return self.rows[:, 1]

    @property
    def magnitude(self) -> Floats:
        """Rounded down to a thousandth. Data without magnitudes have a very large one."""
        return self.rows[:, 2] / _PER_MAGNITUDE

    @property
    def elapsed(self) -> Floats:
        """The share of the window that has passed."""
        return self.rows[:, 3] / _TICKS

    @classmethod
    def empty(cls) -> "Sample":
        return cls(0, 1, np.empty((0, 4), np.int32))

    def extended(
        self, stop: int, catalog: Ints, cell: Ints, magnitude: Floats, elapsed: Floats, most_rows: int
    ) -> "Sample":
        """With the catalogs up to `stop`. Every other one goes, up to three times, to stay in `most_rows`."""
        size = np.nan_to_num(np.floor(magnitude * _PER_MAGNITUDE + 1e-6), nan=_NO_MAGNITUDE)
        new = np.column_stack([catalog, cell, size, elapsed * _TICKS])[catalog % self.stride == 0]
        rows, stride = np.vstack([self.rows, new.astype(np.int32)]), self.stride
        while len(rows) > most_rows and stride < _WIDEST_STRIDE:
            rows = rows[rows[:, 0] % (stride := 2 * stride) == 0]
        return Sample(stop, stride, rows)
