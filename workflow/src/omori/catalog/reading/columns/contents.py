"""What a column could hold, to judge by a sample of its cells."""

import re
from collections.abc import Iterable
from functools import cached_property

import numpy as np
import pandas as pd

from omori.catalog.reading.numbers import parse_degrees
from omori.catalog.reading.spellings import CLOCK, COMPACT, NOTHING, STAMP, extract
from omori.support.arrays import Floats

NO_MAGNITUDE = (-9999, -999, -99.9, -99, -10, -9.99, -9.9, -9, 9.99, 99, 99.9, 999, 9999)
_NEARLY_ALL = 0.9
_PLAIN = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?"
_MEASURE = re.compile(rf"(?:M[a-zA-Z]{{0,3}} ?)?({_PLAIN}) ?(?:[^\d:/-]{{0,12}}|\(?±.*)")
_DAY, _MONTH = r"(0[1-9]|[12]\d|3[01])", "(0[1-9]|1[012])"
_DIGIT_DATE = rf"\d\d{_MONTH}{_DAY}|({_DAY}{_MONTH}|{_MONTH}{_DAY})(19|20)?\d\d"
# What spreadsheets and databases put before a bare time of day.
_DUMMY_DATES = r"(1899-12-3[01]|1900-01-0[01]|1970-01-01|3[01][/.]12[/.]1899|12/3[01]/1899)[T ]\d.*"


class Contents:
    """The sampled cells of one column. Those of different columns line up, row by row."""

    def __init__(self, cells: Iterable[str]) -> None:
        self.cells = ["" if (text := cell[:100].strip()) in NOTHING else text for cell in cells]
        self.filled = [cell for cell in self.cells if cell]

    def share(self, pattern: str) -> float:
        """The share of filled cells that match."""
        matches = re.compile(pattern).fullmatch
        return sum(bool(matches(cell)) for cell in self.filled) / max(1, len(self.filled))

    @cached_property
    def is_plain(self) -> bool:
        """Whether the cells are bare numbers."""
        return self.share(_PLAIN) > 0.5

    @cached_property
    def aligned(self) -> Floats:
        """The number in each cell, without any unit, or NaN."""
        found = (_MEASURE.fullmatch(cell.replace("\u2212", "-")) for cell in self.cells)
        values = np.array([float(match[1].replace(",", ".")) if match else np.nan for match in found])
        return np.where(np.abs(values) < 1e30, values, np.nan)

    @cached_property
    def numbers(self) -> Floats:
        """The numbers that there are."""
        return self.aligned[np.isfinite(self.aligned)]

    @cached_property
    def spread(self) -> float:
        """The range of the numbers."""
        return float(np.ptp(self.numbers)) if len(self.numbers) else 0.0

    def within(self, low: float, high: float, whole: bool = False, share: float = _NEARLY_ALL) -> bool:
        """Whether that share of the filled cells are numbers from `low` to `high`, and `whole` ones."""
        fitting = (self.numbers >= low) & (self.numbers <= high) & ((self.numbers % 1 == 0) | (not whole))
        return bool(self.filled) and bool(fitting.sum() >= share * len(self.filled))

    def may_be(self, role: str) -> bool:
        """Whether the values bear out a heading that suggests this quantity. An empty column does."""
        if not self.filled:
            return True
        if role in ("latitude", "longitude"):
            limit, sides = (90, "NS") if role == "latitude" else (360, "EW")
            if self.within(-limit, limit, share=0.5):
                return True
            return bool(
                (np.abs(parse_degrees(pd.Series(self.filled, dtype="str"), sides)) <= limit).mean() > 0.5
            )
        if role == "magnitude":
            fitting = (np.abs(self.numbers) < 12) | np.isin(self.numbers, NO_MAGNITUDE)
            return bool(fitting.sum() > len(self.filled) / 2)
        if role == "event_type":  # and not the magnitude's
            return self.share(r"(?i)m([wlbsdjc][a-z_]{0,3})?") < 0.5
        return role != "depth" or self.within(-8e5, 8e5, share=0.5)

    @cached_property
    def _parts(self) -> pd.DataFrame:
        return extract(pd.Series(self.cells, dtype="str"), STAMP)

    @cached_property
    def _clocks(self) -> pd.DataFrame:
        return extract(pd.Series(self.cells, dtype="str"), CLOCK)

    @cached_property
    def kind(self) -> str:
        """Is "stamp" for dates with times of day, "date", "clock", or "". Bare digits are never a clock."""
        if self.is_plain:
            if self.share(COMPACT) < _NEARLY_ALL:
                return ""
            return "stamp" if self.share(r"\d{12}.*") > 0.5 else "date"
        if self.share(r"\D{0,24}\d+\D{1,14}\d.*") <= 0.5:
            return ""
        if self.share(r"\d\d?:\d\d(:[\d.]+)?") == 1:  # the usual spellings need no closer look
            return "clock"
        if self.share(r"\d{4}[-/]\d\d[-/]\d\d") == 1:
            return "date"
        dated = (self._parts["first"] != "").to_numpy()
        timed = ~np.isnan(self.minutes)
        if self.share(r"\d\d?\.\d\d\.\d\d([.,]\d+)?") > 0.5 and not self._dates_are_valid:
            dated = np.zeros(len(dated), bool)  # 05.46.24
        if (dated | timed).sum() <= len(self.filled) / 2:
            return ""
        if (timed & ~dated).any() or self.share(_DUMMY_DATES) > _NEARLY_ALL:
            return "clock" if timed.sum() > len(self.filled) / 2 else "date"
        return "stamp" if (self._parts["hour"] != "").any() and np.nanmax(self.minutes, initial=0) else "date"

    @property
    def _dates_are_valid(self) -> bool:
        return self.share(rf"\d\d?\.{_MONTH}\.\d\d") >= _NEARLY_ALL

    @cached_property
    def days(self) -> list[frozenset[int]]:
        """The numbers in each cell's date, in no order, to tell whether two columns give the same days."""
        if self.is_epoch:
            dates = pd.to_datetime(self._epoch_seconds, unit="s", errors="coerce")
            return [frozenset((date.year % 100, date.month, date.day)) for date in dates]
        parts = self._parts[["first", "middle", "last"]].to_numpy()
        return [frozenset(int(part) % 100 for part in row if part) for row in parts]

    @cached_property
    def minutes(self) -> Floats:
        """Each cell's time of day in whole minutes, or NaN."""
        if self.is_epoch:
            return self._epoch_seconds // 60 % 1440
        if self.is_plain and self.clock_digits:
            hhmm = self.aligned // (100 if self.clock_digits == 6 else 1)
            return hhmm // 100 * 60 + hhmm % 100
        hour, minute = (pd.to_numeric(self._clocks[name]).to_numpy(float) for name in ("hour", "minute"))
        rest = self._clocks["rest"].str
        hour = np.where(rest.match(r"[AP]\.?M"), hour % 12 + 12 * rest.startswith("P").to_numpy(), hour)
        return np.where(hour <= 24, hour * 60 + minute, np.nan)

    @cached_property
    def is_epoch(self) -> bool:
        """Whether the cells could be seconds or milliseconds since 1970."""
        return self.is_plain and not self.kind and (self.within(1e7, 5e9) or self.within(1e10, 5e12))

    @property
    def _epoch_seconds(self) -> Floats:
        seconds = self.aligned / (1 if self.within(1e7, 5e9) else 1000)
        return np.where(np.abs(seconds) <= 5e9, seconds, np.nan)

    @property
    def states_offset(self) -> bool:
        """Whether the cells leave no doubt of their zone, as with Z or an offset from UTC."""
        return self.is_epoch or self.share(r".*:\d\d([.,]\d+)? ?(Z|UTC|GMT|[+-]\d\d(:?\d\d)?)") > 0.5

    @cached_property
    def is_digit_date(self) -> bool:
        """Whether the cells could be dates such as 110311 or 11032011."""
        return self.share(_DIGIT_DATE) >= _NEARLY_ALL

    @cached_property
    def clock_digits(self) -> int:
        """6 if the cells could be times of day as hhmmss, 4 if as hhmm, and else 0."""
        if not (self.is_plain and self.within(0, 240_000, share=0.75)):
            return 0
        long = self.share(r"\d{5,6}([.,]\d*)?") > 0
        number = self.numbers if long else self.numbers * 100
        valid = (number <= 240_000) & (number // 100 % 100 <= 60) & (number % 100 < (65 if long else 1e-9))
        return (
            (6 if long else 4)
            if valid.mean() >= _NEARLY_ALL or (len(valid) > 3 and (~valid).sum() < 2)
            else 0
        )

    @property
    def is_surely_digit_clock(self) -> bool:
        """Whether the cells are hhmmss by more than chance: padded with zeros, or many and all valid."""
        if self.clock_digits != 6:
            return False
        scattered = len(set(self.numbers % 100)) >= 6 and self.spread > 50_000
        return self.share(r"0\d{5}([.,]\d*)?") > 0 or (
            scattered and bool((self.numbers // 100 % 100 <= 60).all())
        )
